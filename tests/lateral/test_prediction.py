import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tsingy.lateral._erratic import suspect_lines
from tsingy.lateral._levels import continuing, median, usual
from tsingy.lateral._prediction import BLOCK, Chain, learnt_chain, pair_sums, predicted
from tsingy.lateral._slices import Slicing, dominant_period
from tsingy.synthetic._slopes import layers

RNG = np.random.default_rng(0)
SLICES = RNG.standard_normal((14, 2, 6), "f4").view("c8")


@pytest.mark.parametrize(("samples", "length"), [(100, 16), (33, 18), (500, 44.7)])
def test_slices_add_up_to_the_traces(samples, length):
    panel, slicing = RNG.standard_normal((3, samples)), Slicing(samples, length)
    assert_allclose(slicing.join(slicing.split(panel)), panel, atol=1e-5)
    assert_allclose(slicing.spread(np.ones((3, slicing.frames))), 1, atol=1e-6)


def test_noisy_traces_do_not_move_the_period():
    panel = np.sin(2 * np.pi * np.arange(400) / 12 + RNG.random((20, 1)))
    panel[::4] += 50 * RNG.standard_normal((5, 400))
    assert dominant_period(panel) == pytest.approx(12, rel=0.02)


def test_pair_sums_match_their_twin():
    trust = RNG.random(SLICES.shape, "f4")
    here, last, weights = SLICES[1:], SLICES[:-1], trust[1:] * trust[:-1]
    products = here * last.conj()
    terms = weights * [
        np.ones(here.shape),
        (abs(here) ** 2 + abs(last) ** 2) / 2,
        products.real,
        products.imag,
    ]
    expected = np.add.reduceat(
        np.pad(terms, [(0, 0), (1, 0), (0, 0), (0, 0)]), range(0, 14, BLOCK), 1
    )
    assert_allclose(pair_sums(SLICES, trust), expected, atol=1e-5)


def test_the_kalman_filter_equals_kriging_from_all_other_traces():
    turn, noise = 0.9 * np.exp(2j), RNG.exponential(1, SLICES.shape).astype("f4")
    noise[5] = 1e12
    chain = Chain(np.full(SLICES.shape, turn, "c8"), np.full(SLICES.shape, 3, "f4"))
    found = predicted(SLICES, noise, chain)
    lags = np.subtract.outer(np.arange(14), np.arange(14))
    covariance = 3 * 0.9 ** abs(lags) * np.exp(2j * lags)
    for x in range(14):
        rest = np.arange(14) != x
        known = covariance[rest][:, rest] + np.diag(noise[rest, 1, 2])
        weights = covariance[x, rest] @ np.linalg.inv(known)
        assert found.mean[x, 1, 2] == pytest.approx(weights @ SLICES[rest, 1, 2], abs=1e-4)
        assert found.variance[x, 1, 2] == pytest.approx(3 - weights @ covariance[rest, x], abs=1e-4)


def test_an_aliased_plane_wave_is_learnt():
    slices = np.exp(-4j * np.arange(30)).astype("c8").reshape(-1, 1, 1)
    chain = learnt_chain(pair_sums(slices, np.ones(slices.shape, "f4")), (12, 1, 1))
    assert_allclose(chain.turn, np.exp(-4j), atol=1e-5)


def test_the_running_median_matches_its_twin():
    powers = RNG.random((43, 2, 5), "f4")
    starts = np.clip(np.arange(43) // 5 * 5 - 8, 0, 22)
    assert_array_equal(usual(powers), [np.sort(powers[k : k + 21], axis=0)[9] for k in starts])


def test_a_steep_event_continues_and_a_burst_does_not():
    powers = np.ones((20, 30), "f4")
    powers[np.arange(20), 2 + np.arange(20)] = 50
    expected = powers.copy()
    powers[3:7, 20] = 99
    assert_array_equal(continuing(powers, 9), expected)


def test_paths_and_medians_equal_their_twins():
    powers = np.random.default_rng(0).random((7, 6), "f4")
    expected = np.zeros_like(powers)
    for first, frame, *moves in itertools.product(range(4), range(6), *[(-1, 0, 1)] * 3):
        path = first + np.arange(4), np.cumsum([frame, *moves])
        if path[1].min() >= 0 and path[1].max() < 6:
            expected[path] = np.maximum(expected[path], powers[path].min())
    assert_array_equal(continuing(powers, 4), expected)
    assert_array_equal(median(powers), np.median(powers, axis=0))


def test_lines_screened_together_are_judged_apart():
    volume = np.array([layers(0.5 * np.arange(40), np.zeros(40), seed=k).data for k in range(4)])
    volume[2] *= 30
    volume[1, -1, 100:130] += 12 * np.sin(np.arange(30))  # a burst, beside the louder line
    volume[3, 5::6] = 0
    assert suspect_lines(volume / 100).tolist() == [False, True, False, False]
