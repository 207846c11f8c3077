"""The compiled loops that balance and scan a gather, and find the path through its scan."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

FINE = 2  # analytic samples to one of the trace's, so that the nearest one will do
FEWEST_TRACES = 4  # a time, a velocity and two amplitudes fit any three
STRETCH = 1.6  # the most t / t0 that is measured. Beyond it lie refractions and the direct wave.
NEAREST = 1.25  # likewise on the nearest trace, or a piece of a line passes for a hyperbola
QUIET = 0.2  # power added to each balanced sample's, which is near 1, so that tails count less
# Near offsets stack at any velocity, and smear each multiple over the primaries' side of the scan.
# So a trace counts as its distance plus this share of the mean distance.
NEAR = 0.5
_COARSEST = 0.25  # periods of moveout at the farthest offset, beyond which a new trial is due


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
def _surprise(semblance: float, fold: int) -> float:
    """-(n - 1) ln(1 - s), less 1. The ratio is within 2% of that logarithm up to s = 0.7."""
    return (fold - 1) * semblance * (6 - semblance) / (6 - 4 * semblance) - 1


@helper
def _semblances(
    values: Array, shares: Array, places: Array, fold: int, middle: float, spread: float
) -> tuple[float, float]:
    """The shares of the power that a growing and a reversing amplitude explain."""
    real = imag = far_real = far_imag = power = np.float32(0)
    for i in range(fold):
        pair = values[places[i]]
        a, b = pair.real, pair.imag
        real += a
        imag += b
        far_real += shares[i] * a
        far_imag += shares[i] * b
        power += a * a + b * b
    total, near = power + QUIET * fold, NEAR * middle
    growing = (far_real + near * real) ** 2 + (far_imag + near * imag) ** 2
    reversing = (far_real - middle * real) ** 2 + (far_imag - middle * imag) ** 2
    return growing / ((spread + fold * (middle + near) ** 2) * total), reversing / (spread * total)


@kernel
def scan_cells(
    analytic: Array, shares: Array, moments: Array, looks: Array, origin: float, last: float,
    trials: Array, period: float, places: Array, tried: Array, room: Array, scan: Array,
) -> None:  # fmt: skip
    """The mean surprise of each cell's `looks`, for each of the `trials`.

    `shares` are the distances over the farthest, and `trials` are that distance over velocities
    that grow in a fixed ratio. `moments` holds the mean of the first n shares and the sum of their
    squared deviations. Trials that the data cannot tell apart are interpolated.
    """
    values, stride, first = analytic.reshape(-1), analytic.shape[1], np.float32(origin)
    growing, reversing, sums = room[0], room[1], room[2]
    for cell in range(looks.shape[0]):
        early, late = looks[cell, 0], looks[cell, -1]
        if early <= 0 or late >= last:
            continue
        reach = np.sqrt(min(STRETCH * late, last) ** 2 - late**2)
        near_reach = np.sqrt(NEAREST**2 - 1) * late
        count, fold, due = 0, shares.size, 0.0
        for trial in range(trials.size - 1, -1, -1):
            if trials[trial] < due and trial:
                continue
            while fold and shares[fold - 1] * trials[trial] > reach:
                fold -= 1
            if fold < FEWEST_TRACES or shares[0] * trials[trial] > near_reach:
                break
            tried[0, count], tried[1, count], sums[count] = trial, fold, 0
            count += 1
            time = np.sqrt(late**2 + (shares[fold - 1] * trials[trial]) ** 2)
            due = np.sqrt((time + period * _COARSEST) ** 2 - late**2) / shares[fold - 1]
        for t0 in looks[cell]:
            square, best_growing, best_reversing = np.float32(t0**2), 0.0, 0.0
            for k in range(count):
                slow, fold = np.float32(trials[tried[0, k]] ** 2), tried[1, k]
                for i in range(shares.size):
                    time = np.sqrt(square + shares[i] * shares[i] * slow) - first
                    nearest = np.int32(np.float32(FINE) * time + np.float32(0.5))
                    places[i] = nearest + np.int32(i * stride)
                one, other = _semblances(
                    values, shares, places, fold, moments[0, fold - 1], moments[1, fold - 1]
                )
                growing[k], reversing[k] = _surprise(one, fold), _surprise(other, fold)
                best_growing = max(best_growing, growing[k])
                best_reversing = max(best_reversing, reversing[k])
            found = reversing if best_reversing > best_growing else growing
            for k in range(count):
                sums[k] += found[k] / looks.shape[1]
        for k in range(1, count):
            slow_end, fast_end = tried[0, k], tried[0, k - 1]
            row, rise = scan[cell, slow_end : fast_end + 1], sums[k - 1] - sums[k]
            for i in range(row.size):
                row[i] = sums[k] + rise * i / (fast_end - slow_end)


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
def echoes(
    evidence: Array, times: Array, logs: Array, delay: int, mean: float, result: Array
) -> None:
    """Move `evidence` to where its multiples lie: `delay` cells later, and `mean` more in t v^2.

    `result` takes the greatest that falls on a cell and trial, or on their neighbours.
    """
    for cell in range(evidence.shape[0] - delay):
        for trial in range(logs.size):
            value = evidence[cell, trial]
            if value > 0:
                square = (times[cell] * np.exp(2 * logs[trial]) + mean) / times[cell + delay]
                place = int((np.log(square) / 2 - logs[0]) / (logs[1] - logs[0]) + 0.5)
                for row in range(cell + delay - 1, min(cell + delay + 2, evidence.shape[0])):
                    for k in range(max(place - 1, 0), min(place + 2, logs.size)):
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
