"""The low frequencies of frames that follow paths across a gather, or lie level as a Slicing's."""

import functools

import numpy as np

from tsingy._types import Array
from tsingy.borga._ground_roll_kernels import add_windows, analyse, synthesise
from tsingy.lateral._slices import Slicing

_LEAST_COVER = 0.1  # of the squared windows' sum; below it, traces fade


@functools.lru_cache(maxsize=16)
def _bases(length: int, count: int, hann: bool) -> tuple[Array, Array, Array]:
    """A Hann or sine window, the real and imaginary rows of its DFT, and those of the inverse."""
    places, bins = np.arange(length), np.arange(count)[:, None]
    window = np.sin(np.pi * (places + (0 if hann else 0.5)) / length) ** (2 if hann else 1)
    waves = window * np.exp(-2j * np.pi * bins * places / length) / np.sqrt(length)
    rows = np.stack([waves.real, waves.imag], axis=1)
    mirrored = np.where(2 * bins % length, 2, 1)[..., None]
    forward, inverse = (part.reshape(-1, length).astype("f4") for part in (rows, rows * mirrored))
    return window.astype("f4"), forward, np.ascontiguousarray(inverse.T)


class Paths:
    """Frames of `length` samples that are centred on `times` (traces, frames), and their slices.

    Slices have the shape (traces, frequencies, frames), with the lowest `count` frequencies. The
    window is Hann's, or else a sine.
    """

    def __init__(
        self, times: Array, length: int, samples: int, count: int, *, hann: bool = True
    ) -> None:
        self.times, self.length, self.samples = times, length, samples
        self.omega = 2 * np.pi / length * np.arange(count, dtype=np.float32)
        self._window, self._forward, self._inverse = _bases(length, count, hann)
        nearest = np.round(times)
        self._starts = np.clip(nearest + length // 2, 0, samples + length).astype("u4", order="C")
        phases = (times - nearest).astype(np.float32, order="C") * np.float32(2 * np.pi / length)
        self._turns = np.array([np.cos(phases), np.sin(phases)])

    def moved(self, shifts: Array) -> "Paths":
        """These paths, later by `shifts`, but never so early that no frame holds a trace's end."""
        earliest = self.samples - 1 - self.length / 2 * np.arange(self.times.shape[1])[::-1]
        return Paths(
            np.maximum(self.times + shifts, earliest), self.length, self.samples, self.omega.size
        )

    def split(self, traces: Array) -> Array:
        """The slices of `traces`."""
        padded = np.zeros((len(traces), self.samples + 2 * self.length), np.float32)
        padded[:, self.length : -self.length] = traces
        slices = np.empty((len(traces), self.omega.size, self.times.shape[1]), np.complex64)
        work = np.empty((self.length + 4, slices.shape[2]), np.float32)
        analyse(padded, self._starts, self._turns, self._forward, work, slices)
        return slices

    def summed(self, slices: Array) -> Array:
        """The sum of the windowed frames that have these `slices`."""
        padded = np.zeros((len(slices), self.samples + 2 * self.length), np.float32)
        work = np.empty((2 * self.omega.size + 3, slices.shape[2]), np.float32)
        slices = np.ascontiguousarray(slices, np.complex64)
        synthesise(slices, self._starts, self._turns, self._inverse, work, padded)
        return padded[:, self.length : -self.length]

    def join(self, slices: Array) -> Array:
        """The traces whose slices are nearest to these. They fade where no frame reaches."""
        cover = np.zeros((len(slices), self.samples + 2 * self.length), np.float32)
        add_windows(self._starts, self._window**2, cover)
        cover = np.maximum(cover[:, self.length : -self.length], _LEAST_COVER)
        return np.asarray(self.summed(slices) / cover)


def _level(slicing: Slicing, traces: int, count: int) -> Paths:
    times = np.tile(slicing.hop * np.arange(slicing.frames), (traces, 1))
    return Paths(times, slicing.length, slicing.samples, count, hann=False)


def lowest_slices(traces: Array, slicing: Slicing, count: int) -> Array:
    """The first `count` frequencies of ``slicing.split(traces)``."""
    return _level(slicing, len(traces), count).split(traces)


def joined(slices: Array, slicing: Slicing) -> Array:
    """The traces of `slices` that lack the highest frequencies."""
    return _level(slicing, *slices.shape[:2]).summed(slices)
