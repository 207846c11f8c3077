"""Stacking traces along given slopes, and measuring how far those slopes are out.

Every trace is predicted from its left and from its right, by leaky stacks along the slopes. The
two predictions and the trace hold independent noise, so their cross products have no noise bias.
They are compared after the shift, so spatial aliasing does not matter; and dead samples simply
have no weight.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel
from tsingy.dsp._steer import DISTANCE, VALUE, WEIGHT, predictions

_HALF, _THIRD = np.float32(0.5), np.float32(1 / 3)


@helper
def _energy(one: Array, other: Array, i: int) -> float:
    """The product of two derivatives. For a tone its mean is A^2 w sin(w), as a delay's is."""
    rise, next_rise = one[i + 1] - one[i], one[i + 2] - one[i + 1]
    other_rise, other_next = other[i + 1] - other[i], other[i + 2] - other[i + 1]
    bends = (next_rise - rise) * (other_next - other_rise)
    return rise * other_rise + next_rise * other_next - _THIRD * bends  # type: ignore[no-any-return]


@helper
def _compare(early: Array, late: Array, room: Array) -> None:
    """Add one pair's terms to the first three rows of `room`."""
    one, other = early[VALUE], late[VALUE]
    misfit, shared, total, levers, squares = room[0][1:], room[1][1:], room[2][1:], room[3], room[4]
    count = one.size - 2
    for i in range(count):
        distance = early[DISTANCE, i + 1] + late[DISTANCE, i + 1]
        levers[i] = early[WEIGHT, i + 1] * late[WEIGHT, i + 1] * distance
        squares[i] = levers[i] * distance
    for i in range(count):
        # Antisymmetric, so that a difference in gain is not taken for a delay.
        delay = one[i + 1] * (other[i + 2] - other[i]) - other[i + 1] * (one[i + 2] - one[i])
        misfit[i] += levers[i] * _HALF * delay
    for i in range(count):
        shared[i] += squares[i] * _energy(one, other, i)
        total[i] += squares[i] * _HALF * (_energy(one, one, i) + _energy(other, other, i))


@kernel
def _misfits(
    panel: Array, live: Array, sides: Array, own: Array, room: Array, line: int, terms: Array
) -> None:
    samples, cells = panel.shape[1], terms.shape[3]
    cell = room.shape[1] // cells
    for row in range(panel.shape[0]):
        for i in range(samples):
            own[VALUE, i], own[WEIGHT, i] = panel[row, i], live[row, i]
        for term in range(3):
            room[term][:] = 0
        _compare(sides[0, row], own, room)
        _compare(own, sides[1, row], room)
        _compare(sides[0, row], sides[1, row], room)
        for term in range(3):
            sums, fine, added = terms[term, line, row], room[term], room[3]
            count = fine.size - cell + 1
            added[:] = 0
            for lag in range(cell):
                later = fine[lag:]
                for i in range(count):
                    added[i] += later[i]
            for k in range(cells):
                sums[k] = added[np.uint64(k * cell)]


def misfits(
    volume: Array, live: Array, slopes: Array, spacing: Array, leak: float, cell: int
) -> Array:
    """Three volumes, summed over each `cell` samples: misfit, shared energy and total energy.

    Over a window, misfit / shared is what `slopes` lack, and shared / total is the coherence.
    """
    lines, traces, samples = volume.shape
    cells = -(-samples // cell)
    terms = np.empty((3, lines, traces, cells), np.float32)
    own, room = np.zeros((3, samples), np.float32), np.empty((5, cells * cell), np.float32)
    for line, panel in enumerate(volume):
        sides = predictions(panel, live[line], slopes[line], spacing, leak)
        _misfits(panel, live[line], sides, own, room, line, terms)
    return terms
