"""Slices at the traces' own sampling, by filters short enough that nothing wraps around."""

import functools
import math
from collections.abc import Iterator

import numpy as np

from tsingy._types import Array
from tsingy.borga._bank import Bank
from tsingy.borga._transform_kernels import MOST_LAGS, convolved, unpair
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._samples import unit_scales
from tsingy.hilbert._transform import quadrature

_CACHED_SAMPLES = 1 << 17  # of one batch of inverse FFTs


def _reach(bank: Bank) -> int:
    """The samples after which a slice's impulse response has died; sparse windows ring longer."""
    return math.ceil(max(1.6, 1.4 * bank.finc / bank.fwidth) / (bank.fwidth * bank.dt) - 1e-4)


@functools.lru_cache(maxsize=2)
def _filters(bank: Bank, centres: tuple[float, ...], samples: int) -> Array:
    """The windows' impulse responses, from lag 0.

    They are cut to a length that padding can hold, so nothing at all wraps around. Cut alike, they
    still add up to a spike.
    """
    reach = _reach(bank)
    fine = np.fft.rfftfreq(fast_length(16 * reach), bank.dt)
    total, lags = bank.total(fine), np.arange(min(reach, samples))
    taper = np.sin(np.pi / 2 * np.minimum(1, 4 - 4 * lags / reach)) ** 2
    responses = [np.fft.irfft(bank.gaussian(fine, centre) / total)[lags] for centre in centres]
    return np.asarray(taper * responses)


@functools.lru_cache(maxsize=2)
def _responses(bank: Bank, centres: tuple[float, ...], samples: int, kind: str) -> Array:
    """The filters' spectra, as real and imaginary parts: one complex FFT beats two real ones."""
    filters = _filters(bank, centres, samples)
    length = fast_length(samples + filters.shape[1])
    responses = np.zeros(((len(centres) + 1) // 2, length), np.result_type(kind, "c8"))
    for number, taps in enumerate(filters):
        window = 2 * np.fft.fft(taps, length).real - taps[0]
        responses[number // 2] += 1j ** (number % 2) * np.where(np.abs(window) > 1e-15, window, 0)
    return responses


def _spectra(traces: Array, bank: Bank, centres: Array) -> tuple[Array, Array]:
    """Padded spectra, and the pairs of windows that multiply them."""
    responses = _responses(bank, tuple(centres), traces.shape[1], traces.dtype.name)
    padded = np.zeros((len(traces), responses.shape[1]), responses.dtype)
    padded[:, : traces.shape[1]] = traces
    return np.fft.fft(padded, norm="ortho", out=padded), responses


def _real_slices(traces: Array, bank: Bank, centres: Array, gains: Array, start: int) -> Array:
    """The slices from sample `start` on, times `gains`, in batches that stay in the cache."""
    spectra, responses = _spectra(traces, bank, centres)
    slices = np.empty((len(traces), len(centres), gains.shape[1]), traces.dtype)
    lines = max(4, _CACHED_SAMPLES // responses.shape[1])
    step = max(1, lines // len(responses))
    for first in range(0, len(traces), step):
        for lowest in range(0, len(responses), lines):
            rows = slice(first, first + step)
            pairs = spectra[rows, None] * responses[lowest : lowest + lines]
            np.fft.ifft(pairs, norm="ortho", out=pairs)
            unpair(pairs.view(traces.dtype), start, lowest, gains[rows], slices[rows])
    return slices


def one_by_one(traces: Array, bank: Bank) -> Iterator[Array]:
    """Each real slice of finite `traces` (2-D) in turn."""
    spectra, responses = _spectra(traces, bank, bank.centres)
    for number, response in enumerate(responses):
        pair = np.fft.ifft(spectra * response, norm="ortho")[:, : traces.shape[1]]
        yield from (pair.real, pair.imag)[: bank.centres.size - 2 * number]


def slices_of(traces: Array, muted: Array, bank: Bank, centres: Array, kind: str) -> Array:
    """Slices (trace, frequency, time) of finite `traces`. They are zero where `muted`."""
    length, scales = traces.shape[1], unit_scales(traces)
    traces, gains = traces / scales, np.ascontiguousarray(np.where(muted, 0, scales))
    whole = bank.centres
    mirrored = np.array_equal(centres, whole) and math.isclose(whole[-1], bank.nyquist)
    if mirrored and _reach(bank) <= MOST_LAGS:
        slices = convolved(traces, _filters(bank, tuple(centres), length), gains)
    else:
        slices = _real_slices(traces, bank, centres, gains, 0)
    if kind != "real":
        # The Hilbert transform reaches beyond the trace's ends, and the windows see that far.
        margin = min(_reach(bank), 8 * length)
        turned = quadrature(np.pad(traces, [(0, 0), (margin, margin)]))
        slices = slices.astype(np.result_type(slices, np.complex64))
        slices.imag = _real_slices(turned, bank, centres, gains, margin)
    return slices
