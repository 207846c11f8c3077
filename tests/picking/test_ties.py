"""Seeds, training picks, neighbouring sections and absent horizons."""

import numpy as np
import pytest

from surveys import SAMPLING, TIME, TRAINING, UNSEEN, model, survey, trained
from tsingy import TsingyError, picking
from tsingy.picking._confidence import _lasting
from tsingy.picking._continuous import Found
from tsingy.picking._cube import tied
from tsingy.picking._evidence import _TIE_TRACES, _kriged
from tsingy.picking._paths import STRIDE

CUBE = survey(*np.linspace(0.3, 0.45, 12))


def pick(sections, **options):
    return picking.pick(sections, model(), **SAMPLING, **options)


def misses(times, truth):
    return np.abs(times - truth) / TIME.d


def test_picks_pass_through_a_seed_and_follow_its_reflector():
    seeds = np.full((3, 80), np.nan)
    seeds[1, 42] = UNSEEN[1][0, 1, 42] + 8 * TIME.d  # a period below the horizon
    found = pick(UNSEEN[0][0], seeds=seeds, fill=True)
    assert (found.times[1, 42], found.confidence[1, 42]) == (pytest.approx(seeds[1, 42]), 1)
    assert misses(found.times[1, 34:50], UNSEEN[1][0, 1, 34:50] + 8 * TIME.d).max() < 2.5
    assert np.mean(misses(found.times, UNSEEN[1][0])[::2] < 2.5) > 0.95


def test_a_trace_that_was_picked_keeps_its_picks_at_any_gain():
    section = UNSEEN[0][0].copy()
    section[41] = 3 * TRAINING[0][1, 41]
    found = pick(section, subsample=True)
    np.testing.assert_allclose(found.times[:, 41], TRAINING[1][1, :, 41], atol=1e-6)
    assert np.flatnonzero((found.confidence == 1).any(axis=0)).tolist() == [41]


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda seeds: seeds + 1, {}, "horizon 1 at .* on trace 0 of section 0.* is outside"),
        (lambda seeds: seeds[:, ::-1], {}, "horizons 1 at .* and 2 at .* cross on trace 0"),
        (lambda seeds: seeds[:1], {}, "seeds are for 1 sections"),
        (lambda seeds: seeds[:, :2], {}, "3 horizons"),
        (lambda seeds: seeds, {"path": "trace"}, "need a continuous path"),
        (lambda seeds: seeds, {"dim": 4}, "dim=4"),
    ],
)
def test_bad_seeds_are_named(change, options, cause):
    with pytest.raises(TsingyError, match=cause):
        pick(UNSEEN[0], seeds=change(UNSEEN[1]), **options)


@pytest.mark.parametrize("kind", ["faded", "muted"])
def test_an_absent_horizon_is_nan_and_spoils_no_other(kind):
    sections = UNSEEN[0].copy()
    lags = (TIME.values - UNSEEN[1][:, 1, 40:, None]) / TIME.d
    noise = np.random.default_rng(0).normal(0, 0.2 * sections.std(), lags.shape)
    sections[:, 40:] = np.where(np.abs(lags) < 7, noise * (kind == "faded"), sections[:, 40:])
    found = pick(sections)
    assert np.isnan(found.times[:, 1, 48:]).mean() > 0.9
    assert not found.confidence[np.isnan(found.times)].any()
    assert np.mean(misses(found.times, UNSEEN[1])[:, 1, :32] < 2.5) > 0.9
    assert np.mean(misses(found.times, UNSEEN[1])[:, ::2] < 2.5) > 0.95
    assert np.isfinite(pick(sections, fill=True).times).all()


def test_one_doubtful_anchor_at_an_end_is_no_absence():
    flags = np.array([[1, 0, 1, 0, 0, 0, 0, 1, 1, 1]], bool)
    assert _lasting(flags).tolist() == [[False] * 8 + [True] * 2]


def test_a_cube_ties_noisy_sections_and_keeps_its_outline():
    cube = CUBE[0] + np.random.default_rng(0).normal(0, CUBE[0].std(), CUBE[0].shape)
    cube[:3, :9], cube[7] = 0, 0
    alone, together = (pick(cube, dim=dim, subsample=True, fill=True).times for dim in (2, 3))
    np.testing.assert_array_equal(np.isnan(together), np.isnan(alone))
    one, other = (
        np.nanmean(misses(np.diff(t, axis=0), np.diff(CUBE[1], axis=0))) for t in (alone, together)
    )
    assert other < 0.9 * one
    assert np.nanmean(misses(together, CUBE[1])) <= np.nanmean(misses(alone, CUBE[1]))


def test_a_seeded_line_draws_its_neighbours_to_its_reflector():
    seeds, lower = np.full(CUBE[1].shape, np.nan), CUBE[1][:, 1] + 8 * TIME.d
    seeds[5, 1] = lower[5]
    found = pick(CUBE[0], dim=3, seeds=seeds, fill=True).times
    np.testing.assert_allclose(found[5, 1], lower[5])
    assert np.mean(misses(found[:, 1], lower) < 2.5) > 0.85
    np.testing.assert_array_equal(
        pick(iter(CUBE[0]), dim=3, seeds=seeds, fill=True, nthreads=2).times, found
    )


def test_the_vote_mends_a_stray_section_and_keeps_a_fault():
    truth = np.broadcast_to(
        (50 + 0.3 * np.arange(30) + 9 * (np.arange(30) > 17))[:, None, None], (30, 1, 5)
    )
    times, ones = truth.copy(), np.ones(truth.shape)
    times[6] += 7
    found = tied(Found(times, 0.9 * ones, ones < 0, 0 * ones), 0.3 * ones, ones)
    np.testing.assert_allclose(found.times, truth, atol=0.02)


def test_inlines_and_crosslines_of_one_cube_train_together():
    picks = np.full(CUBE[1].shape, np.nan)
    picks[1], picks[..., [15, 65]] = CUBE[1][1], CUBE[1][..., [15, 65]]
    found = picking.pick(CUBE[0], trained(CUBE[0], picks), **SAMPLING, dim=3, subsample=True).times
    assert np.nanmax(misses(found, picks)) < 1e-3
    assert np.mean(misses(found, CUBE[1]) < 2.5) > 0.95


def test_kriging_between_neighbours_is_kriging_on_all():
    misfits, places = np.full(60, np.nan), np.arange(60)
    misfits[known := [7, 20, 21, 50]] = 3, -2, 1, 4
    covariance = np.exp(-np.abs(places[:, None] - known) * STRIDE / _TIE_TRACES)
    weights = np.linalg.solve(covariance[known], covariance.T).T
    expected = weights @ misfits[known], 1 - (weights * covariance).sum(axis=1)
    np.testing.assert_allclose(_kriged(misfits), expected, atol=1e-9)
