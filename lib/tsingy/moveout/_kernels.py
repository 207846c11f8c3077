"""The compiled loops that balance and scan a gather, and find the path through its scan."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

FINE = 2  # analytic samples to one of the trace's, so that the nearest one will do
FEWEST_TRACES = 4  # a time, a velocity and two amplitudes fit any three
STRETCH = 1.6  # the most t / t0 that is measured. Beyond it lie refractions and the direct wave.
QUIET = (
    0.2  # power added to each balanced sample's, which is near 1, so that faint tails count less
)
_TRIALS_IN_A_PERIOD = 5  # of moveout at the farthest offset


@kernel
def balance(traces: Array, width: int, quietest: float, room: Array, result: Array) -> None:
    """Divide `traces` by the RMS of their non-zero samples, measured each `width` samples."""
    samples = traces.shape[1]
    blocks = (samples + width - 1) // width
    power, gains = room[0], room[1]
    for row in range(traces.shape[0]):
        trace, total = traces[row], 0.0
        for block in range(blocks):
            energy, live = 0.0, 0
            part = trace[block * width : (block + 1) * width]
            for i in range(part.size):
                energy += np.float64(part[i]) ** 2
                live += part[i] != 0
            power[block] = energy / max(live, 1)
            total += power[block] / blocks
        for edge in range(blocks + 1):
            level = quietest * total + 1e-300
            for block in range(edge - 2, edge + 2):
                level += power[min(max(block, 0), blocks - 1)] / 4
            gains[edge] = 1 / np.sqrt(level)
        for block in range(blocks):
            part, out = trace[block * width : (block + 1) * width], result[row, block * width :]
            gain, rise = gains[block], (gains[block + 1] - gains[block]) / width
            for i in range(part.size):
                out[i] = part[i] * (gain + rise * i)


@helper
def _surprises(
    values: Array, shares: Array, places: Array, fold: int, middle: float, spread: float
) -> tuple[float, float]:
    """Minus the log of the chance of stacking so well, with an even and a reversing amplitude."""
    real = imag = far_real = far_imag = power = np.float32(0)
    for i in range(fold):
        a, b = values[places[i]], values[places[i] + np.uint32(1)]
        real += a
        imag += b
        far_real += shares[i] * a
        far_imag += shares[i] * b
        power += a * a + b * b
    total = power + QUIET * fold
    even = (real * real + imag * imag) / fold
    reversing = ((far_real - middle * real) ** 2 + (far_imag - middle * imag) ** 2) / spread
    return (1 - fold) * np.log(1 - even / total), (1 - fold) * np.log(1 - reversing / total)


@kernel
def scan_cells(
    analytic: Array, shares: Array, moments: Array, looks: Array, origin: float, last: float,
    trials: Array, period: float, places: Array, room: Array, scan: Array,
) -> None:  # fmt: skip
    """Add the mean surprise of each cell's `looks` to `scan`, for each of the `trials`.

    `shares` are the distances over the farthest, and `trials` are that distance over velocities
    that grow in a fixed ratio. `moments` holds the mean of the first n shares and the sum of their
    squared deviations. Trials that the data cannot tell apart are interpolated.
    """
    values, stride = analytic.reshape(-1), 2 * analytic.shape[1]
    step, final = np.log(trials[0] / trials[1]), trials.size - 1
    for cell in range(looks.shape[0]):
        for t0 in looks[cell]:
            if t0 <= 0 or t0 >= last:
                continue
            reach = np.sqrt(min(STRETCH * t0, last) ** 2 - t0**2)
            fold, trial, before = shares.size, final, final + 1
            best_even = best_reversing = 0.0
            while trial >= 0:
                while fold and shares[fold - 1] * trials[trial] > reach:
                    fold -= 1
                if fold < FEWEST_TRACES:
                    break
                square, slow, first = (
                    np.float32(t0**2),
                    np.float32(trials[trial]),
                    np.float32(origin),
                )
                for i in range(fold):
                    time = np.sqrt(square + (shares[i] * slow) * (shares[i] * slow)) - first
                    nearest = np.int32(np.float32(FINE) * time + np.float32(0.5))
                    places[i] = np.int32(2) * nearest + np.int32(i * stride)
                even, reversing = _surprises(
                    values, shares, places, fold, moments[0, fold - 1], moments[1, fold - 1]
                )
                best_even, best_reversing = max(best_even, even), max(best_reversing, reversing)
                room[0, trial], room[1, trial] = even, reversing
                for between in range(trial + 1, before):
                    part = (between - trial) / (before - trial)
                    room[0, between] = even + part * (room[0, before] - even)
                    room[1, between] = reversing + part * (room[1, before] - reversing)
                far = (shares[fold - 1] * trials[trial]) ** 2
                change = period / _TRIALS_IN_A_PERIOD * np.sqrt(t0**2 + far) / (far + 1e-9)
                skip = max(1, int(np.log(1 + 2 * change) / (2 * step)))
                before, trial = trial, max(trial - skip, 0) if trial else -1
            found, row = room[int(best_reversing > best_even), before:], scan[cell, before:]
            for k in range(row.size):
                row[k] += (found[k] - 1) / looks.shape[1]


@kernel
def rivals(evidence: Array, fading: float, result: Array) -> None:
    """At each trial, the greatest rise from a valley to a faster peak, which fades with distance."""
    for cell in range(evidence.shape[0]):
        peak, rival = 0.0, 0.0
        for trial in range(evidence.shape[1] - 1, -1, -1):
            peak = max(fading * peak, evidence[cell, trial])
            rival = max(fading * rival, peak - evidence[cell, trial])
            result[cell, trial] = rival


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
