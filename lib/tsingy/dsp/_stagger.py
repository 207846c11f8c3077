"""Slopes on the traces, and slopes between them.

On the grid "trace", value i is the slope at trace i. On the grid "between", which is that of
plane-wave destruction, it is the delay from trace i to trace i + 1, and the last value describes no
pair. That delay is filed at the time halfway along it, since the destructor shifts each trace of a
pair by half. So one grid is the other moved by half a trace, at the same times.
"""

import numpy as np

from tsingy._types import Array

GRIDS = ("trace", "between")
REACH = 3  # a result depends on no value farther away than this


def _midpoints(values: Array, before: int, after: int) -> Array:
    """Means of neighbours on the first axis, which first gains straight-line ends."""
    if len(values) == 1:
        return np.repeat(values, before + after, axis=0)
    first, last = 2 * values[:1] - values[1:2], 2 * values[-1:] - values[-2:-1]
    longer = np.concatenate([first[:before], values, last[:after]])
    return np.asarray((longer[1:] + longer[:-1]) / 2)


def between_traces(slopes: Array, axis: int) -> Array:
    """`slopes` along `axis`, from the grid "trace" to the grid "between"."""
    return np.moveaxis(_midpoints(np.moveaxis(slopes, axis, 0), 0, 1), 0, axis)


def on_traces(slopes: Array, axis: int) -> Array:
    """`slopes` along `axis`, from the grid "between" to the grid "trace"."""
    if slopes.shape[axis] == 1:
        return slopes
    return np.moveaxis(_midpoints(np.moveaxis(slopes, axis, 0)[:-1], 1, 1), 0, axis)
