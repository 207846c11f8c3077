"""Slopes in slices: finding them across missing traces, and the turns that they stand for.

Two traces that are l apart differ in phase by w p l. At one frequency that leaves p open by
2 pi / (w l), which is spatial aliasing; but only the true slope fits all frequencies. So p is the
peak of the local slant correlation, the sum over w of Re d[x] conj(d[x - l]) exp(i w p l).
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._interpolate import linear
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._prediction import BLOCK
from tsingy.lateral._slices import Slicing, power

_STEEPEST = 1 / 8  # frames a trace; steeper events leave the frame across a few missing traces
_CANDIDATES = 65  # neighbours differ by under a fifth of a radian at the dominant period
_BALANCE_RADII = 3, 2, 1.5  # in blocks, frequencies and frames
_SCAN_FRAMES = 1.2  # the correlation's radius in time
_WIDER, _WIDE_SHARE = 3, 1.0  # a window this much wider votes too, where the first holds little
_GENTLE = 0.2  # the steepest slope's handicap, which settles ties toward flat events


def in_frames(slopes: Array, slicing: Slicing) -> Array:
    """The mean of `slopes` (traces, samples) in each frame."""
    return np.asarray(slicing.pooled(slopes) / slicing.pooled(np.ones_like(slopes[:1])))


def scanned_slopes(slices: Array, alive: Array, slicing: Slicing, radius: float) -> Array:
    """Slopes (traces, frames) in samples a trace, from each trace `alive` and the next such.

    The correlation is taken under a triangle of `radius` traces.
    """
    places, blocks = np.flatnonzero(alive), -(-len(slices) // BLOCK)
    if places.size < 2:
        return np.zeros((len(slices), slicing.frames), np.float32)
    lags, nearest = np.diff(places), np.searchsorted(places, np.arange(0, len(slices), BLOCK))
    steepness = np.linspace(-1, 1, _CANDIDATES, dtype=np.float32)
    candidates = steepness * np.float32(_STEEPEST * slicing.length)
    scores = np.full((blocks, slicing.frames, _CANDIDATES), TINY)
    powers = smoothed(power(slices[places[np.minimum(nearest, places.size - 1)]]), _BALANCE_RADII)
    balance = 1 / np.sqrt(powers + TINY)  # weak frequencies vote too
    for lag in np.unique(lags):
        after, pairs = places[1:][lags == lag], np.zeros((blocks * BLOCK, *slices.shape[1:]), "c8")
        pairs[after - lag // 2] = slices[after] * slices[after - lag].conj()
        sums = pairs.reshape(blocks, BLOCK, *slices.shape[1:]).sum(axis=1) * (balance / int(lag))
        back = turns(-lag * candidates[None], slicing)[0]
        rows = np.ascontiguousarray(sums.swapaxes(1, 2)).view(np.float32)
        scores += rows @ np.stack([back.real, -back.imag], 1).reshape(-1, _CANDIDATES)
    scores = triangle(triangle(scores, max(1, radius / BLOCK), 0), _SCAN_FRAMES, 1)
    scores += _WIDE_SHARE * triangle(triangle(scores, _WIDER * radius / BLOCK, 0), _WIDER, 1)
    peaks = _peaks(scores, 1 - _GENTLE * np.abs(steepness))
    best = candidates[0] + peaks * (candidates[1] - candidates[0])
    return linear(np.ascontiguousarray(best.T), (np.arange(len(slices)) + 0.5) / BLOCK - 0.375).T


def _peaks(scores: Array, handicap: Array) -> Array:
    """Where `scores` times `handicap` peak on the last axis, refined by a parabola."""
    best = np.clip(np.argmax(scores * handicap, axis=-1, keepdims=True), 1, handicap.size - 2)
    left, top, right = (np.take_along_axis(scores, best + k, -1)[..., 0] for k in (-1, 0, 1))
    offsets = (right - left) / (2 * np.maximum(2 * top - left - right, TINY))
    return np.asarray(best[..., 0] + np.clip(offsets, -0.5, 0.5), np.float32)


def turns(shifts: Array, slicing: Slicing) -> Array:
    """exp(-i w shifts), which delays slices by `shifts` (traces, frames) samples."""
    angles = slicing.omega.astype(np.float32)[:, None] * shifts[:, None].astype(np.float32)
    result = np.empty(angles.shape, np.complex64)
    result.real, result.imag = np.cos(angles), -np.sin(angles)
    return result


def steps(slopes: Array) -> Array:
    """The shift onto each trace from the one before, for `slopes` that are centred on traces."""
    return np.concatenate([slopes[:1], (slopes[1:] + slopes[:-1]) / 2])


def flattening(slopes: Array, slicing: Slicing, radius: float) -> Array:
    """The factors that give events of these `slopes` (traces, frames) one phase on all traces.

    The slopes are first smoothed over `radius` traces, since a kink would spread any other event.
    """
    return turns(-np.cumsum(steps(triangle(slopes, radius, 0)), axis=0, dtype=float), slicing)
