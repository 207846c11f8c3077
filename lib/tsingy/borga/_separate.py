"""Splitting off the anomalously high slice amplitudes, such as ground roll.

Around an envelope power P that is `threshold` squared times what reflections would have, E, a slice
keeps the share min(2.25 E / P, 1)^2 of its amplitude. `_reflection_power` estimates E.
"""

from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga._bank import METHODS, Bank
from tsingy.borga._baseband import Baseband, power
from tsingy.borga._extend import extended
from tsingy.borga._gathers import bank_for, split, tiling
from tsingy.borga._paper import above_cutoff
from tsingy.borga._reflection_power import expected_powers
from tsingy.dsp._checks import check_choice, check_positive
from tsingy.dsp._method import method
from tsingy.dsp._samples import recorded
from tsingy.dsp._smooth import triangle

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@method(tiling=tiling)
def separate(
    gathers: "ArrayLike",
    *,
    dt: float,
    method: str = "envelope",
    fwidth: float | None = None,
    finc: float | None = None,
    threshold: float | None = None,
    perc: float | None = None,
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> tuple[Array, Array]:
    """Split anomalously high slice amplitudes, such as ground roll, from gathers.

    Parameters
    ----------
    gathers
        Of shape (..., trace, time). NaN, infinite and masked samples are bridged.
    dt
        The sampling interval in seconds.
    method
        ``"envelope"`` cuts slice envelopes softly, against a percentile across the traces at each
        time, raised where the other slices show a strong reflection. ``"paper"`` sorts all the real
        slices' amplitudes, and takes those above a percentile whole.
    fwidth, finc
        The windows' 1/e half-width and spacing, in Hz. The default follows each gather's spectrum.
    threshold
        An amplitude is anomalous at this many times the usual one: 3.3, or 1 for ``"paper"``.
    perc
        The percentile: by default 30, or 95 for ``"paper"``.
    mask
        Zero at missing samples; one value a sample or one a trace.
    nthreads
        The threads to use; 0 is every core.

    Returns
    -------
    signal, noise
        They add up to the input, and are in single precision if it is.
    """
    check_choice("method", method, METHODS)
    check_positive(dt=dt, threshold=threshold)
    Bank.of(dt, fwidth, finc, 0.02 / dt)  # bad sizes are refused even if every gather is dead
    if perc is not None and not 0 < perc <= 100:
        raise TsingyError(f"perc={perc:g}; give a percentile above 0 and up to 100")

    def find(traces: Array, live: Array, _: Array) -> Array:
        bank = bank_for(traces, dt, fwidth, finc, 2.2)
        if method == "paper":
            return above_cutoff(traces, live, bank, threshold or 1, (perc or 95) / 100)
        return _above_expected(traces, live, bank, threshold or 3.3, (perc or 30) / 100)

    return split(recorded(gathers, mask), None, find, nthreads)


def _above_expected(
    traces: Array, live: Array, bank: Bank, threshold: float, share: float
) -> Array:
    """Around each envelope that is `threshold` times too high, cut softly to what is expected."""
    grid = Baseband(bank, traces.shape[1])
    slices = grid.split(extended(grid, traces * live, live))
    powers = power(slices) + 1e-20
    shares = grid.share(live)
    likely, generous = expected_powers(triangle(powers, 2), shares >= 0.5 * shares.max(), share)
    gate = triangle(powers - np.float32(threshold) ** 2 * generous, 4) > 0
    some = np.flatnonzero(gate.any(axis=(0, 2)))
    if not some.size:
        return np.zeros_like(traces)
    band = slice(max(0, some[0] - 2), some[-1] + 3)
    gate = gate[:, band].astype(np.float32)
    for axis, radius in enumerate((2, 3, 5)):
        gate = triangle(gate, radius, axis)
    # Much as Wiener's gain: the further an envelope is above the reflections', the less is kept.
    kept = np.minimum(2.25 * likely[:, band] / powers[:, band], 1) ** 2
    return grid.join(slices[:, band] * (np.minimum(4 * gate, 1) * (1 - kept)), lowest=band.start)
