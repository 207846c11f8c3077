import numpy as np
import obspy
import pytest
import segyio

from support import data_file, rms
from tsingy import TsingyError
from tsingy.denoise import block_threshold
from tsingy.hilbert import attribute, attributes, spectrum
from tsingy.synthetic._traces import (
    distances,
    reflections,
    ricker,
    six_layers,
    with_paper_noise,
    with_spikes,
)


def cleaned(traces, **options):
    return attribute(traces, "signal", method="hermite", **options)


def disagreement(traces):
    exact = attribute(traces, "analytic", method="fft")
    return rms(attribute(traces, "analytic", method="hermite") - exact) / rms(exact)


@pytest.mark.parametrize("shape", [(8, 401), (8, 201), (1, 401), (1, 5000)])
@pytest.mark.parametrize("seed", range(3))
def test_the_papers_distances_are_met(seed, shape):
    rng = np.random.default_rng(seed)
    truth = six_layers(rng, *shape)
    signal = cleaned(with_paper_noise(rng, truth)[0])
    assert distances(signal, truth)[0] < 0.06
    assert distances(cleaned(block_threshold(signal)), truth)[1] < 0.2


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("frequency", [10, 30, 60])
def test_noise_free_reflections_agree_with_the_fft(frequency, dense):
    rng = np.random.default_rng(frequency)
    assert disagreement(reflections(rng, (10, 500), 0.004, frequency, dense=dense)) < 0.003


def test_abrupt_onsets_are_not_outliers():
    rng, times = np.random.default_rng(0), 0.004 * np.arange(60)
    wavelet = np.exp(-40 * times) * np.sin(2 * np.pi * 35 * times)
    series = rng.standard_normal((60, 500)) * (rng.random((60, 500)) < 0.01)
    assert disagreement(np.array([np.convolve(line, wavelet) for line in series])) < 0.01


@pytest.mark.parametrize("samples", [1, 2, 7, 16, 17, 65, 4500])
def test_white_traces_of_any_length_agree_with_the_fft(samples):
    assert disagreement(np.random.default_rng(1).standard_normal((2, samples))) < 0.003


def test_field_traces_agree_with_the_fft():
    assert disagreement(np.array([trace.data for trace in obspy.read()])) < 0.003
    with segyio.open(data_file("field/penobscot_xl1155.sgy"), ignore_geometry=True) as line:
        assert disagreement(line.trace.raw[::30]) < 0.003


def test_a_lone_spike_goes_and_is_distrusted():
    truth = reflections(np.random.default_rng(2), (1, 600), 0.004, 20, dense=True)[0]
    found = attributes(truth + 5 * np.eye(600)[300], ["signal", "weight"], method="hermite")
    np.testing.assert_allclose(found["signal"], truth, atol=0.01)
    assert np.flatnonzero(found["weight"] < 0.5).tolist() == [300]


def test_no_seams_show_in_a_long_tone():
    tone = np.cos(0.3 * np.arange(9000))
    envelope = attribute(with_spikes(np.random.default_rng(3), tone), method="hermite")
    np.testing.assert_allclose(envelope[200:-200], 1, atol=0.02)


@pytest.mark.parametrize("unit", [1e-25, 3.0, 1e25])
def test_the_unit_does_not_matter(unit):
    rng = np.random.default_rng(4)
    noisy, _ = with_paper_noise(rng, six_layers(rng, 2))
    np.testing.assert_allclose(cleaned(noisy * unit) / unit, cleaned(noisy), atol=1e-6)


def test_gaps_are_bridged_and_mutes_stay_zero():
    truth = reflections(np.random.default_rng(5), (4, 300), 0.004, 15, dense=True)
    truth[0, :70], truth[1], truth[2] = 0, 0, 0
    holed = truth.copy()
    holed[2], holed[3, [50, 120, 121]] = np.nan, np.nan
    with pytest.warns(UserWarning, match="bridged 303"):
        signal = cleaned(holed)
    np.testing.assert_allclose(signal, truth, atol=0.01)
    assert not signal[truth == 0].any()


@pytest.mark.parametrize(
    "options",
    [
        {"fmax": 25},
        {"fmax": 25, "window": 0.3, "energy": 80},
        {"nbasis": 50, "scale": 0.06},
        {"nbasis": 40, "fmax": 25, "window": 0.4},
    ],
)
def test_a_set_basis_limits_the_band(options):
    times = 0.005 * np.arange(600)
    low = np.cos(2 * np.pi * 10 * times)
    signal = cleaned(low + 0.3 * np.cos(2 * np.pi * 70 * times), dt=0.005, **options)
    assert rms((signal - low)[30:-30]) < 0.06


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"fmax": 200, "dt": 0.004}, "above Nyquist"),
        ({"fmax": 20}, "give dt"),
        ({"nbasis": 0}, "positive"),
        ({"energy": 101}, "percentage"),
        ({"window": 0.01, "dt": 0.004}, "out of range"),
        ({"nbasis": 3, "scale": 0.01, "dt": 0.004}, "span only"),
        ({"nbasis": 30, "method": "fft"}, "belongs to method=hermite"),
    ],
)
def test_bad_settings_are_named(options, cause):
    with pytest.raises(TsingyError, match=cause):
        attribute(np.ones(100), **{"method": "hermite", **options})


def test_the_robust_spectrum_is_rickers_despite_spikes():
    times = -1 + 0.005 * np.arange(401)
    spiked = with_spikes(np.random.default_rng(6), ricker(times - 0.1, 10))
    frequencies, found = spectrum(spiked, dt=0.005, t0=-1)
    amplitudes = np.sqrt(2) * frequencies**2 / (np.pi * 10**3) * np.exp(-((frequencies / 10) ** 2))
    exact = amplitudes * np.exp(-2j * np.pi * 0.1 * frequencies)
    assert rms(found - exact) < 0.02 * rms(exact)
    assert rms(spectrum(spiked, dt=0.005, t0=-1, method="fft")[1] - exact) > 0.3 * rms(exact)
