"""The least-squares surface, against a dense solution."""

import numpy as np
import pytest

from tsingy.horizon._surface import fit_surface


@pytest.mark.parametrize("shape", [(1, 1), (1, 301), (130, 1), (17, 23)])
def test_it_is_the_least_squares_solution(shape):
    rng = np.random.default_rng(1)
    picks = np.where(rng.random(shape) < 0.02, rng.normal(100, 5, shape), np.nan)
    picks[0, 0], weights = 90, 10 ** rng.uniform(-1, 6, shape)
    steps = [rng.normal(size=np.diff(picks, axis=axis).shape) for axis in (0, 1)]
    links = [10 ** rng.uniform(-2, 1, step.shape) for step in steps]
    unit, known = np.eye(picks.size).reshape(*shape, -1), np.isfinite(picks)
    rows = [unit[known], *(np.diff(unit, axis=axis).reshape(-1, picks.size) for axis in (0, 1))]
    scale = np.sqrt(np.concatenate([weights[known], *map(np.ravel, links)]))
    right = scale * np.concatenate([picks[known], *map(np.ravel, steps)])
    expected = np.linalg.lstsq(scale[:, None] * np.concatenate(rows), right)[0]
    found = fit_surface(picks, weights, steps, links)
    np.testing.assert_allclose(found.ravel(), expected, atol=2e-3)


def test_one_pick_reaches_round_a_hole_but_not_an_island():
    lines, traces = np.mgrid[:90, :120]
    true = 200 + 9 * np.sin(lines / 11) + 0.4 * traces
    true[20:70, 30:40] = true[:, 100] = np.nan
    picks = np.where((lines == 3) & (traces == 5), true, np.nan)
    found = fit_surface(picks, 1.0, [np.diff(true, axis=axis) for axis in (0, 1)], [1.0, 1.0])
    true[:, 100:] = np.nan
    np.testing.assert_allclose(found, true, atol=1e-3)
