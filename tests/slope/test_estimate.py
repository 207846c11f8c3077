import numpy as np
import pytest

from tsingy import TsingyError
from tsingy.slope import correlation, local_slope
from tsingy.slope._estimate import METHODS
from tsingy.synthetic._slopes import cmp_gather, folds, layers, with_noise

GATHER = cmp_gather()


def plane(slope, traces=60):
    return layers(slope * np.arange(traces), np.full(traces, slope))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_right_on_clean_data(method):
    assert GATHER.error(local_slope(GATHER.data, method=method)) < 0.007


@pytest.mark.parametrize(("decibels", "most"), [(0, 0.01), (-5, 0.016)])
def test_the_default_withstands_noise(decibels, most):
    assert GATHER.error(local_slope(with_noise(GATHER.data, decibels, seed=1))) < most


def test_it_follows_tight_folds_in_noise():
    model = folds()
    assert model.error(local_slope(with_noise(model.data, 0, seed=1), rect1=5, rect2=5)) < 0.12


def test_noise_pulls_the_papers_methods_as_theory_says_and_not_the_default():
    noisy = with_noise(plane(0.5).data, 0)
    means = {method: local_slope(noisy, method=method).mean() for method in METHODS}
    assert means["fourier"] < means["hilbert"] < 0.4
    assert means["hc"] > 0.55
    assert means["tls"] == pytest.approx(0.5, abs=0.005)


@pytest.mark.parametrize("slope", [0.0, -2.0, 4.5, -8.0])
def test_planes_are_right_to_the_edges_and_beyond_aliasing(slope):
    """25 Hz aliases at 5 samples per trace."""
    errors = np.abs(local_slope(plane(slope).data) - slope)
    assert errors.mean() < 0.005
    assert errors.max() < 0.12


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("damage", ["dead", "alternate", "nan", "mute", "masked"])
def test_holes_do_not_bend_slopes(damage, method):
    data, mask = plane(0.8).data, np.ones(60)
    if damage == "dead":
        data[[0, 7, 8, 21, 30, 31, 32, 33, 34, 50]] = 0
    elif damage == "alternate":
        data[10:50:2] = 0
    elif damage == "nan":
        data[np.random.default_rng(0).random(data.shape) < 0.01] = np.nan
    elif damage == "mute":
        data[np.arange(300) < 200 - 3 * np.arange(60)[:, None]] = 0
    else:
        data[20:24], mask[20:24] = 1e6, 0
    assert np.abs(local_slope(data, mask=mask, method=method) - 0.8).mean() < 0.02


def test_a_recorders_offset_does_not_bend_slopes():
    assert GATHER.error(local_slope(with_noise(GATHER.data, 10) + 5)) < 0.007


def test_uneven_gains_and_a_noisy_channel_do_not_bend_slopes():
    rng = np.random.default_rng(0)
    data = plane(1.2).data * rng.uniform(0.3, 3, (60, 1))
    data[25] = 1000 * rng.standard_normal(300)
    assert np.abs(local_slope(data) - 1.2).mean() < 0.03


def test_quiet_zones_are_filled_smoothly_and_within_the_events_range():
    slopes = local_slope(with_noise(GATHER.data, 0))[:, 400:]
    assert -0.3 < slopes.min() < slopes.max() < 0.9
    assert np.abs(np.diff(slopes)).max() < 0.06


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("scale", [1e-30, 7e25])
def test_the_amplitude_unit_changes_nothing(scale, method):
    noisy = with_noise(plane(1.0, 30).data, 5)
    expected = local_slope(noisy, method=method)
    np.testing.assert_allclose(local_slope(noisy * scale, method=method), expected, atol=0.002)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", [(2, 4), (2, 200), (3, 17), (40, 5)])
def test_tiny_panels_and_any_radius_give_finite_slopes(shape, method):
    noise = np.random.default_rng(0).standard_normal(shape)
    for radius in (1, 500):
        assert np.isfinite(local_slope(noise, method=method, rect1=radius, rect2=radius)).all()
    assert not local_slope(np.zeros(shape), method=method).any()


def test_two_traces_are_enough():
    assert np.median(local_slope(plane(0.7, 2).data)) == pytest.approx(0.7, abs=0.02)


def test_the_correlation_is_1_on_a_dipping_plane_and_low_on_noise():
    assert correlation(plane(1.0).data)[:, 15:-15].min() > 0.99
    assert correlation(np.random.default_rng(0).standard_normal((60, 300))).mean() < 0.1


@pytest.mark.parametrize("method", ["tls", "hilbert", "pwd"])
def test_a_volume_gets_both_slopes(method):
    delays = 0.6 * np.arange(24) - 1.1 * np.arange(20)[:, None]
    volume = layers(delays, delays, samples=120).data
    inline, crossline = local_slope(volume, dim=3, rect2=4, method=method)
    assert np.abs(inline - 0.6).mean() < 0.015
    assert np.abs(crossline + 1.1).mean() < 0.015


@pytest.mark.parametrize(
    ("shape", "options", "cause"),
    [
        ((50,), {}, "axis 2 has length 1"),
        ((9, 50), {"dim": 3}, "axis 3 has length 1"),
        ((9, 50), {"rect1": 0}, "whole numbers"),
        ((9, 50), {"method": "radon"}, "unknown"),
    ],
)
def test_bad_arguments_are_named(shape, options, cause):
    with pytest.raises(TsingyError, match=cause):
        local_slope(np.ones(shape), **options)


def test_slopes_under_a_mute_are_those_around_it():
    for seed in range(5):
        model = layers(0.8 * np.arange(60), np.full(60, 0.8), seed=seed)
        data = with_noise(model.data, 20, seed)
        data[np.arange(300) < 200 - 3 * np.arange(60)[:, None]] = 0
        assert model.error(local_slope(data)) < 0.011


def test_precision_follows_the_input_and_threads_change_nothing():
    panels = with_noise(np.array([plane(0.5, 20).data] * 3), 5)
    single, double = local_slope(panels), local_slope(panels.astype(float), nthreads=2)
    assert (single.dtype, double.dtype) == (np.float32, np.float64)
    np.testing.assert_array_equal(single, double)


def test_missing_samples_are_reported_once():
    with pytest.warns(UserWarning, match="bridged 600 missing") as caught:
        local_slope([plane(0.5, 20).data] * 2, mask=[np.arange(20) != 7] * 2)
    assert len(caught) == 1
