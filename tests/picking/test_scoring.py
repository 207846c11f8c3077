import numpy as np
import pytest

from tsingy import TsingyError
from tsingy.picking import score


def test_threshold_n_allows_n_minus_one_samples():
    truth = np.array([[10, 10, 10, 10], [20, 20, np.nan, 20]])
    picks = np.array([[10, 11, 8, 15], [20, 24, 20, np.nan]])
    result = score(0.004 * picks, 0.004 * truth, dt=0.004)
    assert (result.compared.tolist(), result.missed.tolist()) == ([4, 2, 6], [0, 1, 1])
    np.testing.assert_allclose(result.rmse**2, [30 / 4, 16 / 2, 46 / 6])
    np.testing.assert_allclose(result.accuracy[0], [0.25, 0.5, 0.75, 0.75, 0.75])
    np.testing.assert_allclose(result.accuracy[2], np.array([2, 3, 4, 4, 5]) / 6)


def test_nothing_to_compare_is_nan_and_other_shapes_are_refused():
    assert np.isnan(score([[1.0]], [[np.nan]], dt=1).rmse).all()
    with pytest.raises(TsingyError, match="shape"):
        score(np.ones((2, 3)), np.ones((1, 3)), dt=1)
