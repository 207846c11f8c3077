"""Splitting off ground roll: by slopes, as `_ground_roll` does, or by amplitude alone.

By amplitude, around an envelope power P that is `threshold` squared times what reflections would
have, E, a slice keeps the share min(2.25 E / P, 1)^2. `_reflection_power` estimates E.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga._bank import METHODS, Bank
from tsingy.borga._baseband import Baseband, power
from tsingy.borga._extend import extended
from tsingy.borga._gathers import FRAME_WIDTH, bank_for, split, tiling
from tsingy.borga._ground_roll import Known, ground_roll
from tsingy.borga._paper import above_cutoff
from tsingy.borga._reflection_power import expected_powers
from tsingy.dsp._checks import check_choice, check_positive
from tsingy.dsp._method import method
from tsingy.dsp._samples import as_array, recorded
from tsingy.dsp._smooth import triangle
from tsingy.dsp._tiles import Tiling

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def _by_slopes(method: str, threshold: float | None, perc: float | None) -> bool:
    return method == "slopes" and threshold is None and perc is None


def _tiling(
    shape: Sequence[int],
    *,
    method: str = "slopes",
    threshold: float | None = None,
    perc: float | None = None,
    **_: object,
) -> Tiling:
    """A cone is found on a whole record."""
    return Tiling() if _by_slopes(method, threshold, perc) else tiling(shape)


@method(aliases={"offset": "offsets", "start": "t0"}, tiling=_tiling)
def separate(
    gathers: "ArrayLike",
    *,
    dt: float,
    t0: float = 0.0,
    offsets: "ArrayLike | None" = None,
    method: str = "slopes",
    flo: float | None = None,
    fhi: float | None = None,
    vmax: float | None = None,
    fwidth: float | None = None,
    finc: float | None = None,
    threshold: float | None = None,
    perc: float | None = None,
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> tuple[Array, Array]:
    """Split ground roll from shot records, raw or gained.

    The default finds the cone of waves that are slower than the reflections, and there keeps what
    the other traces predict along the reflections' slopes. A gather in which it finds no ground
    roll, or cannot separate it, comes back unchanged, with a warning.

    Parameters
    ----------
    gathers
        Of shape (..., trace, time). A gather may hold several receiver lines, one after another.
        NaN, infinite and masked samples are bridged.
    dt, t0
        The sampling interval, and the first sample's time after the shot, in seconds. ``start`` is
        another name for `t0`.
    offsets
        Those of one gather, or of all, with or without a sign. By default traces are evenly
        spaced, and the source is found from the data. ``offset`` is another name for it.
    method
        ``"slopes"`` is the above. The others go by amplitude alone. ``"envelope"`` cuts slice
        envelopes softly, against a percentile across the traces at each time, raised where the
        other slices show a strong reflection; `threshold` or `perc` also selects it. ``"paper"``
        sorts all the real slices' amplitudes, and takes those above a percentile whole.
    flo, fhi
        For ``"slopes"``: the ground roll's band in Hz. Removal fades out within 20% beyond it.
    vmax
        For ``"slopes"``: its highest velocity, in units of `offsets` a second. Nothing changes
        before the time offset / `vmax`.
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

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.synthetic import ground_roll, reflection_shot
    >>> offsets = 20.0 * np.arange(1, 49)
    >>> reflections = reflection_shot(np.random.default_rng(0), offsets, 500, 0.004)
    >>> roll = ground_roll(reflections, offsets, 0.004)
    >>> signal, noise = separate(reflections + roll, dt=0.004)
    >>> bool(np.std(noise - roll) < 0.1 * roll.std())
    True
    """
    check_choice("method", method, ("slopes", *METHODS))
    check_positive(dt=dt, threshold=threshold, fhi=fhi, vmax=vmax)
    Bank.of(dt, fwidth, finc, 0.02 / dt)  # bad sizes are refused even if every gather is dead
    if perc is not None and not 0 < perc <= 100:
        raise TsingyError(f"perc={perc:g}; give a percentile above 0 and up to 100")
    if _by_slopes(method, threshold, perc):
        known = _known(dt, t0, flo, fhi, vmax, fwidth or finc)
        if vmax and offsets is None:
            raise TsingyError("vmax= needs the traces' offsets; give them, or drop vmax=")

        def rolling(traces: Array, live: Array, places: Array) -> Array:
            return ground_roll(traces, live, None if offsets is None else places, known)

        places = None if offsets is None else as_array(offsets).astype(float)
        return split(recorded(gathers, mask), places, rolling, nthreads, whole=True)
    if flo or fhi or vmax:
        raise TsingyError(
            "flo=, fhi= and vmax= belong to method=slopes, which takes no threshold= or perc=; "
            "drop one set or the other"
        )

    def find(traces: Array, live: Array, _: Array) -> Array:
        bank = bank_for(traces, dt, fwidth, finc, 2.2)
        if method == "paper":
            return above_cutoff(traces, live, bank, threshold or 1, (perc or 95) / 100)
        return _above_expected(traces, live, bank, threshold or 3.3, (perc or 30) / 100)

    return split(recorded(gathers, mask), None, find, nthreads)


def _known(
    dt: float,
    t0: float,
    flo: float | None,
    fhi: float | None,
    vmax: float | None,
    width: float | None,
) -> Known:
    """What the user says of the ground roll, checked, and in samples."""
    if not np.isfinite(t0):
        raise TsingyError(f"t0={t0}; give the first sample's time after the shot, in seconds")
    top = min(fhi or np.inf, 0.5 / dt)
    if flo is not None and not 0 <= flo < top:
        raise TsingyError(f"flo={flo:g}; give a frequency from 0 to below {top:g} Hz")
    frame = width and FRAME_WIDTH / (width * dt)
    return Known(t0 / dt, flo and flo * dt, fhi and fhi * dt, vmax and 1 / (vmax * dt), frame)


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
