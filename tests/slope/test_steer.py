"""The steering kernels against NumPy twins."""

import numpy as np

from tsingy.dsp._steer import DISTANCE, VALUE, WEIGHT, predictions
from tsingy.slope._steer import misfits
from tsingy.synthetic._slopes import layers


def steering(traces, slope):
    shape = (traces, 300)
    return np.ones(shape, "f4"), np.full(shape, slope, "f4"), np.ones(traces - 1, "f4")


def test_predictions_are_leaky_stacks():
    panel = np.random.default_rng(0).standard_normal((6, 300)).astype("f4")
    left = predictions(panel, *steering(6, 2.0), 0.5)[0, 5, :, 20:]
    weights = 0.5 ** np.arange(5)
    moved = [np.roll(panel[4 - k], 2 * (k + 1))[20:] for k in range(5)]
    np.testing.assert_allclose(left[VALUE], np.average(moved, 0, weights), atol=1e-5)
    np.testing.assert_allclose(left[WEIGHT], weights.sum(), rtol=1e-5)
    np.testing.assert_allclose(left[DISTANCE], np.average(np.arange(1, 6), 0, weights), rtol=1e-5)


def test_a_fractional_slope_predicts_a_plane_from_both_sides():
    panel = layers(1.37 * np.arange(5), np.zeros(5)).data
    both = predictions(panel, *steering(5, 1.37), 0.5)[:, 2, VALUE, 20:-20]
    np.testing.assert_allclose(both, [panel[2, 20:-20]] * 2, atol=0.02)


def test_the_misfit_over_the_shared_energy_is_the_missing_slope():
    panel = layers(1.05 * np.arange(20), np.zeros(20)).data
    live, slopes, gaps = steering(20, 1.0)
    terms = misfits(panel[None], live[None], slopes[None], gaps, 0.5, 4)[..., 5:-5].sum((1, 2, 3))
    np.testing.assert_allclose([terms[0] / terms[1], terms[1] / terms[2]], [0.05, 1], rtol=0.1)
