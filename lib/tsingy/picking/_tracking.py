"""From a horizon's times on a few traces to its times on all.

Between two such knots the horizon is followed from each, along the slopes and by its waveform. If
the two tracks meet, they are blended. If not, a fault lies between, and it is put where the sum of
the tracks' correlations with their own knots is greatest.
"""

import numpy as np

from tsingy._types import Array
from tsingy.picking._memory import unit, windows
from tsingy.picking._paths import carried
from tsingy.picking._section import Section

_REACH = 8  # samples to either side, of the waveform that is followed
_SEARCH = 2  # samples, by which the waveform may correct a slope
_MEETING = 4.0  # samples; tracks that miss by more are on different reflectors


def best_shifts(products: Array) -> tuple[Array, Array]:
    """Where `products` peak on their last axis, from its middle and by a parabola; and the peak."""
    best = products.argmax(axis=-1).clip(1, products.shape[-1] - 2)
    before, peak, after = (
        np.take_along_axis(products, best[..., None] + lag, axis=-1)[..., 0] for lag in (-1, 0, 1)
    )
    fraction = 0.5 * (after - before) / np.maximum(2 * peak - before - after, 1e-6)
    return best - products.shape[-1] // 2 + fraction.clip(-1, 1), products.max(axis=-1)


def correlations(waves: Array, longer: Array) -> Array:
    """The correlation of each of `waves` with every part of its `longer` window."""
    parts = np.lib.stride_tricks.sliding_window_view(longer, waves.shape[-1], axis=-1)
    return np.asarray(np.einsum("...ij,...j->...i", unit(parts), unit(waves)))


def _tracks(section: Section, traces: Array, times: Array, way: int, steps: int) -> Array:
    """The times, and their correlations with the start, as (2, `steps` + 1, starts)."""
    plane, result = section.amplitude, np.ones((2, steps + 1, traces.size))
    waves, result[0, 0] = windows(plane, traces, times, _REACH), times
    for step in range(1, steps + 1):
        times = carried(section.slopes, traces, times, way)
        traces = (traces + way).clip(0, len(plane) - 1)
        longer = windows(plane, traces, times, _REACH + _SEARCH)
        shifts, peaks = best_shifts(correlations(waves, longer))
        times = (times + shifts * peaks.clip(0) ** 2).clip(0, plane.shape[1] - 1)
        result[:, step] = times, peaks
    return result


def between(knots: Array, section: Section) -> Array:
    """`knots` (horizons, traces) with its NaNs filled. Each horizon has a knot every few traces."""
    known, result = np.isfinite(knots), knots.copy()
    horizons, traces = np.nonzero(known)
    first, last = (np.diff(horizons, **{end: -1}) != 0 for end in ("prepend", "append"))
    ahead = np.where(last, knots.shape[1], np.roll(traces, -1)) - traces
    steps = int(max(ahead.max(), traces[first].max()))
    right, left = (_tracks(section, traces, knots[known], way, steps) for way in (1, -1))
    count, starts = np.arange(steps + 1)[:, None], np.arange(traces.size)
    # The track that comes back from the next knot, on the same traces as the one that goes there.
    back = left[:, (ahead - count).clip(0), np.roll(starts, -1)]
    inside = (count > 0) & (count < ahead)
    fault = np.cumsum((right[1] - back[1]) * inside, axis=0).argmax(axis=0)
    meet = np.abs(right[0] - back[0]).max(axis=0, where=count <= ahead, initial=0) < _MEETING
    share = np.where(meet, count / ahead, count > fault) * ~last
    step, start = np.nonzero(inside)
    blended = right[0] + share * (back[0] - right[0])
    result[horizons[start], traces[start] + step] = blended[inside]
    step, start = np.nonzero(first & (count > 0) & (count <= traces))
    result[horizons[start], traces[start] - step] = left[0, step, start]
    return result
