"""Geologic time, flattening, and values along horizons."""

import numpy as np
import pytest

from tsingy import TsingyError, horizon
from tsingy.horizon._layers import _voted
from tsingy.synthetic import faulted_cube

CUBE, TRUE = faulted_cube((24, 40, 200), horizons=3, snr=10)


@pytest.mark.parametrize("dim", [2, 3])
def test_geologic_time_rises_and_is_level_on_horizons(dim):
    lines = slice(0, 3 if dim == 2 else None)
    ages = horizon.geologic_time(CUBE[lines], dt=0.5, t0=10, dim=dim)
    assert (np.diff(ages) > 0).all()
    middle = TRUE[lines, :, 20:21] if dim == 2 else TRUE[12, :, 20:21]
    found = horizon.along(ages, 10 + 0.5 * TRUE[lines], dt=0.5, t0=10)
    assert np.mean(np.abs(found - (10 + 0.5 * middle)) < 0.5) > 0.88


def test_geologic_time_rises_in_noise_and_on_dead_sections():
    data = np.random.default_rng(0).normal(size=(3, 20, 90))
    data[1], data[2, 8:14], data[0, :, :40] = 0, 0, 0
    ages = horizon.geologic_time(data, dt=1)
    assert (np.diff(ages) > 0).all()
    np.testing.assert_allclose(ages[1], np.tile(np.arange(90), (20, 1)))


def test_flattening_undoes_a_known_shift_and_stretch():
    time, shifts = 1 + 0.004 * np.arange(120), 0.003 * np.arange(5)[:, None]
    wave = np.cos(100 * time)
    flat = horizon.flatten(
        np.cos(100 * (time - shifts)), 1.2 + shifts[:, 0], dt=0.004, t0=1, level=1.2
    )
    np.testing.assert_allclose(flat[:, 10:-10] - wave[10:-10], 0, atol=0.01)
    ages = time + 4 * shifts * (time - 1.2)
    flat = horizon.flatten(np.cos(100 * ages), ages, dt=0.004, t0=1)
    np.testing.assert_allclose(flat[:, 10:-10] - wave[10:-10], 0, atol=0.01)
    with pytest.raises(TsingyError, match="must rise"):
        horizon.flatten(ages, -ages, dt=0.004)


def test_values_along_a_horizon_are_exact_for_a_parabola_and_nan_off_the_data():
    times = np.array([[3.3, 7.75, np.nan, 40]])
    found = horizon.along(np.tile((2 + 0.5 * np.arange(20)) ** 2, (4, 1)), times, dt=0.5, t0=2)
    np.testing.assert_allclose(found, [[3.3**2, 7.75**2, np.nan, np.nan]])


def test_a_phase_is_read_through_its_wrap():
    phase = np.angle(np.exp(0.9j * np.arange(12)))[None]
    found = horizon.along(phase, [[3.4], [3.6]], dt=1, cycle=2 * np.pi)
    np.testing.assert_allclose(found[:, 0], [0.9 * 3.4, 0.9 * 3.6 - 2 * np.pi])


def test_the_first_and_last_horizons_can_be_outvoted():
    shifts = np.array([30.0, 2, 2, 2, 2, -25])[:, None]
    np.testing.assert_array_equal(_voted(shifts, np.ones_like(shifts)), 2)
