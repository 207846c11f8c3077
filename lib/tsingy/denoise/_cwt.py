"""A continuous wavelet transform that is a tight frame, so that its adjoint is its inverse.

The wavelets are analytic bumps in log frequency, much like Morlet's, whose squares add up to 1.
A low-pass scale completes them. Frequencies are in cycles a sample. PyWavelets' CWT would not do:
it has no inverse.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_positive
from tsingy.dsp._method import method
from tsingy.dsp._samples import real_samples
from tsingy.dsp._threads import in_parallel

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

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


@functools.lru_cache(maxsize=8)
def scales_of(length: int, voices: int) -> tuple[Scale, ...]:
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


def analysed(spectra: Array, scales: Sequence[Scale], length: int) -> Array:
    """The coefficients (..., scale, time) of traces of `length` samples with these `spectra`."""
    bands = np.zeros((*spectra.shape[:-1], len(scales), length), spectra.dtype)
    for k, scale in enumerate(scales):
        bands[..., k, scale.bins] = spectra[..., scale.bins] * scale.gains
    return np.fft.ifft(bands, out=bands)


def synthesised(coefficients: Array, scales: Sequence[Scale]) -> Array:
    """The adjoint of `analysed`. Its sum over all the scales is the inverse."""
    bands = np.fft.fft(coefficients)
    spectra = np.zeros((*bands.shape[:-2], bands.shape[-1] // 2 + 1), bands.dtype)
    for k, scale in enumerate(scales):
        spectra[..., scale.bins] += bands[..., k, scale.bins] * scale.gains
    return spectra


def _unit_gain(voices: int) -> float:
    """What shows a sinusoid's own amplitude: 2 over a wavelet's peak, for cos^4 averages 3/8."""
    if voices not in range(2, 65):
        raise TsingyError(f"voices={voices}; give a whole number from 2 to 64")
    return math.sqrt(1.5 * _OCTAVES * voices)


@method
def cwt(
    traces: "ArrayLike", *, dt: float = 1.0, voices: int = 8, nthreads: int = 1
) -> tuple[Array, Array]:
    """The continuous wavelet transform, with analytic wavelets 2.5 octaves wide.

    Parameters
    ----------
    traces
        Finite, with any number of axes, time last. They are taken as periodic.
    dt
        The sampling interval in seconds.
    voices
        The scales in an octave.
    nthreads
        The threads to use; 0 is every core.

    Returns
    -------
    frequencies
        Each scale's centre, in Hz, rising to Nyquist. The first is 0: a low-pass scale.
    coefficients
        Complex, with the scales on a new axis before time. A sinusoid at a scale's centre
        shows its own amplitude there.

    Examples
    --------
    >>> import numpy as np
    >>> trace = 3 * np.cos(2 * np.pi * 25 * 0.004 * np.arange(200))  # 25 Hz
    >>> frequencies, coefficients = cwt(trace, dt=0.004)
    >>> round(frequencies[np.abs(coefficients[:, 100]).argmax()] / 5) * 5
    25
    """
    samples, gain = real_samples(traces), _unit_gain(voices)
    check_positive(dt=dt)
    if np.isnan(samples).any():
        raise TsingyError("the traces hold NaN or infinite samples; fill them first")
    length, spectra = samples.shape[-1], gain * np.fft.rfft(samples)
    scales = scales_of(length, int(voices))
    bands = in_parallel(lambda scale: analysed(spectra, [scale], length), scales, nthreads)
    return np.array([scale.frequency / dt for scale in scales]), np.concatenate(bands, axis=-2)


def icwt(coefficients: "ArrayLike", *, voices: int = 8) -> Array:
    """The traces whose `cwt` is nearest to `coefficients`: its exact inverse.

    Parameters
    ----------
    coefficients
        Scales and time on the last two axes.
    voices
        As given to `cwt`.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.denoise import cwt
    >>> trace = np.random.default_rng(0).standard_normal(128)
    >>> np.allclose(icwt(cwt(trace)[1]), trace)
    True
    """
    bands, gain = np.asarray(coefficients), _unit_gain(voices)
    scales = scales_of(bands.shape[-1], int(voices)) if bands.ndim > 1 and bands.size else ()
    if not scales or bands.shape[-2] != len(scales) or not np.isfinite(bands).all():
        raise TsingyError(
            f"these coefficients, of shape {bands.shape}, are not a finite transform with "
            f"voices={voices}; give what cwt returned, and its voices"
        )
    return np.fft.irfft(synthesised(bands, scales), bands.shape[-1]) / gain
