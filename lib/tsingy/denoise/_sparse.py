"""A second Wiener step, for traces that are a few copies of one wavelet in white noise.

Gains on wavelet coefficients cannot use the likeness of such events. Here the trace is W r plus
noise, with W the zero-phase wavelet of the first estimate's spectrum and r a reflectivity whose
variance v(t) is learnt. The estimate is W v W (W v W + 1)^-1 d, in units of the noise.
"""

import numpy as np

from tsingy._types import Array

_ROUNDS, _STEPS = 4, 3  # of learning v, and of conjugate gradients in each
_SMOOTHING = 1.16  # the ratio of frequencies over which the spectrum is averaged
_BLUR = 0.1  # of v, in periods of the wavelet
_SPARSE = 1.4  # the least mean(A^4) / mean(A^2)^2 of the envelope; a steady tone gives 1
_LOUDEST = 60.0  # the envelope over the noise, beyond which the wavelet is too roughly known
_EXCESS = 0.05  # of the noise energy: the further misfit at which the model begins to be doubted
_SHARE = 0.8  # of this estimate in the result: the two err in different ways


def _wavelets(spectra: Array) -> Array:
    power = np.square(np.abs(spectra), dtype=float)
    bins = np.arange(power.shape[1])
    first = np.maximum(np.floor(bins / _SMOOTHING - 0.5), 0).astype(int)
    stop = np.minimum(np.ceil(bins * _SMOOTHING + 1.5), bins.size).astype(int)
    for _ in range(2):
        sums = np.pad(np.cumsum(power, axis=1), [(0, 0), (1, 0)])
        power = (sums[:, stop] - sums[:, first]) / (stop - first)
    return np.asarray(np.sqrt(power / power.mean(axis=1, keepdims=True)), spectra.real.dtype)


def _forward(values: Array) -> Array:
    return np.fft.rfft(values, norm="ortho")


def _back(spectra: Array) -> Array:
    return np.fft.irfft(spectra, norm="ortho")


def _envelope_power(spectra: Array) -> Array:
    analytic = np.fft.ifft(spectra, 2 * (spectra.shape[1] - 1), norm="ortho")
    return np.asarray(analytic.real**2 + analytic.imag**2)


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.vecdot(first, second).real[:, None] + 1e-30)


def _solved(data: Array, pilot: Array) -> Array:
    """The spectra of the estimate, from those of the data and of the first estimate."""
    wavelets = _wavelets(pilot)
    bins = np.arange(data.shape[1], dtype=wavelets.dtype)
    centre = _dot(wavelets**2, bins) / _dot(wavelets, wavelets)
    blur = np.exp(-2 * (np.pi * _BLUR * bins / np.maximum(centre, 1)) ** 2)
    strength = _dot(pilot, pilot) / data.shape[1]
    power, target = wavelets**2, _back(wavelets * data)
    spectra = pilot * wavelets / (power + 0.03)
    for _ in range(_ROUNDS):
        variances = np.maximum(_back(_forward(_envelope_power(spectra)) * blur), 0)
        variances *= strength / (variances.mean(axis=1, keepdims=True) + 1e-30)
        variances += 1e-6 * strength
        # Conjugate gradients on (W W + 1 / v) r = W d, scaled by the diagonal.
        reflectivity, scales = _back(spectra), variances / (1 + 2 * variances)
        residual = target - _back(power * spectra) - reflectivity / variances
        direction = residual * scales
        size = _dot(residual, direction)
        for _ in range(_STEPS):
            image = _back(power * _forward(direction)) + direction / variances
            step = size / _dot(direction, image)
            reflectivity += step * direction
            residual -= step * image
            scaled = residual * scales
            size, last = _dot(residual, scaled), size
            direction = scaled + size / last * direction
        spectra = _forward(reflectivity)
    return np.asarray(wavelets * spectra)


def refined(data: Array, pilot: Array, deviations: Array, white: Array) -> Array:
    """The `pilot` spectra, improved in those `white` traces that the model suits.

    `data` holds the noisy spectra, and `deviations` is a column of the noise's levels.
    """
    power = _envelope_power(pilot / deviations).astype(float)
    peaks = 2 * np.sqrt(power.max(axis=1))
    sparse = np.mean(power**2, axis=1) > _SPARSE * np.mean(power, axis=1) ** 2
    rows = np.flatnonzero(white & sparse & (peaks > 2) & (peaks < _LOUDEST))
    if not rows.size:
        return pilot
    noisy, first = data[rows] / deviations[rows], pilot[rows] / deviations[rows]
    second = _solved(noisy, first)
    # Where the events are unlike each other, the model leaves more than noise behind.
    excess = _dot(noisy - second, noisy - second) - _dot(noisy - first, noisy - first)
    shares = _SHARE * np.clip(2 - excess / (_EXCESS * data.shape[1]), 0, 1)
    result = pilot.copy()
    result[rows] += shares * (second - first) * deviations[rows]
    return result
