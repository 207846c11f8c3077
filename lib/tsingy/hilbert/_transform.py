"""The conventional Hilbert and Fourier transforms."""

import functools
import math

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length, filtered


@functools.lru_cache(maxsize=4)
def _response(samples: int, precision: str) -> Array:
    """The spectrum of 2 / (pi n) at odd lags n, for every lag that `samples` can span."""
    length = fast_length(2 * samples - 1)
    operator = np.zeros(length)
    lags = np.arange(1, samples, 2)
    operator[lags] = 2 / (np.pi * lags)
    operator[-lags] = -operator[lags]
    return np.fft.rfft(operator).astype(np.result_type(precision, np.complex64))


def quadrature(traces: Array) -> Array:
    """The Hilbert transform of `traces` (2-D, time last), taken as zero beyond their ends.

    It is a linear convolution, so nothing wraps around. The transform of cos is +sin.
    """
    return filtered(traces, _response(traces.shape[1], traces.dtype.name))


def spectra_of(traces: Array, dt: float, t0: float) -> Array:
    """U(w) = (2 pi)^(-1/2) integral of u(t) exp(-j w t) dt, from 0 Hz to Nyquist."""
    samples = traces.shape[-1]
    spectra = np.fft.rfft(traces, norm="ortho")
    delays = np.exp(-2j * np.pi * t0 * np.fft.rfftfreq(samples, dt))
    spectra *= dt * math.sqrt(samples / (2 * np.pi)) * delays
    return spectra
