import numpy as np
import pytest
import scipy.signal

from support import rms
from tsingy.hilbert._transform import quadrature
from tsingy.synthetic._traces import ricker


@pytest.mark.parametrize("samples", [1, 2, 3, 150, 751])
def test_it_is_the_linear_convolution_with_the_ideal_operator(samples):
    traces = np.random.default_rng(samples).standard_normal((3, samples))
    lags = np.subtract.outer(np.arange(samples), np.arange(samples))
    operator = np.where(lags % 2, 2 / (np.pi * np.where(lags, lags, 1)), 0)
    np.testing.assert_allclose(quadrature(traces), traces @ operator.T, atol=1e-12)


def test_it_agrees_with_scipy_given_ample_padding():
    trace = ricker(0.004 * np.arange(300) - 1.1, 20)
    expected = scipy.signal.hilbert(trace, 1 << 16)[:300].imag
    np.testing.assert_allclose(quadrature(trace[None])[0], expected, atol=1e-7)


def test_two_hertz_at_two_milliseconds_turns_from_cosine_to_sine_at_full_strength():
    time = 0.002 * np.arange(4000)
    window = np.exp(-((time - 4) ** 2))
    result = quadrature((window * np.cos(4 * np.pi * time))[None].astype("f4"))
    assert result.dtype == np.float32
    np.testing.assert_allclose(result[0], window * np.sin(4 * np.pi * time), atol=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_applied_twice_it_changes_the_sign(seed):
    rng = np.random.default_rng(seed)
    time = 0.004 * np.arange(1000)
    trace = sum(rng.normal() * ricker(time - rng.uniform(1.5, 2.5), 25) for _ in range(9))[None]
    assert rms(quadrature(quadrature(trace)) + trace) < 1e-4 * rms(trace)
