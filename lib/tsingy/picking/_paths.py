"""Horizons as Markov chains over a section's anchors, which are a few of its traces.

A horizon's state t(x) is its time on anchor x:

    P(t | data) ∝ Π odds(x, t(x)) · q ** |t(x) - t(x - 1) - p|

The odds come from `_evidence`; p is how far the local slopes carry a reflector from one anchor to
the next; and q < 1, the odds of a jump by one more sample, is large where reflectors break. Forward
and backward messages give the posterior on each anchor. The pick is the time most likely to be
within `TOLERANCE` of the horizon. The clearest horizons go first, and bound the others.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.picking._kernels import pass_messages
from tsingy.picking._section import Section

STRIDE = 8  # traces between anchors: the features average over as many, and so say no more
TOLERANCE = 2  # samples: the paper's threshold 3
_FAULT_COST, _CONTINUITY_COST = 0.2, 3.5  # -log q at a fault, and what a clear reflector adds
_DISORDER, _STEEPNESS = 0.04, 0.5  # each halves the cost of continuity; the second is a slope
_GAP = 3  # dead traces, across which q is at least 1/2
_FORBIDDEN = -80.0  # the least log-odds; zero odds could leave no path at all


class Paths(NamedTuple):
    """As (horizons, anchors): whole samples, finer times, and the posterior within `TOLERANCE`."""

    times: Array
    fine: Array
    mass: Array


def posterior(odds: Array, shifts: Array, jumps: Array) -> Array:
    """P(t(x) | data) as (anchors, samples), for positive `odds`, p in `shifts` and q in `jumps`.

    The last two have a first axis for the way to each anchor: from the left, and from the right.
    `shifts` are given at the time that a step starts from.
    """
    odds = np.ascontiguousarray(odds, float)
    result, messages = odds.copy(), np.empty_like(odds)
    for way, *steps in zip((1, -1), shifts, jumps, strict=True):
        shift, jump = (np.ascontiguousarray(each, "f4") for each in steps)
        pass_messages(odds, shift, jump, way, np.empty(odds.shape[1]), messages)
        result *= messages
    result /= result.sum(axis=1, keepdims=True)
    return result


def around(values: Array, centres: Array, reach: int = TOLERANCE) -> Array:
    """Each row's values within `reach` of its centre. The ends repeat."""
    places = (centres[..., None] + np.arange(-reach, reach + 1)).clip(0, values.shape[-1] - 1)
    return np.take_along_axis(values, places, axis=-1)


def carried(slopes: Array, traces: Array, times: Array, steps: Array | int) -> Array:
    """`times` on `traces`, after following the `slopes` for so many `steps` to either side."""
    count, samples = slopes.shape
    way, times = np.sign(steps), times.astype("f4")
    for step in range(int(np.max(np.abs(steps), initial=0))):
        at = (times + 0.5).astype(int).clip(0, samples - 1)
        pair = ((traces + way * (step + ahead)).clip(0, count - 1) * samples for ahead in (0, 1))
        mean = sum(slopes.take(start + at) for start in pair) / 2
        times = times + mean * (way * (step < np.abs(steps))).astype("f4")
    return times


