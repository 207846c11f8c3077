"""Minimum phase on a grid of frequencies that is refined until the wavelet settles.

The logarithm of a spectrum with zeros has a long transform, which wraps around on `_paper`'s grid.
So ours lies halfway between the usual frequencies, where 0 Hz, Nyquist and simple notches do not,
and grows for each wavelet until the result is no longer than the input, as theory demands.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import padded

LONGEST = 1 << 18  # samples; longer input is factored on its own grid
_FINEST = 1 << 21  # frequencies
_TOLERANCE = 2e-5  # of the wavelet's norm, in what lies beyond its length
# A long trace has hundreds of zeros close to the unit circle, and each further digit costs five
# times the work. From so many frequencies on, it may keep this measure of error: 3e-4 in truth.
_LONG_TRACE, _FINE, _FAIR = 256, 1 << 16, 1e-3
_ROOM = 1 << 18  # numbers transformed together


def _half_turns(count: int, length: int) -> Array:
    return np.exp(-1j * np.pi * np.arange(count) / length)


def _power(values: Array, length: int, *, correlations: bool) -> tuple[Array, Array]:
    """The power on the shifted grid, with a peak of 1, and how far it had to be lifted."""
    spectra = padded(values * _half_turns(values.shape[1], length), length)
    np.fft.fft(spectra, out=spectra)
    power = 2 * spectra.real - values[:, :1] if correlations else np.square(np.abs(spectra))
    power /= power.max(axis=1, keepdims=True)
    # Lifting by twice the deepest dip adds white noise, and leaves no new zero.
    lift = -2 * np.minimum(power.min(axis=1, keepdims=True), 0)
    power += lift + (1e-15 if correlations else 1e-30)
    return power, lift[:, 0]


def _factor(power: Array, count: int, frequencies: Array) -> tuple[Array, Array, Array]:
    """Wavelets of norm 1 and `count` samples, their phases, and a measure of their error."""
    length = power.shape[1]
    cepstra = np.zeros(power.shape, complex)  # the causal part of the transform of log(amplitude)
    np.fft.ihfft(np.log(power, out=power), out=cepstra[:, : length // 2 + 1])
    cepstra[:, [0, length // 2]] /= 2
    # A zero on the unit circle spills little, but leaves a cepstrum that dies slowly.
    tail = np.abs(cepstra[:, length // 4 : length // 2]).max(axis=1)
    logs = np.fft.fft(cepstra, out=cepstra)  # a fine grid leaves no room for copies
    places = frequencies * length - 0.5
    below = np.floor(places).astype(int)
    phases = logs.imag[:, below] * (below + 1 - places) + logs.imag[:, below + 1] * (places - below)
    turned = np.fft.ifft(np.exp(logs, out=logs), out=logs)
    wavelets = (turned[:, :count] / _half_turns(count, length)).real
    norms, spilt = (np.sqrt(np.vecdot(part, part).real) for part in (turned, turned[:, count:]))
    return wavelets / norms[:, None], phases, spilt / norms + tail / 10


def refined(values: Array, white: float, *, correlations: bool) -> tuple[Array, ...]:
    """Factor non-zero wavelets, or one-sided autocorrelations.

    Returns the wavelets, their phases, the power that each was lifted by, and its error.
    """
    count, frequencies = values.shape[1], np.fft.rfftfreq(values.shape[1])
    wavelets, phases = np.empty(values.shape), np.empty((len(values), frequencies.size))
    lifts, errors = np.zeros((2, len(values)))
    rows, length = np.arange(len(values)), max(256, 1 << (4 * count - 1).bit_length())
    finest = min(max(LONGEST, 256 * count), _FINEST)
    while rows.size:
        for batch in np.array_split(rows, min(rows.size, -(-rows.size * length // _ROOM))):
            power, lifts[batch] = _power(values[batch], length, correlations=correlations)
            power += white * power.mean(axis=1, keepdims=True)
            wavelets[batch], phases[batch], errors[batch] = _factor(power, count, frequencies)
        tolerance = _FAIR if count > _LONG_TRACE and length >= _FINE else _TOLERANCE
        rows, length = rows[(errors[rows] > tolerance) & (length < finest)], 4 * length
    norms = np.sqrt(values[:, 0]) if correlations else np.linalg.norm(values, axis=1)
    return wavelets * norms[:, None], phases, lifts, errors
