"""Local wavenumber spectra of slices, in which events of different slopes lie apart.

The chain of `_prediction` follows one slope in each frequency and frame. Where events cross, a
window of traces holds several. Noise that is independent from trace to trace has the same power N
at every wavenumber, so with A the local mean of the spectrum's power, Wiener's gain is 1 - N / A.
Where the surroundings hold nothing but noise, what chance may have added is first taken from A.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._slices import power

WIENER_TRACES = 32  # long enough to part slopes, and short enough for an event to be straight
_WIENER_RADII = 2, 2, 1.5  # of A, in windows, frequencies and frames: about ten independent values
_CHANCE = np.float32(1)  # of N: three standard deviations of a mean of ten values
_WIDE_RADII = 3, 3, 3  # of the surroundings, whose mean hardly varies by chance
_EVIDENT = np.float32(2.5)  # times N in the surroundings, where there is signal beyond doubt


class Windows:
    """Half-overlapping windows of `length` traces, under a sine taper, which add up to the whole.

    Window k starts at trace ``(k - 1) * hop``. Beyond the panel's sides it holds zeros.
    """

    def __init__(self, traces: int, length: int) -> None:
        self.traces, self.length, self.hop = traces, length, length // 2
        self.count = -(-traces // self.hop) + 1
        angles = np.pi * (np.arange(length, dtype=np.float32) + 0.5) / length
        self.taper = np.sin(angles)[:, None, None]

    def cut(self, values: Array) -> Array:
        """A view of `values` (traces, ...) with the shape (windows, length, ...)."""
        padded = np.zeros(((self.count + 1) * self.hop, *values.shape[1:]), values.dtype)
        padded[self.hop : self.hop + self.traces] = values
        views = np.lib.stride_tricks.sliding_window_view(padded, self.length, axis=0)
        return np.moveaxis(views[:: self.hop], -1, 1)

    def tapered(self, windows: Array) -> Array:
        """`windows` times the taper."""
        return np.asarray(windows * self.taper.reshape(-1, *[1] * (windows.ndim - 2)))

    def added(self, windows: Array) -> Array:
        """The sum of `windows` at each trace."""
        halves = windows[:-1, self.hop :] + windows[1:, : self.hop]
        return np.asarray(halves.reshape(-1, *windows.shape[2:])[: self.traces])

    def spectra(self, slices: Array, wavenumbers: int | None = None) -> Array:
        """The shape is (windows, wavenumbers, frequencies, frames)."""
        return _transformed(_basis(self.taper, wavenumbers or self.length), self.cut(slices))

    def slices(self, spectra: Array) -> Array:
        """The inverse of `spectra`."""
        return self.added(_transformed(_basis(self.taper, self.length).conj().T, spectra))


def _basis(taper: Array, wavenumbers: int) -> Array:
    """The matrix that applies `taper` and then the unitary Fourier transform."""
    return np.fft.fft(np.diag(taper.ravel()), wavenumbers, axis=0, norm="ortho")


def _transformed(matrix: Array, windows: Array) -> Array:
    """`matrix` applied along axis 1. At these lengths that is faster than NumPy's FFT."""
    product = matrix @ windows.reshape(*windows.shape[:2], -1)
    return np.asarray(product.reshape(len(windows), -1, *windows.shape[2:]))


def local_mean(values: Array, radii: tuple[float, float, float]) -> Array:
    """Spectra under triangles over windows, frequencies and frames, but not over wavenumbers."""
    return triangle(smoothed(values, radii[1:]), radii[0], axis=0)


def with_neighbours(values: Array, axis: int) -> Array:
    """`values` under a triangle of radius 2 on an `axis` of wavenumbers, whose ends meet."""
    return np.asarray((2 * values + np.roll(values, 1, axis) + np.roll(values, -1, axis)) / 4)


def wiener_filtered(slices: Array, spectrum: Array, level: Array) -> Array:
    """`slices` without noise, whose power is `spectrum` (frequencies, 1) times its `level`.

    That has the shape (traces, 1, frames).
    """
    windows = Windows(len(slices), WIENER_TRACES)
    spectra = windows.spectra(slices)
    levels = windows.tapered(windows.tapered(windows.cut(level))).mean(axis=1, keepdims=True)
    ratios = local_mean(power(spectra), _WIENER_RADII)
    if slices.ndim > 3:  # the windows of lines come one at a time, so their wavenumbers are pooled
        ratios = with_neighbours(ratios, 2)
    ratios /= local_mean(levels * spectrum, _WIENER_RADII) + TINY
    chance = np.clip((_EVIDENT - local_mean(ratios, _WIDE_RADII)) / (_EVIDENT - 1), 0, 1)
    ratios -= _CHANCE * chance
    np.reciprocal(np.maximum(ratios, 1, out=ratios), out=ratios)
    spectra *= np.subtract(1, ratios, out=ratios)
    return windows.slices(spectra)
