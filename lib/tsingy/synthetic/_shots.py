"""Shots with ground roll, flat gathers with noisy traces, and attenuated traces."""

import numpy as np

from tsingy._types import Array
from tsingy.synthetic._traces import ricker


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values, dtype=float))))


def _ricker_spectrum(frequencies: Array, peak: float) -> Array:
    return np.asarray((frequencies / peak) ** 2 * np.exp(-((frequencies / peak) ** 2)))


def decibels(estimate: Array, truth: Array) -> float:
    """The signal-to-noise ratio of `estimate`, up to 200 dB."""
    return float(-20 * np.log10(max(_rms(estimate - truth) / _rms(truth), 1e-10)))


def reflection_shot(
    rng: np.random.Generator,
    offsets: Array,
    samples: int,
    dt: float,
    *,
    events: int = 12,
    frequency: float = 28.0,
) -> Array:
    """Ricker wavelets on hyperbolas at random times, with v = 1800 + 600 t0 in m/s.

    Examples
    --------
    >>> import numpy as np
    >>> reflection_shot(np.random.default_rng(0), 10.0 * np.arange(24), 250, 0.004).shape
    (24, 250)
    """
    times = dt * np.arange(samples)
    shot = np.zeros((len(offsets), samples))
    for t0 in rng.uniform(0.1, 0.92, events) * times[-1]:
        arrivals = np.hypot(t0, offsets / (1800 + 600 * t0))[:, None]
        shot += rng.uniform(0.4, 1) * rng.choice([-1, 1]) * ricker(times - arrivals, frequency)
    return shot


def ground_roll(
    shot: Array,
    offsets: Array,
    dt: float,
    *,
    level: float = 23.0,
    frequency: float = 11.0,
    velocities: tuple[float, float] = (350.0, 750.0),
) -> Array:
    """A dispersive surface wave whose RMS is `level` dB above that of `shot`.

    It has a Ricker spectrum that peaks at `frequency`, and spreads cylindrically. Its phase
    velocity falls with frequency from the second of `velocities` toward the first.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.synthetic import reflection_shot
    >>> offsets = 10.0 * np.arange(1, 25)
    >>> shot = reflection_shot(np.random.default_rng(0), offsets, 250, 0.004)
    >>> round(ground_roll(shot, offsets, 0.004, level=20).std() / shot.std())
    10
    """
    distances = np.abs(offsets)[:, None]
    slow, fast = velocities
    length = 2 * (shot.shape[1] + round(distances.max() / slow / dt))
    frequencies = np.fft.rfftfreq(length, dt)
    delays = 1 / frequency + distances / (slow + (fast - slow) * np.exp(-frequencies / frequency))
    spectra = _ricker_spectrum(frequencies, frequency) * np.exp(-2j * np.pi * frequencies * delays)
    waves = np.fft.irfft(spectra)[:, : shot.shape[1]] / np.sqrt(distances + 0.1 * distances.max())
    return np.asarray(waves * 10 ** (level / 20) * _rms(shot) / _rms(waves))


def best_low_cut(noisy: Array, truth: Array, dt: float) -> Array:
    """`noisy` through the zero-phase Butterworth low-cut whose corner and order suit `truth`."""
    samples = noisy.shape[-1]
    frequencies = np.fft.rfftfreq(2 * samples, dt) + 1e-3
    spectra, wanted = np.fft.rfft(noisy, 2 * samples), np.fft.rfft(truth, 2 * samples)
    energy, cross = np.sum(np.abs(spectra) ** 2, 0), np.sum((spectra * wanted.conj()).real, 0)
    corners = np.geomspace(0.002, 0.3, 250) / dt
    responses = [1 / (1 + (f / frequencies) ** (2 * n)) for f in corners for n in (2, 4, 8, 16)]
    best = min(responses, key=lambda gain: float(np.sum(gain**2 * energy - 2 * gain * cross)))
    return np.fft.irfft(spectra * best)[:, :samples]


def fan_filter(gather: Array, dt: float, slope: float, corner: float, top: float = 40) -> Array:
    """An f-k fan that rejects, below `top` Hz, what is steeper than `slope` seconds a trace.

    A zero-phase Butterworth low-cut at `corner` Hz follows it.
    """
    shape = 2 * len(gather), 2 * gather.shape[1]
    response = _fan(shape, dt, slope, top) * _low_cut(shape[1], dt, corner, 4)
    return np.fft.irfft2(np.fft.rfft2(gather, shape) * response)[: len(gather), : gather.shape[1]]


def _fan(shape: tuple[int, int], dt: float, slope: float, top: float) -> Array:
    frequencies = np.fft.rfftfreq(shape[1], dt) + 1e-3
    passed = 1 / (1 + (np.fft.fftfreq(shape[0])[:, None] / (slope * frequencies)) ** 6)
    return np.asarray(1 - (1 - passed) / (1 + (frequencies / top) ** 16))


def _low_cut(length: int, dt: float, corner: float, order: int) -> Array:
    return np.asarray(1 / (1 + (corner / (np.fft.rfftfreq(length, dt) + 1e-3)) ** (2 * order)))


