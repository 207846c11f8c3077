"""Noise attenuation: slice amplitudes that the neighbouring traces do not predict go.

``method="slopes"`` predicts along the local slopes (`tsingy.lateral`). ``method="envelope"`` is for
flat gathers: in a short frame of a complex slice, reflections are locally linear in offset,
a + b x, and noise is an outlier from it. Each trace is predicted from its trusted neighbours; one
whose error is `threshold` times the median error nearby is replaced by its prediction.
"""

from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga import _denoise_kernels as kernels
from tsingy.borga import _paper
from tsingy.borga._bank import Bank
from tsingy.borga._baseband import Baseband, power
from tsingy.borga._gathers import FRAME_WIDTH, bank_for, quantile_of_live, split, tiling
from tsingy.dsp._checks import check_choice, check_positive
from tsingy.dsp._method import method
from tsingy.dsp._samples import as_array, recorded
from tsingy.dsp._smooth import triangle
from tsingy.lateral._erratic import FEWEST_TRACES, erratic_noise

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_RADIUS = 4  # traces on each side of a fitted line
_FLAT = 1e-3  # of the power; where lines miss less, they carry AVO best to edges and mutes
_HOP = 4  # points of a slice between frames, or about 0.8 / fwidth seconds
_CARRY = 4  # frames over which proof of noise on a trace holds
_SLACK = 0.03  # an error this small beside the fit is left alone, however quiet the others are
_FAINT = 1e-6  # of the gather's usual energy: what is weaker is not worth a search


