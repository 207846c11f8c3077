"""Common-midpoint gathers of hyperbolic reflections."""

import numpy as np

from tsingy._types import Array


def hyperbolic_gathers(
    count: int,
    *,
    traces: int = 201,
    samples: int = 751,
    dt: float = 0.004,
    dx: float = 10.0,
    frequency: float = 25.0,
    events: int = 12,
    noise: float = 0.05,
    spikes: float = 0.0,
    seed: int = 0,
) -> Array:
    """Gathers of Ricker wavelets along t^2 = t0^2 + x^2 / v^2, with v = 1500 + 600 t0 in m/s.

    Parameters
    ----------
    dt, dx, frequency
        The sampling interval in s, the step in offset from zero in m, and the wavelet's peak in Hz.
    events
        Reflections, evenly spaced in t0. Every gather draws its own amplitudes for them.
    noise
        The standard deviation of Gaussian noise, relative to the RMS of a gather's reflections.
    spikes
        The share of samples that get a Cauchy spike, of scale 3 times that RMS.

    Returns
    -------
    Float32 of shape (count, traces, samples). One seed gives the same reflections and Gaussian
    noise whatever `spikes` is.

    Examples
    --------
    >>> hyperbolic_gathers(2, traces=24, samples=300).shape
    (2, 24, 300)
    """
    time = dt * np.arange(samples)
    t0 = np.linspace(0.1, 0.9, events)[:, None] * time[-1]
    arrival = np.hypot(t0, dx * np.arange(traces) / (1500 + 600 * t0))
    lag = (np.pi * frequency * (time - arrival[..., None])) ** 2
    wavelets = (1 - 2 * lag) * np.exp(-np.minimum(lag, 50))
    gathers = np.empty((count, traces, samples), np.float32)
    for number, gather in enumerate(gathers):
        random = np.random.default_rng([seed, number])
        amplitudes = random.uniform(0.4, 1, events) * random.choice([-1, 1], events)
        clean = np.tensordot(amplitudes, wavelets, 1)
        rms = np.sqrt(np.mean(clean**2))
        gather[:] = clean + noise * rms * random.standard_normal(clean.shape)
        hit = random.random(clean.shape) < spikes
        gather[hit] += 3 * rms * random.standard_cauchy(np.count_nonzero(hit))
    return gathers
