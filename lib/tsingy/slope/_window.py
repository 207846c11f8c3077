"""The estimators' window, a triangle on every axis, and the filling of what it leaves unknown.

Volumes here are C-contiguous float32 of shape (lines, traces, samples); a panel is one line.
"""

import functools
import math

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

Radii = tuple[float, float, float]  # in the order of the axes, so time is last
Pair = tuple[Array, Array]
_MOST_KNOTS = 128


@helper
def _mirrored(index: int, length: int) -> int:
    if 0 <= index < length:
        return index
    index %= 2 * length
    return min(index, 2 * length - 1 - index)


@helper
def _add_pairs(total: Array, weights: Array, near: Pair, far: Pair) -> None:
    """Two lags at once, which halves the passes over `total`."""
    first, second = weights[0], weights[1]
    for i in range(total.size):
        total[i] += first * (near[0][i] + near[1][i]) + second * (far[0][i] + far[1][i])


@helper
def _rows_at(panel: Array, row: int, lag: int) -> Pair:
    return panel[_mirrored(row - lag, len(panel))], panel[_mirrored(row + lag, len(panel))]


@helper
def _smooth_along(trace: Array, weights: Array, padded: Array) -> None:
    length, margin = trace.size, weights.size
    inner = padded[margin:]
    for i in range(length):
        inner[i] = trace[i]
    for lag in range(margin):
        padded[margin - 1 - lag] = trace[_mirrored(-1 - lag, length)]
        inner[length + lag] = trace[_mirrored(length + lag, length)]
    trace[:] = 0
    for lag in range(0, margin, 2):
        near, far = (
            (padded[margin - lag :], inner[lag:]),
            (padded[margin - lag - 1 :], inner[lag + 1 :]),
        )
        _add_pairs(trace, weights[lag:], near, far)


@kernel
def _smooth(panels: Array, across: Array, along: Array, padded: Array, result: Array) -> None:
    for line in range(panels.shape[0]):
        panel = panels[line]
        for row in range(panels.shape[1]):
            total = result[line, row]
            total[:] = 0
            for lag in range(0, across.size, 2):
                near, far = _rows_at(panel, row, lag), _rows_at(panel, row, lag + 1)
                _add_pairs(total, across[lag:], near, far)
            if along.size:
                _smooth_along(total, along, padded)


@functools.lru_cache(maxsize=64)
def _half_triangle(radius: float) -> Array:
    """The weights of lags from 0, and of an even number of them."""
    weights = np.maximum(radius - np.arange(2 * math.ceil(radius / 2), dtype=np.float32), 0)
    weights[0] /= 2  # lag 0 is added from both sides
    return np.asarray(weights / (2 * weights.sum()))


def windowed(volumes: Array, radii: Radii) -> Array:
    """`volumes` smoothed by triangles, with mirrored ends. The operator is symmetric."""
    lines, traces, samples = volumes.shape[-3:]
    across, along = _half_triangle(radii[1]), _half_triangle(radii[2])
    padded = np.empty(samples + 2 * along.size, np.float32)
    if radii[0] > 1:
        planes = volumes.reshape(-1, lines, traces * samples)
        volumes = np.empty_like(volumes)
        _smooth(planes, _half_triangle(radii[0]), along[:0], padded, volumes.reshape(planes.shape))
    result, shape = np.empty_like(volumes), (-1, traces, samples)
    _smooth(volumes.reshape(shape), across, along, padded, result.reshape(shape))
    return result


@kernel
def _interpolate(traces: Array, below: Array, above: Array, shares: Array, result: Array) -> None:
    for row in range(traces.shape[0]):
        for i in range(shares.size):
            low = traces[row, below[i]]
            result[row, i] = low + shares[i] * (traces[row, above[i]] - low)


def at_times(volume: Array, places: Array) -> Array:
    """`volume` interpolated linearly at fractional sample numbers, and constant beyond its ends."""
    last = volume.shape[2] - 1
    shares, whole = np.modf(np.minimum(np.maximum(places, 0), last))
    below, result = whole.astype(np.uint32), np.empty((*volume.shape[:2], places.size), np.float32)
    traces, flat = volume.reshape(-1, last + 1), result.reshape(-1, places.size)
    _interpolate(traces, below, np.minimum(below + 1, last), shares.astype(np.float32), flat)
    return result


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
