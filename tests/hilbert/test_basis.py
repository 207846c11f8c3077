import math

import numpy as np
from scipy.special import eval_hermite

from tsingy.hilbert._basis import basis_for, hermite_functions, jacobian
from tsingy.hilbert._paper import _hartley as hartley


def test_the_recurrence_gives_the_closed_form():
    points = np.linspace(-6, 6, 41)
    for n, values in enumerate(hermite_functions(points, 12).T):
        norm = math.sqrt(2**n * math.factorial(n) * math.sqrt(math.pi))
        exact = eval_hermite(n, points) * np.exp(-(points**2) / 2) / norm
        np.testing.assert_allclose(values, exact, atol=1e-12)


def test_high_orders_stay_orthonormal():
    values = hermite_functions(0.04 * np.arange(-1500, 1501), 1500)[:, -20:]
    np.testing.assert_allclose(0.04 * values.T @ values, np.eye(20), atol=1e-9)


def test_they_are_eigenfunctions_of_the_fourier_transform():
    values = hermite_functions(np.fft.fftfreq(128) * np.sqrt(2 * np.pi * 128), 8)
    np.testing.assert_allclose(hartley(values, 0), values * ([1, 1, -1, -1] * 2), atol=1e-10)


def test_a_basis_holds_its_band_and_no_more():
    basis = basis_for(128, 0.25, None, None)
    assert basis.size >= np.pi * 128 * 0.125
    inside, outside = (np.cos(np.pi * band * np.arange(128)) for band in (0.22, 0.4))
    assert np.linalg.lstsq(jacobian(basis), inside)[1] < 1e-5 * inside @ inside
    assert np.linalg.lstsq(jacobian(basis), outside)[1] > 0.8 * outside @ outside
