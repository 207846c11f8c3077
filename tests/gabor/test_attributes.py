import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from tsingy import TsingyError, gabor

TRACES = np.random.default_rng(0).standard_normal((2, 3, 90)).astype("f4")


@pytest.mark.parametrize("window", [8, 21, 32])
def test_the_spectrogram_is_scipys(window):
    taper = signal.get_window("hamming", window, fftbins=window % 2 == 0)
    transform = signal.ShortTimeFFT(taper, hop=1, fs=1, scale_to="magnitude")
    expected = 2 * np.abs(transform.stft(TRACES.astype(float), p0=0, p1=90))
    np.testing.assert_allclose(gabor.spectrogram(TRACES, window=window), expected, atol=2e-6)


def test_a_cosine_reads_its_amplitude_at_its_frequency():
    picture = gabor.spectrogram(3 * np.cos(2 * np.pi * 5 / 32 * np.arange(200)))[:, 100]
    assert (picture.argmax(), picture.max()) == (5, pytest.approx(3, rel=1e-4))


def test_the_wavelets_are_equation_14():
    y, x = np.mgrid[-4:5, -4:5]
    k, angle, sigma = 2 ** (-3 / 2) * np.pi, 2 * np.pi / 6, 2.0
    wave = np.exp(1j * k * (x * np.cos(angle) + y * np.sin(angle))) - np.exp(-(sigma**2) / 2)
    expected = k**2 / sigma**2 * np.exp(-(k**2) * (x**2 + y**2) / (2 * sigma**2)) * wave
    np.testing.assert_allclose(gabor.wavelets(template=9, sigma=sigma)[1, 2], expected, atol=1e-14)
    assert np.abs(gabor.wavelets(template=101, sigma=2).sum(axis=(2, 3))).max() < 1e-6


@settings(max_examples=20, deadline=None)
@given(st.integers(1, 34), st.integers(1, 7), st.integers(2, 33), st.integers(1, 40))
def test_the_responses_are_a_plain_convolution(template, directions, window, samples):
    trace, options = TRACES[0, 0, :samples], {"template": template, "directions": directions}
    options |= {"scales": 2, "sigma": 2.0}
    picture = gabor.spectrogram(trace, window=window)
    kernels = gabor.wavelets(**options)
    expected = np.abs([[signal.convolve2d(picture, k, "same") for k in row] for row in kernels])
    found = gabor.responses(trace, window=window, **options)
    np.testing.assert_allclose(found, expected, atol=1e-5 * expected.max())


def test_one_scale_or_direction_drops_its_axis():
    whole = gabor.responses(TRACES)
    assert whole.shape == (2, 3, 4, 6, 17, 90)
    np.testing.assert_allclose(gabor.responses(TRACES, scale=2), whole[:, :, 2], atol=1e-6)
    for direction in range(6):
        found = gabor.responses(TRACES, scale=1, direction=direction)
        np.testing.assert_allclose(found, whole[:, :, 1, direction], atol=1e-6)


def test_pooled_attributes_are_what_their_names_say():
    whole, axes = gabor.responses(TRACES).astype(float), (2, 3, 4)

    def centroid(values):
        return (whole * values[..., None]).sum(axes) / whole.sum(axes)

    turns = np.exp(2j * np.pi * np.arange(6) / 6)[:, None]
    expected = {
        "mean": whole.mean(axes),
        "rms": np.sqrt(np.mean(whole**2, axes)),
        "max": whole.max(axes),
        "freq": centroid(np.arange(17) / (32 * 0.004)),
        "scale": centroid(np.arange(4)[:, None, None]),
        "direction": np.angle(centroid(turns), deg=True) / 2 % 180,
    }
    for name, values in expected.items():
        np.testing.assert_allclose(gabor.attribute(TRACES, name, dt=0.004), values, rtol=2e-3)


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_the_amplitude_unit_only_scales_the_result(unit):
    scaled = TRACES * np.float32(unit)
    np.testing.assert_allclose(
        gabor.attribute(scaled, "rms") / unit, gabor.attribute(TRACES, "rms"), rtol=1e-4
    )


def test_mutes_stay_zero_and_gaps_are_bridged():
    traces = TRACES[0].copy()
    traces[0], traces[1, :30], traces[2, 40] = 0, 0, np.nan
    with pytest.warns(UserWarning, match="bridged 1 missing"):
        found = gabor.responses(traces)
    assert not found[0].any()
    assert not found[1, ..., :30].any()
    assert np.all(found[2] > 0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scale": 4}, "0 to 3"),
        ({"direction": -1}, "0 to 5"),
        ({"template": 0}, "template=0"),
        ({"window": 7.5}, "whole number"),
        ({"sigma": np.nan}, "sigma"),
        ({"name": "freq"}, "dt"),
        ({"name": "sum"}, "no attribute"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(TsingyError, match=cause):
        gabor.attribute(TRACES, **options)


@pytest.mark.parametrize("function", [gabor.spectrogram, gabor.responses, gabor.attribute])
def test_batches_threads_masks_and_precision(function, monkeypatch):
    whole, mask = function(TRACES), np.array([[1, 0, 1], [1, 1, 1]])
    monkeypatch.setattr("tsingy.gabor._bank._BATCH_VALUES", 1)
    np.testing.assert_array_equal(function(TRACES, nthreads=3), whole)
    with pytest.warns(UserWarning, match="bridged 90 missing"):
        double = function(TRACES.astype(float), mask=mask)
    assert (whole.dtype, double.dtype, double[0, 1].any()) == ("f4", "f8", False)
    np.testing.assert_allclose(double[1], whole[1], atol=1e-6)
