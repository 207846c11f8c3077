"""The published methods, against their equations written out with dense matrices."""

import numpy as np
import pytest

from support import rms
from tsingy import TsingyError
from tsingy.dsp._smooth import smoothed
from tsingy.slope import anmo, inverse_anmo, local_slope, slope_and_correlation
from tsingy.synthetic._slopes import DT, cmp_gather, layers, residual_moveout, with_noise

OFFSETS = 10.0 * np.arange(201)
PANEL = with_noise(layers(0.7 * np.arange(12), np.zeros(12), samples=32).data, 10) + 0.5
SHAPER = smoothed(np.eye(12 * 32).reshape(-1, 12, 32), (3, 4)).reshape(12 * 32, -1)


def pair(riesz):
    k, w = 2 * np.pi * np.fft.fftfreq(20)[:, None], 2 * np.pi * np.fft.rfftfreq(64)
    plane = 1j * np.fft.rfft2(PANEL, (20, 64)) / (np.hypot(k, w) + 1e-30 if riesz else 1)
    return (np.fft.irfft2(plane * part)[:12, :32].ravel() for part in (k, w))


def ratio(above, below):
    matrix = np.eye(below.size) + SHAPER * (below / below.mean() - 1)
    return np.linalg.solve(matrix, SHAPER @ above / below.mean())


@pytest.mark.parametrize(("method", "riesz"), [("fourier", False), ("hilbert", True)])
def test_the_plain_least_squares_are_equation_6(method, riesz):
    x, t = pair(riesz)
    found = local_slope(PANEL, method=method, plain=True, rect1=4, rect2=3)
    np.testing.assert_allclose(found.ravel(), ratio(-x * t, t * t), atol=1e-4)


@pytest.mark.parametrize("options", [{"method": "paper"}, {"method": "hc", "plain": True}])
def test_the_papers_method_is_equations_13_and_7(options):
    x, t = pair(True)
    slopes, fit = slope_and_correlation(PANEL, rect1=4, rect2=3, **options)
    expected = np.sign(ratio(-x * t, t * t)) * np.sqrt(ratio(x * x, t * t))
    np.testing.assert_allclose(slopes.ravel(), expected, atol=1e-4)
    squares = (SHAPER @ (x * t)) ** 2 / (SHAPER @ x**2) / (SHAPER @ t**2)
    np.testing.assert_allclose(fit.ravel() ** 2, squares, atol=1e-4)


@pytest.mark.parametrize(
    ("method", "most"), [("fourier", 0.02), ("hilbert", 0.03), ("hc", 0.065), ("pwd", 0.003)]
)
def test_plain_slopes_of_the_clean_gather(method, most):
    model = cmp_gather()
    assert model.error(local_slope(model.data, method=method, plain=True)) < most


def test_tls_has_no_plain_form():
    with pytest.raises(TsingyError, match="tls is none"):
        local_slope(PANEL, plain=True)


def test_the_papers_nmo_flattens_with_good_slopes_and_has_an_inverse():
    model = cmp_gather()
    dip = local_slope(model.data)
    flat = anmo(model.data, OFFSETS, dt=DT, dip=dip, method="paper").flat
    assert residual_moveout(flat) < 0.1
    back = inverse_anmo(flat, OFFSETS, dip, dt=DT, method="paper")
    assert rms(back - model.data) < 0.05 * rms(model.data)


def test_the_papers_nmo_averages_samples_that_meet():
    time = np.arange(200.0)
    gather, dip = np.array([np.where(time < 100, 1.0, 3.0)] * 2), np.zeros((2, 200))
    dip[1, 100:] = (time**2 - (time - 60) ** 2)[100:] / time[100:]  # so that t0 = t - 60
    flat = anmo(gather, [0, 1], dt=DT, dip=dip, method="paper", outputs=()).flat[1]
    for part, expected in [(np.s_[5:35], 1), (np.s_[45:95], 2), (np.s_[105:135], 3)]:
        np.testing.assert_allclose(flat[part], expected, atol=0.06)
    assert not flat[141:].any()


def test_the_papers_nmo_takes_the_papers_slopes():
    gather = with_noise(cmp_gather(OFFSETS[:40], 300).data, 10)
    found = anmo(gather, OFFSETS[:40], dt=DT, method="paper")
    np.testing.assert_allclose(found.slope, local_slope(gather, method="paper"), atol=1e-6)