class Chain:
    """The anchors of a `section`, as indices of its live traces, and the steps between them."""

    def __init__(self, section: Section) -> None:
        count, samples = section.amplitude.shape
        self.anchors = anchors = np.arange((count - 1) % STRIDE // 2, count, STRIDE)
        times = np.arange(samples, dtype="f4")
        self._shifts = np.array(
            [
                carried(section.slopes, anchors[:, None] - step, times, step) - times
                for step in (STRIDE, -STRIDE)
            ],
            "f4",
        )
        disorder = np.zeros((anchors.size + 1, samples), "f4")
        between = section.disorder[anchors[0] : anchors[-1]]
        disorder[1:-1] = between.reshape(-1, STRIDE, samples).mean(axis=1)
        missing = np.pad(np.diff(section.live[anchors]) - STRIDE, 1)[:, None]
        steep = (section.steepness[anchors] / _STEEPNESS) ** 2
        self._jumps = np.empty_like(self._shifts)
        for jumps, side in zip(self._jumps, (np.s_[:-1], np.s_[1:]), strict=True):
            broken = (disorder[side] / _DISORDER) ** 2 + steep
            cost = _FAULT_COST + _CONTINUITY_COST / (1 + broken)
            jumps[:] = np.maximum(np.exp(-cost), missing[side] / (missing[side] + _GAP))

    def drifts(self, pins: Array) -> tuple[Array, Array]:
        """Where the slopes alone carry the nearest of the `pins`, and the variance of the jumps.

        Both are (2, horizons, anchors), from the left and from the right, and NaN without a pin.
        """
        count, samples = self._shifts.shape[1:]
        times, variances = np.array([pins, pins]), np.array([0 * pins, 0 * pins])
        for side, way in enumerate((1, -1)):
            for x in range(count)[::way][1:] if np.isfinite(pins).any() else ():
                start, free = times[side, :, x - way], np.isnan(pins[:, x])
                at = np.fmin(np.fmax(start + 0.5, 0), samples - 1).astype(int)
                q, so_far = self._jumps[side, x, at], variances[side, :, x - way]
                np.copyto(times[side, :, x], start + self._shifts[side, x, at], where=free)
                np.copyto(variances[side, :, x], so_far + 2 * q / (1 - q) ** 2, where=free)
        return times, variances

    def _follow(self, evidence: Array, band: Array, limits: Array) -> tuple[Array, Array, Array]:
        """One horizon's row of `Paths`, between `limits`: each anchor's first and last sample."""
        times, part = np.arange(*band), np.s_[..., band[0] : band[1]]
        allowed = (times >= limits[0][:, None]) & (times <= limits[1][:, None])
        logs = evidence[part] + np.float32(_FORBIDDEN) * ~allowed
        odds = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), _FORBIDDEN))
        chances = posterior(odds, self._shifts[part], self._jumps[part])
        padded, width = np.pad(chances, [(0, 0), (TOLERANCE + 1, TOLERANCE)]), 2 * TOLERANCE + 1
        sums = padded.cumsum(axis=1)
        best = (sums[:, width:] - sums[:, :-width] + 0.1 * chances).argmax(axis=1)  # breaks ties
        near = around(padded, best + TOLERANCE + 1)
        mass = near.sum(axis=1)
        shift = near @ np.arange(-TOLERANCE, TOLERANCE + 1) / mass
        return band[0] + best, band[0] + best + shift.clip(-0.49, 0.49), mass

    def paths(
        self, evidence: Array, bands: Array, pins: Array, turns: Array, arrays: Mapping[str, Array]
    ) -> Paths:
        """Every horizon's path through its `evidence`, log-odds as (horizons, anchors, samples).

        Horizons take their `turns`, and leave room for the others' `pins`, which are NaN or times.
        """
        ranks, datums, room = np.argsort(arrays["order"]), arrays["datums"], least_depths(arrays)
        limits = np.stack(bounds(np.rint(pins), arrays, evidence.shape[-1]), axis=1)
        found = Paths(np.empty(pins.shape, int), np.empty(pins.shape), np.ones(pins.shape))
        for horizon in turns:
            if datums[horizon] >= 0:
                fine = np.full(self.anchors.size, float(datums[horizon]))
                times, mass = np.rint(fine), found.mass[horizon]
            else:
                times, fine, mass = self._follow(evidence[horizon], bands[horizon], limits[horizon])
            found.times[horizon] = kept = times.clip(*limits[horizon])
            found.fine[horizon] = np.where(kept == times, fine, kept)
            found.mass[horizon] = mass * (kept == times)
            fences = kept + (room - room[horizon])[:, None]
            below, above = ranks > ranks[horizon], ranks < ranks[horizon]
            limits[below, 0] = np.maximum(limits[below, 0], fences[below])
            limits[above, 1] = np.minimum(limits[above, 1], fences[above])
        return found._replace(times=found.times.clip(0, evidence.shape[-1] - 1))


def least_depths(arrays: Mapping[str, Array]) -> Array:
    """The least samples from the top horizon to each."""
    return np.asarray(np.cumsum(arrays["spacings"])[np.argsort(arrays["order"])])


def bounds(pins: Array, arrays: Mapping[str, Array], samples: int) -> tuple[Array, Array]:
    """The first and last times that leave room for the others' `pins`, (..., horizons, traces)."""
    order, room = arrays["order"], least_depths(arrays)[:, None]
    tops, back = (pins - room)[..., order, :], np.argsort(order)
    first = np.fmax(np.fmax.accumulate(tops, axis=-2), 0)
    last = np.fmin.accumulate(tops[..., ::-1, :], axis=-2)[..., ::-1, :]
    return first[..., back, :] + room, np.fmin(last, samples - 1 - room.max())[..., back, :] + room


def ordered(times: Array, pins: Array, arrays: Mapping[str, Array], samples: int) -> Array:
    """`times` (..., horizons, traces), moved where they would cross each other or the `pins`."""
    order, room = arrays["order"], least_depths(arrays)[:, None]
    tops = (times.clip(*bounds(pins, arrays, samples)) - room)[..., order, :]
    result = np.fmax.accumulate(tops, axis=-2)[..., np.argsort(order), :] + room
    return np.where(np.isnan(times), np.nan, result.clip(0, samples - 1))
