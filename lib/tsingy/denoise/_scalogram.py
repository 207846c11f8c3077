"""The wavelet transform of a batch of traces, each scale sampled no finer than its band needs."""

import math

import numpy as np

from tsingy._types import Array
from tsingy.denoise._cwt import Scale, scales_of
from tsingy.dsp._fourier import fast_length

_VOICES = 2  # scales to an octave: the fewest that keep the frame smooth
_LONGEST_PADDING = 1 << 11  # samples; shorter traces get a third of their length
_FEWEST_COEFFICIENTS = 16  # of a scale, so that even the lowest has some resolution in time


def power_of(values: Array) -> Array:
    """The squared magnitudes."""
    return np.asarray(values.real**2 + values.imag**2)


def resampled(values: Array, count: int) -> Array:
    """`values` (2-D) at the times of a scale with `count` coefficients."""
    length = values.shape[1]
    return values[:, (np.arange(count) * length + count // 2) // count % length]


class Scalogram:
    """Traces are made periodic by their end's mirror image, which fades into their start's.

    Attributes
    ----------
    spectra, length
        The padded traces' unitary spectra, and their samples.
    coefficients, powers, lives
        For each scale, arrays of (trace, time). White noise of variance 1 has a mean power of 1.
    freedoms, bandwidths
        The independent live values, as (scale, trace), and each scale's share of white noise.
    """

    def __init__(self, traces: Array, live: Array) -> None:
        samples = traces.shape[1]
        self.length = fast_length(samples + min(samples // 3, _LONGEST_PADDING))
        room = self.length - samples
        rising = np.sin(0.5 * np.pi * (np.arange(room) + 0.5) / room) ** 2
        bridge = traces[:, ::-1][:, :room] * (1 - rising) + traces[:, :room][:, ::-1] * rising
        self.spectra = np.fft.rfft(np.hstack([traces, bridge], dtype=traces.dtype), norm="ortho")
        self.scales = scales_of(self.length, _VOICES)
        self.coefficients = [coefficients_of(self.spectra, scale) for scale in self.scales]
        self.powers = [power_of(values) for values in self.coefficients]
        live = np.pad(live, [(0, 0), (0, room)])
        self.lives = [resampled(live, power.shape[1]) for power in self.powers]
        self.freedoms = np.maximum(np.outer([s.freedom for s in self.scales], live.mean(axis=1)), 1)
        self.bandwidths = np.array([np.sum(s.gains**2) for s in self.scales]) / len(self.spectra.T)

    def filtered(self, gains: list[Array]) -> Array:
        """The spectra of the traces whose coefficients have these `gains`."""
        spectra = np.zeros_like(self.spectra)
        for scale, values, gain in zip(self.scales, self.coefficients, gains, strict=True):
            wavelet = scale.gains * math.sqrt(np.sum(scale.gains**2) / values.shape[1])
            band = np.fft.fft(values * gain, norm="ortho")[:, : wavelet.size]
            spectra[:, scale.bins] += band * wavelet.astype(spectra.real.dtype)
        return spectra


def coefficients_of(spectra: Array, scale: Scale) -> Array:
    """One scale of traces with these `spectra`, less its carrier, which no gain depends on."""
    count = fast_length(max(scale.gains.size, _FEWEST_COEFFICIENTS))
    wavelet = (scale.gains * math.sqrt(count / np.sum(scale.gains**2))).astype(spectra.real.dtype)
    return np.fft.ifft(spectra[:, scale.bins] * wavelet, count, norm="ortho")
