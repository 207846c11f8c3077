import numpy as np
import pytest

from tsingy.dsp._smooth import triangle
from tsingy.slope._window import filled, windowed


@pytest.mark.parametrize("radii", [(1, 1, 1), (1, 4, 7), (3, 9, 2)])
def test_the_kernel_equals_numpy_triangles(radii):
    volume = np.random.default_rng(0).standard_normal((4, 9, 50)).astype("f4")
    expected = triangle(triangle(triangle(volume, radii[0], 0), radii[1], 1), radii[2], 2)
    np.testing.assert_allclose(windowed(volume, radii), expected, atol=1e-6)


def test_filling_keeps_what_is_trusted_and_passes_between():
    values = np.full((1, 4, 200), 99, "f4")
    values[..., :20], values[..., -20:] = 1, 3
    result = filled(values, (values < 99).astype("f4"), (1, 5, 5))
    np.testing.assert_allclose(result[values < 99], values[values < 99], atol=1e-5)
    assert np.diff(result).min() > -1e-3
