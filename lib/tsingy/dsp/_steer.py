"""Predicting traces from their neighbours, along local slopes.

A sweep carries a stack from trace to trace. At each one it is shifted by the slope, its weight is
multiplied by a leak, and the trace joins it. A neighbour k traces away thus has the weight
leak^(k - 1), at a cost that does not grow with k. Arrays are C-contiguous, in single precision.

Slopes and weights are smooth, so a cell of a few samples may share them. A trace is then held
`by_lag`, and every loop runs over its cells.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

_ACROSS_DEAD = np.float32(0.6)  # the leak at a dead trace: even a stack of one trace crosses a gap
_TINY = np.float32(1e-6)  # a smaller weight becomes zero, since denormal numbers are slow
_ONE, _TWO, _THREE = np.float32(1), np.float32(2), np.float32(3)
_CHUNK = 8  # cells that share one whole shift, so that their loads are contiguous
_SLACK = 0.7  # samples between a chunk's shift and the middle of the six points
_MARGIN = 32  # cells of zeros at each end of a stack, for a chunk that is shifted off the trace


class Sides(NamedTuple):
    """The stacks that reach each trace from its left and from its right.

    `values` has the shape (2, traces, lags, cells), and the others (2, traces, cells).
    """

    values: Array
    weights: Array
    distances: Array  # the mean one of a stack's traces


class Room(NamedTuple):
    """What `sweep` works in."""

    stack: Array  # one trace by lag, between margins, and flat
    places: Array  # of each sample in `stack`
    rows: Array  # two, with a value for each cell
    taps: Array  # six such rows, for the interpolation


def by_lag(traces: Array, result: Array) -> None:
    """Put sample ``k * lags + lag`` of the `traces` at ``result[..., lag, k]``."""
    lags = result.shape[-2]
    for lag in range(lags):
        samples = traces[..., lag::lags]
        result[..., lag, : samples.shape[-1]] = samples


def prepared_sweep(traces: int, cell: int, cells: int) -> tuple[Sides, Room]:
    """The arrays for `sweep`. Those with cells last have some to spare."""
    width = -(-cells // _CHUNK) * _CHUNK
    values = np.empty((2, traces, cell, width), np.float32)
    places = np.arange(cell * (width + 2 * _MARGIN), dtype=np.uint64).reshape(cell, -1).T.ravel()
    stack, rows, taps = (np.zeros(n, np.float32) for n in (places.size, (2, width), (6, width)))
    weights, distances = np.empty((2, 2, traces, width), np.float32)
    return Sides(values, weights, distances), Room(stack, places, rows, taps)


def predictions(
    panel: Array, live: Array, slopes: Array, leak: float, spacing: Array | None = None
) -> Sides:
    """Each trace as its left and its right predict it, in arrays of shape (2, traces, samples).

    `live` weighs each sample, `spacing` holds the gaps between traces, and `slopes` are in samples
    per unit of it.
    """
    traces, samples = panel.shape
    sides, room = prepared_sweep(traces, 1, samples)
    _predict(panel[:, None], live, slopes, gaps_of(spacing, traces), float(leak), *sides, *room)
    return Sides(*(part.reshape(2, traces, -1)[..., :samples] for part in sides))


def gaps_of(spacing: Array | None, traces: int) -> Array:
    """The gaps between traces, which are 1 unless a `spacing` is given."""
    return np.ones(traces - 1, np.float32) if spacing is None else spacing.astype(np.float32)


def steered_mean(panel: Array, slopes: Array, reach: float) -> Array:
    """The mean along `slopes` (samples a trace), with weights exp(-distance / `reach` traces)."""
    leak = float(np.exp(-1 / reach))
    values, weights, _ = predictions(panel, np.ones_like(panel), slopes, leak)
    weights = leak * weights
    return np.asarray((panel + (weights * values).sum(axis=0)) / (1 + weights.sum(axis=0)))


@helper
def _shift(stack: Array, places: Array, shifts: Array, taps: Array, result: Array) -> None:
    """`stack` at each cell's `shifts` from its samples, by six-point Lagrange interpolation."""
    cell, width = result.shape
    first = 0
    while first < width:  # through runs of chunks that share a whole shift
        whole, stop = np.floor(shifts[first + _CHUNK // 2 - 1]), first + _CHUNK
        while stop < width and abs(shifts[stop + _CHUNK // 2 - 1] - whole - 0.5) < _SLACK:
            stop += _CHUNK
        start = (_MARGIN + first) * cell - 2
        moved = min(max(int(whole), -start), (width + _CHUNK - stop) * cell)
        for k in range(np.uint64(first), np.uint64(stop)):
            c = min(max(shifts[k] - np.float32(moved), -_TWO), _THREE)
            a, b, d, e, f = c + _TWO, c + _ONE, c - _ONE, c - _TWO, c - _THREE
            outer, middle = b * c * d * e / np.float32(120), a * c * d * f / np.float32(24)
            inner = a * b * e * f / np.float32(12)
            taps[0, k], taps[1, k], taps[2, k] = -f * outer, e * middle, -d * inner
            taps[5, k], taps[4, k], taps[3, k] = a * outer, -b * middle, c * inner
        for lag in range(cell):
            for k in range(np.uint64(stop - first)):
                total, own = np.float32(0), np.uint64(first) + k
                for tap in range(6):
                    total += taps[tap, own] * stack[places[start + moved + lag + tap] + k]
                result[lag, own] = total
        first = stop


@helper
def sweep(
    panel: Array, live: Array, slopes: Array, gaps: Array, leak: float, sides: Sides, room: Room
) -> None:
    """Fill `sides` for a `panel` that is held by lag. `live` and `slopes` are those of cells."""
    traces, cell, cells = panel.shape
    shares, shifts = room.rows[0], room.rows[1]
    # A cell counts if it comes from inside the trace, and not from beside an end.
    first, last = np.float32(cell - 1), np.float32(cell * (cells - 2) + 1)
    for side in range(2):
        values, weights, distances = sides.values[side], sides.weights[side], sides.distances[side]
        start = side * (traces - 1)
        values[start], weights[start], distances[start] = 0, 0, 0
        for count in range(traces - 1):
            row = np.uint64(traces - 1 - count if side else count)
            onto = np.uint64(traces - 2 - count if side else count + 1)
            step = -gaps[onto] if side else gaps[row]
            for k in range(cells):
                old = weights[row, k] * (np.float32(leak) if live[row, k] > 0 else _ACROSS_DEAD)
                old = old if old > _TINY else np.float32(0)
                shares[k] = old / (old + live[row, k] + _TINY * _TINY)
                shifts[k] = -step * (slopes[row, k] + slopes[onto, k]) / _TWO
                place = np.float32(np.int32(k * cell)) + shifts[k]
                inside = np.float32((place >= first) & (place <= last))
                weights[onto, k] = (old + live[row, k]) * inside
                distances[onto, k] = shares[k] * distances[row, k] + abs(step)
            shifts[cells:] = shifts[cells - 1]
            for lag in range(cell):
                stack, trace = room.stack[room.places[_MARGIN * cell + lag] :], panel[row, lag]
                for k in range(cells):
                    stack[k] = trace[k] + shares[k] * (values[row, lag, k] - trace[k])
            _shift(room.stack, room.places, shifts, room.taps, values[onto])


@kernel
def _predict(
    panel: Array, live: Array, slopes: Array, gaps: Array, leak: float,
    values: Array, weights: Array, distances: Array,
    stack: Array, places: Array, rows: Array, taps: Array,
) -> None:  # fmt: skip
    sides, room = Sides(values, weights, distances), Room(stack, places, rows, taps)
    sweep(panel, live, slopes, gaps, leak, sides, room)
