import numpy as np
from scipy.linalg import eigh

from tsingy.picking._paper import discriminants


def test_fishers_directions_come_first_then_uncorrelated_components():
    rng, classes = np.random.default_rng(0), np.arange(900) % 3
    rows = rng.normal(size=(900, 6)) @ rng.normal(size=(6, 6)) + rng.normal(size=(3, 6))[classes]
    rows -= rows.mean(axis=0)
    means = np.array([rows[classes == k].mean(axis=0) for k in range(3)])[classes]
    expected = eigh(np.cov(means.T), np.cov((rows - means).T))[1][:, :-3:-1]  # eq. 23
    values = rows @ discriminants(rows, classes, 5, 0).T
    likeness = np.corrcoef(values[:, :2].T, (rows @ expected).T)[:2, 2:]
    np.testing.assert_allclose(np.abs(likeness), np.eye(2), atol=1e-3)
    np.testing.assert_allclose(np.cov(values.T, bias=True), np.eye(5), atol=1e-3)
