"""A round of the compiled reweighting against its twin in dense NumPy algebra."""

import numpy as np
import pytest
import scipy.linalg
import scipy.stats

from tsingy.hilbert._prior import autocorrelation, frames_of, prior_of
from tsingy.hilbert._reweight_kernels import reweight
from tsingy.hilbert._weight_kernels import OutlierModel
from tsingy.synthetic._traces import reflections

N = 240
INDEX = np.arange(N)
MODEL = OutlierModel(0.05, 1.0, 0.5, 0.2, 3.0)


def whitening_matrix(prior):
    lags = INDEX[:, None] - INDEX
    taps = prior.whiteners[np.minimum(INDEX, 16)[:, None], np.clip(lags, 0, 16)]
    return np.where((lags >= 0) & (lags <= 16), taps, 0)


def solved(q, data, weights, data_precision):
    """The signal, and its covariance."""
    bad, signal, covariance = weights < 1, data * (weights == 1), np.zeros((N, N))
    covariance[np.ix_(bad, bad)] = np.linalg.inv((q + np.diag(data_precision))[np.ix_(bad, bad)])
    return signal + covariance @ (data_precision * data - q @ signal), covariance


def twin_round(a, data, transients, weights):
    q, new = a.T @ a, weights.copy()
    data_precision = np.zeros(N)
    signal, covariance = solved(q, data, weights, data_precision)
    gradient = q @ signal
    energies, counts = (values.reshape(-1, 8).sum(1) for values in ((a @ signal) ** 2, weights))

    def scale(i, share, excesses):
        sides = slice(max(0, i // 8 - 4), i // 8), slice(i // 8, i // 8 + 5)
        sums = np.array([energies[side].sum() for side in sides]) - [0, share]
        numbers = np.array([counts[side].sum() for side in sides]) - [0, 1]
        local = max(sums.sum() / numbers.sum(), 0.75 * max(sums / np.maximum(numbers, 16)))
        rest = gradient - q[:, i : i + len(excesses)] @ excesses
        near = np.maximum(9 - abs(INDEX - i), 0) * (i != INDEX)
        return max(local, MODEL.misfit_guard * near @ rest**2 / (near @ q.diagonal()))

    def weight(i, residual, variance):
        if abs(data[i]) < 0.7 * abs(data[i] - residual):
            variance *= MODEL.onset_guard
        variance += min((MODEL.transient_guard * transients[i]) ** 2, 50 * variance)
        bad = MODEL.rate * scipy.stats.cauchy.pdf(residual, 0, max(MODEL.size, 3 * variance**0.5))
        student = scipy.stats.t(40).pdf([residual / variance**0.5, 0])
        good = (1 - MODEL.rate) * student[0] / student[1] / np.sqrt(2 * np.pi * variance)
        return (good + bad * variance / (variance + residual**2)) / (good + bad)

    def assign(i, value, precision):
        new[i], data_precision[i] = value, precision * value / (1 - value)

    for i in np.flatnonzero(weights < 1):
        found = weight(i, data[i] - signal[i], scale(i, 0, [0]) * covariance[i, i])
        assign(i, min(found, 0.25), 1 / covariance[i, i])
    beside = np.convolve(weights < 1, np.ones(7), "same") > 0
    precision = q.diagonal() - beside * np.einsum("ij,jk,ki->i", q, covariance, q)
    scores = np.where(weights < 1, 0, gradient**2 / np.maximum(precision, 1e-9))
    for i in INDEX:
        least = 4 * energies[max(0, i // 8 - 4) : i // 8 + 5].mean() / 8
        if scores[i] <= least or new[i] < 1 or scores[i] < scores[max(0, i - 3) : i + 4].max():
            continue
        pairs = [np.r_[j, j + 1] for j in range(max(0, i - 3), min(N - 1, i + 3))]
        fits = [
            (gradient[p] @ inverse @ gradient[p], p, inverse)
            for p in pairs
            if new[p].min() == 1
            for inverse in [scipy.linalg.inv(q[np.ix_(p, p)])]
        ]
        if fits and scores[i] > 2 * least:
            explained, pair, inverse = max(fits, key=lambda fit: fit[0])
            excesses = inverse @ gradient[pair]
            variance = scale(pair[0], explained, excesses)
            both = [weight(pair[k], excesses[k], variance * inverse[k, k]) for k in (0, 1)]
            if explained - scores[i] > 10 * variance and max(both) < 0.85:
                assign(pair, np.array(both), 1 / inverse.diagonal())
                continue
        residual = gradient[i] / precision[i]
        if (found := weight(i, residual, scale(i, scores[i], [residual]) / precision[i])) < 0.85:
            assign(i, found, precision[i])
    return solved(q, data, new, data_precision)[0], new


@pytest.mark.parametrize("seed", range(3))
def test_a_round_is_its_numpy_twins(seed):
    rng = np.random.default_rng(seed)
    data = reflections(rng, (1, N), 0.004, 20, dense=True)[0]
    runs = np.array([[0, N]])
    prior = prior_of(autocorrelation(data, frames_of(runs)), 0.01)
    data[[30, 80, 81, 140, 143, 200]] += [3, 2, 2, -4, 1, 0.6]
    transients, weights = rng.random(N), 1.0 * ~np.isin(INDEX, [30, 110, 140])
    expected = twin_round(whitening_matrix(prior), data, transients, weights)
    signal = np.empty(N)
    reweight((data, transients, signal, weights), runs, MODEL, prior, 1)
    assert (weights[[30, 80, 81, 140]] < 0.5).all()
    np.testing.assert_allclose((signal, weights), expected, atol=1e-7)
