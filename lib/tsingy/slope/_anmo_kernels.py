"""The compiled loops of automatic NMO."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

_CLOSEST = 0.002  # between the curves of neighbouring zero-offset samples


@helper
def _keep_apart(times: Array, room: Array) -> None:
    """Part curves that would cross, pushing as much up as down."""
    room[0] = times[0]
    for i in range(1, times.size):
        room[i] = max(times[i], room[i - 1] + _CLOSEST)
    below = times[-1]
    times[-1] = 0.5 * (below + room[times.size - 1])
    for i in range(times.size - 2, -1, -1):
        below = min(times[i], below - _CLOSEST)
        times[i] = 0.5 * (below + room[i])


@helper
def _look_up(slopes: Array, origin: float, times: Array, result: Array) -> None:
    last = slopes.size - 1
    for i in range(times.size):
        place = min(max(times[i] - origin, 0.0), last - 1e-6)
        below = np.uint32(place)
        low, high = slopes[below], slopes[below + np.uint32(1)]
        result[i] = low + (place - below) * (high - low)


@kernel
def follow(
    slopes: Array, offsets: Array, origin: float, first: int, room: Array, times: Array, met: Array
) -> None:
    """From trace `first` outward, the `times` of curves along `slopes`, and the slopes `met`."""
    _look_up(slopes[first], origin, times[first], met[first])
    for side in (-1, 1):
        for row in range(first + side, offsets.size if side > 0 else -1, side):
            step = offsets[row] - offsets[row - side]
            old, old_slopes = times[row - side], met[row - side]
            new, new_slopes = times[row], met[row]
            for i in range(new.size):
                new[i] = old[i] + step * old_slopes[i]
            for _ in range(8):  # one round is enough, unless the traces are far apart
                _look_up(slopes[row], origin, new, new_slopes)
                moved = 0
                for i in range(new.size):  # the trapezoid rule in t^2, solved for the new time
                    rise = 0.5 * step * new_slopes[i]
                    square = rise * rise + old[i] * (old[i] + step * old_slopes[i])
                    time = max(rise + np.sqrt(max(square, 0.0)), 0.0)
                    moved += abs(time - new[i]) > 0.3
                    new[i] = time
                if not moved:
                    break
            crowded = 0
            for i in range(new.size - 1):
                crowded += new[i + 1] - new[i] < _CLOSEST
            if crowded:
                _keep_apart(new, room)


@kernel
def stack_trials(traces: Array, shares: Array, origin: float, trials: Array, sums: Array) -> None:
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


@kernel
def gather_sums(
    flat: Array, times: Array, kept: Array, offsets: Array, t0: Array, slowness: Array, sums: Array
) -> None:
    """Each sample's squared slowness, as in eq. 22, and five sums over offset."""
    fold, stack, power, leverage, moment = sums[0], sums[1], sums[2], sums[3], sums[4]
    for row in range(offsets.size):
        square = offsets[row] ** 2
        for i in range(t0.size):
            slowness[row, i] = (times[row, i] ** 2 - t0[i] ** 2) / max(square, 1e-30)
        for i in range(t0.size):
            fold[i] += kept[row, i]
            leverage[i] += kept[row, i] * square * square
            moment[i] += kept[row, i] * square * square * slowness[row, i]
        for i in range(t0.size):
            stack[i] += flat[row, i]
            power[i] += np.float64(flat[row, i]) ** 2
