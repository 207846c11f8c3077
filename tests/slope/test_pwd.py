import numpy as np
import pytest

from tsingy.slope import local_slope
from tsingy.slope._pwd import allpass
from tsingy.synthetic._slopes import cmp_gather


@pytest.mark.parametrize("p", [-1.3, 0.0, 0.4])
def test_the_three_point_filter_is_equation_17(p):
    expected = [(1 - p) * (2 - p) / 12, (2 + p) * (2 - p) / 6, (1 + p) * (2 + p) / 12]
    np.testing.assert_allclose([np.polyval(tap, p) for tap in allpass(1)], expected)


def test_the_five_point_filter_is_a_delay():
    response = np.exp(0.8j * np.arange(-2, 3)) @ [np.polyval(tap, 1.7) for tap in allpass(2)]
    assert np.angle(response / response.conjugate()) == pytest.approx(0.8 * 1.7, abs=1e-5)


def test_the_three_point_filter_finds_the_slopes():
    gather = cmp_gather()
    assert gather.error(local_slope(gather.data, method="pwd", order=1)) < 0.007
