import numpy as np
import pytest
import scipy.ndimage

from tsingy.dsp._smooth import smoothed, triangle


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


@pytest.mark.parametrize("kind", ["f4", "f8", "c8"])
@pytest.mark.parametrize("radius", [2.5, 40, 65, 128, 1000])
def test_any_radius_and_precision_equal_the_numpy_twin(radius, kind):
    parts = np.random.default_rng(0).standard_normal((2, 3, 90, 2))
    values = (parts[0] + 1j * parts[1] if kind == "c8" else parts[0]).astype(kind)
    reach = int(np.ceil(radius)) - 1
    weights = radius - np.abs(np.arange(-reach, reach + 1))
    padded = np.pad(values, [(0, 0), (reach, reach), (0, 0)], "symmetric")
    expected = np.apply_along_axis(np.convolve, 1, padded, weights / weights.sum(), "valid")
    for found in triangle(values, radius, 1), triangle(values.mT, radius).mT:
        assert found.dtype == kind
        np.testing.assert_allclose(found, expected, atol=10 * np.finfo(kind).eps)


def test_a_nan_spreads_no_farther_than_the_triangle():
    assert np.isnan(triangle(np.where(np.arange(30) == 15, np.nan, 1), 3)).sum() == 5


@pytest.mark.parametrize("radii", [(1, 1, 1), (1, 4, 7), (3, 9, 2)])
def test_a_volume_is_smoothed_along_each_axis(radii):
    volume = np.random.default_rng(0).standard_normal((4, 9, 50)).astype("f4")
    expected = triangle(triangle(triangle(volume, radii[0], 0), radii[1], 1), radii[2], 2)
    np.testing.assert_allclose(smoothed(volume, radii), expected, atol=1e-6)
