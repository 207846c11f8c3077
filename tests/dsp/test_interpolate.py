import numpy as np

from tsingy.dsp._interpolate import resample


def test_a_tone_at_60_percent_of_nyquist_is_within_1_percent():
    places = np.random.default_rng(0).uniform(5, 190, (1, 500))
    tone = np.cos(0.6 * np.pi * np.arange(200))[None].astype("f4")
    np.testing.assert_allclose(resample(tone, places), np.cos(0.6 * np.pi * places), atol=0.01)


def test_whole_places_copy_and_places_outside_give_zero():
    places = np.array([[0, 3, 9, -2, 10, np.nan]])
    found = resample(np.arange(1, 11, dtype="f4")[None], places)
    np.testing.assert_allclose(found, [[1, 4, 10, 0, 0, 0]], atol=1e-6)
