"""Reflection traces, the noises that the robust transform is tried on, and its rivals."""

import numpy as np

from tsingy._types import Array
from tsingy.hilbert import attribute

GAUSSIAN_LEVEL = 0.05
PAPER_INTERVAL = 0.005


def ricker(times: Array, frequency: float) -> Array:
    """The Ricker wavelet with this peak frequency, centred on time 0.

    Examples
    --------
    >>> import numpy as np
    >>> ricker(np.array([-0.016, 0, 0.016]), 25).round(2).tolist()
    [-0.44, 1.0, -0.44]
    """
    square = (np.pi * frequency * times) ** 2
    return np.asarray((1 - 2 * square) * np.exp(-square))


def reflections(
    rng: np.random.Generator, shape: tuple[int, int], dt: float, frequency: float, *, dense: bool
) -> Array:
    """Unrelated traces. Sparse ones have an event of 0.3 to 1 in every 0.4 s, on average.

    Dense ones have a Gaussian coefficient at every sample, and an RMS of 0.35.
    """
    margin = round(2 / (frequency * dt))
    wider = shape[0], shape[1] + 2 * margin
    if dense:
        series = rng.standard_normal(wider)
    else:
        series = rng.uniform(0.3, 1, wider) * rng.choice([-1, 1], wider)
        series *= rng.random(wider) < dt / 0.4
    wavelet = ricker(dt * np.arange(-margin, margin + 1), frequency)
    traces = np.array([np.convolve(line, wavelet, "valid") for line in series])
    return np.asarray(0.35 * traces / traces.std()) if dense else traces


def with_paper_noise(rng: np.random.Generator, traces: Array) -> tuple[Array, Array]:
    """Marashly and Dobróka's noise: Gaussian 0.05, and Cauchy 0.2 on 15% of the samples.

    Returns the noisy traces, and where the Cauchy noise fell.
    """
    struck = np.asarray(rng.random(traces.shape) < 0.15)
    noise = GAUSSIAN_LEVEL * rng.standard_normal(traces.shape)
    return traces + noise + 0.2 * struck * rng.standard_cauchy(traces.shape), struck


def with_spikes(rng: np.random.Generator, traces: Array, fraction: float = 0.03) -> Array:
    """`traces` with Cauchy spikes, whose scale is 3 times the RMS, on `fraction` of the samples."""
    scale = 3 * np.sqrt(np.mean(np.square(traces, dtype=float)))
    struck = rng.random(traces.shape) < fraction
    return np.asarray(traces + scale * struck * rng.standard_cauchy(traces.shape))


def oracle(noisy: Array, struck: Array, truth: Array, dt: float, frequency: float) -> Array:
    """Wiener interpolation that knows the spectrum, the Gaussian level and every outlier."""
    lags = np.arange(noisy.shape[1])
    square = (np.pi * frequency * dt * lags) ** 2
    correlation = truth.var() * (1 - 2 * square + square**2 / 3) * np.exp(-square / 2)
    covariance = correlation[np.abs(np.subtract.outer(lags, lags))]
    estimates = []
    for trace, good in zip(noisy, ~struck, strict=True):
        observed = covariance[np.ix_(good, good)] + GAUSSIAN_LEVEL**2 * np.eye(good.sum())
        estimates.append(covariance[:, good] @ np.linalg.solve(observed, trace[good]))
    return np.array(estimates)


def _analytic(traces: Array) -> Array:
    return attribute(np.asarray(traces, float), "analytic", method="fft", mute=False)


def distances(estimate: Array, truth: Array) -> tuple[float, float]:
    """RMS errors of the envelope, and of the phase where the envelope is over 15% of its peak."""
    found, true = _analytic(estimate), _analytic(truth)
    turns = np.angle(found * true.conj())[np.abs(true) > 0.15 * np.abs(true).max()]
    misfits = np.abs(found) - np.abs(true)
    return float(np.sqrt(np.mean(misfits**2))), float(np.sqrt(np.mean(turns**2)))


def hampel_distance(traces: Array, truth: Array) -> float:
    """The envelope error of the best of 30 Hampel filters; threshold 0 is a plain median."""
    errors, true = [], np.abs(_analytic(truth))
    for half in (1, 2, 3, 5, 8):
        padded = np.pad(traces, [(0, 0), (half, half)], "reflect")
        windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * half + 1, axis=1)
        medians = np.sort(windows)[..., half]
        scales = 1.4826 * np.sort(np.abs(windows - medians[..., None]))[..., half]
        for threshold in (0, 1, 2, 3, 4, 6):
            kept = np.where(np.abs(traces - medians) > threshold * scales, medians, traces)
            errors.append(np.mean((np.abs(_analytic(kept)) - true) ** 2))
    return float(np.sqrt(min(errors)))


def six_layers(rng: np.random.Generator, traces: int = 8, samples: int = 401) -> Array:
    """Marashly and Dobróka's model, at 5 ms: six dipping 10 Hz events of 0.3 to 1, at random."""
    times = PAPER_INTERVAL * np.arange(samples)
    arrivals = times[-1] * (0.08 + 0.14 * (np.arange(6) + rng.uniform(0.1, 0.9, 6)))
    dips = rng.uniform(-0.04, 0.04, (6, 1, 1)) * np.linspace(-1, 1, traces)[:, None]
    sizes = rng.uniform(0.3, 1, 6) * rng.choice([-1, 1], 6)
    return np.asarray(np.tensordot(sizes, ricker(times - arrivals[:, None, None] - dips, 10), 1))


def gain_in_db(noisy: Array, estimate: Array, truth: Array) -> float:
    """By how much `estimate` has raised the ratio of signal to noise."""
    return float(20 * np.log10(np.linalg.norm(noisy - truth) / np.linalg.norm(estimate - truth)))
