"""The band of frequencies in which a volume holds coherent signal."""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._smooth import triangle

_FREQUENCIES = 96  # at which the noise is measured


class Band(NamedTuple):
    """A volume's `spectra` after the Wiener `gain`, and two frequencies in radians per sample.

    Only 4% of the signal lies below `low`, and half of it below `centre`.
    """

    spectra: Array
    gain: Array
    low: float
    centre: float


def _signal_and_noise(spectra: Array) -> tuple[Array, Array]:
    """Noise is what spreads over all wavenumbers, so their lower quartile measures it."""
    lines, traces, count = spectra.shape
    step = max(1, count // _FREQUENCIES)
    some = spectra[:: max(1, lines // 4), :, ::step]
    taper = np.hanning(traces + 2)[1:-1, None].astype(np.float32)
    power = np.square(np.abs(np.fft.fft(some * taper, axis=1, norm="ortho")))
    levels = np.zeros((2, power.shape[2]))
    levels[0] = power.mean(axis=(0, 1))
    if traces >= 8:
        quartile = np.partition(power, traces // 4, axis=1)[:, traces // 4].mean(axis=0)
        levels[1] = quartile / -np.log1p(-(traces // 4 + 1) / (traces + 1))
    total, noise = triangle(levels, 4)
    signal = np.maximum(total - 1.3 * noise, 1e-3 * total) + 1e-30
    places, known = np.arange(count) / step, np.arange(total.size)
    return np.interp(places, known, triangle(signal, 3)), np.interp(places, known, noise)


def _tame_loud_traces(spectra: Array) -> None:
    """Scale down traces that are far louder than their neighbours, as noisy channels are."""
    parts = spectra.view(np.float32)
    levels = np.sqrt(np.einsum("...i,...i", parts, parts))
    padded = np.pad(levels, [(0, 0), (4, 4)], "reflect")
    usual = np.sort(np.lib.stride_tricks.sliding_window_view(padded, 9, axis=1))[..., 6]
    loud = (levels > 2 * usual) & (usual > 0)
    if loud.any():
        spectra[loud] *= (2 * usual[loud] / levels[loud])[:, None]


def signal_band(volume: Array) -> Band:
    """Find the band of `volume`, and filter it to that."""
    spectra = np.fft.rfft(volume, fast_length(volume.shape[2] + 32), norm="ortho")
    _tame_loud_traces(spectra)
    signal, noise = _signal_and_noise(spectra)
    omega = np.linspace(0, np.pi, signal.size)
    below = np.cumsum(signal * omega)
    low, centre = np.maximum(np.interp([0.04, 0.5], below / below[-1], omega), omega[2])
    gain = np.sqrt(signal / (signal + noise)) * omega**2 / (omega**2 + (0.25 * low) ** 2)
    spectra *= gain.astype(np.float32)
    return Band(spectra, gain, float(low), float(centre))
