import numpy as np

from tsingy.slope._window import filled


def test_filling_keeps_what_is_trusted_and_passes_between():
    values = np.full((1, 4, 200), 99, "f4")
    values[..., :20], values[..., -20:] = 1, 3
    result = filled(values, (values < 99).astype("f4"), (1, 5, 5))
    np.testing.assert_allclose(result[values < 99], values[values < 99], atol=1e-5)
    assert np.diff(result).min() > -1e-3
