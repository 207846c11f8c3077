import numpy as np
import pytest
import scipy.ndimage

from tsingy.dsp._smooth import triangle


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("radius", [1, 2, 5, 7, 16])
def test_it_is_the_convolution_with_a_triangle(radius, axis):
    values = np.random.default_rng(radius).standard_normal((20, 30))
    weights = (radius - np.abs(np.arange(1 - radius, radius))) / radius**2
    expected = scipy.ndimage.convolve1d(values, weights, axis)
    np.testing.assert_allclose(triangle(values, radius, axis), expected, atol=1e-12)


def test_a_loud_sample_does_not_drown_far_ones():
    values = np.ones(100, "f4")
    values[10] = 1e20
    np.testing.assert_allclose(triangle(values, 5)[20:], 1)
