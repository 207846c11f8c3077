"""The Hermite inversion's windows, from a thresholded wavelet decomposition."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tsingy._types import Array

WAVELET, LEVELS = "db4", 3
_STEP = 16  # lengths are multiples of this, so that many windows share a basis
_SHORTEST_GAP = 16  # samples; a shorter one may be a wavelet's own zero crossing
_QUIET = 0.02  # of the peak: the ripple that thresholding leaves in a gap


class Windows(NamedTuple):
    """Each window's trace, first sample and length."""

    rows: Array
    starts: Array
    lengths: Array


def thresholded(traces: Array, energy: float) -> tuple[list[Array], Array]:
    """The wavelet coefficients that hold `energy` percent of each trace, and the thresholds."""
    import pywt

    levels = min(LEVELS, pywt.dwt_max_level(traces.shape[1], WAVELET))
    parts = pywt.wavedec(traces, WAVELET, "zero", levels)
    sizes = np.sort(np.abs(np.concatenate(parts, axis=1)))
    sums = np.cumsum(sizes**2, axis=1)
    dropped = np.sum(sums[:, :-1] < (1 - energy / 100) * sums[:, -1:], axis=1, keepdims=True)
    thresholds = np.take_along_axis(sizes, dropped, 1)
    return [np.where(np.abs(part) >= thresholds, part, 0) for part in parts], thresholds


def compressed(traces: Array, energy: float) -> Array:
    """`traces` (2-D) rebuilt from their `thresholded` coefficients."""
    import pywt

    kept, _ = thresholded(traces, energy)
    return np.asarray(pywt.waverec(kept, WAVELET, "zero")[:, : traces.shape[1]])


def gap_middles(trace: Array) -> Array:
    """The middle of every gap between the events of a compressed trace."""
    events = np.flatnonzero(np.abs(trace) > _QUIET * np.abs(trace).max())
    before = np.flatnonzero(np.diff(events) > _SHORTEST_GAP)
    return np.asarray((events[before] + events[before + 1]) // 2)


def windows(traces: Array, longest: Array, energy: float) -> Windows:
    """Overlapping windows that cover `traces`, each trace's no longer than its `longest`.

    They meet in the gaps between events. A stretch with no gap is divided evenly.
    """
    samples, found = traces.shape[1], []
    for row, trace in enumerate(compressed(traces, energy)):
        most = int(longest[row])
        margin = most // 6  # by which a window reaches into each neighbour
        first = 0
        for stop in [*gap_middles(trace).tolist(), samples]:
            if stop < samples and min(stop - first, samples - stop) < margin:
                continue
            count = math.ceil((stop - first) / (most - 2 * margin))
            core = (stop - first) / count
            length = min(_STEP * math.ceil((core + 2 * margin) / _STEP), most, samples)
            for k in range(count):
                start = round(first + (k + 0.5) * core - length / 2)
                found.append((row, min(max(start, 0), samples - length), length))
            first = stop
    return Windows(*np.array(found).T)


def fade(length: int, ramp: int) -> Array:
    """Positive weights that rise from both ends over `ramp` samples, as a squared sine."""
    inside = np.minimum(np.arange(length), np.arange(length)[::-1]) + 0.5
    return np.asarray(np.sin(0.5 * np.pi * np.minimum(inside / ramp, 1)) ** 2)


def cross_faded(
    fit: Callable[[Array, float], tuple[Array, Array]],
    cuts: Windows,
    bands: Array,
    shape: tuple[int, ...],
) -> Array:
    """The signal and weights of ``fit(places, band)``, blended into traces of this `shape`.

    `places` holds the flat indices of all the windows that have one length and band, as rows.
    """
    sums = np.zeros((3, math.prod(shape)))
    for length, band in sorted(set(zip(cuts.lengths.tolist(), bands.tolist(), strict=True))):
        chosen = (cuts.lengths == length) & (bands == band)
        places = (cuts.rows * shape[1] + cuts.starts)[chosen, None] + np.arange(length)
        shares = np.broadcast_to(fade(length, length // 2 + 1) ** 2, places.shape)
        for total, values in zip(sums, (*fit(places, band), 1), strict=True):
            np.add.at(total, places.ravel(), (shares * values).ravel())
    return np.asarray(sums[:2] / sums[2]).reshape(2, *shape)
