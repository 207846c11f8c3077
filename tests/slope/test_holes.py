import numpy as np

from tsingy.dsp._smooth import triangle
from tsingy.slope._holes import background, filled, filling_division


def test_filling_keeps_what_is_trusted_and_passes_between():
    values = np.full((1, 4, 200), 99, "f4")
    values[..., :20], values[..., -20:] = 1, 3
    result = filled(values, (values < 99).astype("f4"), (1, 5, 5))
    np.testing.assert_allclose(result[values < 99], values[values < 99], atol=1e-5)
    assert np.diff(result).min() > -1e-3


def test_the_filling_division_solves_the_shaping_equation():
    rng = np.random.default_rng(0)
    numerator, denominator = rng.uniform(0, 2, (2, 1, 12, 40)).astype("f4")
    quotient = filling_division(numerator, denominator, (1, 3, 4))
    ones = np.ones_like(numerator)
    start = background(numerator, ones, (1, 3, 4)) / background(denominator, ones, (1, 3, 4))
    step = quotient - start + (numerator - denominator * quotient) / denominator.mean()
    np.testing.assert_allclose(start + triangle(triangle(step, 3, 1), 4), quotient, atol=1e-4)
