"""The robust transform's prior: a spectrum learnt from a group of traces, as an autoregression.

An autoregression has a banded inverse covariance, which turns the inversion into short filters.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

ORDER = 16
_FRAME = 128
_LOUD_QUANTILE = 0.9  # louder frames count no more than this one, so no burst owns the spectrum


class Prior(NamedTuple):
    """An autoregression of unit power; the level is left to local scales.

    Row m of `whiteners` is the prediction-error filter for a sample with m others before it.
    ``products[lag, m]`` is the sum of the first m terms of the last row's autocorrelation.
    """

    whiteners: Array
    products: Array


@helper
def precision(products: Array, length: int, i: int, j: int) -> float:
    """An entry of the inverse covariance of `length` samples (Gohberg and Semencul's formula)."""
    early, late = min(i, j), max(i, j)
    lag = late - early
    if lag > ORDER:
        return 0.0
    head = products[lag, min(early + 1, ORDER + 1)]
    return float(head + products[lag, min(length - late, ORDER + 1)] - products[lag, ORDER + 1])


@kernel
def _correlate(samples: Array, frames: Array, hann: Array, room: Array, lags: Array) -> None:
    for frame in range(frames.shape[0]):
        first, length = frames[frame, 0], frames[frame, 1]
        piece = samples[first : first + length]
        room[:] = 0.0
        if length == _FRAME:
            for i in range(_FRAME):
                room[i] = hann[i] * piece[i]
        else:
            for i in range(length):
                room[i] = np.sin(np.pi * (i + 0.5) / length) ** 2 * piece[i]
        for lag in range(ORDER + 1):
            shifted = room[lag:]
            total = 0.0
            for i in range(_FRAME):
                total += room[i] * shifted[i]
            lags[frame, lag] = total


def frames_of(runs: Array) -> Array:
    """Start and length of half-overlapping frames inside `runs` (rows of start and length)."""
    lengths = np.minimum(runs[:, 1], _FRAME)
    spare = runs[:, 1] - lengths
    counts = 1 + -(-2 * spare // _FRAME)
    run = np.repeat(np.arange(len(runs)), counts)
    place = np.arange(run.size) - (np.cumsum(counts) - counts)[run]
    starts = runs[run, 0] + place * spare[run] // np.maximum(counts[run] - 1, 1)
    return np.column_stack([starts, lengths[run]])


def autocorrelation(samples: Array, frames: Array) -> Array:
    """That of `samples` (flat) in `frames`, up to lag ORDER, and 1 at lag 0."""
    lags = np.empty((len(frames), ORDER + 1))
    hann = np.sin(np.pi * (np.arange(_FRAME) + 0.5) / _FRAME) ** 2
    _correlate(samples, frames, hann, np.empty(_FRAME + ORDER), lags)
    energies = lags[:, 0]
    rank = int(_LOUD_QUANTILE * (energies.size - 1))
    loud = max(np.partition(energies, rank)[rank], 1e-6 * energies.max(), 1e-300)
    correlation = (lags / np.maximum(energies, loud)[:, None]).sum(axis=0)
    return np.asarray(correlation / correlation[0] if correlation[0] else np.eye(ORDER + 1)[0])


def prior_of(correlation: Array, whitening: float) -> Prior:
    """The prior with this autocorrelation, plus a fraction `whitening` of white noise."""
    lag = np.abs(np.subtract.outer(np.arange(ORDER + 1), np.arange(ORDER + 1)))
    covariance = correlation[lag] + whitening * np.eye(ORDER + 1)
    inverse_root = np.tril(np.linalg.inv(np.linalg.cholesky(covariance)))
    whiteners = np.tril(np.take_along_axis(inverse_root, lag, axis=1))
    last = np.concatenate([whiteners[-1], np.zeros(ORDER)])
    terms = whiteners[-1] * last[np.add.outer(np.arange(ORDER + 1), np.arange(ORDER + 1))]
    return Prior(whiteners, np.cumsum(np.pad(terms, [(0, 0), (1, 0)]), axis=1))
