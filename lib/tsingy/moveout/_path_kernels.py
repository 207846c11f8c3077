"""The compiled loops that weigh the peaks of a scan, and find the path through it."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import kernel


@kernel
def rivals(evidence: Array, fading: float, result: Array) -> None:
    """At each trial, the greatest rise from a valley to a faster peak, faded with distance."""
    for cell in range(evidence.shape[0]):
        peak, rival = 0.0, 0.0
        for trial in range(evidence.shape[1] - 1, -1, -1):
            peak = max(fading * peak, evidence[cell, trial])
            rival = max(fading * rival, peak - evidence[cell, trial])
            result[cell, trial] = rival


@kernel
def echoes(
    evidence: Array, times: Array, logs: Array, delay: int, mean: float, reach: int, result: Array
) -> None:
    """Move `evidence` to where its multiples lie: `delay` cells later, and `mean` more in t v^2.

    `result` takes the greatest that falls within `reach` cells and two trials.
    """
    for cell in range(evidence.shape[0] - delay):
        for trial in range(logs.size):
            value = evidence[cell, trial]
            if value > 0:
                top = max(cell + delay - reach, 0)
                square = (times[cell] * np.exp(2 * logs[trial]) + mean) / times[cell + delay]
                place = int((np.log(square) / 2 - logs[0]) / (logs[1] - logs[0]) + 0.5)
                for row in range(top, min(cell + delay + reach + 1, evidence.shape[0])):
                    for k in range(max(place - 2, 0), min(place + 3, logs.size)):
                        result[row, k] = max(result[row, k], value)


@kernel
def best_path(scores: Array, costs: Array, path: Array) -> None:
    """The path of the highest score; `scores` become the best totals that end at each trial.

    ``costs[cell, j]`` is that of rising by j - J trials into that cell, with J the middle column.
    """
    trials, middle = scores.shape[1], costs.shape[1] // 2
    for cell in range(1, scores.shape[0]):
        own, old = scores[cell], scores[cell - 1]
        best = path[1]
        best[:trials] = -np.inf
        for column in range(costs.shape[1]):
            rise, cost = column - middle, costs[cell, column]
            if cost < np.inf and abs(rise) < trials:
                source = old[max(-rise, 0) : trials - max(rise, 0)]
                target = best[max(rise, 0) :]
                for k in range(source.size):
                    total = source[k] - cost
                    target[k] = total if total > target[k] else target[k]
        for k in range(trials):
            own[k] += best[k]
    here = 0
    for k in range(trials):
        if scores[-1, k] > scores[-1, here]:
            here = k
    for cell in range(scores.shape[0] - 1, -1, -1):
        path[0, cell] = here
        top, came = -np.inf, here
        for column in range(costs.shape[1] if cell else 0):
            k = here - column + middle
            if 0 <= k < trials and scores[cell - 1, k] - costs[cell, column] > top:
                top, came = scores[cell - 1, k] - costs[cell, column], k
        here = came
