"""Carrying traces on past their ends and into their mutes, by linear prediction.

An abrupt end is a broadband click, which would drown the weak slices near it.
"""

import numpy as np

from tsingy._types import Array
from tsingy.borga._baseband import Baseband
from tsingy.dsp._jit import helper, kernel

_ORDER = 16


@helper
def _burg(forward: Array, backward: Array, count: int, taps: Array) -> int:
    """Burg's prediction-error filter of the `count` samples in both buffers; gives its order."""
    order = min(_ORDER, count // 3)
    taps[:] = 0
    taps[0] = 1
    for stage in range(1, order + 1):
        cross, energy = 0.0, 1e-300
        ahead = forward[stage:count]
        for i in range(ahead.size):
            cross += ahead[i] * backward[i]
            energy += ahead[i] ** 2 + backward[i] ** 2
        reflection = -2 * cross / energy
        for i in range(ahead.size):
            early, late = backward[i], ahead[i]
            ahead[i], backward[i] = late + reflection * early, early + reflection * late
        for i in range(stage // 2 + 1):
            low, high = taps[i], taps[stage - i]
            taps[i], taps[stage - i] = low + reflection * high, high + reflection * low
    return order


@helper
def _predict(trace: Array, last: int, way: int, known: int, room: int, work: Array) -> None:
    """Add a fading prediction to the `room` samples after `last`, from the `known` up to it."""
    line, forward, backward, taps = work[0], work[1], work[2], work[3]
    for i in range(known):
        line[i] = forward[i] = backward[i] = trace[last - way * (known - 1 - i)]
    order = _burg(forward, backward, known, taps)
    for i in range(room):
        value = 0.0
        for lag in range(1, order + 1):
            value -= taps[lag] * line[known + i - lag]
        line[known + i] = value
        gone = (i + 1) / (room + 1)
        trace[last + way * (i + 1)] += value * (1 - gone**3 * (10 - 15 * gone + 6 * gone**2))


@kernel
def _extend(traces: Array, live: Array, reach: int, work: Array) -> None:
    length = traces.shape[1]
    for row in range(traces.shape[0]):
        gap, first = 0, 0  # where the last gap began, and where the run after it did
        while gap < length:
            first = gap
            while first < length and not live[row, first]:
                first += 1
            stop = first
            while stop < length and live[row, stop]:
                stop += 1
            following = stop
            while following < length and not live[row, following]:
                following += 1
            known = min(stop - first, 2 * reach)
            if known:
                _predict(traces[row], first, -1, known, min(first - gap, reach), work)
                _predict(traces[row], stop - 1, 1, known, min(following - stop, reach), work)
            gap = stop


def extended(grid: Baseband, traces: Array, live: Array) -> Array:
    """`traces` (2-D), which are zero where not `live`, padded and predicted into every gap."""
    padded = grid.padded(traces)
    _extend(padded, grid.padded(live) > 0, grid.margin, np.empty((4, 3 * grid.margin + _ORDER + 1)))
    return padded
