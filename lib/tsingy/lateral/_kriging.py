"""Missing traces, from a wavenumber spectrum that is fitted to the recorded ones alone.

In a window of one frequency and frame, the signal is a stationary Gaussian process with the
spectrum S(k). Its covariance R between the recorded traces d is the inverse transform of S, and the
best prediction of any trace (kriging) is

    s[x] = sum over k of S(k) e(k, x) z(k),    z(k) = e(k)* R^-1 d,    e(k, x) = exp(i k x).

Unlike one chain, S holds crossing events, and knows how smooth they are. The likelihood of d is
greatest where |z|^2 equals its expectation e* R^-1 e, so S is improved by multiplying it with the
ratio of their local means. Regular decimation cannot tell a wavenumber from its alias, and gives
both the same ratio: there the first S decides, which comes from following the slopes.

References
----------
Stoica, Li and Ling, 2009, Missing data recovery via a nonparametric iterative adaptive approach:
IEEE Signal Processing Letters, 16, 241-244.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._jit import helper, kernel
from tsingy.lateral._kernels import TINY
from tsingy.lateral._slices import power
from tsingy.lateral._wavenumbers import Windows, local_mean, with_neighbours

_SHORTEST, _LONGEST = 24, 64  # traces in a window,
_GAPS_IN_WINDOW = 3  # which holds the widest gap and as many traces on each side
_USED = 2 / 3  # of a window's traces at most, nearest the missing ones; the cost is their cube
_FIRST_RADII, _RATIO_RADII = (1.5, 2, 1.5), (2, 3, 2)  # in windows, frequencies and frames
_WHITE = 0.003  # of the first spectrum's mean is added to it, since a ratio cannot raise a zero
_NUGGET = np.float32(5e-4)  # of the power is taken for noise: it keeps R within single precision
_UPDATES = 2  # of S; a third gains under 0.1 dB
_STRIDE = 1.3  # the power of the ratio; the plain ratio falls short, since it is smoothed
_NO_EVIDENCE = np.float32(1e-3)  # of one value: where there is less, the ratio is 1
_MOST_DOUBT = np.float32(1e4)
_ONE_SIDED, _UNSEEN = 0.05, 0.01  # weights of a window that must extrapolate, and of the guess
_TOGETHER = 64  # cells that are solved at once, in the processor's vectors


def kriged(slices: Array, doubt: Array, guess: Array) -> Array:
    """The signal in `slices`, on the traces that have any `doubt`, starting from a `guess` of it.

    `doubt` (traces, 1, frames) is the power of each value's error over that of its signal: 0 where
    it was recorded, and infinite where it is missing.
    """
    wanted, usable = doubt.any(axis=(1, 2)), np.isfinite(doubt).any(axis=(1, 2))
    gap = int(np.diff(np.flatnonzero(usable)).max(initial=1)) - 1
    length = fast_length(min(max(_GAPS_IN_WINDOW * gap, _SHORTEST), _LONGEST))
    windows = Windows(len(slices), length)
    spectra = local_mean(power(windows.spectra(guess, 2 * length)), _FIRST_RADII) + TINY
    spectra += _WHITE * spectra.mean(axis=1, keepdims=True)
    spectra *= 4  # the taper and the padding have each halved the power
    data, doubts = windows.cut(slices), windows.cut(np.minimum(doubt, _MOST_DOUBT))
    places = list(map(_nearest, windows.cut(np.asarray(usable)), windows.cut(np.asarray(wanted))))

    for remaining in reversed(range(_UPDATES + 1)):
        weights, expected = np.zeros(spectra.shape, np.complex64), np.zeros_like(spectra)
        for k in (k for k, used in enumerate(places) if used.size):
            weights[k], expected[k] = solved(spectra[k], data[k], doubts[k], places[k])
        if remaining:
            found, due = (_pooled(part) for part in (power(weights * np.sqrt(spectra)), expected))
            spectra *= (found / due) ** np.float32(_STRIDE)
    signal = np.fft.ifft(weights * spectra, axis=1, norm="ortho")[:, :length]

    trust = np.zeros((windows.count, length, 1, 1), np.float32)
    for k, used in enumerate(places):
        if used.size:
            trust[k], trust[k, used[0] : used[-1] + 1] = _ONE_SIDED, 1
    trust *= windows.taper**2
    total = windows.added(trust)
    unseen = np.float32(_UNSEEN) * (total < 2 * _ONE_SIDED)
    return np.asarray((windows.added(signal * trust) + unseen * guess) / (total + unseen))


def _nearest(usable: Array, wanted: Array) -> Array:
    """The places of the traces that predict a window's `wanted` ones, in order."""
    places = np.flatnonzero(usable & wanted.any())
    distances = np.abs(places[:, None] - np.flatnonzero(wanted)).min(axis=1, initial=wanted.size)
    most = wanted.size if wanted[places].any() else int(_USED * wanted.size)
    return np.sort(places[np.argsort(distances, kind="stable")[:most]])


