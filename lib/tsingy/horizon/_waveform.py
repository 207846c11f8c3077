"""What both trackers ask of a waveform: its period, its windows, and its phase."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._interpolate import resample

_SHORTEST, _LONGEST = 4.0, 64.0  # periods, in samples; beyond them the data are not reflections
_BAND = 1.3  # dominant frequencies, at which the gain of the phase's filter has fallen by e
_MOST_TRACES = 128  # that a period is estimated from


def dominant_period(panel: Array) -> float:
    """The period, in samples, at the centroid of the spectrum that neighbouring traces share.

    Noise is not shared, so it does not shorten the period.
    """
    live = np.flatnonzero(panel.any(axis=1))
    if not live.size:
        return _SHORTEST
    first = np.arange(0, max(1, live.size - 1), -(-live.size // _MOST_TRACES))
    pairs = panel[live[np.minimum([first, first + 1], live.size - 1)]].astype(float)
    pairs -= pairs.mean(axis=-1, keepdims=True)
    pairs /= np.sqrt(np.mean(pairs**2, axis=-1, keepdims=True)) + np.finfo(float).tiny
    length = fast_length(panel.shape[1])
    one, other = np.fft.rfft(pairs, length)
    shared = np.abs(np.sum(one * other.conj(), axis=0))
    moment = shared @ np.fft.rfftfreq(length)
    return float(np.clip(shared.sum() / moment, _SHORTEST, _LONGEST)) if moment else _SHORTEST


def bell(radius: int, width: float) -> Array:
    """A Gaussian of standard deviation `width` on the lags up to `radius`, with a peak of 1."""
    return np.exp(-0.5 * (np.arange(-radius, radius + 1) / width) ** 2).astype(np.float32)


def windows(traces: Array, times: Array, radius: int) -> Array:
    """Each trace within `radius` samples of its time, and zero beyond its ends."""
    return resample(traces, (times[:, None] + np.arange(-radius, radius + 1)).astype(np.float32))


def unit(waveforms: Array, taper: Array) -> Array:
    """Each waveform over its RMS under `taper`, in double precision."""
    waveforms = waveforms.astype(float)
    sizes = np.sqrt(waveforms**2 @ taper)[..., None]
    return np.asarray(waveforms / np.where(sizes > 0, sizes, 1))


def analytic_filter(period: float) -> Array:
    """Two columns, which take a window to the analytic signal at its middle, and that one's rate.

    The gain is 1 at the dominant frequency and falls above it, so that a reflector keeps one phase
    where it splits into two lobes.
    """
    radius, usual = round(2 * period), 2 * np.pi / period
    omega = np.linspace(0, min(np.pi, 3 * usual), 64)
    waves = np.exp(-1j * np.outer(np.arange(-radius, radius + 1), omega))
    waves *= bell(radius, period)[:, None] * np.exp(-((omega / (_BAND * usual)) ** 2))
    columns = np.column_stack([waves.sum(axis=1), waves @ (1j * omega)])
    return np.asarray(columns / (np.cos(usual * np.arange(-radius, radius + 1)) @ columns[:, 0]))
