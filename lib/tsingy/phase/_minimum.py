"""Spectral factorisation: the phase is the Hilbert transform of the log amplitude.

The logarithm of a spectrum with zeros has a long transform, which wraps around. So the grid of
frequencies lies halfway between the usual ones, where 0 Hz, Nyquist and simple notches do not, and
it is refined for each wavelet until the result is no longer than the input, as theory demands.
"""

from typing import NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.phase._causal import folded

KINDS = ("wavelet", "spectrum", "autocorr")
_FINEST = 1 << 21  # frequencies
_LONGEST = 1 << 18  # samples; longer input is factored on its own grid
_TOLERANCE = 2e-5  # of the wavelet's norm, in what errors beyond its length
_ROUGH = 1e-2
_NEGATIVE = 1e-5  # of the peak power: a deeper dip below zero is not rounding
_ROOM = 1 << 18  # numbers transformed together


class Factors(NamedTuple):
    """Minimum-phase wavelets, their phase spectra, and counts of what the user should know."""

    wavelets: Array
    phases: Array
    lifted: int = 0  # autocorrelations with negative power
    rough: int = 0  # wavelets that the finest grid did not resolve


def _half_turns(count: int, length: int) -> Array:
    return np.exp(-1j * np.pi * np.arange(count) / length)


def _shifted_spectra(values: Array, length: int) -> Array:
    return np.fft.fft(values * _half_turns(values.shape[1], length), length)


def _power(values: Array, length: int, *, correlations: bool) -> tuple[Array, Array]:
    """The power on the shifted grid, with a peak of 1, and how far it had to be lifted."""
    spectra = _shifted_spectra(values, length)
    power = 2 * spectra.real - values[:, :1] if correlations else np.square(np.abs(spectra))
    power /= power.max(axis=1, keepdims=True)
    # Lifting by twice the deepest dip adds white noise, and leaves no new zero.
    lift = -2 * np.minimum(power.min(axis=1, keepdims=True), 0)
    return power + lift + (1e-15 if correlations else 1e-30), lift[:, 0]


