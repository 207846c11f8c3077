"""Clipped peaks: samples that pile up at a trace's greatest or least value, and their restoration.

The signal is an autoregression with the prediction-error filter a. The clipped samples are those
that minimise |a * x|^2 while lying beyond the clip, and a is then learnt again from the result.

References
----------
Janssen, Veldhuis and Vries, 1986, https://doi.org/10.1109/TASSP.1986.1164824
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._autoregression import autocorrelations, whiteners
from tsingy.hilbert._prior import FRAME, frames_of

# What the known samples tell of the others lies in the spectrum's stop band, so the filter is long,
# and neither its taper nor white noise may fill that band.
_ORDER, _TAPER, _WHITENING = FRAME // 2, np.kaiser(FRAME, 9), 1e-11
_ROUNDS = 15  # the clip's own corners take about ten to leave the spectrum
_FEWEST_PAIRS = 2  # of adjacent samples at one level; a symmetric wavelet makes one
_PILE_UP = 4  # times the samples at the next value; rounding a sine's crest gives under 2.5


def clipped(traces: Array) -> Array | None:
    """True at the clipped samples of `traces` (2-D, finite), or None if there are none.

    Traces that reach exactly the same level share their evidence.
    """
    found = [side for sign in (1, -1) if (side := _at_ceiling(traces, sign)) is not None]
    return np.logical_or.reduce(found) if found else None


def _at_ceiling(traces: Array, sign: int) -> Array | None:
    levels = (np.max if sign > 0 else np.min)(traces, axis=1, keepdims=True)
    hits = traces == levels
    pairs = hits[:, 1:] & hits[:, :-1]
    if np.count_nonzero(pairs) < _FEWEST_PAIRS:
        return None
    hits &= (sign * levels > 0) & ~hits.all(axis=1, keepdims=True)
    others = np.where(hits, -np.inf, sign * traces)
    next_highest = others == others.max(axis=1, keepdims=True)
    _, group = np.unique(levels[:, 0], return_inverse=True)
    adjacent, at, below = (
        np.bincount(group, np.count_nonzero(part, axis=1)) for part in (pairs, hits, next_highest)
    )
    piled = (
        (adjacent >= _FEWEST_PAIRS) & (at >= _PILE_UP * below / np.bincount(group)) & (at > below)
    )
    hits &= piled[group, None]
    return hits if hits.any() else None


def declipped(traces: Array, peaks: Array) -> Array:
    """`traces` (2-D, about zero) with their clipped `peaks` restored."""
    from scipy.sparse import csr_array
    from scipy.sparse.linalg import spsolve

    count, samples = traces.shape
    order = min(_ORDER, samples // 4)
    rows, times = np.nonzero(peaks)
    signs, result = np.sign(traces[peaks]), traces.copy()
    frames = frames_of(np.column_stack([np.arange(count), np.ones(count, int)]) * samples)
    # The prediction errors that each clipped sample enters, of those that lie inside its trace.
    starts = times[:, None] - np.arange(order + 1)
    unknown, lag = np.nonzero((starts >= 0) & (starts < samples - order))
    places, equation = np.unique(
        (rows[:, None] * samples + starts)[unknown, lag], return_inverse=True
    )
    windows = np.lib.stride_tricks.sliding_window_view(traces.reshape(-1), order + 1)[places]
    free = np.ones(rows.size, bool)
    for _ in range(_ROUNDS):
        lags = autocorrelations(result.reshape(-1), frames, _TAPER, order)
        taps = whiteners(lags.sum(axis=0), _WHITENING)[-1]
        both = [
            (csr_array((way[lag], (equation, unknown)), (places.size, rows.size)), windows @ way)
            for way in (taps, taps[::-1])
        ]
        (forward, ahead), (backward, behind) = both
        normal = forward.T @ forward + backward.T @ backward
        right = -(forward.T @ ahead + backward.T @ behind)
        excess = np.zeros(rows.size)
        if free.any():
            excess[free] = spsolve(normal[free][:, free].tocsc(), right[free])
        # The bound: what falls short is held at the clip, until the fit would lift it from there.
        free = signs * np.where(free, excess, right - normal @ excess) > 0
        result[peaks] = traces[peaks] + signs * np.maximum(signs * excess, 0)
    return result


def clipping(count: int, restored: int) -> str | None:
    """The report of clipped samples."""
    line = f"{count} samples are clipped; declip=y restores their peaks"
    return line if count and not restored else None
