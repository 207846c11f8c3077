import numpy as np

from tsingy.dsp._interpolate import linear, resample


def test_a_tone_at_60_percent_of_nyquist_is_within_1_percent():
    places = np.random.default_rng(0).uniform(5, 190, (1, 500))
    tone = np.cos(0.6 * np.pi * np.arange(200))[None].astype("f4")
    np.testing.assert_allclose(resample(tone, places), np.cos(0.6 * np.pi * places), atol=0.01)


def test_whole_places_copy_and_places_outside_give_zero():
    places = np.array([[0, 3, 9, -2, 10, np.nan]])
    found = resample(np.arange(1, 11, dtype="f4")[None], places)
    np.testing.assert_allclose(found, [[1, 4, 10, 0, 0, 0]], atol=1e-6)


def test_the_kernels_equal_their_numpy_twins():
    rng = np.random.default_rng(0)
    traces, places = rng.standard_normal((2, 30), "f4"), rng.integers(29 * 1024, size=40) / 1024
    lags = np.arange(-4, 34) - places[:, None]
    window = np.i0(5 * np.sqrt(np.maximum(1 - (lags / 4) ** 2, 0))) * (np.abs(lags) < 4)
    taps = np.sinc(lags) * window
    expected = traces @ (taps / taps.sum(axis=1, keepdims=True))[:, 4:-4].T
    np.testing.assert_allclose(resample(traces, np.array([places] * 2)), expected, atol=1e-5)
    expected = [np.interp(2 * places - 9, np.arange(30), trace) for trace in traces]
    np.testing.assert_allclose(linear(traces, 2 * places - 9), expected, atol=1e-5)


def test_straight_lines_along_any_axis():
    values, places = np.random.default_rng(0).random((4, 5, 6), "f4"), np.array([-1, 0.3, 2.5, 9])
    for axis, length in enumerate(values.shape):
        expected = np.apply_along_axis(
            lambda line, n=length: np.interp(places, np.arange(n), line), axis, values
        )
        np.testing.assert_allclose(linear(values, places, axis), expected, atol=1e-6)
