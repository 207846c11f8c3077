"""The map from zero-offset time to recorded time that a gather's slopes imply.

Equation 22 is t0^2 = t^2 - w x^2, with w = t p / x the squared slowness. Taken point by point it
magnifies every error of the slope p, and folds. Here w is averaged along each event from the
nearest offset out, which is to integrate d(t^2) = 2 t p dx. For a hyperbola the two are the same.

Times are in samples since time zero, and `slopes` in samples per unit of offset.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel
from tsingy.dsp._smooth import triangle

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
def _follow(
    slopes: Array, offsets: Array, origin: float, first: int, room: Array, times: Array, met: Array
) -> None:
    _look_up(slopes[first], origin, times[first], met[first])
    for side in (-1, 1):
        for row in range(first + side, offsets.size if side > 0 else -1, side):
            step = offsets[row] - offsets[row - side]
            old, old_slopes, new, new_slopes = (
                times[row - side],
                met[row - side],
                times[row],
                met[row],
            )
            for i in range(new.size):
                new[i] = old[i] + step * old_slopes[i]
            for _ in range(8):  # one round is enough, unless the traces are far apart
                _look_up(slopes[row], origin, new, new_slopes)
                moved = 0
                for i in range(new.size):  # the trapezoid rule in t^2, solved for the new time
                    half = 0.5 * step * new_slopes[i]
                    square = half * half + old[i] * (old[i] + step * old_slopes[i])
                    time = max(half + np.sqrt(max(square, 0.0)), 0.0)
                    moved += abs(time - new[i]) > 0.3
                    new[i] = time
                if not moved:
                    break
            crowded = 0
            for i in range(new.size - 1):
                crowded += new[i + 1] - new[i] < _CLOSEST
            if crowded:
                _keep_apart(new, room)


def _curves(slopes: Array, offsets: Array, origin: float, starts: Array) -> tuple[Array, Array]:
    """The times of the curves through `starts` on the nearest trace, and the slopes they meet."""
    times, met = np.empty((2, offsets.size, starts.size))
    nearest = int(np.abs(offsets).argmin())
    times[nearest] = starts
    _follow(slopes, offsets, float(origin), nearest, np.empty(starts.size), times, met)
    return times, met


def _nearest_times(slopes: Array, offsets: Array, origin: float, t0: Array) -> Array:
    """Where the nearest trace records each of `t0`, by eq. 22 with w from the near offsets."""
    sizes = np.abs(offsets)
    least = sizes.min()
    if not least:
        return t0
    near = np.flatnonzero(sizes <= max(2 * least, least + 0.25 * np.ptp(sizes)))
    rows = slice(max(0, near[0] - 1), near[-1] + 2)
    times, met = _curves(slopes[rows], offsets[rows], origin, t0)
    lever = offsets[rows] ** 3
    slowness = triangle(np.maximum(lever @ (times * met) / (lever @ offsets[rows]), 0), 5)
    squares = t0**2 - slowness * least**2
    squares = (np.maximum.accumulate(squares) + np.minimum.accumulate(squares[::-1])[::-1]) / 2
    late = np.maximum(t0**2 - squares[-1], 0)  # beyond the record, w keeps its last value
    return np.asarray(np.sqrt(np.interp(t0**2, squares, t0**2) + late))


def moveout(slopes: Array, offsets: Array, origin: float) -> tuple[Array, Array]:
    """For each trace and zero-offset sample, the recorded time, and whether eq. 22 holds there.

    `offsets` rise or fall steadily, and `origin`, the first sample's time, is not negative.
    """
    t0 = origin + np.arange(slopes.shape[1], dtype=float)
    times, met = _curves(slopes, offsets, origin, _nearest_times(slopes, offsets, origin, t0))
    met *= offsets[:, None]
    return times, times >= met


def pointwise_moveout(slopes: Array, offsets: Array, origin: float) -> tuple[Array, Array]:
    """As `moveout`, but by eq. 22 at each sample, as published. Only its folds are sorted out."""
    t = origin + np.arange(slopes.shape[1], dtype=float)
    squares = np.sort(t**2 - t * slopes * offsets[:, None])
    times = np.array(
        [np.interp(t**2, row, t**2) + np.maximum(t**2 - row[-1], 0) for row in squares]
    )
    return np.sqrt(times), t**2 >= squares[:, :1] - 1e-6
