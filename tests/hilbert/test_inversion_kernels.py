"""The banded kernels against dense NumPy algebra."""

import numpy as np
import pytest
import scipy.linalg

from tsingy.dsp._autoregression import ORDER
from tsingy.hilbert._inversion_kernels import BAND, Run, q_entry, score, solve, whiten
from tsingy.hilbert._prior import autocorrelation, frames_of, prior_of

CORRELATION = 0.9 ** np.arange(ORDER + 1) * np.cos(0.6 * np.arange(ORDER + 1))
PRIOR = prior_of(CORRELATION, 0.01)


def run_of(length):
    return Run(*np.zeros((9, length)), np.empty((length, BAND)), PRIOR.products, np.zeros(BAND))


def dense_precision(length):
    """The inverse covariance of the autoregression, from its Yule-Walker extension."""
    lags = list(CORRELATION + 0.01 * np.eye(ORDER + 1)[0])
    predictor = scipy.linalg.solve_toeplitz(lags[:-1], lags[1:])
    while len(lags) < length:
        lags.append(predictor @ lags[: -ORDER - 1 : -1])
    return np.linalg.inv(scipy.linalg.toeplitz(lags))


@pytest.mark.parametrize("length", [ORDER + 1, 25, 70])
def test_the_precision_is_the_inverse_covariance_right_to_the_ends(length):
    entries = np.vectorize(lambda i, j: q_entry(PRIOR.products, length, i, j))
    np.testing.assert_allclose(
        entries(*np.indices((length, length))), dense_precision(length), atol=1e-9
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_solution_and_the_left_out_residuals_are_the_dense_ones(seed):
    rng, length = np.random.default_rng(seed), 90
    data, data_precision = rng.standard_normal(length), rng.choice([0.0, 2.0], length)
    outliers = np.flatnonzero(rng.random(length) < 0.2)
    sound = np.setdiff1d(np.arange(length), outliers)
    dense = dense_precision(length)
    row = dense[45, 45 - ORDER : 46 + ORDER]
    run = run_of(length)._replace(data=data, data_precision=data_precision, row=row)
    signal, covariance = run.signal, run.covariance
    solve(run, outliers, covariance.copy())
    posterior = np.linalg.inv(dense[np.ix_(outliers, outliers)] + np.diag(data_precision[outliers]))
    links = dense[np.ix_(outliers, sound)]
    expected = posterior @ ((data_precision * data)[outliers] - links @ data[sound])
    np.testing.assert_allclose(signal[outliers], expected, atol=1e-8)
    np.testing.assert_allclose(covariance[: outliers.size, 0], np.diag(posterior), atol=1e-8)

    whiten(run, PRIOR.whiteners, np.empty(length + ORDER))
    np.testing.assert_allclose(run.gradient, dense @ signal, atol=1e-8)
    score(run, outliers)
    beside = np.abs(np.subtract.outer(sound, outliers)).min(axis=1) <= 3
    exact = np.diag(dense)[sound] - np.diag(links.T @ posterior @ links)
    np.testing.assert_allclose(run.precision[sound][beside], exact[beside], rtol=1e-7)


def test_the_autocorrelation_is_that_of_the_tapered_frame():
    samples = np.random.default_rng(0).standard_normal(140)
    hann = np.sin(np.pi * (np.arange(128) + 0.5) / 128) ** 2
    for length in (50, 128):
        tapered = (
            samples[5 : 5 + length] * hann[((np.arange(length) + 0.5) * 128 // length).astype(int)]
        )
        expected = np.correlate(tapered, tapered, "full")[length - 1 : length + ORDER]
        found = autocorrelation(samples, frames_of(np.array([[5, length]])))
        np.testing.assert_allclose(found, expected / expected[0], atol=1e-12)


def test_frames_cover_their_runs_and_stay_inside():
    frames = frames_of(np.array([[10, 300], [400, 40]]))
    assert frames.tolist() == [[10, 128], [67, 128], [124, 128], [182, 128], [400, 40]]
