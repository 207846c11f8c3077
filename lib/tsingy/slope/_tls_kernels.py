"""The sums of the Gauss-Newton step in `_tls`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel
from tsingy.dsp._steer import Room, Sides, gaps_of, prepared_sweep, sweep

_TWO, _SIX = np.float32(2), np.float32(6)


def delay_sums(
    volume: Array,
    live: Array,
    slopes: Array,
    spacing: Array | None,
    leak: float,
    sizes: Sequence[int],
) -> Array:
    """Sums over each cell of d (a b' - b a'), 2 d^2 a' b', and d^2 (a'^2 + b'^2).

    The first over the second is what `slopes` lack, and the second over the third is the coherence.
    The traces of `volume` are held by lag; `live` and `slopes` have a value for each cell
    of each trace. `sizes` gives the lines and the traces that share a sum.
    """
    lines, traces, cell, cells = volume.shape
    sums = np.zeros((3, -(-lines // sizes[0]), -(-traces // sizes[1]), cells), np.float32)
    (sides, room), gaps = prepared_sweep(traces, cell, cells), gaps_of(spacing, traces)
    _sum_pairs(volume, live, slopes, gaps, leak, *sides, *room, sizes[0], sizes[1], *sums)
    return sums


@helper
def _differences(trace: Array, lag: int, k: int) -> Any:
    """The sample at `lag` in cell ``k + 1``, and its first and second centred differences."""
    first, last = np.int64(lag == 0), np.int64(lag == len(trace) - 1)
    before, here = trace[lag - 1, k + 1 - first], trace[lag, k + 1]
    after = trace[(lag + 1) * (1 - last), k + 1 + last]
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
def _sum_pairs(
    volume: Array, live: Array, slopes: Array, gaps: Array, leak: float,
    values: Array, weights: Array, distances: Array,
    stack: Array, places: Array, rows: Array, taps: Array,
    deep: int, wide: int, delays: Array, shared: Array, energies: Array,
) -> None:  # fmt: skip
    lines, traces, cell, cells = volume.shape
    sides, room = Sides(values, weights, distances), Room(stack, places, rows, taps)
    for line in range(lines):
        sweep(volume[line], live[line], slopes[line], gaps, leak, sides, room)
        for row in range(traces):
            left, trace, right = values[0, row], volume[line, row], values[1, row]
            y, x = line // deep, row // wide
            for lag in range(cell):
                for inner in range(cells - 2):  # from 0, so that no index is tested for its sign
                    a, b = _differences(left, lag, inner), _differences(right, lag, inner)
                    own, k = _differences(trace, lag, inner), inner + 1
                    u, v, w = weights[0, row, k], live[line, row, k], weights[1, row, k]
                    near, far = distances[0, row, k], distances[1, row, k]
                    one, two = _terms(a, own, u * v, near), _terms(own, b, v * w, far)
                    both = _terms(a, b, u * w, near + far)
                    delays[y, x, k] += one[0] + two[0] + both[0]
                    shared[y, x, k] += one[1] + two[1] + both[1]
                    energies[y, x, k] += one[2] + two[2] + both[2]
