"""Smoothing and filling along slopes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from support import data_file, rms
from tsingy import TsingyError
from tsingy.slope import _filter, fill, smooth
from tsingy.synthetic._erratic import with_erratic_noise
from tsingy.synthetic._sections import faulted, half_of, layered, with_like_noise
from tsingy.synthetic._shots import decibels

X = np.indices((120, 300))[0]
CLEAN = layered(0.4 * X + 6 * np.sin(X / 18))
SLOPES = 0.4 + np.cos(X / 18) / 3
NOISY = with_like_noise(CLEAN)
LINES, TRACES, _ = np.indices((24, 32, 120))
CUBE = layered(0.5 * TRACES - 0.8 * LINES)
CUBE_SLOPES = np.array([np.full(CUBE.shape, 0.5), np.full(CUBE.shape, -0.8)])


def every(step):
    return np.arange(120) % step == 0


@pytest.mark.parametrize(("level", "gain"), [(-6, 11), (0, 10), (10, 7), (20, 2.5)])
def test_noise_in_the_signals_band_goes_at_any_level(level, gain):
    assert decibels(smooth(with_like_noise(CLEAN, level)), CLEAN) > level + gain


@pytest.mark.parametrize("clean", [CLEAN, faulted()[0], layered(3.0 * X) + layered(-1.0 * X, 1)])
def test_clean_data_hardly_change(clean):
    assert rms(smooth(clean) - clean) < 0.01


@pytest.mark.parametrize(
    "scale",
    [np.linspace(0.2, 1.5, 300), np.linspace(0.2, 1.5, 120)[:, None], 1 + 2 * (abs(X - 60) < 8)],
    ids=["with time", "with trace", "in a band of channels"],
)
def test_the_noise_level_may_vary(scale):
    assert decibels(smooth(CLEAN + scale * (NOISY - CLEAN)), CLEAN) > 8


@pytest.mark.parametrize(("lean", "most"), [(0, 0.29), (0.07, 0.34), (-0.15, 0.36), (0.3, 0.42)])
def test_smoothing_stops_at_a_fault(lean, most):
    clean, near = faulted(lean)
    assert rms((smooth(with_like_noise(clean)) - clean)[near]) < most  # 0.58 if it does not


def test_crossing_events_both_stay():
    strong, weak = layered(1.0 * X), 0.6 * layered(-2.0 * X, seed=1)
    result = smooth(with_like_noise(strong + weak, 3))
    assert np.mean(result * weak) > 0.7 * np.mean(weak**2)  # 0.52 along one slope


def test_erratic_noise_does_not_mislead_it():
    spoilt = with_erratic_noise(np.random.default_rng(0), NOISY)
    assert decibels(smooth(spoilt), CLEAN) > decibels(smooth(NOISY), CLEAN) - 2


def test_one_enormous_sample_spoils_nothing():
    spoilt = NOISY.copy()
    spoilt[40, 100] = 1e25
    assert decibels(smooth(spoilt), CLEAN) > 10


def test_a_common_offset_stays_and_spoils_nothing():
    holed = NOISY + 128
    holed[50, 100:110] = np.nan
    with pytest.warns(UserWarning, match="bridged 10 missing"):
        assert decibels(smooth(holed) - 128, CLEAN) > 10
    assert decibels(fill(CLEAN + 128, mask=every(2)) - 128, CLEAN) > 30


def test_stripes_go_only_when_asked():
    rng = np.random.default_rng(0)
    clean = layered(1.5 * X)
    striped = clean + 3 * rng.standard_normal(300) * rng.uniform(0.7, 1.3, (120, 1))
    assert decibels(smooth(striped, stripes=True), clean) > 12
    assert decibels(smooth(striped), clean) < -6


def test_given_slopes_are_followed():
    right, wrong = (decibels(smooth(NOISY, dip=dip), CLEAN) for dip in (SLOPES, 2 - SLOPES))
    assert right > max(11, wrong + 2)
    right, wrong = (decibels(fill(CLEAN, mask=every(4), dip=d), CLEAN) for d in (SLOPES, -SLOPES))
    assert right > max(25, wrong + 10)


def test_mutes_and_dead_traces_stay_zero():
    live = (np.arange(300) > 20 + X) & half_of(120)[:, None]
    result = smooth(NOISY * live)
    assert not result[~live].any()
    assert decibels(result[live], CLEAN[live]) > 6


def test_masked_samples_do_not_count():
    mask = np.ones(CLEAN.shape)
    mask[30], mask[50:55, 100:140] = 0, 0
    with pytest.warns(UserWarning, match="bridged 500 missing"):
        results = [smooth(np.where(mask, NOISY, junk), mask=mask) for junk in (np.nan, 1e6)]
    assert_array_equal(*results)
    assert not results[0][30].any()
    assert decibels(results[0][50:55, 100:140], CLEAN[50:55, 100:140]) > 6


def test_it_says_when_traces_do_not_continue_each_other():
    with pytest.warns(UserWarning, match="hardly continue each other"):
        smooth(np.random.default_rng(0).standard_normal((64, 200)))


def test_too_few_live_traces_are_left_alone():
    with pytest.warns(UserWarning, match="fewer than 8 live traces"):
        assert_array_equal(smooth(sparse := NOISY * every(20)[:, None]), sparse)


def test_a_volume_gains_from_its_lines():
    noisy = with_like_noise(CUBE)
    two, three = (decibels(smooth(noisy, dim=dim), CUBE) for dim in (2, 3))
    assert three > two + 3
    assert decibels(smooth(noisy, dim=3, dip=CUBE_SLOPES), CUBE) > two + 3


@pytest.mark.parametrize("axis", [0, 1])
def test_a_volume_stops_at_faults_in_both_directions(axis):
    _, across, _ = np.indices((8, 80, 300))
    clean = layered(0.3 * across + 5 * (across >= 40))
    result = smooth(with_like_noise(clean, 6).swapaxes(0, axis), dim=3).swapaxes(0, axis)
    assert rms((result - clean)[:, 37:43]) < 0.25


@pytest.mark.parametrize(
    ("slope", "mask", "least"),
    [
        (0.5, half_of(120), 25),
        (0.5, abs(X[:, 0] - 60) > 10, 20),
        (4, every(2), 18),
        (2, every(4), 15),
    ],
    ids=["random", "gap", "aliased", "three of four"],
)
def test_missing_traces_are_predicted(slope, mask, least):
    clean = layered(slope * X + 3 * np.sin(X / 30))
    result = fill(clean * mask[:, None])
    assert decibels(result, clean) > least
    assert result[mask].tobytes() == clean[mask].tobytes()


def test_crossing_events_are_filled_past_aliasing():
    clean = layered(1.5 * X) + 0.6 * layered(-2.0 * X, seed=1)
    assert decibels(fill(clean, mask=every(2)), clean) > 12  # 6 along the stronger slope alone


def test_holes_and_lone_samples_are_filled():
    holed = np.where(np.random.default_rng(0).random(CLEAN.shape) < 0.1, np.nan, CLEAN)
    holed[50:58, 100:180] = np.nan
    missing, result = np.isnan(holed), fill(holed)
    assert decibels(result[missing], CLEAN[missing]) > 15
    assert_array_equal(result[~missing], CLEAN[~missing])


def test_a_prediction_between_mutes_is_muted():
    muted = CLEAN * (np.arange(300) > 20 + X)  # with negative zeros
    result = fill(muted, mask=every(2))
    assert not result[np.arange(300) < 19 + X].any()
    assert result[::2].tobytes() == muted[::2].tobytes()


def test_a_volume_fills_dead_lines_and_their_crossings():
    mask = (LINES % 2 == 0) & (TRACES % 2 == 0)
    assert decibels(fill(CUBE * mask, dim=3), CUBE) > 20
    with pytest.warns(UserWarning, match="no live ones within reach"):
        assert not fill(CUBE * mask)[1].any()


def test_tiles_leave_no_seams(monkeypatch):
    whole = decibels(smooth(NOISY), CLEAN)
    monkeypatch.setitem(_filter._TILES, 2, ((1, 96, 256), (0, 16, 48)))
    tiled = smooth(NOISY)
    assert decibels(tiled, CLEAN) > whole - 0.7
    assert_array_equal(smooth(NOISY, nthreads=2), tiled)
    result = fill(CLEAN, mask=every(2))
    assert decibels(result, CLEAN) > 30
    assert_array_equal(result[::2], CLEAN[::2])


@pytest.mark.parametrize("function", [smooth, fill])
@pytest.mark.parametrize("unit", [np.float32(3e-28), np.float32(7e30), np.float64(1e200)])
def test_the_unit_does_not_matter(function, unit):
    data = NOISY * (X % 9 > 0)
    result = function(data * unit)
    assert result.dtype == unit.dtype
    assert_allclose(result / unit, function(data), atol=1e-2)


@pytest.mark.parametrize("seed", range(6))
def test_any_small_shape_gives_finite_numbers(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(8, [11, 30, 70])
    data = CUBE[: shape[0], : shape[1], : shape[2]] * (rng.random((*shape[:2], 1)) < 0.8)
    for function in (smooth, fill):
        assert np.abs(function(data, dim=3)).max() < 2 * np.abs(data).max()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (NOISY, {"dim": 4}, "dim=4"),
        (NOISY, {"dim": 3}, "axis 3 has length 1"),
        (NOISY[0], {}, "axis 2 has length 1"),
        (NOISY[:, :5], {}, "axis 1 has length 5"),
        (NOISY, {"dip": SLOPES[1:]}, "dip has shape"),
        (CUBE, {"dip": CUBE_SLOPES[0], "dim": 3}, r"give \(2, 24, 32, 120\)"),
        (NOISY, {"dip": SLOPES * np.nan}, "finite"),
        (NOISY, {"mask": every(2)[1:]}, "mask has shape"),
    ],
)
@pytest.mark.parametrize("function", [smooth, fill])
def test_bad_arguments_are_named(function, data, options, message):
    with pytest.raises(TsingyError, match=message):
        function(data, **options)


def test_on_a_field_stack():
    salt = np.fromfile(data_file("field/salt_stack.bin"), "<f4").reshape(-1, 800)[250:550, 200:700]
    assert decibels(smooth(with_like_noise(salt)), salt) > 7.6
    assert decibels(fill(salt, mask=half_of(300)), salt) > 14
    assert decibels(smooth(salt), salt) > 26
