"""The forward transform, at the traces' own sampling."""

import functools
import math
from collections.abc import Iterator

import numpy as np

from tsingy._types import Array
from tsingy.borga._bank import Bank
from tsingy.borga._traces import silences
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._samples import bridged, unit_scales

KINDS = ("real", "complex", "envelope")
_CACHED_SAMPLES = 1 << 16  # of one batch of inverse FFTs


def _reach(bank: Bank) -> int:
    """The samples after which a slice's impulse response has died; sparse windows ring longer."""
    return math.ceil(max(2, 1.4 * bank.finc / bank.fwidth) / (bank.fwidth * bank.dt))


@functools.lru_cache(maxsize=2)
def _responses(bank: Bank, centres: tuple[float, ...], samples: int, kind: str) -> Array:
    """The windows on a padded FFT's grid, with each value twice, for real and imaginary parts.

    Their impulse responses are cut to fit in the padding, so nothing at all wraps around. Cut
    alike, they still add up to a spike.
    """
    reach = _reach(bank)
    fine = np.fft.rfftfreq(fast_length(16 * reach), bank.dt)
    total = bank.total(fine)
    lags = np.arange(-min(reach, samples - 1), min(reach, samples - 1) + 1)
    taper = np.sin(np.pi / 2 * np.minimum(1, 4 - 4 * np.abs(lags) / (reach + 1))) ** 2
    wrapped = np.zeros(fast_length(samples + int(lags[-1])))
    responses = np.empty((len(centres), wrapped.size + 2), kind)
    for response, centre in zip(responses, centres, strict=True):
        wrapped[lags] = taper * np.fft.irfft(bank.gaussian(fine, centre) / total)[lags]
        window = np.fft.rfft(wrapped).real
        response[:] = np.repeat(np.where(np.abs(window) > 1e-15, window, 0), 2)
    return responses


def _spectra(traces: Array, bank: Bank, centres: Array) -> tuple[Array, Array]:
    """Padded spectra and the windows that multiply them, both as pairs of reals."""
    responses = _responses(bank, tuple(centres), traces.shape[1], traces.dtype.name)
    padded = np.zeros((len(traces), responses.shape[1] - 2), traces.dtype)
    padded[:, : traces.shape[1]] = traces
    return np.fft.rfft(padded, norm="ortho").view(traces.dtype), responses


def _inverted(pairs: Array) -> Array:
    return np.fft.irfft(pairs.view(np.result_type(pairs, np.complex64)), norm="ortho")


def _batches(traces: Array, bank: Bank, centres: Array) -> Iterator[tuple[slice, slice, Array]]:
    """Rows, slices and the padded samples there, in pieces that stay in the processor's cache."""
    spectra, responses = _spectra(traces, bank, centres)
    lines = max(4, _CACHED_SAMPLES // responses.shape[1])
    step = max(1, lines // len(centres))
    for first in range(0, len(traces), step):
        for lowest in range(0, len(centres), lines):
            rows, some = slice(first, first + step), slice(lowest, lowest + lines)
            yield rows, some, _inverted(spectra[rows, None] * responses[some])


def one_by_one(traces: Array, bank: Bank) -> Iterator[Array]:
    """Each real slice of finite `traces` (2-D) in turn."""
    spectra, responses = _spectra(traces, bank, bank.centres)
    return (_inverted(spectra * response)[:, : traces.shape[1]] for response in responses)


def slices_of(samples: Array, bank: Bank, centres: Array, kind: str, mute: bool) -> Array:
    """Slices (..., frequency, time) of checked `samples`, in which NaN is missing."""
    length = samples.shape[-1]
    traces = samples.reshape(-1, length)
    muted = silences(traces) if mute else np.zeros(1, bool)
    traces = bridged(traces)
    scales = unit_scales(traces)
    traces = traces / scales
    gains = (scales * ~muted if muted.any() else scales)[:, None]
    stored = np.result_type(traces, np.complex64) if kind == "complex" else traces.dtype
    slices = np.empty((len(traces), len(centres), length), stored)
    for rows, some, real in _batches(traces, bank, centres):
        if kind == "envelope":
            slices[rows, some] = real[..., :length]
        else:
            np.multiply(real[..., :length], gains[rows], out=slices.real[rows, some])
    if kind != "real":
        from tsingy.hilbert import attribute

        # The Hilbert transform reaches beyond the trace's ends, and the windows see that far.
        margin = min(_reach(bank), 8 * length)
        wider = np.pad(traces, [(0, 0), (margin, margin)])
        turned = attribute(wider, "hilbert", method="fft", mute=False)
        for rows, some, padded in _batches(turned, bank, centres):
            imaginary, target = padded[..., margin : margin + length], slices[rows, some]
            if kind == "envelope":
                np.multiply(np.sqrt(target**2 + imaginary**2), gains[rows], out=target)
            else:
                np.multiply(imaginary, gains[rows], out=target.imag)
    return slices.reshape(*samples.shape[:-1], len(centres), length)


def summed(slices: Array) -> Array:
    """The traces that real `slices` (..., frequency, time) add up to."""
    finite = bridged(slices.reshape(-1, slices.shape[-1])).reshape(slices.shape)
    return np.asarray(finite.sum(axis=-2, dtype=float), slices.dtype)
