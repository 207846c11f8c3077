"""Stacking traces along given slopes, and measuring how far those slopes are out.

Every trace is predicted from its left and from its right, by leaky stacks along the slopes. The
two predictions and the trace hold independent noise, so their cross products have no noise bias.
They are compared after the shift, so spatial aliasing does not matter; and dead samples simply
have no weight.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

_ACROSS_DEAD = np.float32(0.6)  # what is left of a stack's weight after each dead trace
_HALF, _THIRD, _TINY = np.float32(0.5), np.float32(1 / 3), np.float32(1e-6)
_ONE, _TWO, _THREE = np.float32(1), np.float32(2), np.float32(3)
_CHUNK = 32
_MARGIN = _CHUNK + 8
VALUE, WEIGHT, DISTANCE = 0, 1, 2


@helper
def _absorb(prediction: Array, trace: Array, live: Array, leak: np.float32, stack: Array) -> None:
    """The stack that includes `trace`: its value, its weight, and its mean distance from here."""
    values, weights, distances = prediction[VALUE], prediction[WEIGHT], prediction[DISTANCE]
    new_values, new_weights, shares = stack[VALUE][_MARGIN:], stack[WEIGHT], stack[DISTANCE]
    for i in range(trace.size):
        old = weights[i] * (leak if live[i] > 0 else _ACROSS_DEAD)
        old = old if old > _TINY else np.float32(0)
        new_weights[i] = old + live[i]
        shares[i] = old / (old + live[i] + _TINY * _TINY)
    for i in range(trace.size):
        new_values[i] = trace[i] + shares[i] * (values[i] - trace[i])
        shares[i] *= distances[i]


@helper
def _shift(near: Array, fractions: Array, result: Array) -> None:
    """Six-point Lagrange interpolation of `near`, at ``i + 2 + fractions[i]``."""
    for i in range(result.size):
        c = fractions[i]
        a, b, d, e, f = c + _TWO, c + _ONE, c - _ONE, c - _TWO, c - _THREE
        outer = b * c * d * e * (a * near[i + 5] - f * near[i])
        middle = a * c * d * f * (e * near[i + 1] - b * near[i + 4])
        inner = a * b * e * f * (c * near[i + 3] - d * near[i + 2])
        result[i] = (outer + np.float32(5) * middle + np.float32(10) * inner) / np.float32(120)


@helper
def _carry(
    stack: Array, here: Array, there: Array, step: float, room: Array, result: Array
) -> None:
    """Move `stack` by `step` traces, from where the slopes are `here` to where they are `there`."""
    length = here.size
    weights, distances = result[WEIGHT], result[DISTANCE]
    old_weights, old_distances = stack[WEIGHT], stack[DISTANCE]
    for i in range(length):
        room[i] = -step * _HALF * (here[i] + there[i])
        distances[i] = old_distances[i] + abs(step)
    for i in range(length):
        place = np.float32(i) + room[i]
        weights[i] = old_weights[i] * np.float32((place >= 0) & (place <= np.float32(length - 1)))
    # A chunk shares one whole shift, so that its loads are contiguous and the loop is vectorised.
    for first in range(0, length, _CHUNK):
        stop = min(first + _CHUNK, length)
        fractions = room[first:stop]
        whole = int(np.floor(fractions[fractions.size // 2]))
        whole = min(max(whole, 2 - _MARGIN - first), length + _MARGIN - 3 - stop)
        for i in range(fractions.size):
            fractions[i] = min(max(fractions[i] - np.float32(whole), -_TWO), _THREE)
        _shift(stack[VALUE][_MARGIN + first + whole - 2 :], fractions, result[VALUE][first:stop])


@kernel
def _sweep(
    panel: Array,
    live: Array,
    slopes: Array,
    spacing: Array,
    leak: float,
    room: Array,
    sides: Array,
) -> None:
    traces = panel.shape[0]
    for side in range(2):
        sides[side, side * (traces - 1)] = 0
        for count in range(traces - 1):
            row = traces - 1 - count if side else count
            onto = row - 1 if side else row + 1
            step = -spacing[onto] if side else spacing[row]
            _absorb(sides[side, row], panel[row], live[row], np.float32(leak), room)
            _carry(room, slopes[row], slopes[onto], step, room[3], sides[side, onto])


def predictions(panel: Array, live: Array, slopes: Array, spacing: Array, leak: float) -> Array:
    """Each trace as its left and its right predict it: shape (2, traces, 3, samples).

    The third axis is VALUE, WEIGHT and DISTANCE. `spacing` holds the gaps between traces.
    """
    traces, samples = panel.shape
    sides = np.empty((2, traces, 3, samples), np.float32)
    room = np.zeros((4, samples + 2 * _MARGIN), np.float32)
    _sweep(panel, live, slopes, spacing, float(leak), room, sides)
    return sides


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