def _pooled(values: Array) -> Array:
    """The local mean, also over the two wavenumbers into which padding splits each."""
    return np.asarray(local_mean(with_neighbours(values, 1), _RATIO_RADII) + _NO_EVIDENCE)


def solved(spectrum: Array, data: Array, doubt: Array, places: Array) -> tuple[Array, Array]:
    """For one window: z, and S times its expected power. Both are of unit vectors e."""
    count, powers = len(spectrum), spectrum.mean(axis=0)
    correlation = np.fft.ifft((spectrum / powers).astype(np.complex64), axis=0, norm="ortho")
    correlation /= np.float32(np.sqrt(count))
    noise = np.ascontiguousarray(np.broadcast_to(doubt[places] + _NUGGET, data[places].shape))
    sums = np.zeros((2, *spectrum.shape), np.complex64)
    room = np.empty((places.size + 1, places.size + 1, 2, _TOGETHER), np.float32)
    flat = (part.reshape(len(part), -1) for part in (correlation, data[places], noise, *sums))
    _solve(places, room, *flat)
    weights, expected = np.fft.fft(sums, axis=1, norm="ortho")
    return weights / powers, expected.real * (spectrum / powers) / np.float32(np.sqrt(count))


@helper
def _eliminate(rows: Array, n: int, size: int) -> None:
    """Gauss and Jordan's inversion in place, which also solves for column `n`. Row `n` is spare."""
    factor = rows[n, 0]
    for k in range(n):
        for c in range(size):
            factor[0, c] = np.float32(1) / rows[k, k, 0, c]
            rows[k, k, 0, c], rows[k, k, 1, c] = 1, 0
        for j in range(n + 1):
            for c in range(size):
                rows[k, j, 0, c] *= factor[0, c]
                rows[k, j, 1, c] *= factor[0, c]
        for i in range(n):
            if i == k:
                continue
            for c in range(size):
                factor[0, c], factor[1, c] = rows[i, k, 0, c], rows[i, k, 1, c]
                rows[i, k, 0, c], rows[i, k, 1, c] = 0, 0
            for j in range(n + 1):
                row, pivot = rows[i, j], rows[k, j]
                for c in range(size):
                    row[0, c] -= factor[0, c] * pivot[0, c] - factor[1, c] * pivot[1, c]
                for c in range(size):
                    row[1, c] -= factor[0, c] * pivot[1, c] + factor[1, c] * pivot[0, c]


@kernel
def _solve(
    places: Array,
    rows: Array,
    correlation: Array,
    data: Array,
    noise: Array,
    weights: Array,
    lag_sums: Array,
) -> None:
    """R^-1 d at `places`, and the sum of R^-1 at each lag. NumPy's inverse is far slower."""
    n, lags = places.size, correlation.shape[0]
    for first in range(0, data.shape[1], _TOGETHER):
        size = min(_TOGETHER, data.shape[1] - first)
        for i in range(n):
            for j in range(n + 1):
                source = data[i] if j == n else correlation[(places[i] - places[j]) % lags]
                values = source[first:]
                for c in range(size):
                    rows[i, j, 0, c], rows[i, j, 1, c] = values[c].real, values[c].imag
            for c in range(size):
                rows[i, i, 0, c] += noise[i, first + c]
        _eliminate(rows, n, size)
        for i in range(n):
            for j in range(n + 1):
                target = weights[places[i]] if j == n else lag_sums[(places[i] - places[j]) % lags]
                values = target[first:]
                for c in range(size):
                    values[c] += complex(rows[i, j, 0, c], rows[i, j, 1, c])
