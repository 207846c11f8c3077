"""Slices of the band that the data occupy. Above it there is nothing to filter, at equal cost."""

import numpy as np

from tsingy._types import Array
from tsingy.lateral._kernels import TINY
from tsingy.lateral._slices import Slicing, power

_TRACES_SURVEYED = 24
_EMPTY = 3e-4  # of the spectrum's peak, which white noise exceeds unless it is 30 dB down


class Band(Slicing):
    """A `Slicing` that keeps only its lowest so many `frequencies`."""

    def __init__(self, samples: int, length: float, frequencies: int) -> None:
        super().__init__(samples, length)
        self.omega = self.omega[:frequencies]

    def split(self, panel: Array) -> Array:
        """The slices of `panel` in the band."""
        return np.ascontiguousarray(super().split(panel)[:, : self.omega.size])

    def join(self, slices: Array) -> Array:
        """The traces whose slices are nearest to these, and to zero above the band."""
        whole = np.zeros((len(slices), self.frames, self.hop + 1), slices.dtype)
        whole[..., : self.omega.size] = slices.swapaxes(1, 2)
        return super().join(whole.swapaxes(1, 2))


def occupied_band(panel: Array, slicing: Slicing) -> Band:
    """The part of `slicing` that `panel` occupies. Weak frames count as much as loud ones.

    They are surveyed under a Hann window, which leaks less than their own.
    """
    alive, length = np.flatnonzero(panel.any(axis=1)), slicing.length
    some = panel[alive[:: -(-alive.size // _TRACES_SURVEYED)]]
    frames = np.lib.stride_tricks.sliding_window_view(some, length, axis=1)[:, :: slicing.hop]
    powers = power(np.fft.rfft(frames * np.hanning(length + 2)[1:-1].astype(np.float32)))
    spectrum = (powers / (powers.sum(axis=2, keepdims=True) + TINY)).sum(axis=(0, 1))
    highest = np.flatnonzero(spectrum >= _EMPTY * spectrum.max())[-1]
    return Band(slicing.samples, length, highest + 2)  # a frequency leaks into the next
