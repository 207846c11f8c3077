from functools import partial

import numpy as np
import pytest
import segyio

from support import data_file
from tsingy import borga
from tsingy.borga import transform
from tsingy.synthetic._shots import best_low_cut, decibels, ground_roll, reflection_shot

separate = partial(borga.separate, method="envelope")


@pytest.mark.parametrize(
    ("offsets", "dt", "events", "floor"),
    [
        (20 + 20.0 * np.arange(72), 0.004, 12, 0),
        (25.0 * np.arange(-30, 31), 0.002, 4, 0),
        (50 + 50.0 * np.arange(36), 0.001, 40, 0.2),
    ],
)
def test_ground_roll_goes_and_a_clean_shot_stays(offsets, dt, events, floor):
    rng = np.random.default_rng(events)
    clean = reflection_shot(rng, offsets, round(2.4 / dt), dt, events=events)
    clean += floor * clean.std() * rng.standard_normal(clean.shape)
    noisy = clean + ground_roll(clean, offsets, dt)
    signal, noise = separate(noisy, dt=dt)
    np.testing.assert_allclose(signal + noise, noisy, atol=1e-12)
    assert decibels(signal, clean) > decibels(best_low_cut(noisy, clean, dt), clean) + 6
    assert decibels(separate(clean, dt=dt)[0], clean) > 30
    assert decibels(separate(noisy * 1e-20, dt=dt)[0] * 1e20, signal) > 60


def test_a_broadband_burst_goes_and_a_mute_stays():
    clean = np.random.default_rng(0).standard_normal((30, 400))
    clean[:, :50], clean[20] = 0, 0
    noisy = clean.copy()
    noisy[9, 200:260] *= 100
    signal, noise = separate(noisy, dt=0.004)
    assert decibels(signal, clean) > decibels(noisy, clean) + 25
    assert not signal[clean == 0].any()
    assert not noise[clean == 0].any()


def test_a_marine_shot_is_left_alone():
    with segyio.open(data_file("field/viking_small.segy"), ignore_geometry=True) as file:
        shot = file.trace.raw[:120]
    assert decibels(separate(shot, dt=0.004)[0], shot) > 20


def test_the_published_cutoff():
    shot = np.random.default_rng(0).standard_normal((10, 200))
    slices = transform(shot, dt=0.004, fwidth=10)[0]
    high = np.abs(slices) > np.percentile(np.abs(slices), 90, method="nearest")
    noise = separate(shot, dt=0.004, fwidth=10, method="paper", perc=90)[1]
    np.testing.assert_allclose(noise, np.sum(slices * high, axis=1), atol=1e-5)
