"""Traces made ready for slicing."""

import warnings
from typing import TYPE_CHECKING

import numpy as np

from tsingy._types import Array
from tsingy.dsp._missing import missing_count, missing_message
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import real_samples

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def checked(traces: "ArrayLike") -> Array:
    """A caller's array as floats with NaN for missing samples, of which the caller is warned."""
    samples = real_samples(traces)
    if missing := missing_count(samples)["missing"]:
        warnings.warn(missing_message(missing), stacklevel=3)
    return samples


def silences(traces: Array) -> Array:
    """True at the zeros of mutes and dead traces (2-D). A series of lone spikes has no mute."""
    muted = mutes(traces)
    if muted.any():
        spikes = muted.all(axis=1) & traces.any(axis=1)
        muted[spikes] = False
        muted &= traces == 0
    return muted


def quantile_of_live(values: Array, live: Array, share: float) -> Array:
    """The value below which `share` of the live `values` lie, along the last axis; 0 if none."""
    counts = np.count_nonzero(live, axis=-1, keepdims=True)
    ordered = np.sort(np.where(live, values, np.inf), axis=-1)
    ranks = np.broadcast_to(np.round(share * (counts - 1)).astype(int), (*values.shape[:-1], 1))
    return np.where(counts, np.take_along_axis(ordered, ranks, axis=-1), 0)[..., 0]
