"""Denoising and the wavelet transform as plain functions of arrays."""

import math
from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.denoise._cwt import peak_gain, scales_of
from tsingy.denoise._hybrid import SHORTEST, Stages, denoise
from tsingy.dsp._labelled import labelled
from tsingy.dsp._missing import warn_of_missing
from tsingy.dsp._samples import real_samples

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_VOICES = 8


def _check_interval(dt: float) -> None:
    if not 0 < dt < math.inf:
        raise TsingyError(f"dt={dt}; the sampling interval must be positive")


def noise_window(
    start: float | None, end: float | None, samples: int, dt: float, t0: float
) -> slice | None:
    """The samples between two times, either of which may be left to the trace's end."""
    if start is None and end is None:
        return None
    last = t0 + (samples - 1) * dt
    start, end = t0 if start is None else start, last if end is None else end
    if not math.isfinite(start + end):
        raise TsingyError(f"the noise window is {start:g} to {end:g} s; give finite times")
    first, stop = max(0, round((start - t0) / dt)), min(samples, round((end - t0) / dt) + 1)
    if stop - first < SHORTEST:
        raise TsingyError(
            f"the noise window, {start:g} to {end:g} s, holds {max(stop - first, 0)} samples of "
            f"traces that run from {t0:g} to {last:g} s; give one of at least {SHORTEST}"
        )
    return slice(first, stop)


@labelled
def block_threshold(
    traces: "ArrayLike",
    *,
    dt: float | None = None,
    t0: float = 0.0,
    noise: tuple[float, float] | None = None,
    kurtosis: bool = True,
    block: bool = True,
    wiener: bool = True,
    sparse: bool = True,
    mask: "ArrayLike | None" = None,
) -> Array:
    """Remove Gaussian noise from each trace, by hybrid block thresholding of its wavelet transform.

    Parameters
    ----------
    traces
        Any number of axes, time last. NaN, infinite and masked samples are bridged.
    dt, t0
        The sampling interval and the first sample's time, in seconds. Only `noise` needs them.
    noise
        The start and end, in seconds, of a window that holds only noise. Without it, the noise is
        judged from the whole trace, with caution.
    kurtosis
        Zero the scales that are Gaussian and no stronger than the noise.
    block
        Shrink blocks of energy S by max(0, 1 - Z / S), with their size and Z chosen by SURE.
    wiener
        Turn that estimate into a Wiener gain on the noisy coefficients.
    sparse
        Follow the Wiener step with a second, for traces that are a few copies of one wavelet.
        Without it, the method is the published one.
    mask
        Zero at missing samples; one value a sample or one a trace.

    Returns
    -------
    numpy.ndarray
        Of the input's shape, in single precision if the input is. Mutes stay zero.

    References
    ----------
    Mousavi and Langston, 2016, https://doi.org/10.1785/0120150345
    """
    samples, window = real_samples(traces, mask), None
    if dt is not None:
        _check_interval(dt)
    if noise is not None:
        if dt is None or np.shape(noise) != (2,):
            raise TsingyError("give the noise window as (start, end) in seconds, and dt with it")
        window = noise_window(*noise, samples.shape[-1], dt, t0)
    warn_of_missing(samples)
    return denoise(samples, Stages(kurtosis, block, wiener, sparse), window)


def _check_voices(voices: int) -> None:
    if voices not in range(2, 65):
        raise TsingyError(f"voices={voices}; give a whole number from 2 to 64")


@labelled
def cwt(traces: "ArrayLike", *, dt: float = 1.0, voices: int = _VOICES) -> tuple[Array, Array]:
    """The continuous wavelet transform, with analytic wavelets 2.5 octaves wide.

    Parameters
    ----------
    traces
        Finite, with any number of axes, time last. They are taken as periodic.
    dt
        The sampling interval in seconds.
    voices
        The scales in an octave.

    Returns
    -------
    frequencies
        Each scale's centre, in Hz, rising to Nyquist. The first is 0: a low-pass scale.
    coefficients
        Complex, with the scales on a new axis before time. A sinusoid at a scale's centre
        shows its own amplitude there.
    """
    samples = real_samples(traces)
    _check_interval(dt)
    _check_voices(voices)
    if np.isnan(samples).any():
        raise TsingyError("the traces hold NaN or infinite samples; fill them first")
    length, spectra = samples.shape[-1], np.fft.rfft(samples)
    scales = scales_of(length, int(voices))
    bands = np.zeros((*samples.shape[:-1], len(scales), length), spectra.dtype)
    for k, scale in enumerate(scales):
        bands[..., k, scale.bins] = spectra[..., scale.bins] * scale.gains
    bands *= 2 / peak_gain(voices)
    return np.array([scale.frequency / dt for scale in scales]), np.fft.ifft(bands)


def icwt(coefficients: "ArrayLike", *, voices: int = _VOICES) -> Array:
    """The traces whose `cwt` is nearest to `coefficients`: its exact inverse.

    Parameters
    ----------
    coefficients
        Scales and time on the last two axes.
    voices
        As given to `cwt`.
    """
    bands = np.asarray(coefficients)
    _check_voices(voices)
    scales = scales_of(bands.shape[-1], int(voices)) if bands.ndim > 1 and bands.size else ()
    if not scales or bands.shape[-2] != len(scales) or not np.isfinite(bands).all():
        raise TsingyError(
            f"these coefficients, of shape {bands.shape}, are not a finite transform with "
            f"voices={voices}; give what cwt returned, and its voices"
        )
    length, bands = bands.shape[-1], np.fft.fft(bands)
    spectra = np.zeros((*bands.shape[:-2], length // 2 + 1), bands.dtype)
    for k, scale in enumerate(scales):
        spectra[..., scale.bins] += bands[..., k, scale.bins] * scale.gains
    return np.fft.irfft(spectra, length) * (peak_gain(voices) / 2)
