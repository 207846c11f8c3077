import numpy as np
import pytest
import scipy.signal
from hypothesis import given, settings
from hypothesis import strategies as st

from tsingy import TsingyError
from tsingy.borga import inverse, transform, windows


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape).astype("f4")


@settings(max_examples=30, deadline=None)
@given(
    st.integers(1, 700),
    st.sampled_from([0.00025, 0.003, 0.004]),
    st.floats(0.4, 3.4),
    st.sampled_from(["real", "complex"]),
    st.sampled_from([1e-30, 1, 1e30]),
)
def test_slices_add_up_to_the_trace(samples, dt, sparseness, kind, unit):
    traces, width = noise(2, samples) * np.float32(unit), 0.03 / dt
    slices, centres = transform(traces, dt=dt, fwidth=width, finc=sparseness * width, kind=kind)
    np.testing.assert_allclose(inverse(slices, centres, dt=dt), traces, rtol=0, atol=2e-6 * unit)


def test_a_cosine_is_shared_out_by_the_windows():
    times = 0.004 * np.arange(800)
    cosine, weights = np.cos(2 * np.pi * 32 * times), np.exp(-(((32 - 5 * np.arange(26)) / 5) ** 2))
    weights /= weights.sum()
    slices, centres = transform(cosine, dt=0.004, kind="complex")
    np.testing.assert_array_equal(centres, 5 * np.arange(26))
    expected = weights[:, None] * np.exp(2j * np.pi * 32 * times)
    np.testing.assert_allclose(slices[:, 200:600], expected[:, 200:600], atol=2e-3)
    np.testing.assert_allclose(windows([32], dt=0.004, fwidth=5)[:, 0], weights, atol=1e-12)


def test_envelopes_match_scipy():
    traces = np.pad(noise(3, 200), [(0, 0), (200, 200)])
    options = {"dt": 0.004, "freqs": [22.5, 40, 61], "mute": False}
    expected = np.abs(scipy.signal.hilbert(transform(traces, **options)[0]))
    found = transform(traces, kind="envelope", **options)[0]
    np.testing.assert_allclose(found, expected, atol=1e-3)


def test_nothing_wraps_around():
    slices = transform(np.eye(1000)[-1], dt=0.004)[0]
    assert np.abs(slices[:, :900]).max() < 1e-12 < slices[:, -1].min()


def test_a_band_is_part_of_the_whole_and_its_inverse_warns():
    whole = transform(noise(3, 300), dt=0.004)[0]
    band, centres = transform(noise(3, 300), dt=0.004, flo=14, fhi=35)
    np.testing.assert_allclose(band, whole[:, 3:8], atol=1e-6)
    with pytest.warns(UserWarning, match="incomplete: 5 slices from 15 to 35 Hz"):
        inverse(band, centres, dt=0.004)


def test_mutes_stay_zero_and_missing_samples_are_bridged():
    traces = noise(3, 300)
    traces[0, :90], traces[1], traces[2, 100] = 0, 0, np.nan
    with pytest.warns(UserWarning, match="1 missing sample"):
        slices = transform(traces, dt=0.004)[0]
    assert not slices[0, :, :90].any()
    assert not slices[1].any()
    assert slices[2, :, 100].sum() == pytest.approx(traces[2, [99, 101]].mean(), abs=1e-5)


@pytest.mark.parametrize(("dt", "samples", "step"), [(0.002, 1500, 5), (0.00025, 1000, 40)])
def test_the_default_suits_the_sampling(dt, samples, step):
    assert transform(noise(samples), dt=dt)[1][1] == step


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"fwidth": 1, "finc": 10}, "too sparse"),
        ({"fhi": 130}, "past Nyquist"),
        ({"freqs": [10, 200]}, "past Nyquist"),
        ({"flo": 11, "fhi": 12}, "no slice"),
        ({"freqs": [10], "flo": 5}, "one of them"),
        ({"fwidth": 0}, "positive"),
        ({"finc": 1e-5}, "raise it"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(TsingyError, match=cause):
        transform(noise(50), dt=0.004, **options)


@pytest.mark.parametrize("samples", [1, 70, 333])
@pytest.mark.parametrize("count", [3, 21, 26])
def test_direct_convolution_equals_the_ffts(samples, count):
    options = {"dt": 0.004, "finc": 125 / (count - 1)}
    direct, centres = transform(noise(3, samples), **options)
    by_fft = transform(noise(3, samples), freqs=centres[::-1], **options)[0]
    np.testing.assert_allclose(direct, by_fft[:, ::-1], atol=1e-6)
