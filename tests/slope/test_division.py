import numpy as np

from tsingy.dsp._smooth import triangle
from tsingy.slope._division import divide
from tsingy.slope._window import background


def test_it_solves_the_shaping_equation():
    rng = np.random.default_rng(0)
    numerator, denominator = rng.uniform(0, 2, (2, 1, 12, 40)).astype("f4")
    quotient = divide(numerator, denominator, (1, 3, 4))
    ones = np.ones_like(numerator)
    start = background(numerator, ones, (1, 3, 4)) / background(denominator, ones, (1, 3, 4))
    step = quotient - start + (numerator - denominator * quotient) / denominator.mean()
    np.testing.assert_allclose(start + triangle(triangle(step, 3, 1), 4), quotient, atol=1e-4)
