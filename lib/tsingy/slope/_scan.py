"""The hyperbolas that stack best: a guide for gathers too coarse to show their slopes.

Times are in samples since time zero. A trial is named by its far offset over its velocity.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.slope._anmo_kernels import stack_trials

_TRIALS = 240
_MOST_TRACES = 48
_LARGEST_JUMP = 5  # trials, between neighbouring windows
_JUMP_COST = 0.01  # in semblance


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
    stack_trials(balanced, offsets[some] / farthest, float(origin), trials, sums)
    stack, power, fold = sums
    shared = triangle(stack**2 - power, radius)[:, ::radius]
    scores = shared / (triangle((fold + 4) * power, radius)[:, ::radius] + 1)
    path = triangle(_best_path(scores.T), 3)
    return np.asarray((np.interp(t0, t0[::radius], path * trials[1]) / farthest) ** 2)
