import numpy as np
import pytest

from tsingy.dsp._solve import conjugate_gradients

RNG = np.random.default_rng(0)
ROOTS = RNG.standard_normal((3, 8, 8))
MATRICES = ROOTS @ ROOTS.mT + np.eye(8)
RIGHT, SCALES = RNG.standard_normal((3, 8)), RNG.uniform(0.1, 1, (3, 8))


def times(vectors):
    return (MATRICES @ vectors[..., None])[..., 0]


@pytest.mark.parametrize("shaping", [False, True])
def test_a_batch_is_solved_in_as_many_steps_as_unknowns(shaping):
    found = conjugate_gradients(times, RIGHT, 8, precondition=SCALES.__mul__, shaping=shaping)
    np.testing.assert_allclose(times(found) + shaping * found / SCALES, RIGHT, atol=1e-6)


def test_each_system_stops_by_itself_and_one_of_zeros_stays_zero():
    right = RIGHT * [[1], [1e9], [0]]
    found = conjugate_gradients(times, right, 50, tolerance=0.1)
    alone = conjugate_gradients(MATRICES[0].dot, right[0], 50, tolerance=0.1)
    np.testing.assert_allclose(found[0], alone)
    assert 1e-4 < np.linalg.norm(times(found)[0] - right[0]) / np.linalg.norm(right[0]) < 0.1
    assert not found[2].any()
