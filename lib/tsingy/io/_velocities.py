"""Velocity functions as text."""

from collections.abc import Iterable, Iterator

import numpy as np

from tsingy._types import Array

_PICKS = 100  # of each function. Straight lines between so many follow it to within 0.4%.


def format_velocities(functions: Iterable[tuple[int, Array]], times: Array) -> Iterator[str]:
    """The lines of a parameter file for Seismic Unix's ``sunmo par=``.

    `functions` are pairs of a CDP number and its velocity at each of `times`, in seconds. One that
    is zero, for want of moveout, is left out, so that ``sunmo`` interpolates across it.

    Examples
    --------
    >>> import numpy as np
    >>> print(*format_velocities([(601, np.array([1500, 2100]))], np.array([0, 1.5])), sep="")
    tnmo=0,1.5
    vnmo=1500,2100
    cdp=601
    """
    later, numbers = np.flatnonzero(times >= 0), []
    places = np.append(later[: -1 : later.size // _PICKS + 1], later[-1:])
    for number, velocities in functions:
        if velocities.any():
            numbers.append(str(number))
            for key, values in (("tnmo", times), ("vnmo", velocities)):
                yield f"{key}={','.join(f'{value:.6g}' for value in values[places])}\n"
    if numbers:
        yield f"cdp={','.join(numbers)}\n"
