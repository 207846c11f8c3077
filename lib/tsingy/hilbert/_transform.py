"""The conventional Hilbert and Fourier transforms."""

import functools
import math

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import CACHED_SAMPLES, fast_length


@functools.lru_cache(maxsize=4)
def _response(samples: int, precision: str) -> Array:
    """The spectrum of 2 / (pi n), sampled at the odd lags n that `samples` can span."""
    half = -(-samples // 2)
    operator, steps = np.zeros(fast_length(2 * half)), np.arange(1 - half, half + 1)
    operator[steps] = 2 / (np.pi * (2 * steps - 1))
    return np.fft.fft(operator).astype(np.result_type(precision, np.complex64))


def quadrature(traces: Array) -> Array:
    """The Hilbert transform of `traces` (2-D, time last), taken as zero beyond their ends.

    It is a linear convolution, so nothing wraps around. The transform of cos is +sin. Only odd
    lags count, so even and odd samples are filtered apart, as the two parts of a complex trace.
    """
    samples, response = traces.shape[1], _response(traces.shape[1], traces.dtype.name)
    step, result = max(1, CACHED_SAMPLES // response.size), np.empty_like(traces)
    pairs = np.empty((min(step, len(traces)), response.size), response.dtype)
    for first in range(0, len(traces), step):
        count = min(step, len(traces) - first)
        batch, parts = pairs[:count], pairs[:count].view(traces.dtype)
        parts[:, :samples], parts[:, samples:] = traces[first : first + step], 0
        np.fft.fft(batch, norm="ortho", out=batch)
        batch *= response
        np.fft.ifft(batch, norm="ortho", out=batch)
        result[first : first + step] = parts[:, 1 : samples + 1]
    return result


def spectra_of(traces: Array, dt: float, t0: float) -> Array:
    """U(w) = (2 pi)^(-1/2) integral of u(t) exp(-j w t) dt, from 0 Hz to Nyquist."""
    samples = traces.shape[-1]
    spectra = np.fft.rfft(traces, norm="ortho")
    delays = np.exp(-2j * np.pi * t0 * np.fft.rfftfreq(samples, dt))
    spectra *= dt * math.sqrt(samples / (2 * np.pi)) * delays
    return spectra
