"""A continuous wavelet transform that is a tight frame, so that its adjoint is its inverse.

The wavelets are analytic bumps in log frequency, much like Morlet's, whose squares add up to 1.
A low-pass scale completes them. Frequencies are in cycles a sample.
"""

import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length

VOICES = 2  # scales to an octave
_OCTAVES = 2.5  # the width of a wavelet's spectrum, from zero to zero
_FEWEST_CYCLES = 4  # in a transform, of the lowest wavelet


class Scale(NamedTuple):
    """One wavelet: its spectrum `gains` from bin `first` on, and its centre frequency."""

    first: int
    gains: Array
    frequency: float

    @property
    def bins(self) -> slice:
        return slice(self.first, self.first + self.gains.size)

    @property
    def freedom(self) -> float:
        """How many independent real numbers its coefficients amount to."""
        return float(2 * np.sum(self.gains**2) ** 2 / np.sum(self.gains**4))


def peak_gain(voices: int) -> float:
    """A wavelet's gain at its centre: overlapping bumps of cos^4 average 3/8."""
    return math.sqrt(8 / (3 * _OCTAVES * voices))


@functools.lru_cache(maxsize=8)
def scales_of(length: int, voices: int = VOICES) -> tuple[Scale, ...]:
    """The scales for a transform of `length` samples, from the low-pass one up to Nyquist."""
    count = max(1, math.floor(voices * math.log2(max(length / 2 / _FEWEST_CYCLES, 1))) + 1)
    centres = 0.5 * 2.0 ** (-np.arange(count)[::-1] / voices)
    octaves = np.log2(np.maximum(np.arange(length // 2 + 1), 1e-9) / length)
    reach = math.ceil(_OCTAVES * voices / 2)  # scales on each side that overlap one

    def bump(step: int) -> Array:
        away = (octaves - math.log2(centres[0]) - step / voices) / _OCTAVES
        return np.where(np.abs(away) < 0.5, np.cos(np.pi * away) ** 4, 0)

    # The bumps that would lie beyond either end are merged into the end's scale.
    low = sum(bump(-step) for step in range(1, 2 * reach + 1))
    low = np.where(octaves < math.log2(centres[0]) - _OCTAVES / 2, 1, low)
    high = sum(bump(count - 1 + step) for step in range(reach + 1))
    total = low + high + sum(bump(step) for step in range(count - 1))
    squares = itertools.chain([low], map(bump, range(count - 1)), [high])
    shapes = (_trimmed(values / total) for values in squares)
    pairs = zip(shapes, [0.0, *centres.tolist()], strict=True)
    return tuple(Scale(*shape, centre) for shape, centre in pairs if shape[1].size)


def _trimmed(squares: Array) -> tuple[int, Array]:
    inside = np.flatnonzero(squares > 1e-15)
    first, stop = (int(inside[0]), int(inside[-1]) + 1) if inside.size else (0, 0)
    return first, np.sqrt(np.maximum(squares[first:stop], 0))


def coefficients_of(spectra: Array, scale: Scale) -> Array:
    """One scale of traces with these unitary `spectra`, sampled no finer than its band needs.

    White noise of variance 1 gives a mean power of 1. The carrier is left out, since
    thresholding needs magnitudes alone.
    """
    count = fast_length(max(scale.gains.size, 16))
    gains = (scale.gains * math.sqrt(count / np.sum(scale.gains**2))).astype(spectra.real.dtype)
    return np.fft.ifft(spectra[:, scale.bins] * gains, count, norm="ortho")


def add_scale(spectra: Array, coefficients: Array, scale: Scale) -> None:
    """Add a scale to `spectra`. Doing so for all of them undoes `coefficients_of`."""
    gains = scale.gains * math.sqrt(np.sum(scale.gains**2) / coefficients.shape[1])
    band = np.fft.fft(coefficients, norm="ortho")[:, : gains.size]
    spectra[:, scale.bins] += band * gains.astype(spectra.real.dtype)
