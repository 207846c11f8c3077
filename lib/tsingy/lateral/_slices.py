"""Complex frequency slices: short spectra of half-overlapping frames, which add up to the trace."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length

_TRACES_SURVEYED = 48


def dominant_period(panel: Array) -> float:
    """The period, in samples, of a typical live trace. Noisy traces do not move it.

    The differences of a tone of w radians a sample have 2 - 2 cos(w) times its power.
    """
    some = panel[:: -(-len(panel) // _TRACES_SURVEYED)]
    some = some - some.mean(axis=1, keepdims=True)
    rises, powers = np.diff(some), np.vecdot(some, some) / some.shape[1]
    if not powers.any():
        return 4.0
    ratios = np.vecdot(rises, rises)[powers > 0] / rises.shape[1] / powers[powers > 0]
    return float(
        2 * np.pi / np.arccos(np.clip(1 - np.sort(ratios)[ratios.size // 2] / 2, -1, 0.9999))
    )


def signal_period(panel: Array) -> float:
    """The period, in samples, at which the spectra of `panel` peak. White noise hardly moves it.

    It is that of the centroid of the squared power. Every trace counts alike.
    """
    alive = np.flatnonzero(np.ptp(panel, axis=1) > 0)
    if not alive.size:
        return 4.0
    some = panel[alive[:: -(-alive.size // _TRACES_SURVEYED)]].astype(float)
    length = fast_length(panel.shape[1])
    powers = power(np.fft.rfft(some - some.mean(axis=1, keepdims=True), length))
    weights = np.square(np.mean(powers / powers.sum(axis=1, keepdims=True), axis=0))
    return float(weights.sum() / (weights @ np.fft.rfftfreq(length)))


class Slicing:
    """How traces of `samples` samples are cut into frames of about `length`, under a sine window.

    Slices have the shape (traces, frequencies, frames), in single precision. Frame k is centred
    half a sample before ``k * hop``. White noise has the same power in a slice as in the frame's
    windowed samples, which is half its own.
    """

    def __init__(self, samples: int, length: float) -> None:
        self.samples, self.length = samples, fast_length(round(length))
        self.hop = self.length // 2
        self.frames = -(-samples // self.hop) + 1
        self.omega = np.linspace(0, np.pi, self.hop + 1)  # radians a sample
        self._window = np.sin(np.pi * (np.arange(self.length) + 0.5) / self.length).astype("f4")
        self._fades = np.square(self._window).reshape(2, -1)

    def _padded(self, panel: Array) -> Array:
        padded = np.zeros((len(panel), (self.frames + 1) * self.hop), np.float32)
        padded[:, self.hop : self.hop + self.samples] = panel
        return padded

    def _framed(self, panel: Array, every: int) -> Array:
        halves = self._padded(panel).reshape(len(panel), -1, self.hop)
        frames = np.concatenate([halves[:, :-1:every], halves[:, 1::every]], axis=2)
        frames *= self._window
        return frames

    def split(self, panel: Array) -> Array:
        """The slices of `panel`."""
        slices: Array = np.empty((len(panel), self.hop + 1, self.frames), np.complex64)
        np.fft.rfft(self._framed(panel, 1), norm="ortho", out=slices.swapaxes(1, 2))
        return slices

    def spectra(self, panel: Array, every: int) -> Array:
        """The slices' power at `every` so many frames: (frames, frequencies, traces)."""
        frames = self._framed(panel, every).swapaxes(0, 1)
        spectra: Array = np.empty((len(frames), self.hop + 1, len(panel)), np.complex64)
        np.fft.rfft(frames, norm="ortho", out=spectra.swapaxes(1, 2))
        return power(spectra)

    def join(self, slices: Array) -> Array:
        """The traces whose slices are nearest to these."""
        frames = np.fft.irfft(slices.swapaxes(1, 2), norm="ortho") * self._window
        halves = frames[:, :-1, self.hop :] + frames[:, 1:, : self.hop]
        return np.asarray(halves.reshape(len(slices), -1)[:, : self.samples])

    def pooled(self, values: Array) -> Array:
        """The mean of `values` (traces, samples) under each frame's squared window."""
        fades = self._fades.T / np.float32(self.hop)
        halves = (self._padded(values).reshape(-1, self.hop) @ fades).reshape(len(values), -1, 2)
        return np.asarray(halves[:, :-1, 0] + halves[:, 1:, 1])

    def spread(self, values: Array) -> Array:
        """`values` (traces, frames) at every sample, faded as the frames are."""
        rising, falling = self._fades
        halves = values[:, :-1, None] * falling + values[:, 1:, None] * rising
        return np.asarray(halves.reshape(len(values), -1)[:, : self.samples])


def slicing_for(panel: Array, periods: float) -> Slicing:
    """Frames of so many `periods` of the signal in `panel`, as far as its length allows."""
    samples = panel.shape[1]
    return Slicing(samples, max(4, min(periods * signal_period(panel), samples / 2)))


def power(slices: Array) -> Array:
    """The squared envelopes."""
    return np.asarray(np.square(slices.real) + np.square(slices.imag))


def everywhere(values: Array | float, slices: Array) -> Array:
    """`values` for each value of `slices`, as the kernels take them."""
    return np.array(np.broadcast_to(values, slices.shape), np.float32, order="C")
