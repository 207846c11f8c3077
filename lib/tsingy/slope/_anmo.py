"""Automatic NMO of gathers in memory."""

import itertools
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._method import method
from tsingy.dsp._samples import as_array, real_samples
from tsingy.dsp._threads import in_parallel, thread_count
from tsingy.slope._anmo_line import OUTPUTS, Moveout, anmo_line, moveout_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_BATCH = 4  # gathers for each thread at a time


@method(aliases={"start": "t0"})
def anmo(
    gathers: "ArrayLike",
    offsets: "ArrayLike",
    *,
    dt: float,
    t0: float = 0.0,
    dip: "ArrayLike | None" = None,
    rect1: int = 10,
    rect2: int = 10,
    rect3: int | None = None,
    mute: bool = True,
    stretch: float | None = None,
    method: str | None = None,
    events: str | None = None,
    vmin: float | None = None,
    vmax: float | None = None,
    guide: "ArrayLike | None" = None,
    tolerance: float | None = None,
    half: bool = False,
    outputs: Collection[str] | None = None,
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Moveout:
    """Find the velocities of CMP gathers, flatten them and stack them, with no picking.

    Parameters
    ----------
    gathers, mask
        Shape (..., gathers, traces, samples). Samples that are NaN, or zero in `mask`, are bridged.
    offsets, half
        Signed, for each trace of a gather or of every gather. With `half` they are half offsets.
    dt, t0
        The sampling interval and the first sample's time, in seconds.
    method
        ``"scan"``, the default, fits a layered velocity function to the primaries in a scan, and
        lets slopes take out what is left. The others move time t at offset x to sqrt(t^2 - t p x),
        for the slope p: ``"event"``, the default with `dip`, averages the velocity along each
        event; ``"point"`` takes each sample alone; ``"paper"`` is Liu et al.'s, with no mute.
    dip
        Slopes as `local_slope` gives them, for those others. By default they are estimated.
    rect1, rect2
        The radii of slopes, in samples and traces.
    rect3
        The radius over which gathers share evidence: 10 unless given, and 1 takes each alone.
    mute, stretch
        Mute where events cross, or dt/dt0 is below `stretch`: 0.45 for a scan, otherwise 0.2.
    events
        ``"primaries"``, the default, or ``"strongest"``.
    vmin, vmax, guide, tolerance
        Velocities stay within these bounds, and within a share `tolerance` (0.15) of `guide`, which
        has one for each sample of a trace, for all gathers or for each.
    outputs
        The results of `Moveout` to compute, besides `flat`. By default, all that the method has
        but the scan.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.synthetic import hyperbolic_gathers
    >>> found = anmo(hyperbolic_gathers(3), 10 * np.arange(201), dt=0.004)
    >>> found.stack.shape, int(found.vstack[1, 375].round(-2))
    ((3, 751), 2400)
    """
    if outputs is None:
        scans = method == "scan" or (method is None and dip is None)
        outputs = OUTPUTS[:-1] if scans else (*Moveout._fields, "stack")
    return _all(
        real_samples(gathers, mask), as_array(offsets) * (1.0 + half), dip, guide, nthreads, dt=dt,
        t0=t0, method=method, outputs=outputs, rect1=rect1, rect2=rect2, rect3=rect3, mute=mute,
        stretch=stretch, events=events, vmin=vmin, vmax=vmax, tolerance=tolerance,
    )  # fmt: skip


@method(aliases={"start": "t0"})
def inverse_anmo(
    flat: "ArrayLike",
    offsets: "ArrayLike",
    dip: "ArrayLike",
    *,
    dt: float,
    t0: float = 0.0,
    method: str = "event",
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Array:
    """Put the moveout back into `flat` gathers, given the `slope` and `method` of `anmo`.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.slope import anmo
    >>> from tsingy.synthetic import ricker
    >>> offsets = 10.0 * np.arange(60)
    >>> gather = ricker(0.004 * np.arange(300) - np.hypot(0.6, offsets / 2000)[:, None], 25)
    >>> found = anmo(gather, offsets, dt=0.004, method="event")
    >>> bool(np.abs(inverse_anmo(found.flat, offsets, found.slope, dt=0.004) - gather).max() < 0.05)
    True
    """
    samples, options = real_samples(flat, mask), {"dt": dt, "t0": t0, "method": method}
    return _all(samples, as_array(offsets), dip, None, nthreads, inverse=True, **options).flat


def _in_batches(
    nthreads: int, function: Callable[..., Any], items: Iterable[Any], /, **options: Any
) -> Iterator[Any]:
    rest = iter(items)
    while batch := list(itertools.islice(rest, _BATCH * nthreads)):
        yield from in_parallel(partial(function, **options), batch, nthreads)


def _all(
    samples: Array, x: Array, dip: "ArrayLike | None", guide: "ArrayLike | None", nthreads: int,
    **options: Any,
) -> Moveout:  # fmt: skip
    slopes, guides = (None if side is None else real_samples(side) for side in (dip, guide))
    outer = samples.shape[:-2]
    if samples.ndim < 2 or samples.shape[-2] < 2:
        raise TsingyError(f"the data have shape {samples.shape}; a gather needs at least 2 traces")
    if x.shape not in (samples.shape[:-1], samples.shape[-2:-1]):
        raise TsingyError(f"{x.shape} offsets for {samples.shape} data; give one a trace")
    if slopes is not None and slopes.shape != samples.shape:
        raise TsingyError(f"dip has shape {slopes.shape} but the data {samples.shape}; match them")
    if guides is not None and guides.shape[:-1] not in (outer, ()):
        raise TsingyError(f"the guide has shape {guides.shape}; give one trace, or one a gather")
    x = np.broadcast_to(x, samples.shape[:-1])
    guides = None if guides is None else np.broadcast_to(guides, (*outer, guides.shape[-1]))
    sides = samples, x, slopes, guides
    items = ([None if side is None else side[at] for side in sides] for at in np.ndindex(outer))
    each = partial(_in_batches, thread_count(nthreads))
    results = anmo_line(items, length=outer[-1] if outer else 1, each=each, **options)
    arrays: dict[str, Array] = {}
    for at, result in zip(np.ndindex(outer), results, strict=True):
        for name in OUTPUTS:
            if (part := getattr(result, name)).size:
                if name not in arrays:
                    arrays[name] = np.empty((*outer, *part.shape), samples.dtype)
                arrays[name][at] = part
    return moveout_of(arrays | {"trials": result.trials})
