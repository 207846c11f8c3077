"""Traces made ready for slicing."""

import numpy as np

from tsingy._types import Array


def quantile_of_live(values: Array, live: Array, share: float) -> Array:
    """The value below which `share` of the live `values` lie, along the last axis; 0 if none."""
    counts = np.count_nonzero(live, axis=-1, keepdims=True)
    ordered = np.sort(np.where(live, values, np.inf), axis=-1)
    ranks = np.broadcast_to(np.round(share * (counts - 1)).astype(int), (*values.shape[:-1], 1))
    return np.where(counts, np.take_along_axis(ordered, ranks, axis=-1), 0)[..., 0]
