import numpy as np
import pytest

from tsingy.hilbert._steiner import dihesion, invert

ONE = np.ones((1, 1))


def settled(residuals, live=True, floor=1e-6):
    return dihesion(residuals[None], np.atleast_2d(live), floor * ONE, 60, 3 * ONE).item()


def test_the_dihesion_of_cauchy_noise_is_its_scale():
    residuals = 0.2 * np.random.default_rng(0).standard_cauchy(20_000)
    assert settled(residuals) == pytest.approx(0.2, rel=0.05)


def test_zeros_do_not_collapse_it():
    residuals = np.random.default_rng(1).standard_normal(5000) * (np.arange(5000) % 2)
    assert settled(residuals, floor=0.1) == pytest.approx(0.1)
    assert settled(residuals, live=residuals != 0) == pytest.approx(0.925, rel=0.1)


def test_a_line_is_fitted_through_outliers():
    design = np.column_stack([np.ones(41), np.linspace(-1, 1, 41)])
    data = design @ [2, -3] + 10 * (np.arange(41) % 8 == 3)
    found, weights = invert(design, data[None], np.ones((1, 41), bool), 0.01 * ONE, 0 * ONE, None)
    np.testing.assert_allclose(found[0], [2, -3], atol=0.01)
    np.testing.assert_array_equal(weights[0] < 0.5, np.arange(41) % 8 == 3)
