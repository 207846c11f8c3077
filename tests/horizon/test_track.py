"""Tracking from seeds, against horizons that are known."""

import numpy as np
import pytest

from tsingy import TsingyError, horizon
from tsingy.horizon import _cube
from tsingy.synthetic import _cube as synthetic
from tsingy.synthetic import faulted_cube, ricker

CUBE, TRUE = faulted_cube((30, 48, 200), horizons=3)


def seeded(true, *places):
    seeds = np.full(true.shape, np.nan)
    for line, trace in places:
        seeds[line, :, trace] = true[line, :, trace]
    return seeds


def share(times, true, within=1):
    return np.mean(np.abs(times - true) <= within)


def clean(*surfaces, samples=120):
    """Ricker wavelets of alternating sign on `surfaces`."""
    lags = [np.arange(samples) - surface[..., None] for surface in surfaces]
    return sum((-0.8) ** k * ricker(lag, 0.1) for k, lag in enumerate(lags))


def test_one_seed_carries_a_horizon_over_faults_of_two_periods():
    seeds = seeded(TRUE, (12, 25))
    times, confidence = horizon.track(CUBE, 1 + 0.004 * seeds, dt=0.004, t0=1, dim=3)
    assert share((times - 1) / 0.004, TRUE) > 0.97
    np.testing.assert_allclose(times[12, :, 25], 1 + 0.004 * TRUE[12, :, 25], rtol=1e-6)
    assert (confidence[12, :, 25] == 1).all()
    assert times.dtype == confidence.dtype == np.float32


def test_a_section_crosses_its_faults_too():
    times, _ = horizon.track(CUBE[:8], seeded(TRUE[:8], *((k, 25) for k in range(8))), dt=1)
    assert share(times, TRUE[:8]) > 0.9


def test_the_review_mends_blocks_behind_gently_dipping_faults(monkeypatch):
    faults = (0.33, 0.25, 0.6, 1.0, 0.6), (0.75, -0.15, 0.4, 0.4, 0.8)
    monkeypatch.setattr(synthetic, "_FAULTS", faults)
    cube, true = faulted_cube((40, 160, 300), seed=5)
    seeds = seeded(true, (20, 85))
    assert share(horizon.track(cube, seeds, dt=1, dim=3).times, true) > 0.85
    monkeypatch.setattr("tsingy.horizon._growth._LEAST_BLOCK", 2)
    assert share(horizon.track(cube, seeds, dt=1, dim=3).times, true) < 0.8


def test_a_cube_read_in_slabs_gives_the_same_horizons(monkeypatch):
    class OnDisk:
        shape, longest = CUBE.shape, 0

        def __getitem__(self, lines):
            self.longest = max(self.longest, lines.stop - lines.start)
            return CUBE[lines]

    monkeypatch.setattr(_cube, "SLAB_SAMPLES", 7 * CUBE[0].size)
    disk = OnDisk()
    assert share(horizon.track(disk, seeded(TRUE, (12, 25)), dt=1, dim=3).times, TRUE) > 0.97
    assert disk.longest == 7


def test_a_ragged_outline_dead_traces_and_a_dead_line_are_nan_and_no_barrier():
    lines, traces = np.mgrid[:30, :48]
    live = (lines + traces > 10) & (np.random.default_rng(0).random((30, 48)) > 0.1)
    live[5:7], live[12, 25] = False, True
    found = horizon.track(CUBE * live[..., None], seeded(TRUE, (12, 25)), dt=1, dim=3)
    times, true = found.times.swapaxes(1, 2), TRUE.swapaxes(1, 2)
    assert np.isnan(times[~live]).all()
    assert not found.confidence.swapaxes(1, 2)[~live].any()
    assert share(times[live], true[live]) > 0.95


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("offset", [0, 2.25])
def test_picks_hold_a_peak_or_a_zero_crossing_while_other_layers_converge(dim, offset):
    lines, traces = np.mgrid[: 1 if dim == 2 else 12, :150]
    top = 50 + 6 * np.sin(traces / 15) + 0.3 * lines
    data = clean(top, top + 14 + 0.2 * traces, top - 35 + 0.13 * traces)
    true = top[:, None] + offset
    times, _ = horizon.track(data, seeded(true, (0, 60)), dt=1, dim=dim)
    assert np.abs(times - true).max() < 0.5


