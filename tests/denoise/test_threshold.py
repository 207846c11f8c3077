import numpy as np
import obspy
import pytest
import segyio
from scipy.signal import lfilter

from support import data_file, rms
from tsingy import TsingyError
from tsingy.denoise import block_threshold
from tsingy.synthetic._traces import gain_in_db, reflections, six_layers

NO_STAGE = dict.fromkeys(["kurtosis", "block", "wiener", "sparse"], False)


def noisy_layers(seed, *shape):
    rng = np.random.default_rng(seed)
    truth = six_layers(rng, *shape)
    return truth + 0.1 * rng.standard_normal(truth.shape), truth


@pytest.mark.parametrize("shape", [(8, 401), (1, 401), (1, 70_000)])
@pytest.mark.parametrize("seed", range(3))
def test_it_gains_seven_decibels(seed, shape):
    noisy, truth = noisy_layers(seed, *shape)
    assert gain_in_db(noisy, block_threshold(noisy), truth) > 7.5


def test_every_stage_helps():
    noisy, truth = noisy_layers(0, 40)
    stages, gains = dict(NO_STAGE), []
    np.testing.assert_allclose(block_threshold(noisy, **stages), noisy, atol=1e-12)
    for name in stages:
        stages[name] = True
        gains.append(gain_in_db(noisy, block_threshold(noisy, **stages), truth))
    assert np.diff([0, *gains]).min() > 0.3


@pytest.mark.parametrize("frequency", [10, 25, 60])
def test_dense_reflections_are_spared(frequency):
    rng = np.random.default_rng(frequency)
    truth = reflections(rng, (20, 800), 0.004, frequency, dense=True)
    assert rms(block_threshold(truth) - truth) < 0.01 * rms(truth)
    noisy = truth + 0.1 * rng.standard_normal(truth.shape)
    assert gain_in_db(noisy, block_threshold(noisy), truth) > 0


def test_a_field_stack_is_spared():
    with segyio.open(data_file("field/penobscot_xl1155.sgy"), ignore_geometry=True) as line:
        stack = line.trace.raw[::20]
    assert rms(block_threshold(stack) - stack) < 0.01 * rms(stack)


def test_an_earthquake_comes_out_of_white_noise():
    truth = np.array([trace.data for trace in obspy.read()])
    noisy = truth + 0.3 * rms(truth) * np.random.default_rng(1).standard_normal(truth.shape)
    assert gain_in_db(noisy, block_threshold(noisy), truth) > 7


@pytest.mark.parametrize("options", [{}, {"dt": 0.01, "t0": 5, "noise": (5, 30)}])
def test_coloured_noise_goes_from_a_record_with_a_lead_in(options):
    rng, after = np.random.default_rng(2), np.maximum(0.01 * np.arange(6000) - 30, 0)
    truth = 30 * after * np.exp(-2 * after) * np.sin(2 * np.pi * 15 * after)
    noisy = truth + lfilter([0.2], [1, -1.85, 0.9], rng.standard_normal(6000)) / 2
    assert gain_in_db(noisy, block_threshold(noisy, **options), truth) > 8


@pytest.mark.parametrize("unit", [1e-30, 7.0, 1e30])
def test_the_unit_and_the_neighbours_do_not_matter(unit):
    noisy = noisy_layers(3)[0].astype("f4")
    alone = block_threshold(noisy[2] * np.float32(unit))
    assert alone.dtype == "f4"
    np.testing.assert_allclose(alone / unit, block_threshold(noisy)[2], atol=1e-4)


def test_gaps_are_bridged_and_mutes_stay_zero():
    noisy, truth = noisy_layers(4)
    noisy[0, :100], noisy[1], noisy[2], noisy[3, 200], noisy[4] = 0, 0, np.nan, np.inf, 5
    with pytest.warns(UserWarning, match="bridged 402"):
        found = block_threshold(noisy)
    assert not found[0, :100].any()
    np.testing.assert_allclose(found[[1, 2, 4]], np.outer([0, 0, 5], np.ones(401)))
    assert rms((found - truth)[[0, 3], 100:]) < 0.05


@pytest.mark.filterwarnings("ignore:traces of under 16")
@pytest.mark.parametrize("samples", [1, 15, 16, 17, 40])
def test_a_short_smooth_trace_survives(samples):
    trace = np.cos(0.4 * np.arange(samples))
    np.testing.assert_allclose(block_threshold(trace), trace, atol=0.1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"noise": (0, 1)}, "dt with it"), ({"noise": (5, 6), "dt": 0.004}, "holds 0 samples")],
)
def test_a_bad_window_is_named(options, cause):
    with pytest.raises(TsingyError, match=cause):
        block_threshold(np.ones(100), **options)


def test_low_passed_noise_goes_from_between_sparse_events():
    noisy, truth = noisy_layers(5, 8, 1500)
    spectra = np.fft.rfft(noisy - truth)
    spectra[:, 250:] = 0
    noisy = truth + 0.5 * np.fft.irfft(spectra)
    assert gain_in_db(noisy, block_threshold(noisy), truth) > 3


def test_traces_too_short_to_judge_are_reported():
    with pytest.warns(UserWarning, match="under 16 samples"):
        np.testing.assert_array_equal(block_threshold(np.arange(15.0)), np.arange(15.0))


def test_a_recorders_offset_passes_around_a_mute():
    noisy, truth = noisy_layers(6)
    live = np.arange(401) >= 60
    found = block_threshold((noisy + 1000) * live) - 1000
    assert gain_in_db(noisy[:, live], found[:, live], truth[:, live]) > 7