def best_fan(noisy: Array, truth: Array, dt: float, top: float = 40) -> Array:
    """`noisy` through the `fan_filter` whose slope, corner and low-cut order suit `truth`."""
    shape = 2 * len(noisy), 2 * noisy.shape[1]
    spectra, wanted = np.fft.rfft2(noisy, shape), np.fft.rfft2(truth, shape)
    energy, cross = np.abs(spectra) ** 2, (spectra * wanted.conj()).real
    corners = top * np.geomspace(0.02, 3, 70)
    cuts = np.array([_low_cut(shape[1], dt, f, order) for f in corners for order in (2, 4, 8)])
    slopes = np.geomspace(0.01, 10, 40) / top
    errors = [
        cuts**2 @ np.sum(fan**2 * energy, axis=0) - 2 * cuts @ np.sum(fan * cross, axis=0)
        for fan in (_fan(shape, dt, slope, top) for slope in slopes)
    ]
    slope, cut = np.unravel_index(np.argmin(errors), (len(slopes), len(cuts)))
    response = _fan(shape, dt, slopes[slope], top) * cuts[cut]
    return np.fft.irfft2(spectra * response)[: len(noisy), : noisy.shape[1]]


def land_reflections(
    rng: np.random.Generator,
    offsets: Array,
    samples: int,
    dt: float,
    *,
    events: int = 30,
    frequency: float = 22.0,
    dip: float = 0.0,
) -> Array:
    """As `reflection_shot`, with AVO, 0.5 ms of statics and 5% of scatter in the traces' gains.

    `dip` is the greatest slope at zero offset, in seconds a metre.
    """
    times, far = dt * np.arange(samples), (offsets[:, None] / np.abs(offsets).max()) ** 2
    statics, gains = rng.standard_normal((2, len(offsets), 1))
    shot = np.zeros((len(offsets), samples))
    for t0 in rng.uniform(0.1, 0.95, events) * times[-1]:
        arrivals = np.hypot(t0, offsets / (1800 + 600 * t0)) + dip * np.sin(2 * t0) * offsets
        size = rng.uniform(0.4, 1) * rng.choice([-1, 1]) * (1 + rng.uniform(-0.8, 0.4) * far)
        shot += size * ricker(times - arrivals[:, None] - 0.0005 * statics, frequency)
    return np.asarray(shot * (1 + 0.05 * gains))


def under_cone(
    clean: Array, record: Array, starts: Array, dt: float, *, level: float = 12.0
) -> Array:
    """`clean` plus what a `record` holds from `starts` seconds on, `level` dB stronger."""
    rise = np.clip((dt * np.arange(record.shape[1]) - starts[:, None]) / 0.15, 0, 1)
    cone = record * np.sin(np.pi / 2 * rise) ** 2
    return np.asarray(clean + cone * 10 ** (level / 20) * _rms(clean) / _rms(cone))


def flat_gather(
    rng: np.random.Generator,
    offsets: Array,
    samples: int,
    dt: float,
    *,
    events: int = 14,
    frequency: float = 28.0,
    residual: float = 0.0,
) -> Array:
    """Reflections after NMO, with amplitudes A + B x^2; about a third change their polarity.

    `residual` is the greatest moveout left at the far offset, in seconds.
    """
    times, far = dt * np.arange(samples), (offsets[:, None] / np.abs(offsets).max()) ** 2
    gather = np.zeros((len(offsets), samples))
    for t0 in rng.uniform(0.06, 0.94, events) * times[-1]:
        size = rng.uniform(0.4, 1) * rng.choice([-1, 1]) * (1 + rng.uniform(-2, 1) * far)
        gather += size * ricker(times - t0 - residual * rng.uniform(-1, 1) * far, frequency)
    return gather


def band_noise(
    rng: np.random.Generator,
    gather: Array,
    dt: float,
    traces: Array,
    centres: Array,
    *,
    width: float = 8.0,
    level: float = 8.0,
) -> Array:
    """On each of `traces`, noise `width` Hz wide about its centre, at `level` times the RMS."""
    samples = gather.shape[1]
    inside = np.abs(np.fft.rfftfreq(2 * samples, dt) - np.reshape(centres, (-1, 1))) <= width / 2
    white = np.fft.rfft(rng.standard_normal((len(traces), 2 * samples)))
    lines = np.fft.irfft(white * inside)[:, :samples]
    noise = np.zeros_like(gather)
    noise[traces] = level * _rms(gather) * lines / lines.std(axis=1, keepdims=True)
    return noise


def attenuated(reflectivity: Array, dt: float, *, q: float = 90, frequency: float = 30) -> Array:
    """Each coefficient (time last) as a Ricker wavelet times exp(-pi f t / q)."""
    samples = reflectivity.shape[-1]
    times, frequencies = dt * np.arange(samples)[:, None], np.fft.rfftfreq(2 * samples, dt)
    frequencies = frequencies[frequencies < 5 * frequency]
    paths = np.exp(-np.pi * frequencies * times * (1 / q + 2j))
    spectra = (reflectivity @ paths) * _ricker_spectrum(frequencies, frequency)
    return np.fft.irfft(spectra, 2 * samples)[..., :samples]


def spectrum(traces: Array, dt: float) -> tuple[Array, Array]:
    """Frequencies, and the RMS amplitude there of `traces` (2-D) under a Hann taper."""
    spectra = np.fft.rfft(traces * np.hanning(traces.shape[1]))
    return np.fft.rfftfreq(traces.shape[1], dt), np.sqrt(np.mean(np.abs(spectra) ** 2, axis=0))


def unevenness(traces: Array, dt: float, low: float = 20, high: float = 60) -> float:
    """The dB from the weakest to the strongest of eight equal bands between `low` and `high`."""
    frequencies, amplitudes = spectrum(traces, dt)
    bands = np.array_split(amplitudes[(frequencies >= low) & (frequencies <= high)], 8)
    return float(np.ptp([20 * np.log10(_rms(band)) for band in bands]))
