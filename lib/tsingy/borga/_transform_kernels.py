"""The transform's loops. A complete set of a few dozen slices is fastest by direct convolution.

Two symmetries each halve the work. Impulse responses are even, so the samples on both sides are
added first. And the windows mirror each other about half of Nyquist, so the even lags and the odd
lags of one filter give two slices: their sum and their difference.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

MOST_LAGS = 128
_CHUNK = 256  # samples at a time, so that the work stays in the nearest cache
_GROUP = 8  # lags in one pass; the compiler unrolls a constant count


@helper
def _accumulate(folded: Array, first: Array, second: Array, sums: Array) -> None:
    """Add a group of lags to the sums of two filters."""
    for i in range(_CHUNK):
        one, other = sums[i], sums[_CHUNK + i]
        for lag in range(_GROUP):
            one += first[lag] * folded[lag * _CHUNK + i]
            other += second[lag] * folded[lag * _CHUNK + i]
        sums[i], sums[_CHUNK + i] = one, other


@kernel
def _convolve(
    padded: Array, taps: Array, gains: Array, folded: Array, sums: Array, slices: Array
) -> None:
    """`taps` are (parity of lag, filter, lag), and `sums` (parity, filter and sample)."""
    lags, count, length = taps.shape[2], slices.shape[1], slices.shape[2]
    for row in range(padded.shape[0]):
        for start in range(0, length, _CHUNK):
            sums[:] = 0
            for parity in range(2):
                for lag in range(lags):
                    middle, away = start + 2 * lags, 2 * lag + parity
                    early, late = padded[row, middle - away :], padded[row, middle + away :]
                    line = folded[lag * _CHUNK :]
                    for i in range(_CHUNK):
                        line[i] = early[i] + late[i]
                for low in range(0, taps.shape[1], 2):
                    for lag in range(0, lags, _GROUP):
                        first, second = taps[parity, low, lag:], taps[parity, low + 1, lag:]
                        group, pair = folded[lag * _CHUNK :], sums[parity, low * _CHUNK :]
                        _accumulate(group, first, second, pair)
            gain = gains[row, start : start + _CHUNK]
            for low in range((count + 1) // 2):
                even, odd = sums[0, low * _CHUNK :], sums[1, low * _CHUNK :]
                lower, upper = slices[row, low, start:], slices[row, count - 1 - low, start:]
                for i in range(gain.size):
                    upper[i] = gain[i] * (even[i] - odd[i])
                for i in range(gain.size):
                    lower[i] = gain[i] * (even[i] + odd[i])


def convolved(traces: Array, filters: Array, gains: Array) -> Array:
    """The slices of `traces` (2-D) times `gains`, given each one's impulse response from lag 0."""
    count, half = len(filters), (len(filters) + 1) // 2
    lags = _GROUP * -(-filters.shape[1] // (2 * _GROUP))
    taps = np.zeros((half + half % 2, 2 * lags), traces.dtype)
    taps[:half, : filters.shape[1]] = filters[:half]
    taps[:, 0] /= 2  # lag 0 is added to itself
    taps = np.ascontiguousarray(taps.reshape(-1, lags, 2).transpose(2, 0, 1))
    padded = np.zeros((len(traces), traces.shape[1] + 4 * lags + _CHUNK), traces.dtype)
    padded[:, 2 * lags : 2 * lags + traces.shape[1]] = traces
    padded[np.abs(padded) < 1e-20] = 0  # subnormal products are slow
    folded = np.empty(lags * _CHUNK, traces.dtype)
    sums = np.empty((2, taps.shape[1] * _CHUNK), traces.dtype)
    slices = np.empty((len(traces), count, traces.shape[1]), traces.dtype)
    _convolve(padded, taps, gains, folded, sums, slices)
    return slices


@kernel
def unpair(pairs: Array, start: int, lowest: int, gains: Array, slices: Array) -> None:
    """Trim the interleaved `pairs` from sample `start`, into `slices` from pair `lowest` up."""
    for row in range(pairs.shape[0]):
        for pair in range(pairs.shape[1]):
            number, both, gain = 2 * (lowest + pair), pairs[row, pair, 2 * start :], gains[row]
            even, odd = slices[row, number], slices[row, min(number + 1, slices.shape[1] - 1)]
            if number + 1 < slices.shape[1]:
                for i in range(gain.size):
                    even[i], odd[i] = gain[i] * both[2 * i], gain[i] * both[2 * i + 1]
            else:
                for i in range(gain.size):
                    even[i] = gain[i] * both[2 * i]
