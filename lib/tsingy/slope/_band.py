"""The band of frequencies in which a volume holds coherent signal.

At each frequency, noise spreads over all wavenumbers and events take few. The noise's power N is
exponentially distributed, so the quantile q over wavenumber is -N log(1 - q). The rest of the power
is the signal's, S, and the data are filtered by sqrt(S / (S + N)), which leaves them the power S.
"""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length, padded
from tsingy.dsp._smooth import triangle
from tsingy.dsp._tiles import batches
from tsingy.slope._riesz import time_spectra

_FREQUENCIES, _LINES = 96, 4  # at which the noise is measured; it varies slowly with both
_FEWEST_TRACES = 8  # for a quartile
_NOISE_RADIUS, _SIGNAL_RADIUS = 4, 3  # of those frequencies, against the quartile's scatter
_OVERSUBTRACTION = 1.3  # of the noise, so that this scatter does not pass for signal
_LEAST_SIGNAL = 1e-3  # of the power; where noisy traces fill every wavenumber, the gain is flat
_LOW_SHARE = 0.04  # of the signal: enough for a first slope, and aliased last
_LOW_CUT = 0.25  # of that frequency; below it lie swell and drift, which have no slope
_NEIGHBOURS, _LOUDEST = 9, 2  # a trace is held to twice the upper quartile of the nine around it


class Band(NamedTuple):
    """The filter's `gain`, and two frequencies in radians per sample.

    `_LOW_SHARE` of the signal lies below `low`, and half of it below `centre`. It is weighted by
    frequency, since the higher tell a delay better.
    """

    gain: Array
    low: float
    centre: float


def signal_band(volume: Array) -> tuple[Band, Iterator[tuple[slice, Array]]]:
    """The band of `volume`; and a few lines at a time, their spectra after the filter."""
    surveyed = _spectra(volume[:: max(1, len(volume) // _LINES)])
    band = _band_of(surveyed)
    if len(surveyed) == len(volume):
        return band, iter([(slice(None), surveyed * band.gain)])
    return band, ((lines, _spectra(volume[lines]) * band.gain) for lines in batches(volume.shape))


def _band_of(spectra: Array) -> Band:
    signal, noise = _signal_and_noise(spectra)
    omega = np.linspace(0, np.pi, signal.size)
    below = np.cumsum(signal * omega)
    low, centre = np.maximum(np.interp([_LOW_SHARE, 0.5], below / below[-1], omega), omega[2])
    gain = np.sqrt(signal / (signal + noise)) * omega**2 / (omega**2 + (_LOW_CUT * low) ** 2)
    return Band(gain.astype(np.float32), float(low), float(centre))


def _signal_and_noise(spectra: Array) -> tuple[Array, Array]:
    _, traces, count = spectra.shape
    step = max(1, count // _FREQUENCIES)
    taper, waves = np.hanning(traces + 2)[1:-1].astype(np.float32), fast_length(traces)
    some = padded(spectra[..., ::step].swapaxes(1, 2) * taper, waves)
    power = np.square(np.abs(np.fft.fft(some, norm="ortho")))
    quartile = np.partition(power, waves // 4)[..., waves // 4].mean(axis=0)
    noise = quartile / -np.log1p(-(waves // 4 + 1) / (waves + 1)) * (traces >= _FEWEST_TRACES)
    total, noise = triangle(np.array([power.mean(axis=(0, 2)), noise]), _NOISE_RADIUS)
    signal = np.maximum(total - _OVERSUBTRACTION * noise, _LEAST_SIGNAL * total) + 1e-30
    places = np.arange(count) / step, np.arange(total.size)
    return np.interp(*places, triangle(signal, _SIGNAL_RADIUS)), np.interp(*places, noise)


def _spectra(lines: Array) -> Array:
    """Those of each trace, with the loud ones held down."""
    spectra = time_spectra(lines)
    parts = spectra.view(np.float32)
    levels = np.sqrt(np.vecdot(parts, parts))
    limits = _LOUDEST * np.sort(levels[:, _around(levels.shape[1])])[..., 3 * _NEIGHBOURS // 4]
    loud = (levels > limits) & (limits > 0)
    spectra[loud] *= (limits[loud] / levels[loud])[:, None]
    return spectra


@functools.lru_cache(maxsize=8)
def _around(traces: int) -> Array:
    """Each trace's neighbours, mirrored at the sides."""
    mirrored = np.pad(np.arange(traces), _NEIGHBOURS // 2, "reflect")
    return np.asarray(mirrored[np.arange(traces)[:, None] + np.arange(_NEIGHBOURS)])
