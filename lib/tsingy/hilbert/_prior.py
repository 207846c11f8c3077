"""The robust transform's prior: a spectrum learnt from a group of traces, as an autoregression.

An autoregression has a banded inverse covariance Q, which turns the inversion into short filters.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._autoregression import ORDER, autocorrelations, whiteners

FRAME = 128  # samples; 8 times the order, so that the taper hardly biases the lags
_HANN = np.sin(np.pi * (np.arange(FRAME) + 0.5) / FRAME) ** 2
_SUMS_OF_LAGS = np.add.outer(np.arange(ORDER + 1), np.arange(ORDER + 1))
_LOUD_QUANTILE = 0.9  # louder frames count no more than this one, so no burst owns the spectrum


class Prior(NamedTuple):
    """An autoregression of unit power; the level is left to local scales.

    Row m of `whiteners` is the prediction-error filter for a sample with m others before it.
    ``products[lag, m]`` is the sum of the first m terms of the last row's autocorrelation.
    """

    whiteners: Array
    products: Array


def frames_of(runs: Array) -> Array:
    """Start and length of half-overlapping frames inside `runs` (rows of start and length)."""
    lengths = np.minimum(runs[:, 1], FRAME)
    spare = runs[:, 1] - lengths
    counts = 1 + -(-2 * spare // FRAME)
    run = np.repeat(np.arange(len(runs)), counts)
    place = np.arange(run.size) - (np.cumsum(counts) - counts)[run]
    starts = runs[run, 0] + place * spare[run] // np.maximum(counts[run] - 1, 1)
    return np.column_stack([starts, lengths[run]])


def autocorrelation(samples: Array, frames: Array) -> Array:
    """That of `samples` (flat) in `frames`, up to lag ORDER, in no particular unit."""
    lags = autocorrelations(samples, frames, _HANN, ORDER)
    energies = lags[:, 0]
    rank = int(_LOUD_QUANTILE * (energies.size - 1))
    loud = max(np.partition(energies, rank)[rank], 1e-6 * energies.max(), 1e-300)
    return np.asarray((lags / np.maximum(energies, loud)[:, None]).sum(axis=0))


def prior_of(correlation: Array, whitening: float) -> Prior:
    """The prior with this autocorrelation, plus a fraction `whitening` of white noise."""
    filters, products = whiteners(correlation, whitening), np.zeros((ORDER + 1, ORDER + 2))
    later = np.concatenate([filters[-1], np.zeros(ORDER)])[_SUMS_OF_LAGS]
    np.cumsum(filters[-1] * later, axis=1, out=products[:, 1:])
    return Prior(filters, products)
