"""Minimum phase as in Costain and Coruh's notes, from their Basic Theory of Exploration Seismology.

By equations 3.103 and 8.98 to 8.100, a wavelet with the power spectrum P has log A = log(P) / 2 +
i theta. If it is of minimum phase, log A is the spectrum of a causal function, so theta is the
Hilbert transform of log(P) / 2. The wavelet is the inverse transform of A.
"""

import numpy as np

from tsingy._types import Array
from tsingy.phase._causal import folded

_FLOOR = 1e-10  # of the mean power, since a zero has no logarithm


def factors(power: Array, length: int, white: float) -> tuple[Array, Array]:
    """Periodic wavelets of `length` samples with this `power` (2-D, from 0 Hz), and phases."""
    floor = max(white, _FLOOR) * power.mean(axis=1, keepdims=True)
    logs = np.fft.rfft(folded(np.fft.irfft(0.5 * np.log(power + floor), length)))
    return np.fft.irfft(np.exp(logs), length) / np.sqrt(1 + white), logs.imag
