"""Padded FFTs. They are NumPy's, since importing SciPy's takes longer than most runs."""

import functools

import numpy as np

from tsingy._types import Array

CACHED_SAMPLES = 1 << 16  # of a transform's batch, so that it stays in the processor's cache


@functools.cache
def fast_length(least: int) -> int:
    """The shortest even length from `least` up that has no prime factor above 5."""
    powers = range(max(least, 2).bit_length())
    odd_parts = (3**threes * 5**fives for threes in powers for fives in powers)
    return int(min(odd << max(1, (-(-least // odd) - 1).bit_length()) for odd in odd_parts))


def padded(values: Array, length: int, axis: int = -1) -> Array:
    """`values` with zeros up to `length`. NumPy's FFT takes twice as long if it adds them."""
    shape = list(values.shape)
    shape[axis] = length
    result = np.empty(shape, values.dtype)
    lines, count = result.swapaxes(axis, 0), values.shape[axis]
    lines[:count], lines[count:] = values.swapaxes(axis, 0), 0
    return result


def filtered(traces: Array, response: Array) -> Array:
    """`traces` (2-D, time last) times a one-sided frequency `response`, which sets the padding."""
    samples, length = traces.shape[1], 2 * (response.size - 1)
    step = max(1, CACHED_SAMPLES // length)
    result = np.empty_like(traces)
    room = np.zeros((min(step, len(traces)), length), traces.dtype)
    for first in range(0, len(traces), step):
        batch = traces[first : first + step]
        room[: len(batch), :samples] = batch
        # With the default norm, NumPy takes single-precision input through its double loop.
        spectra = np.fft.rfft(room[: len(batch)], norm="ortho")
        spectra *= response
        result[first : first + step] = np.fft.irfft(spectra, norm="ortho")[:, :samples]
    return result
