"""The compiled loops that balance a gather and scan it."""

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
def _chosen(
    shares: Array, trials: Array, t0: float, last: float, period: float, tried: Array
) -> int:
    """Count the trials that differ at `t0`, fastest first. `tried` gets their numbers and folds."""
    reach = np.sqrt(min(STRETCH * t0, last) ** 2 - t0**2)
    slowest = np.sqrt(NEAREST**2 - 1) * t0 / (shares[0] + 1e-9)
    count, fold, due = 0, shares.size, 0.0
    for trial in range(trials.size - 1, -1, -1):
        if trials[trial] >= due or not trial:
            while fold and shares[fold - 1] * trials[trial] > reach:
                fold -= 1
            if fold < FEWEST_TRACES or trials[trial] > slowest:
                break
            tried[0, count], tried[1, count] = trial, fold
            count += 1
            time = np.sqrt(t0**2 + (shares[fold - 1] * trials[trial]) ** 2)
            due = np.sqrt((time + period * _COARSEST) ** 2 - t0**2) / shares[fold - 1]
    return count


@helper
def _add_trace(
    trace: Array, share: float, origin: float, size: int, places: Array, room: Array
) -> None:
    """Add a trace to the first `size` hyperbolas. In three loops, two of them are vectorised."""
    squares, slownesses, a, b = room[0], room[1], room[2], room[3]
    fine, start = np.float32(FINE), np.float32(0.5 - FINE * origin)
    for j in range(size):
        places[j] = np.int32(fine * np.sqrt(squares[j] + share * share * slownesses[j]) + start)
    for j in range(size):
        a[j], b[j] = trace[places[j]].real, trace[places[j]].imag
    for part, near, far in ((a, room[4], room[6]), (b, room[5], room[7])):
        for j in range(size):
            near[j] += part[j]
            far[j] += share * part[j]
    power = room[8]
    for j in range(size):
        power[j] += a[j] * a[j] + b[j] * b[j]


@helper
def _surprise(sums: Array, j: int, fold: int, shift: float, norm: float) -> float:
    """For amplitudes that go as share + `shift`, whose squares add up to `norm`.

    The ratio stands for -ln(1 - s), to within 2% up to a semblance s of 0.7.
    """
    energy = (sums[6, j] + shift * sums[4, j]) ** 2 + (sums[7, j] + shift * sums[5, j]) ** 2
    total = norm * (sums[8, j] + QUIET * fold)
    return (fold - 1) * energy * (6 * total - energy) / (total * (6 * total - 4 * energy)) - 1  # type: ignore[no-any-return]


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
    each, growing, reversing, means = looks.shape[1], room[0], room[1], room[2]
    for cell in range(looks.shape[0]):
        if looks[cell, 0] <= max(origin, 0) or looks[cell, -1] >= last:
            continue
        count = _chosen(shares, trials, looks[cell, -1], last, period, tried)
        for j in range(count * each):
            room[0, j] = looks[cell, j % each] ** 2
            room[1, j] = trials[tried[0, j // each]] ** 2
            room[4, j] = room[5, j] = room[6, j] = room[7, j] = room[8, j] = 0
        reached = count
        for row in range(shares.size):
            while reached and tried[1, reached - 1] <= row:
                reached -= 1
            _add_trace(analytic[row], shares[row], origin, reached * each, places, room)
        means[:count] = 0
        for look in range(each):
            best_growing = best_reversing = 0.0
            for k in range(count):
                j, fold = k * each + look, tried[1, k]
                middle, spread = moments[0, fold - 1], moments[1, fold - 1]
                norm = spread + fold * ((1 + NEAR) * middle) ** 2
                growing[k] = _surprise(room, j, fold, NEAR * middle, norm)
                reversing[k] = _surprise(room, j, fold, -middle, spread)
                best_growing = max(best_growing, growing[k])
                best_reversing = max(best_reversing, reversing[k])
            for k in range(count):
                means[k] += (reversing[k] if best_reversing > best_growing else growing[k]) / each
        for k in range(1, count):
            slow, fast = tried[0, k], tried[0, k - 1]
            rise = (means[k - 1] - means[k]) / (fast - slow)
            for i in range(fast - slow + 1):
                scan[cell, slow + i] = means[k] + rise * i
