import numpy as np
import pytest
import scipy.linalg

from tsingy.dsp._autoregression import ORDER, autocorrelations, extend, whiteners


@pytest.mark.parametrize("length", [40, 120])
def test_the_autocorrelation_is_that_of_the_tapered_frame(length):
    samples, taper = np.random.default_rng(0).standard_normal(140), np.hanning(120)
    tapered = samples[5 : 5 + length] * (taper if length == 120 else taper[1::3])
    expected = np.correlate(tapered, tapered, "full")[length - 1 : length + 6]
    found = autocorrelations(samples, np.array([[0, 120], [5, length]]), taper, 6)
    np.testing.assert_allclose(found[1], expected, atol=1e-12)


def test_the_filters_of_every_order_solve_the_yule_walker_equations():
    lags = 0.9 ** np.arange(7) * np.cos(0.6 * np.arange(7))
    filters, silent = whiteners(np.array([5 * lags, 0 * lags]), 0.01)
    lags[0] += 0.01
    for order in range(1, 7):
        predictor = scipy.linalg.solve_toeplitz(lags[:order], lags[1 : order + 1])
        deviation = np.sqrt(lags[0] - predictor @ lags[1 : order + 1])
        expected = np.r_[1, -predictor, np.zeros(6 - order)] / deviation
        np.testing.assert_allclose(filters[order], expected, atol=1e-10)
    np.testing.assert_allclose(silent[-1], np.eye(7)[0] / np.sqrt(1.01))


def predicted(known, count):
    """Burg's recursion, and a fading prediction."""
    forward, backward, taps = known, known, np.ones(1)
    for _ in range(min(ORDER, known.size // 3)):
        forward, backward = forward[1:], backward[:-1]
        reflection = -2 * forward @ backward / (forward @ forward + backward @ backward)
        forward, backward = forward + reflection * backward, backward + reflection * forward
        taps = np.r_[taps, 0] + reflection * np.r_[0, taps[::-1]]
    line = list(known)
    for _ in range(count):
        line.append(-taps[1:] @ line[: -taps.size : -1])
    gone = np.arange(1, count + 1) / (count + 1)
    return line[-count:] * (1 - 10 * gone**3 + 15 * gone**4 - 6 * gone**5)


def test_extension_is_its_numpy_twins():
    live = np.isin(np.arange(200), [*range(40, 140), *range(150, 170)])
    trace = np.random.default_rng(1).standard_normal(200).cumsum() * live
    expected = trace.copy()
    expected[10:40] = predicted(trace[99:39:-1], 30)[::-1]
    expected[140:150] = predicted(trace[80:140], 10) + predicted(trace[169:149:-1], 10)[::-1]
    expected[170:] = predicted(trace[150:170], 30)
    extend(trace[None], live[None], 30)
    np.testing.assert_allclose(trace, expected, atol=1e-9)
