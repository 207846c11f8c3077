"""The sums of the Gauss-Newton step in `_tls`."""

from typing import Any

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel
from tsingy.dsp._steer import DISTANCE, VALUE, WEIGHT, predictions

_TWO, _SIX = np.float32(2), np.float32(6)


def delay_sums(
    volume: Array, live: Array, slopes: Array, spacing: Array | None, leak: float, cell: int
) -> Array:
    """Sums over each `cell` samples of d (a b' - b a'), 2 d^2 a' b', and d^2 (a'^2 + b'^2).

    The first over the second is what `slopes` lack, and the second over the third is the coherence.
    """
    cells = -(-volume.shape[2] // cell)
    sums = np.empty((3, *volume.shape[:2], cells), np.float32)
    room = np.zeros((3, cells * cell), np.float32)
    for line, panel in enumerate(volume):
        sides = predictions(panel, live[line], slopes[line], leak, spacing)
        _sum_pairs(panel, live[line], sides, room, line, sums)
    return sums


@helper
def _differences(trace: Array, i: int) -> Any:
    """The sample, and its first and second centred differences."""
    before, here, after = trace[i - 1], trace[i], trace[i + 1]
    return here, (after - before) / _TWO, before + after - _TWO * here


@helper
def _product(a: Any, b: Any) -> Any:
    """Twice a' b'. The second differences bring a tone's mean to A^2 w sin(w), as a delay's is."""
    return _TWO * a[1] * b[1] + a[2] * b[2] / _SIX


@helper
def _terms(a: Any, b: Any, weight: Any, d: Any) -> Any:
    """Of one pair. The first is antisymmetric, so a difference in gain is not taken for a delay."""
    delay, energy = a[0] * b[1] - b[0] * a[1], (_product(a, a) + _product(b, b)) / _TWO
    return weight * d * delay, weight * d * d * _product(a, b), weight * d * d * energy


@kernel
def _sum_pairs(data: Array, live: Array, sides: Array, room: Array, line: int, sums: Array) -> None:
    cell = room.shape[1] // sums.shape[3]
    for row in range(data.shape[0]):
        left, right = sides[0, row], sides[1, row]
        for before in range(data.shape[1] - 2):  # from 0, so that no index is tested for its sign
            i = before + 1
            a, b = _differences(left[VALUE], i), _differences(right[VALUE], i)
            own, apart = _differences(data[row], i), left[DISTANCE, i] + right[DISTANCE, i]
            one = _terms(a, own, left[WEIGHT, i] * live[row, i], left[DISTANCE, i])
            two = _terms(own, b, right[WEIGHT, i] * live[row, i], right[DISTANCE, i])
            both = _terms(a, b, left[WEIGHT, i] * right[WEIGHT, i], apart)
            room[0, i] = one[0] + two[0] + both[0]  # as a loop, these would not be vectorised
            room[1, i] = one[1] + two[1] + both[1]
            room[2, i] = one[2] + two[2] + both[2]
        for term in range(3):
            total, fine = sums[term, line, row], room[term]
            total[:] = 0
            for lag in range(cell):
                for k in range(total.size):
                    total[k] += fine[np.uint64(k * cell + lag)]
