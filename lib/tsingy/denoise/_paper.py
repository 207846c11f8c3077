"""Hybrid block thresholding as Mousavi and Langston (2016) published it.

On each scale of a trace's continuous wavelet transform W, of N coefficients:

1. Zero the scale if it is Gaussian: if its excess kurtosis is within sqrt(24 / N) / sqrt(1 - a)
   of 0, at a confidence of a = 0.9.
2. Take the noise's variance from the median absolute deviation.
3. Cut it into blocks of L coefficients, and shrink one of energy S, in variances, by
   max(0, 1 - Z / S). L and Z minimise Stein's unbiased estimate of the risk, SURE.
4. Transform that estimate again, to P, and give W the Wiener gain |P|^2 / (|P|^2 + variance).

References
----------
Mousavi and Langston, 2016, https://doi.org/10.1785/0120150345
"""

import math
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.denoise._cwt import analysed, scales_of, synthesised
from tsingy.dsp._tiles import spans

VOICES = 4  # scales to an octave
_CONFIDENCE = 0.9
_MAD = 0.6745  # the median absolute deviation of a unit Gaussian
_COEFFICIENTS_TOGETHER = 1 << 20  # which bounds the memory that a long trace takes
_TINY = 1e-30


class Stages(NamedTuple):
    """Which stages run. The last is ours, and the published method has none."""

    kurtosis: bool
    block: bool
    wiener: bool
    sparse: bool


def is_gaussian(excess_kurtosis: Array, count: Array | int) -> Array:
    """Step 1: Chebyshev's bound on the kurtosis of `count` Gaussian values."""
    return np.asarray(np.abs(excess_kurtosis) <= np.sqrt(24 / count / (1 - _CONFIDENCE)))


def _excess_kurtosis(values: Array) -> Array:
    squares = np.square(values - values.mean(axis=1, keepdims=True))
    return np.asarray(np.mean(squares**2, axis=1) / (squares.mean(axis=1) + _TINY) ** 2 - 3)


def _noise_variances(values: Array) -> Array:
    """Step 2, as a column, from the coefficients' real parts, which hold half of the variance."""
    deviations = np.abs(values - np.median(values, axis=1, keepdims=True))
    return np.asarray(2 * (np.median(deviations, axis=1, keepdims=True) / _MAD) ** 2 + _TINY)


def _block_sums(values: Array, size: int) -> Array:
    """The sums of blocks along the last axis. The last block is filled from the start."""
    whole = np.concatenate([values, values[..., : -values.shape[-1] % size]], axis=-1)
    return np.asarray(whole.reshape(*values.shape[:-1], -1, size).sum(axis=-1))


def sure_threshold(energies: Array, size: int, count: int) -> tuple[Array, Array]:
    """For each row of block energies S, the Z of least SURE, and that risk for each coefficient.

    A block adds L + (Z^2 - 2 Z (L - 2)) / S if S > Z, and else S - L. Z runs from L - 2 to
    2 L log N. Between two energies the sum rises, so only they and the range's start are tried.
    """
    lowest, highest = max(size - 2, 0), 2 * size * math.log(count)
    ordered = np.sort(energies) + _TINY
    blocks, none = ordered.shape[1], np.zeros((len(ordered), 1))
    # Column j stands for zeroing the j weakest blocks.
    thresholds = np.maximum(np.hstack([none, ordered]), lowest)
    zeroed = np.hstack([none, np.cumsum(ordered - size, axis=1)])
    inverses = np.hstack([np.cumsum(1 / ordered[:, ::-1], axis=1)[:, ::-1], none])
    risks = zeroed + size * np.arange(blocks, -1, -1)
    risks += thresholds * (thresholds - 2 * (size - 2)) * inverses
    risks[(thresholds > highest) | (thresholds >= np.hstack([ordered, none + np.inf]))] = np.inf
    best = np.arange(len(risks)), risks.argmin(axis=1)
    return thresholds[best], risks[best] / (size * blocks)


def block_gains(power: Array, live: Array) -> Array:
    """Step 3, with L up to sqrt(N). `power` is in variances; only wholly `live` blocks vote."""
    count = int(live.sum())
    least, gains = np.full(len(power), np.inf), np.ones_like(power)
    for size in range(1, math.isqrt(count) + 1):
        energies, counted = _block_sums(power, size), _block_sums(live, size) == size
        if counted.any():
            thresholds, risks = sure_threshold(energies[:, counted], size, count)
            better = risks < least
            least[better] = risks[better]
            shrinkage = np.maximum(1 - thresholds[better, None] / (energies[better] + _TINY), 0)
            gains[better] = np.repeat(shrinkage, size, axis=1)[:, : live.size]
    return gains


def denoised(trace: Array, live: Array, quiet: Array, stages: Stages) -> Array:
    """One trace, taken as periodic, whose noise is measured on the `quiet` samples."""
    if not live.any():
        return trace
    spectrum, length = np.fft.rfft(trace.astype(float)), trace.size
    scales = scales_of(length, VOICES)
    most = max(1, _COEFFICIENTS_TOGETHER // length)
    batches = [scales[part.seen] for part in spans(len(scales), most)]
    estimate, variances = np.zeros_like(spectrum), []
    for batch in batches:
        noisy = analysed(spectrum, batch, length)
        variances.append(_noise_variances(noisy.real[:, quiet]))
        if stages.kurtosis:
            noisy[is_gaussian(_excess_kurtosis(noisy.real[:, live]), int(live.sum()))] = 0
        if stages.block:
            noisy *= block_gains(np.abs(noisy) ** 2 / variances[-1], live)
        estimate += synthesised(noisy, batch)
    if stages.wiener:
        pilot, estimate = np.fft.rfft(np.fft.irfft(estimate, length)), np.zeros_like(spectrum)
        for batch, variance in zip(batches, variances, strict=True):
            power = np.abs(analysed(pilot, batch, length)) ** 2
            gains = power / (power + variance)
            estimate += synthesised(gains * analysed(spectrum, batch, length), batch)
    return np.fft.irfft(estimate, length)
