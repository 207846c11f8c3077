"""The Riesz pair, k/|k| and w/|k|, by FFT. Volumes are float32, of (lines, traces, samples)."""

import functools

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length, padded

Radii = tuple[float, float, float]  # of triangles, in the order of the axes
_PAD_SAMPLES, _PAD_TRACES = 32, 8  # against wrap-around; the pair's response falls as 1 / r^2
_FADE = 0.25  # of the wavenumbers


def time_spectra(volume: Array) -> Array:
    """The spectrum of each padded trace."""
    return np.fft.rfft(padded(volume, fast_length(volume.shape[2] + _PAD_SAMPLES)), norm="ortho")


@functools.lru_cache(maxsize=8)
def responses(traces: int, frequencies: int, *, riesz: bool, fade: bool) -> tuple[Array, Array]:
    """The lateral and the temporal filter on a padded f-k plane: the Riesz pair, or derivatives.

    With `fade`, both fade out toward the Nyquist wavenumber, where k jumps and would ring across
    the panel. Their ratio, which is the slope, does not change.
    """
    omega = np.linspace(0, np.pi, frequencies, dtype=np.float32)
    k = 2 * np.pi * np.fft.fftfreq(fast_length(traces + _PAD_TRACES)).astype(np.float32)[:, None]
    common = np.minimum(1, (1 - np.abs(k) / np.pi) / _FADE) if fade else np.ones_like(k)
    if riesz:
        common = common / (np.hypot(omega, k) + 1e-6)
    return common * k, common * omega


def components(spectra: Array, filters: tuple[Array, Array], samples: int) -> list[Array]:
    """The volume with these time `spectra` through each of the f-k `filters`."""
    plane = padded(spectra, len(filters[0]), axis=1)
    np.fft.fft(plane, axis=1, norm="ortho", out=plane)
    plane *= 1j
    back = (np.fft.ifft(plane * part, axis=1, norm="ortho") for part in filters)
    return [np.fft.irfft(part[:, : spectra.shape[1]], norm="ortho")[..., :samples] for part in back]
