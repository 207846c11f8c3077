"""Kurtosis screening and block thresholding of one scale, from its coefficients' power."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import _window_sums

_CONFIDENCE = 0.9
_BLOCKS = (1, 3, 5, 9, 17)  # coefficients
_THRESHOLDS = 5  # tried for each block size
_LOWEST = 1.7  # per value; SURE would go lower, but the Wiener step restores what this costs
_UNIVERSAL = 4.505  # Cai's threshold for a block of log N values, per value
_LEANING = 0.5
_SAFE = 5.0  # noise variances; the power beyond this needs no other scale to vouch for it


def is_noise(power: Array, live: Array, freedom: Array) -> Array:
    """Whether each row is Gaussian, and no stronger than the noise. `power` is in variances.

    Dense reflections are Gaussian too, and the second condition spares them.
    """
    count = np.maximum(live.sum(axis=1), 1)
    mean, square = np.vecdot(power, live) / count, np.vecdot(power * power, live) / count
    excess = 1.5 * square / np.maximum(mean * mean, 1e-30) - 3  # of the coefficients' real parts
    gaussian = np.abs(excess) <= np.sqrt(24 / freedom / (1 - _CONFIDENCE))
    return np.asarray(gaussian & (mean < 1 + np.sqrt(2 / freedom)))


def _block_means(power: Array, size: int) -> Array:
    half = size // 2
    return _window_sums(np.concatenate([power[:, -half:], power, power[:, :half]], 1), size) / size


def block_gains(power: Array, live: Array, share: float) -> Array:
    """The gains max(0, 1 - Z / S), with the block size L and threshold Z of least SURE.

    `power` is in noise variances, and each coefficient adds the `share` of an independent
    real value. Blocks slide, so that the result does not depend on where a trace starts.
    """
    least, gains = np.full(len(power), np.inf), np.ones_like(power)
    rows = np.arange(len(power))
    for size in _BLOCKS:
        if size > 1 and size * size > 2 * power.shape[1]:
            break
        values = 2 + share * (size - 1)  # L
        energies = np.maximum(values * (_block_means(power, size) if size > 1 else power), 1e-12)
        spared, inverses = (energies - values) * live, live / energies
        thresholds = values * np.geomspace(_LOWEST, _UNIVERSAL, _THRESHOLDS)
        risks = np.empty((len(power), _THRESHOLDS))
        for k, threshold in enumerate(thresholds.tolist()):
            kept = values * live + (threshold**2 - 2 * threshold * (values - 2)) * inverses
            risks[:, k] = np.where(energies > threshold, kept, spared).sum(axis=1) / values
        best = risks.argmin(axis=1)
        better = np.flatnonzero(risks[rows, best] < least)
        least[better] = risks[better, best[better]]
        gains[better] = np.maximum(1 - thresholds[best[better], None] / energies[better], 0)
    return gains


def wiener_gains(pilot: Array, power: Array, live: Array, envelope: Array) -> Array:
    """The gains P / (P + 1), from the power of a `pilot` estimate, in noise variances.

    An event spans many scales, and noise that slipped through seldom does. So P leans toward the
    pilot's squared `envelope` over all scales, sized to fit this scale's noisy `power`.
    """
    shape = envelope * live
    size = np.maximum(np.vecdot(power - 1, shape), 0) / (np.vecdot(shape, shape) + 1e-30)
    expected = pilot * ((size[:, None] * envelope + 1e-6) / (pilot + 1e-6)) ** _LEANING
    expected = np.maximum(expected, pilot - _SAFE)
    return np.asarray(expected / (expected + 1))