@method(aliases={"offset": "offsets"}, tiling=tiling)
def denoise(
    gathers: "ArrayLike",
    *,
    dt: float,
    offsets: "ArrayLike | None" = None,
    method: str = "slopes",
    fwidth: float | None = None,
    finc: float | None = None,
    threshold: float | None = None,
    radius: int = _RADIUS,
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Array:
    """Attenuate bursts, swell, hum and other noise on some traces of gathers or sections.

    In each frequency slice, every trace is predicted from its neighbours, and gives way to that
    prediction as far as it is noisy.

    Parameters
    ----------
    gathers
        Of shape (..., trace, time). NaN, infinite and masked samples are bridged.
    dt
        The sampling interval in seconds.
    offsets
        One value for each trace of a gather, or of all gathers, in any order and unit. The default
        is even spacing. ``offset`` is another name for it.
    method
        ``"slopes"`` predicts along local slopes. The others need flat events, and fit amplitude
        against offset by local lines: ``"envelope"`` on complex slices over a few cycles, and
        ``"paper"`` on single samples of real slices, as published. ``"envelope"`` stands in for
        ``"slopes"`` if `threshold` or `radius` is set, and on gathers that are exactly flat or
        have under 8 live traces.
    fwidth, finc
        The windows' 1/e half-width and spacing, in Hz. The default follows each gather's spectrum.
    threshold
        Errors are small below this many times the median error of the traces around (default 3),
        or, for ``"paper"``, times the slice's median amplitude (default 0.25).
    radius
        The traces on each side that a line is fitted to.
    mask
        Zero at missing samples; one value a sample or one a trace.
    nthreads
        The threads to use; 0 is every core.

    Returns
    -------
    array
        Of the input's shape, in single precision if the input is.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.synthetic import hyperbolic_gathers
    >>> clean = hyperbolic_gathers(1, traces=60, samples=300)[0]
    >>> swell = np.outer(np.arange(60) == 30, 5 * clean.std() * np.sin(0.2 * np.arange(300)))
    >>> bool(np.std(denoise(clean + swell, dt=0.004) - clean) < 0.2 * swell.std())
    True
    """
    check_choice("method", method, ("slopes", "envelope", "paper"))
    check_positive(dt=dt, threshold=threshold)
    Bank.of(dt, fwidth, finc, 0.02 / dt)  # bad sizes are refused even if every gather is dead
    if not (radius >= 2 and radius % 1 == 0):
        raise TsingyError(f"radius={radius}; give a whole number of traces, from 2 up")
    misfits, usual = (_paper.misfits, 0.25) if method == "paper" else (_by_frames, 3.0)

    def find(traces: Array, live: Array, places: Array) -> Array:
        fits_lines = method != "slopes" or threshold is not None or radius != _RADIUS
        if not fits_lines and np.count_nonzero(live.any(axis=1)) >= FEWEST_TRACES:
            width = fwidth or finc
            found = erratic_noise(traces, width and FRAME_WIDTH / (width * dt))
            if found is None or not _is_flat(traces - found.noise):
                return np.zeros_like(traces) if found is None else found.noise
        bank, reach = bank_for(traces, dt, fwidth, finc, 7), min(int(radius), len(traces))
        return misfits(traces, live, places, bank, reach, threshold or usual)

    places = None if offsets is None else as_array(offsets).astype(float)
    return split(recorded(gathers, mask), places, find, nthreads)[0]


def _is_flat(traces: Array) -> bool:
    """Whether a typical trace lies on the line through its neighbours."""
    misses = np.square(np.diff(traces, 2, axis=0) / 2).sum(axis=1)
    return bool(np.mean(misses < _FLAT * np.square(traces[1:-1]).sum(axis=1)) > 0.5)


def _filled(traces: Array, live: Array) -> Array:
    """`traces` with each gap taking the median of the five nearest live traces at its time.

    A mute that cuts through a reflection would otherwise make neighbouring slices differ.
    """
    counts = np.count_nonzero(live, axis=0)
    rows, times = np.nonzero(~live & (counts >= 3) & live.any(axis=1, keepdims=True))
    if not rows.size:
        return traces
    living = np.argsort(~live, axis=0, kind="stable")
    lowest = np.clip(np.cumsum(live, axis=0)[rows, times] - 2, 0, np.maximum(counts[times] - 5, 0))
    ranks = lowest[:, None] + (2 * np.arange(5) + 1) * np.minimum(counts[times, None], 5) // 10
    filled = traces.copy()
    filled[rows, times] = np.sort(traces[living[ranks, times[:, None]], times[:, None]])[:, 2]
    return filled


def _credible(powers: Array, shares: Array, centres: Array, radius: int) -> Array:
    """Where (frame, trace) a misfit can prove noise.

    Beside a mute, its taper makes misfits of reflections, so only what is louder than any counts.
    """
    whole = shares > 0.9999 * shares.max(axis=1, keepdims=True)
    shaky = triangle((~whole & shares.any(axis=0)).astype(np.float32), radius + 1)
    shaky = triangle(shaky, 2, axis=0) > 0
    if not shaky.any():
        return ~shaky
    some = np.sort(powers[:: -(-len(powers) // 32)], axis=0)
    loudest = some[2 * len(some) // 3].max(axis=1, keepdims=True)
    loud = np.any(powers > 4 * loudest + 0.5 * loudest.max(), axis=1).astype(np.float32)
    return np.asarray((triangle(loud, _HOP)[:, centres].T > 0) | ~shaky)


def _by_frames(
    traces: Array, live: Array, offsets: Array, bank: Bank, radius: int, threshold: float
) -> Array:
    """Judge each trace by its error over a short frame of a complex slice."""
    grid, count = Baseband(bank, traces.shape[1]), len(traces)
    slices = grid.split(grid.padded(_filled(traces, live)))
    powers = power(slices)
    centres = np.minimum(np.arange(0, grid.points + _HOP, _HOP), grid.points - 1)
    shares = triangle(grid.share(live), 2 * _HOP)[:, centres].T
    roles = np.where(
        shares > 0.5 * shares.max(axis=1, keepdims=True), kernels.TRUSTED, kernels.FRINGE
    )
    roles = np.ascontiguousarray(np.where(shares > 0, roles, kernels.UNUSED), np.int8)
    loudness = triangle(powers.max(axis=1), _HOP)[:, centres].T
    usual = quantile_of_live(loudness, roles == kernels.TRUSTED, 0.5)
    faint = _HOP * _FAINT * np.maximum(usual, 1e-3 * usual.mean(), dtype=float)
    taper = np.repeat(np.sin(np.pi * (np.arange(2 * _HOP) + 0.5) / (2 * _HOP)), 2)
    credible = _credible(powers, shares, centres, radius)
    misfits, near = np.zeros_like(slices), np.zeros(roles.shape, bool)
    # Statics and stretch also miss the line, so a trace is changed only near a time at which some
    # slice shows it to be surely noisy. In the second round it starts there as a suspect.
    for _ in range(2):
        sure, misfits[:] = np.zeros(roles.shape, bool), 0
        kernels.frame_misfits(
            slices.view(np.float32), offsets, roles, taper.astype(np.float32), radius,
            threshold**2, _SLACK**2, faint, misfits.view(np.float32), sure,
            np.empty((2, count, taper.size), np.float32), np.zeros((5, count)),
            np.empty(count, np.int64), np.empty(count, np.int8),
        )  # fmt: skip
        near |= triangle((sure & credible).astype(np.float32), _CARRY, axis=0) > 0
        if not near.any():
            return np.zeros_like(traces)
        trusted = roles == kernels.TRUSTED
        few = 2 * np.sum(near & trusted, axis=1) < np.sum(trusted, axis=1)
        roles[near & trusted & few[:, None]] = kernels.SUSPECT
    noisy = np.flatnonzero(near.any(axis=0))
    gates = np.repeat(near.T[noisy], _HOP, axis=1)[:, _HOP // 2 :][:, : grid.points]
    noise = np.zeros_like(traces)
    noise[noisy] = grid.join(misfits[noisy] * triangle(gates.astype(np.float32), _HOP)[:, None])
    return noise