def _factor(power: Array, count: int, frequencies: Array) -> tuple[Array, Array, Array]:
    """Wavelets of norm 1 and `count` samples, their phases, and a measure of their error."""
    length = power.shape[1]
    cepstra = folded(np.fft.ifft(0.5 * np.log(power)))
    logs = np.fft.fft(cepstra)
    whole = (np.fft.ifft(np.exp(logs)) / _half_turns(length, length)).real
    whole /= np.linalg.norm(whole, axis=1, keepdims=True)
    places = frequencies * length - 0.5
    below = np.floor(places).astype(int)
    phases = logs.imag[:, below] * (below + 1 - places) + logs.imag[:, below + 1] * (places - below)
    # A zero on the unit circle errors little, but leaves a cepstrum that dies slowly.
    tail = np.abs(cepstra[:, length // 4 : length // 2]).max(axis=1)
    return whole[:, :count], phases, np.linalg.norm(whole[:, count:], axis=1) + tail / 10


def _refined(values: Array, white: float, frequencies: Array, *, correlations: bool) -> Factors:
    """Factor non-zero wavelets, or one-sided autocorrelations."""
    count = values.shape[1]
    wavelets, phases = np.empty(values.shape), np.empty((len(values), frequencies.size))
    lifts, errors = np.zeros((2, len(values)))
    rows, length = np.arange(len(values)), max(256, 1 << (4 * count - 1).bit_length())
    finest = min(max(_LONGEST, 256 * count), _FINEST)
    while rows.size:
        for batch in np.array_split(rows, min(rows.size, -(-rows.size * length // _ROOM))):
            power, lifts[batch] = _power(values[batch], length, correlations=correlations)
            power += white * power.mean(axis=1, keepdims=True)
            wavelets[batch], phases[batch], errors[batch] = _factor(power, count, frequencies)
        rows, length = rows[(errors[rows] > _TOLERANCE) & (length < finest)], 4 * length
    norms = np.sqrt(values[:, 0]) if correlations else np.linalg.norm(values, axis=1)
    counts = int(np.sum(lifts > 2 * _NEGATIVE)), int(np.sum(errors > _ROUGH))
    return Factors(wavelets * norms[:, None], phases, *counts)


def _one_sided(correlations: Array) -> Array:
    """Autocorrelations from lag 0, which is their peak, padded to the length that they had."""
    result = np.zeros_like(correlations)
    for row, values in enumerate(correlations):
        centre = 0 if values[0] >= (1 - 1e-6) * values.max() else int(values.argmax())
        later, earlier = values[centre:], values[centre::-1]
        both = min(later.size, earlier.size)
        uneven = np.abs(later[:both] - earlier[:both]).max() > 1e-3 * values[centre]
        if uneven or values[centre] < -(1 + 1e-3) * values.min() or (centre and both < 2):
            raise TsingyError(
                "the input is no autocorrelation, which is largest at lag 0 and even about it; "
                "give lags from 0, or both sides"
            )
        longer = max(later, earlier, key=len)
        result[row, : longer.size] = longer
    return result


def _on_own_grid(power: Array, count: int, white: float) -> Factors:
    """Periodic wavelets of `count` samples with exactly this power, at its own frequencies."""
    floor = max(white, 1e-10) * power.mean(axis=1, keepdims=True)
    logs = np.fft.rfft(folded(np.fft.irfft(0.5 * np.log(power + floor), count)))
    return Factors(np.fft.irfft(np.exp(logs), count) / np.sqrt(1 + white), logs.imag)


def _from_spectra(amplitudes: Array, count: int, white: float) -> Factors:
    """Wavelets of `count` samples that have these amplitudes at the given frequencies."""
    frequencies, power = np.fft.rfftfreq(count), np.square(amplitudes)
    correlations = np.fft.irfft(power, count)
    correlations[:, count // 2 + 1 :] = 0
    if not count % 2:
        correlations[:, count // 2] /= 2  # it is shared with the negative lag
    between = 2 * np.fft.rfft(correlations, 8 * count).real - correlations[:, :1]
    short = between.min(axis=1) > -_NEGATIVE * between.max(axis=1)
    # A spectrum with sharp corners belongs to no wavelet of half the length. It is factored on
    # its own grid, which honours every amplitude.
    wavelets, phases, *_ = _on_own_grid(power, count, white)
    found = _refined(correlations[short], white, frequencies, correlations=True)
    wavelets[short], phases[short] = found.wavelets, found.phases
    return Factors(wavelets, phases, rough=found.rough)


def _from_long(values: Array, kind: str, count: int, white: float) -> Factors:
    if kind == "autocorr":
        power = np.maximum(2 * np.fft.rfft(values).real - values[:, :1], 0)
    else:
        power = np.square(values if kind == "spectrum" else np.abs(np.fft.rfft(values)))
    return _on_own_grid(power, count, white)._replace(rough=len(values))


def factorise(samples: Array, kind: str, count: int, white: float) -> Factors:
    """The wavelets, of `count` samples, for finite `samples` of one of `KINDS`."""
    values = samples.reshape(-1, samples.shape[-1]).astype(float)
    if kind == "spectrum" and np.any(values < 0):
        raise TsingyError("the amplitude spectrum has negative values; give it linear, not in dB")
    peaks = np.abs(values).max(axis=1, keepdims=True)
    live = peaks[:, 0] > 0
    values, peaks, frequencies = values[live] / peaks[live], peaks[live], np.fft.rfftfreq(count)
    if kind == "autocorr":
        values, peaks = _one_sided(values), np.sqrt(peaks)
    if count > _LONGEST:
        found = _from_long(values, kind, count, white)
    elif kind == "spectrum":
        found = _from_spectra(values, count, white)
    else:
        found = _refined(values, white, frequencies, correlations=kind == "autocorr")
    wavelets, phases = (np.zeros((live.size, n), samples.dtype) for n in (count, frequencies.size))
    wavelets[live], phases[live] = found.wavelets * peaks, found.phases
    shape = *samples.shape[:-1], -1
    return Factors(wavelets.reshape(shape), phases.reshape(shape), found.lifted, found.rough)
