"""Predicting traces from their neighbours, along local slopes.

A sweep carries a stack from trace to trace. At each one it is shifted by the slope, its weight is
multiplied by a leak, and the trace joins it. A neighbour k traces away thus has the weight
leak^(k - 1), at a cost that does not grow with k. Arrays are C-contiguous, in single precision.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

VALUE, WEIGHT, DISTANCE = 0, 1, 2
_ACROSS_DEAD = np.float32(0.6)  # the leak at a dead trace: even a stack of one trace crosses a gap
_TINY = np.float32(1e-6)  # a smaller weight becomes zero, since denormal numbers are slow
_ONE, _TWO, _THREE = np.float32(1), np.float32(2), np.float32(3)
_CHUNK = 32  # samples that share one whole shift
_MARGIN = _CHUNK + 8  # zeros at each end of the stack, for a chunk that is shifted off the trace


def predictions(
    panel: Array, live: Array, slopes: Array, leak: float, spacing: Array | None = None
) -> Array:
    """Each trace as its left and its right predict it: shape (2, traces, 3, samples).

    The third axis is the stack's VALUE, its WEIGHT, and its mean DISTANCE. `live` weighs each
    sample, `spacing` holds the gaps between traces, and `slopes` are in samples per unit of it.
    """
    traces, samples = panel.shape
    sides = np.empty((2, traces, 3, samples), np.float32)
    room = np.zeros((4, samples + 2 * _MARGIN), np.float32)
    gaps = np.ones(traces - 1, np.float32) if spacing is None else spacing.astype(np.float32)
    _sweep(panel, live, slopes, gaps, float(leak), room, sides)
    return sides


def steered_mean(panel: Array, slopes: Array, reach: float) -> Array:
    """The mean along `slopes` (samples a trace), with weights exp(-distance / `reach` traces)."""
    leak = float(np.exp(-1 / reach))
    sides = predictions(panel, np.ones_like(panel), slopes, leak)
    values, weights = sides[:, :, VALUE], leak * sides[:, :, WEIGHT]
    return np.asarray((panel + (weights * values).sum(axis=0)) / (1 + weights.sum(axis=0)))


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
        room[i] = -step * (here[i] + there[i]) / _TWO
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
    panel: Array, live: Array, slopes: Array, gaps: Array, leak: float, room: Array, sides: Array
) -> None:
    traces = panel.shape[0]
    for side in range(2):
        sides[side, side * (traces - 1)] = 0
        for count in range(traces - 1):
            row = traces - 1 - count if side else count
            onto = row - 1 if side else row + 1
            step = -gaps[onto] if side else gaps[row]
            _absorb(sides[side, row], panel[row], live[row], np.float32(leak), room)
            _carry(room, slopes[row], slopes[onto], step, room[3], sides[side, onto])
