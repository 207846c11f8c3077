"""The estimators' window, a triangle on every axis, and the filling of what it leaves unknown.

Volumes here are C-contiguous float32 of shape (lines, traces, samples); a panel is one line.
"""

import functools
import math

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

Radii = tuple[float, float, float]  # in the order of the axes, so time is last
_MOST_KNOTS = 128


@helper
def _mirrored(index: int, length: int) -> int:
    if 0 <= index < length:
        return index
    index %= 2 * length
    return min(index, 2 * length - 1 - index)


@helper
def _add_pair(total: Array, weight: float, one: Array, other: Array) -> None:
    for i in range(total.size):
        total[i] += weight * (one[i] + other[i])


@kernel
def _smooth_across(values: Array, weights: Array, result: Array) -> None:
    rows = values.shape[1]
    for line in range(values.shape[0]):
        for row in range(rows):
            total = result[line, row]
            total[:] = 0
            for lag in range(weights.size):
                before, after = _mirrored(row - lag, rows), _mirrored(row + lag, rows)
                _add_pair(total, weights[lag], values[line, before], values[line, after])


@kernel
def _smooth_along(traces: Array, weights: Array, padded: Array) -> None:
    length, margin = traces.shape[1], weights.size
    for row in range(traces.shape[0]):
        trace, inner = traces[row], padded[margin:]
        for i in range(length):
            inner[i] = trace[i]
        for lag in range(margin):
            padded[margin - 1 - lag] = trace[_mirrored(-1 - lag, length)]
            inner[length + lag] = trace[_mirrored(length + lag, length)]
        trace[:] = 0
        for lag in range(margin):
            _add_pair(trace, weights[lag], padded[margin - lag :], padded[margin + lag :])


def _half_triangle(radius: float) -> Array:
    weights = radius - np.arange(math.ceil(radius), dtype=np.float32)
    weights[0] /= 2  # lag 0 is added from both sides
    return np.asarray(weights / (2 * weights.sum()))


def windowed(volume: Array, radii: Radii) -> Array:
    """`volume` smoothed by triangles, with mirrored ends. The operator is symmetric."""
    lines, _, samples = volume.shape
    result = np.empty_like(volume)
    _smooth_across(volume, _half_triangle(radii[1]), result)
    if radii[0] > 1:
        planes, result = result.reshape(1, lines, -1), np.empty_like(volume)
        _smooth_across(planes, _half_triangle(radii[0]), result.reshape(planes.shape))
    padded = np.empty(samples + 2 * math.ceil(radii[2]), np.float32)
    _smooth_along(result.reshape(-1, samples), _half_triangle(radii[2]), padded)
    return result


def at_times(volume: Array, places: Array) -> Array:
    """`volume` interpolated linearly at fractional sample numbers, and constant beyond its ends."""
    places = np.clip(places, 0, volume.shape[2] - 1)
    below = places.astype(int)
    result = volume.take(np.minimum(below + 1, volume.shape[2] - 1), axis=2)
    lower = volume.take(below, axis=2)
    result -= lower
    result *= (places - below).astype(np.float32)
    result += lower
    return np.asarray(result)


@functools.lru_cache(maxsize=16)
def _spreaders(length: int, radius: float) -> tuple[Array, Array]:
    """Matrices that take an axis to knots by a heavy-tailed average, and back by straight lines."""
    knots = np.linspace(0, length - 1, min(length, _MOST_KNOTS, 2 + int(length / radius)))
    distances = np.subtract.outer(knots, np.arange(length))
    there = (1 + (distances / radius) ** 2) ** -2
    back = np.maximum(1 - np.abs(distances.T) / max(np.diff(knots).max(initial=0), 1), 0)
    return np.asarray(there / there.sum(axis=1, keepdims=True), np.float32), back.astype(np.float32)


def _transformed(volume: Array, matrices: list[Array]) -> Array:
    volume = matrices[1] @ volume @ matrices[2].T
    return np.asarray(np.tensordot(matrices[0], volume, 1) if matrices[0].size > 1 else volume)


def background(values: Array, trust: Array, radii: Radii) -> Array:
    """A smooth field through the trusted `values`, which reaches across any gap (Shepard's)."""
    there, back = zip(*map(_spreaders, values.shape, radii), strict=True)
    sums, weights = (_transformed(part, list(there)) for part in (values * trust, trust))
    return _transformed(sums / (weights + 1e-30), list(back))


def filled(values: Array, trust: Array, radii: Radii) -> Array:
    """`values` where `trust` is 1, passing smoothly to their background where it falls to 0."""
    result = background(values, trust, (radii[0], max(1, radii[1] / 2), 1.5 * radii[2]))
    result += trust * (values - result)
    return result


def softened(live: Array, radius: float) -> Array:
    """`live`, fading out within `radius` samples of mutes and ends, where filters see an edge."""
    index = np.arange(live.shape[2], dtype=np.float32)
    weights: Array = live * np.minimum((np.minimum(index, index[::-1]) + 0.5) / radius, 1) ** 2
    if not live.all():
        weights *= np.maximum(2 * windowed(live, (1, 1, radius + 1)) - 1, 0) ** 2
    return weights
