"""The noise that field data hold: noisy traces, bursts and swell."""

import numpy as np

from tsingy._types import Array


def _band(
    rng: np.random.Generator, shape: tuple[int, int], dt: float, low: float, high: float
) -> Array:
    """Gaussian noise of unit RMS between two frequencies."""
    frequencies = np.fft.rfftfreq(2 * shape[1], dt)
    spectra = np.fft.rfft(rng.standard_normal((shape[0], 2 * shape[1])))
    noise = np.fft.irfft(spectra * ((low <= frequencies) & (frequencies <= high)))[:, : shape[1]]
    return np.asarray(noise / noise.std(axis=1, keepdims=True))


def with_erratic_noise(rng: np.random.Generator, panel: Array, dt: float = 0.004) -> Array:
    """`panel` at about -5.5 dB. Levels are in units of its RMS.

    A twelfth of the traces get 5 to 90 Hz noise at 1.5 to 6. There is a burst for every second
    trace: another trace's data times 3 to 8, under a Gaussian of half-width 6 to 30 samples. Three
    groups of 2 to 4 traces get 2 to 12 Hz swell at 3 to 8.
    """
    (traces, samples), rms = panel.shape, np.sqrt(np.mean(np.square(panel, dtype=float)))
    noisy, chosen = panel.astype(np.float32), rng.choice(traces, traces // 12, replace=False)
    levels = rms * rng.uniform(1.5, 6, (chosen.size, 1))
    noisy[chosen] += levels * _band(rng, (chosen.size, samples), dt, 5, 90)
    for _ in range(traces // 2):
        window = np.exp(-(((np.arange(samples) - rng.integers(samples)) / rng.uniform(6, 30)) ** 2))
        noisy[rng.integers(traces)] += rng.uniform(3, 8) * window * panel[rng.integers(traces)]
    for width in rng.integers(2, 5, 3):
        first = rng.integers(traces - width + 1)
        noisy[first : first + width] += (
            rms * rng.uniform(3, 8) * _band(rng, (width, samples), dt, 2, 12)
        )
    return noisy
