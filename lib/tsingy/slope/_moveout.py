"""The map from zero-offset time to recorded time that a gather's slopes imply.

Equation 22 is t0^2 = t^2 - w x^2, with w = t p / x the squared slowness. Taken point by point it
magnifies every error of the slope p, and folds. Here w is averaged along each event from the
nearest offset out, which is to integrate d(t^2) = 2 t p dx. For a hyperbola the two are the same.

Times are in samples since time zero, and `slopes` in samples per unit of offset.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.slope._anmo_kernels import follow
from tsingy.slope._paper import squared_t0


def _curves(slopes: Array, offsets: Array, origin: float, starts: Array) -> tuple[Array, Array]:
    """The times of the curves through `starts` on the nearest trace, and the slopes they meet."""
    times, met = np.empty((2, offsets.size, starts.size))
    nearest = int(np.abs(offsets).argmin())
    times[nearest] = starts
    follow(slopes, offsets, float(origin), nearest, np.empty(starts.size), times, met)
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
    """As `moveout`, but by eq. 22 at each sample, with the times sorted so that none folds."""
    t = origin + np.arange(slopes.shape[1], dtype=float)
    squares = np.sort(squared_t0(slopes, offsets, t))
    times = np.array(
        [np.interp(t**2, row, t**2) + np.maximum(t**2 - row[-1], 0) for row in squares]
    )
    return np.sqrt(times), t**2 >= squares[:, :1] - 1e-6
