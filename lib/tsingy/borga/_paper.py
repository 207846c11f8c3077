"""The Borga transform and its three applications, as Todorov and Margrave published them.

Their abstract gives steps and no numbers, so the widths, radii and thresholds are the caller's.
The applications pad their traces with zeros, lest the first breaks wrap onto the record's end.

References
----------
Todorov and Margrave, The Borga transform and some applications in seismic data analysis.
"""

from collections.abc import Iterator

import numpy as np

from tsingy._types import Array
from tsingy.borga._bank import Bank
from tsingy.borga._denoise_kernels import TRUSTED, correct_samples
from tsingy.borga._filters import one_by_one
from tsingy.borga._gathers import quantile_of_live
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._smooth import triangle

_MOST_SORTED = 1 << 22  # amplitudes; of more than these, an even sample is sorted
_SILENCE = 1e-3  # of a typical trace's power: the least that counts as a slice's usual power


def slices(traces: Array, bank: Bank, centres: Array, length: int | None = None) -> Iterator[Array]:
    """Figure 1: the DFT of `length` samples, times a window, and the inverse DFT.

    Each slice is the real part of what is given, and its Hilbert transform the imaginary part.
    """
    length = length or traces.shape[1]
    spectra, frequencies = (
        np.fft.rfft(traces, length, norm="ortho"),
        np.fft.rfftfreq(length, bank.dt),
    )
    spectra[:, 1 : (length + 1) // 2] *= 2
    total = bank.total(frequencies)
    for centre in centres:
        window = (bank.gaussian(frequencies, centre) / total).astype(traces.dtype)
        yield np.fft.ifft(spectra * window, length, norm="ortho")[:, : traces.shape[1]]


def misfits(
    traces: Array, live: Array, offsets: Array, bank: Bank, radius: int, threshold: float
) -> Array:
    """Figure 3: the noise in a flat gather.

    In each slice and at each time, every amplitude is fitted by a least-squares line through the
    `radius` traces on each side. The one with the largest standardised error is put on its line,
    until no error is over `threshold` times the slice's median amplitude near that time.
    """
    count, period = len(traces), min(traces.shape[1], max(1, round(0.5 / (bank.fwidth * bank.dt))))
    states = np.ascontiguousarray(live.T, np.int8) * np.int8(TRUSTED)
    room = (count, 2 * radius)
    scratch = np.zeros((5, count)), np.zeros(room, np.int64), np.empty(room)
    typical = quantile_of_live(np.mean(traces**2, axis=1), live.sum(axis=1) > 0, 0.5)
    noise = np.zeros(states.shape, np.float32)
    for part in one_by_one(traces, bank):
        usual = triangle(quantile_of_live(part.T**2, live.T, 0.5), period)
        limits = threshold * np.sqrt(usual + _SILENCE * typical + 1e-14, dtype=float)
        amplitudes = part.T.copy()
        correct_samples(amplitudes, offsets, states, radius, limits, *scratch)
        noise += part.T - amplitudes
    return noise.T


def above_cutoff(traces: Array, live: Array, bank: Bank, threshold: float, share: float) -> Array:
    """Figure 5: sort the real slices' amplitudes, and take those above a cutoff whole."""
    step = 1 + np.count_nonzero(live) * bank.centres.size // _MOST_SORTED
    amplitudes = np.concatenate([np.abs(part[live][::step]) for part in one_by_one(traces, bank)])
    cutoff = threshold * np.sort(amplitudes)[round(share * (amplitudes.size - 1))]
    return np.asarray(sum(part * (np.abs(part) > cutoff) for part in one_by_one(traces, bank)))


def whitened(traces: Array, bank: Bank, centres: Array, radius: int, stab: float) -> Array:
    """Figure 6: the sum of the slices s / (smoothed envelope of s + stab max|trace|).

    That has no unit, so it is given the trace's RMS.
    """
    floor = stab * np.abs(traces).max(axis=1, keepdims=True) + np.finfo(np.float32).tiny
    total = np.zeros_like(traces)
    for part in slices(traces, bank, centres, fast_length(2 * traces.shape[1])):
        total += part.real / (triangle(np.abs(part), radius) + floor)
    before, after = (np.linalg.norm(each, axis=1, keepdims=True) for each in (traces, total))
    return np.asarray(total * before / np.where(after > 0, after, 1))
