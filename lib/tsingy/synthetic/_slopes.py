"""Panels whose local slopes are known, in samples per trace."""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.synthetic._traces import ricker

DT, DX = 0.004, 10.0
TIMES = (0.5, 0.9, 1.3, 1.7, 2.1, 2.5)
VELOCITIES = (1700.0, 1900.0, 2100.0, 2300.0, 2500.0, 2700.0)
AMPLITUDES = (1.0, -0.8, 0.9, 0.7, -0.8, 0.6)


class Model(NamedTuple):
    """A panel, its true slopes, and where its events are."""

    data: Array
    slopes: Array
    events: Array

    def error(self, slopes: Array) -> float:
        """The RMS error of `slopes` on the events."""
        return float(np.sqrt(np.mean((slopes - self.slopes)[self.events] ** 2)))


def arrivals(offsets: Array) -> Array:
    """The times of the gather's reflections: shape (events, traces)."""
    return np.asarray(np.hypot(np.array(TIMES)[:, None], offsets / np.array(VELOCITIES)[:, None]))


def cmp_gather(offsets: Array | None = None, samples: int = 751, start: float = 0.0) -> Model:
    """Six 25 Hz reflections at 4 ms; by default on Liu et al.'s 201 traces, 10 m apart."""
    offsets = DX * np.arange(201) if offsets is None else offsets
    times = arrivals(offsets)
    lags = start + DT * np.arange(samples) - times[..., None]
    data = np.tensordot(AMPLITUDES, ricker(lags, 25), 1)
    dips = offsets / (times * np.array(VELOCITIES)[:, None] ** 2) * np.gradient(offsets) / DT
    slopes = np.take_along_axis(dips.T, np.abs(lags).argmin(axis=0), axis=1)
    return Model(data.astype(np.float32), slopes, np.abs(lags).min(axis=0) < 0.025)


def layers(delays: Array, slopes: Array, samples: int = 300, seed: int = 0) -> Model:
    """Dense 25 Hz reflectivity, with each trace delayed by `delays`, in samples."""
    length = 2 * (samples + int(np.ptp(delays)))
    frequencies = np.fft.rfftfreq(length)
    spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal(length))
    spectrum *= (frequencies / (25 * DT)) ** 2 * np.exp(-((frequencies / (25 * DT)) ** 2))
    data = np.fft.irfft(spectrum * np.exp(-2j * np.pi * frequencies * delays[..., None]))
    data = np.asarray(data[..., :samples] / data.std(), np.float32)
    return Model(data, np.broadcast_to(slopes[..., None], data.shape), np.ones(data.shape, bool))


def folds(wavelength: float = 50.0, steepest: float = 1.5) -> Model:
    """Dense layers in tight folds, on 201 traces."""
    turns = 2 * np.pi * np.arange(201) / wavelength
    return layers(steepest * wavelength / (2 * np.pi) * np.sin(turns), steepest * np.cos(turns))


def with_noise(data: Array, decibels: float, seed: int = 0) -> Array:
    """`data` with white Gaussian noise, at this signal-to-noise ratio over the whole array."""
    noise = np.random.default_rng(seed).standard_normal(data.shape)
    return np.asarray(data + noise * data.std() * 10 ** (-decibels / 20), np.float32)


def residual_moveout(flat: Array, start: float = 0.0) -> float:
    """The RMS distance, in samples, of a flattened `cmp_gather`'s events from their true t0.

    Events are picked by correlation with the wavelet, on traces averaged in groups of five.
    """
    groups = flat[: len(flat) // 5 * 5].reshape(-1, 5, flat.shape[1]).mean(axis=1)
    shifts, times = np.linspace(-6, 6, 241), start + DT * np.arange(flat.shape[1])
    picks = [
        shifts[(groups @ ricker(times[:, None] - t0 - DT * shifts, 25) * size).argmax(axis=1)]
        for t0, size in zip(TIMES, AMPLITUDES, strict=True)
    ]
    return float(np.sqrt(np.mean(np.square(picks))))


def semblance(flat: Array) -> float:
    """The share of a gather's energy that survives stacking."""
    return float(np.sum(flat.sum(axis=0, dtype=float) ** 2) / len(flat) / np.sum(flat**2.0))
