import numpy as np
import pytest

from tsingy.slope._tiles import tiles


@pytest.mark.parametrize(
    ("shape", "radii", "dim"),
    [
        ((1, 30, 40), (1, 10, 10), 2),
        ((1, 1700, 2100), (1, 10, 10), 2),
        ((130, 200, 300), (3, 40, 10), 3),
    ],
)
def test_the_weights_of_all_tiles_sum_to_one(shape, radii, dim):
    total = np.zeros(shape, "f4")
    for tile in tiles(shape, radii, dim):
        total[tile.region] += tile.weighted(np.float32(1))
    np.testing.assert_allclose(total, 1, atol=1e-6)
