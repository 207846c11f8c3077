"""A recorder's offset: the constant that a raw trace rides on."""

import numpy as np

from tsingy._types import Array

# Of the samples above zero over those below, as a share of all. Gaussian samples reach it once
# their mean is a third of their deviation; a smaller offset makes no step that a filter notices.
_IMBALANCE = 0.25


def baselines(traces: Array, live: Array) -> Array:
    """The offset of each of `traces` (2-D), as a column: 0 unless the trace lies to one side.

    It is the median of the `live` samples, which neither outliers nor large events move. NaN does
    not count.
    """
    sides = (np.packbits(side & live, axis=1) for side in (traces > 0, traces < 0))
    above, below = (np.bitwise_count(side).sum(axis=1, dtype=int) for side in sides)
    levels = np.zeros((len(traces), 1), traces.dtype)
    for row in np.flatnonzero(np.abs(above - below) > _IMBALANCE * (above + below)):
        levels[row] = np.median(traces[row][live[row] & ~np.isnan(traces[row])])
    return levels
