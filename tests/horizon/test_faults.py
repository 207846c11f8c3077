"""Dipping faults, in cubes made otherwise than the book's: one trace, warped, in white noise."""

import numpy as np
import pytest

from tsingy import horizon
from tsingy.horizon._slopes import slopes_and_disorder
from tsingy.synthetic import ricker

PERIOD, LEVELS = 10, np.array([70, 110, 150])


def sheared(seed, lean):
    """A cube at 5 dB with one normal fault of two periods, and its horizons; NaN in the gap."""
    rng = np.random.default_rng(seed)
    reflections = rng.standard_t(4, 300)
    reflections[LEVELS + 50] = 3
    fine = np.arange(-50, 250, 0.125)
    trace = ricker(fine[:, None] - np.arange(-50, 250), 1 / PERIOD) @ reflections
    lines, traces, times = np.ogrid[:24, :60, :220]
    fold = 4 * np.sin(traces / 14 + lines / 11)

    def down(times):
        return traces > 24 + 0.2 * lines + lean * (times - 110)

    cube = np.interp(times - fold - 2 * PERIOD * down(times), fine, trace)
    cube += 10**-0.25 * cube.std() * rng.normal(size=cube.shape)
    high, low = LEVELS + fold, LEVELS + fold + 2 * PERIOD
    return cube, np.where(down(low), low, np.where(down(high), np.nan, high)).swapaxes(1, 2)


def shares(seed, lean, clearance):
    """Of each horizon, seeded so many traces down from the fault, the picks on its reflector."""
    cube, true = sheared(seed, lean)
    seeds = np.full(true.shape, np.nan)
    for k, times in enumerate(true[10]):
        trace = np.flatnonzero(np.isnan(times))[-1] + clearance
        seeds[10, k, trace] = times[trace]
    errors = np.abs(horizon.track(cube, seeds, dt=1, dim=3).times - true)
    return (errors < 2).sum(axis=(0, 2)) / np.isfinite(true).sum(axis=(0, 2))


@pytest.mark.parametrize("clearance", [3, 15])
def test_horizons_find_their_reflectors_beyond_a_dipping_fault(clearance):
    assert np.mean([shares(seed, 0.18, clearance) for seed in range(8)]) > 0.92


@pytest.mark.parametrize("slope", [-2.2, 0, 0.7])
def test_a_plane_wave_has_its_slope_and_no_disorder(slope):
    signal = np.exp(2j * np.pi / PERIOD * (np.arange(90) - slope * np.arange(12)[:, None]))
    slopes, disorder = slopes_and_disorder(signal.astype(np.complex64), PERIOD)
    np.testing.assert_allclose(slopes, slope, atol=1e-4)
    assert disorder.max() < 1e-4
