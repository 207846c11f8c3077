"""The Riesz pair, k/|k| and w/|k|, and the slope that total least squares reads from it."""

import functools

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._smooth import smoothed
from tsingy.slope._band import Band
from tsingy.slope._window import Radii, at_times, filled, softened


@functools.lru_cache(maxsize=8)
def responses(traces: int, frequencies: int, *, riesz: bool) -> tuple[Array, Array]:
    """The lateral and the temporal filter on a padded f-k plane: the Riesz pair, or derivatives.

    Both fade out toward the Nyquist wavenumber, where k jumps and would ring across the panel.
    Their ratio, which is the slope, does not change.
    """
    omega = np.linspace(0, np.pi, frequencies, dtype=np.float32)
    wavenumber = 2 * np.pi * np.fft.fftfreq(fast_length(traces + 8)).astype(np.float32)[:, None]
    common = np.minimum(1, 4 - 4 * np.abs(wavenumber) / np.pi)
    if riesz:
        common = common / (np.sqrt(omega**2 + wavenumber**2) + 1e-6)
    return common * wavenumber, common * omega


def components(spectra: Array, filters: tuple[Array, Array], samples: int) -> list[Array]:
    """The volume with these time `spectra` through each of the f-k `filters`."""
    plane = np.fft.fft(spectra, len(filters[0]), axis=1, norm="ortho")
    back = (np.fft.ifft(plane * (1j * part), axis=1, norm="ortho") for part in filters)
    return [np.fft.irfft(part[:, : spectra.shape[1]], norm="ortho")[..., :samples] for part in back]


def _bridge_dead_traces(spectra: Array, alive: Array) -> Array:
    """Straight lines across dead traces, which would otherwise alias the live ones."""
    if alive.all():
        return spectra
    spectra = spectra.copy()
    for line in np.flatnonzero(alive.any(axis=1) & ~alive.all(axis=1)):
        live = np.flatnonzero(alive[line])
        dead = live[0] + np.flatnonzero(~alive[line, live[0] : live[-1]])
        after = np.searchsorted(live, dead)
        share = ((dead - live[after - 1]) / (live[after] - live[after - 1]))[:, None]
        known = spectra[line, live[after - 1]], spectra[line, live[after]]
        spectra[line, dead] = (1 - share) * known[0] + share * known[1]
    return spectra


def low_band_slopes(band: Band, live: Array, times: Array, radii: Radii) -> Array:
    """Slopes at `times` from the lowest frequencies, which alias last."""
    _, traces, count = band.spectra.shape
    kept = min(count, fast_length(max(8, int(4.4 * band.low / np.pi * count))) // 2 + 1)
    step = (count - 1) / (kept - 1)  # keeping fewer frequencies also thins the time axis
    cut = 1 / (1 + (np.linspace(0, np.pi / step, kept, dtype=np.float32) / band.low) ** 8)
    lateral, temporal = (cut * part for part in responses(traces, kept, riesz=True))
    # Noise that is equally strong in both components does not turn their principal axis.
    gain = band.gain[:kept]
    balance = float(np.sqrt(np.sum((gain * temporal) ** 2) / np.sum((gain * lateral) ** 2)))
    spectra = _bridge_dead_traces(band.spectra[..., :kept], np.asarray(live.any(axis=2)))
    across, along = components(spectra, (balance * lateral, temporal), int(times[-1] / step) + 2)

    # The window is long in time, to hold a few of the long periods, and narrow, to follow folds.
    period = 2 * np.pi / band.low / step
    window = radii[0], max(3, 0.7 * radii[1]), max(3 * radii[2] / step, 2.5 * period)
    recorded = at_times(live, step * np.arange(across.shape[2]))
    weights = np.sqrt(softened(recorded, period))
    across, along = weights * across, weights * along
    xx, xt, tt = smoothed(np.array([across**2, across * along, along**2]), window)
    energy, spread = xx + tt, np.sqrt((tt - xx) ** 2 + 4 * xt**2)
    tangents = -2 * xt / (tt - xx + spread + 1e-3 * energy + 1e-30)
    slopes = np.clip(tangents / balance, -3, 3) * step
    chance = (window[0] * window[1] * window[2] / period) ** -0.5
    evidence = 4 * np.maximum(spread / (energy + 1e-4 * energy.mean() + 1e-30) - chance, 0) ** 2
    return at_times(filled(slopes, evidence / (1 + evidence), window), times / step)
