"""The first breaks of a raw shot, which near the source lie inside ground roll's cone."""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.lateral._kernels import TINY

PERIODS = 2  # that a first break lasts
_ONSET = 20  # times the mean power so far
_FAINTEST = 1e-5  # of a trace's peak power, below which nothing is taken for its onset
_PROMINENT = 0.25  # of a far trace's peak power, which its first break has in a raw shot
_SLOWNESS = 0.3, 1.2  # of the slowest body wave's: a reflection is flatter, and ground roll slower
_LATEST = 3  # periods after the shot, at which the first breaks' line may meet the source
_NEAR_TRACES = 12


class Onsets(NamedTuple):
    """Each trace's first arrival in samples, and its `prominence` over the trace's peak power."""

    times: Array
    prominence: Array


def onsets_in(traces: Array, period: float) -> Onsets:
    """Where the power first rises far above its mean so far."""
    powers = triangle(np.square(traces), period / 2)
    peaks, lead = powers.max(axis=1, keepdims=True), max(round(period / 2), 1)
    means = np.cumsum(powers, axis=1) / np.arange(1, traces.shape[1] + 1, dtype=np.float32)
    rises = powers[:, lead:] > _ONSET * means[:, :-lead] + _FAINTEST * peaks
    times = np.where(rises.any(axis=1), rises.argmax(axis=1) + lead, 0)
    first = np.minimum(times[:, None] + np.arange(round(PERIODS * period)), traces.shape[1] - 1)
    return Onsets(times, np.take_along_axis(powers, first, 1).max(axis=1) / (peaks[:, 0] + TINY))


def first_breaks(found: Onsets, offsets: Array, slowest: float, period: float) -> Array | None:
    """Each trace's first break in samples, or None if the first arrivals are no first breaks."""
    onsets, distances = found.times, np.abs(offsets)
    order = np.argsort(distances, kind="stable")
    near, far = np.array_split(order, 2)
    if np.median(found.prominence[far]) < _PROMINENT:
        return None
    for rows in (order[: max(_NEAR_TRACES, len(order) // 5)], near):
        half = len(rows) // 2
        delays, spans = (part[rows[-half:]] - part[rows[:half]] for part in (onsets, distances))
        slowness = np.median(delays / (spans + TINY))
        if not _SLOWNESS[0] * slowest < slowness < _SLOWNESS[1] * slowest:
            return None
    intercept = np.median(onsets[near] - distances[near] * slowness)
    if intercept > _LATEST * period:
        return None
    return np.asarray(np.minimum(onsets, max(intercept, 0) + period + distances * slowest))
