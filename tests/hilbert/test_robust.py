import numpy as np
import pytest
import segyio

from support import data_file, rms
from tsingy.hilbert import attribute, attributes
from tsingy.synthetic._traces import (
    distances,
    hampel_distance,
    oracle,
    reflections,
    ricker,
    with_paper_noise,
    with_spikes,
)

TIME = 0.004 * np.arange(500)


def dense(shape, seed=0):
    return reflections(np.random.default_rng(seed), shape, 0.004, 20, dense=True)


def envelope_change(traces, truth, **options):
    return distances(attribute(traces, "signal", **options), truth)[0] / rms(
        attribute(truth, method="fft", mute=False)
    )


@pytest.fixture(params=["penobscot_xl1155.sgy", "viking_small.segy", "cub4_sample.npy"])
def section(request):
    path = data_file(f"field/{request.param}")
    if path.suffix == ".npy":
        return np.load(path).T.astype(float)
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[-120:].astype(float)


@pytest.mark.parametrize("frequency", [10, 25])
@pytest.mark.parametrize("is_dense", [False, True])
def test_under_the_papers_noise_it_is_near_the_oracle(frequency, is_dense):
    rng = np.random.default_rng(7)
    truth = reflections(rng, (48, 400), 0.004, frequency, dense=is_dense)
    noisy, struck = with_paper_noise(rng, truth)
    ours = distances(attribute(noisy, "signal"), truth)
    best = distances(oracle(noisy, struck, truth, 0.004, frequency), truth)
    assert max(np.divide(ours, best)) <= 1.4


def test_on_spiked_field_data_it_is_four_times_closer_than_any_hampel_filter(section):
    spiked = with_spikes(np.random.default_rng(3), section)
    # The truth is the recording, so the Stratton shot's own noisy channels must stay in it.
    lateral = len(section) == 120
    found = attribute(spiked, "signal", lateral=lateral)
    assert distances(found, section)[0] <= hampel_distance(spiked, section) / 4


def test_clean_field_data_are_left_alone(section):
    assert envelope_change(section, section, lateral=False) < 0.01
    assert envelope_change(section, section) < (0.01 if len(section) == 120 else 0.05)


@pytest.mark.parametrize(("frequency", "traces"), [(45, 1), (45, 24), (60, 24)])
def test_a_sharp_reflection_over_a_smooth_background_is_left_alone(frequency, traces):
    gather = ricker(TIME - 0.5 - 0.003 * np.arange(traces)[:, None], frequency)
    gather += 0.03 * dense((traces, 500))
    assert envelope_change(gather, gather) < 0.01


def test_first_breaks_are_left_alone():
    since = np.maximum(TIME - 0.1 - 0.0173 * np.arange(48)[:, None], 0)
    shot = 5 * np.sin(2 * np.pi * 40 * since) * np.exp(-30 * since)
    shot += 0.3 * dense((48, 500)) * (since > 0) + 0.005 * dense((48, 500), 1)[:, ::-1]
    assert envelope_change(shot, shot) < 0.01


def test_white_noise_is_data_too():
    noise = np.random.default_rng(0).standard_normal((20, 500))
    assert envelope_change(noise, noise) < 0.01


@pytest.mark.parametrize("size", [2.0, 1e6, 1e30])
@pytest.mark.parametrize("places", [[0], [70], [149], [70, 71]])
def test_spikes_on_one_short_trace_are_removed_and_shown_by_the_weights(places, size):
    truth = dense((1, 150))[0].astype("f4")
    trace = truth.copy()
    trace[places] += size
    found = attributes(trace, ["signal", "weight"])
    assert np.flatnonzero(found["weight"] < 0.5).tolist() == places
    assert np.abs(found["signal"] - truth).max() < 0.05


def test_a_glitch_on_all_channels_at_once_is_removed():
    truth = dense((24, 500))
    assert envelope_change(truth + 4 * (np.arange(500) == 200), truth) < 0.01


def test_mutes_and_dead_traces_stay_zero_and_lose_their_spikes():
    truth = dense((20, 500))
    truth[:, :100] = truth[7] = 0
    found = attribute(with_spikes(np.random.default_rng(0), truth))
    assert not found[:, :92].any()
    assert not found[7].any()
    assert rms(found - attribute(truth, method="fft")) < 0.02 * rms(truth)


def test_short_gaps_are_predicted_and_long_ones_fade_out():
    truth = dense((8, 1000))
    traces = truth.copy()
    traces[:, 100:103], traces[3, 400:800], traces[5] = np.nan, np.inf, np.nan
    with pytest.warns(UserWarning, match="bridged 1421 missing samples"):
        found = attributes(traces, ["signal", "weight"])
    assert np.abs(found["signal"] - truth)[:5, :400].max() < 0.01
    assert not found["signal"][3, 470:730].any()
    assert not found["signal"][5].any()
    np.testing.assert_array_equal(found["weight"] == 0, ~np.isfinite(traces))


def test_a_long_recording_with_an_offset_has_no_seams():
    truth = dense((1, 150_000))
    spiked = with_spikes(np.random.default_rng(0), truth, 0.002)
    errors = attribute(spiked + 5000, "signal") - 5000 - truth
    assert rms(errors) < 1e-3 * rms(truth)


@pytest.mark.parametrize("scale", [1e-30, 3.7e-9, 1e25])
def test_the_amplitude_unit_changes_nothing(scale):
    noisy = with_paper_noise(np.random.default_rng(0), dense((16, 400)))[0].astype("f4")
    expected = attribute(noisy)
    assert rms(attribute(noisy * scale) / scale - expected) < 1e-5 * rms(expected)
