"""The estimators' window, a triangle on every axis, and the filling of what it leaves unknown.

Volumes here are C-contiguous float32 of shape (lines, traces, samples); a panel is one line.
"""

import functools

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import kernel
from tsingy.dsp._smooth import smoothed

Radii = tuple[float, float, float]  # in the order of the axes, so time is last
_MOST_KNOTS = 128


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
        weights *= np.maximum(2 * smoothed(live, (1, 1, radius + 1)) - 1, 0) ** 2
    return weights
