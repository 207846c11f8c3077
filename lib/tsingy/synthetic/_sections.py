"""Sections with known truth, and the noise and gaps that the slope filter is judged under."""

import numpy as np

from tsingy._types import Array

_FINE = 8  # points to a sample, in the reflectivity that is interpolated


def with_like_noise(data: Array, decibels: float = 0, seed: int = 7) -> Array:
    """`data` plus Gaussian noise that has their own mean spectrum, `decibels` below them."""
    samples = data.shape[-1]
    spectrum = np.sqrt(np.mean(np.abs(np.fft.rfft(data.reshape(-1, samples))) ** 2, axis=0))
    white = np.random.default_rng(seed).standard_normal(data.shape)
    noise = np.fft.irfft(np.fft.rfft(white) * spectrum, samples)
    return np.asarray(data + noise * data.std() / noise.std() * 10 ** (-decibels / 20), np.float32)


def half_of(traces: int, seed: int = 0) -> Array:
    """A mask that keeps a random half of the traces."""
    return np.random.default_rng(seed).permutation(traces) < traces // 2


def layered(delays: Array, seed: int = 0) -> Array:
    """Dense layers of unit RMS under a Ricker wavelet of 10 samples' period, each sample delayed.

    `delays` are in samples, and have the result's shape.
    """
    times = np.arange(delays.shape[-1]) - delays
    times = _FINE * (times - times.min())
    series = np.zeros(int(times.max()) + 21 * _FINE)
    series[::_FINE] = np.random.default_rng(seed).standard_normal(series[::_FINE].size)
    squares = np.square(np.pi * np.arange(-10 * _FINE, 10 * _FINE + 1) / (10 * _FINE))
    trace = np.convolve(series, (1 - 2 * squares) * np.exp(-squares), "valid")
    section = np.interp(times, np.arange(trace.size), trace)
    return np.asarray(section / section.std(), np.float32)


def faulted(lean: float = 0, shape: tuple[int, int] = (200, 400)) -> tuple[Array, Array]:
    """Dipping layers, thrown 6 samples by a fault, and the samples within 3 traces of it.

    The fault moves by `lean` traces a sample.
    """
    x, t = np.indices(shape)
    beyond = x - (shape[0] - 1) / 2 - lean * (t - shape[1] / 2)
    return layered(0.3 * x + 6 * (beyond > 0)), np.abs(beyond) < 3
