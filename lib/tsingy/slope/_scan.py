"""The hyperbolas that stack best: a guide for gathers too coarse to show their slopes.

Times are in samples since time zero. A trial is named by its far offset over its velocity.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import kernel
from tsingy.dsp._smooth import triangle

_TRIALS = 240
_MOST_TRACES = 48
_LARGEST_JUMP = 5  # trials, between neighbouring windows
_JUMP_COST = 0.01  # in semblance


@kernel
def _stack(traces: Array, shares: Array, origin: float, trials: Array, sums: Array) -> None:
    """Along each hyperbola, up to a stretch of 2: the sum, the sum of squares, and the fold."""
    samples = traces.shape[1]
    for trial in range(trials.size):
        for row in range(traces.shape[0]):
            moveout = (trials[trial] * shares[row]) ** 2
            for i in range(max(0, int(np.sqrt(moveout / 3) - origin) + 1), samples):
                place = int(np.sqrt((origin + i) ** 2 + moveout) - origin + 0.5)
                if place >= samples:
                    break
                value = traces[row, place]
                sums[0, trial, i] += value
                sums[1, trial, i] += value * value
                sums[2, trial, i] += value != 0


def _best_path(scores: Array) -> Array:
    """The trial in each window (row) on the best-scoring path that moves little."""
    jumps = np.arange(-_LARGEST_JUMP, _LARGEST_JUMP + 1)
    sources = np.clip(np.arange(_TRIALS)[:, None] + jumps, 0, _TRIALS - 1)
    totals, origins = np.zeros(_TRIALS), []
    for row in scores:
        choices = totals[sources] - _JUMP_COST * np.abs(jumps)
        origins.append(sources[np.arange(_TRIALS), choices.argmax(axis=1)])
        totals = row + choices.max(axis=1)
    path = [totals.argmax()]
    for origin in origins[:0:-1]:
        path.append(origin[path[-1]])
    return np.array(path[::-1], float)


def best_slowness(gather: Array, offsets: Array, origin: float, radius: int) -> Array:
    """For each zero-offset sample of a finite `gather`, w in t^2 = t0^2 + w x^2."""
    t0 = origin + np.arange(gather.shape[1], dtype=float)
    farthest, some = np.abs(offsets).max(), slice(None, None, -(-len(gather) // _MOST_TRACES))
    levels = np.sqrt(triangle(np.square(gather[some], dtype=float), 8 * radius))
    balanced = np.ascontiguousarray(gather[some] / (levels + 1e-3 * levels.mean() + 1e-30))
    trials = 1.3 * t0[-1] * np.linspace(0, 1, _TRIALS)
    sums = np.zeros((3, _TRIALS, t0.size))
    _stack(balanced, offsets[some] / farthest, float(origin), trials, sums)
    stack, power, fold = sums
    shared = triangle(stack**2 - power, radius)[:, ::radius]
    scores = shared / (triangle((fold + 4) * power, radius)[:, ::radius] + 1)
    path = triangle(_best_path(scores.T), 3)
    return np.asarray((np.interp(t0, t0[::radius], path * trials[1]) / farthest) ** 2)