@pytest.mark.parametrize("dim", [2, 3])
def test_horizons_in_noise_pass_through_their_seeds_and_never_cross(dim):
    noise = np.random.default_rng(2).normal(size=(4, 60, 80))
    true = np.array([44.0, 38, 41])[:, None] + np.linspace(0, 9, 60) + np.zeros((4, 1, 1))
    seeds = seeded(true, *((line, trace) for line in range(4) for trace in (5, 50)))
    times, confidence = horizon.track(noise, seeds, dt=1, dim=dim)
    assert not (np.diff(times[:, [1, 2, 0]], axis=1) < 0).any()
    np.testing.assert_array_equal(times[..., [5, 50]], true[..., [5, 50]])
    assert np.median(confidence) < 0.5


@pytest.mark.parametrize("dim", [2, 3])
def test_confidence_falls_beyond_a_zone_of_noise_until_it_is_seeded(dim):
    top = 50 + np.zeros((1 if dim == 2 else 6, 120))
    data, true = clean(top, top + 13, top - 22), top[:, None]
    data[:, 50:70] = np.random.default_rng(0).normal(size=data[:, 50:70].shape)
    one = horizon.track(data, seeded(true, (0, 10)), dt=1, dim=dim).confidence
    two = horizon.track(data, seeded(true, (0, 10), (0, 100)), dt=1, dim=dim).confidence
    assert one[..., :40].min() > 0.9 > 0.6 > one[..., 80:].max()
    assert two[..., 80:].min() > 0.9


@pytest.mark.parametrize("dim", [2, 3])
def test_threads_and_the_amplitude_unit_change_nothing(dim):
    seeds = seeded(TRUE[:3], (0, 25), (1, 25), (2, 25))
    expected = horizon.track(CUBE[:3], seeds, dt=1, dim=dim).times
    for scale in (2.0**-80, 2.0**80):
        found = horizon.track(CUBE[:3] * np.float32(scale), seeds, dt=1, dim=dim, nthreads=2)
        np.testing.assert_array_equal(found.times, expected)


def test_a_horizon_that_leaves_the_data_is_nan():
    top = 90 + 0.5 * np.arange(100.0)[None]
    data = clean(top, top - 15, top - 37)
    times = horizon.track(data, seeded(top[:, None], (0, 5)), dt=1).times[0, 0]
    assert share(times[:50], top[0, :50]) == 1
    assert np.isnan(times[70:]).all()


def test_bad_seeds_are_named():
    def refusal(seeds, data=CUBE):
        with pytest.raises(TsingyError) as caught:
            horizon.track(data, seeds, dt=1, dim=3, names="ABC", lines=100 + np.arange(30))
        return str(caught.value)

    seeds = seeded(TRUE, (2, 5), (20, 40))
    assert "A at line 102, trace 5, time 250 is outside" in refusal(np.where(seeds > 0, 250, seeds))
    assert "is on a dead trace" in refusal(seeds, CUBE * (np.arange(48) != 40)[:, None])
    assert "(30, horizons, 48)" in refusal(seeds[0])
    seeds[20, :2, 40] = seeds[20, 1::-1, 40]
    assert "A above horizon B at line 102, trace 5, but below it at line 120" in refusal(seeds)


@pytest.mark.parametrize("dim", [2, 3])
def test_seeds_on_different_reflectors_draw_one_warning(dim):
    top = 50 + np.zeros((1 if dim == 2 else 4, 60))
    seeds = seeded(top[:, None], (0, 10), (0, 40))
    seeds[0, 0, 40] = 80
    with pytest.warns(UserWarning, match="trace 10, time 50 .* trace 40, time 80 seem") as caught:
        horizon.track(clean(top, top + 13, top + 30), seeds, dt=1, dim=dim)
    assert len(caught) == 1


def test_a_seed_beyond_another_horizon_draws_one_warning():
    top = 30 + np.zeros((4, 60))
    seeds = np.full((4, 2, 60), np.nan)
    seeds[0, 0, 3], seeds[1, 0, 20], seeds[3, 0, 58], seeds[2, 1, 9] = 30, 30, 90, 55
    with pytest.warns(UserWarning, match="horizon 1 at line 3, trace 58, time 90") as caught:
        times, _ = horizon.track(clean(top, top + 25, top + 60), seeds, dt=1, dim=3)
    assert len(caught) == 1
    assert np.ptp(np.sign(times[:, 1] - times[:, 0])) < 2


def test_sections_without_seeds_are_nan_and_say_so():
    with pytest.warns(UserWarning, match="3 of the 6 horizons .* dim=3"):
        times, _ = horizon.track(CUBE[:2], seeded(TRUE[:2], (0, 25)), dt=1)
    assert np.isfinite(times[0]).all()
    assert np.isnan(times[1]).all()
