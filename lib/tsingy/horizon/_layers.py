"""Relative geologic time: for each sample, the time at which its layer meets a reference trace.

Horizons are grown from evenly spaced samples of the reference trace. Where one's shift from its
seed departs from the median of its neighbours' above and below, weighted by their scores, it takes
that median. This drops a horizon that has skipped a cycle, and carries on one that has left the
data. In a cube, where skips are rare, a horizon that scores well and meets no other keeps its own
shift. Geologic time is linear between the horizons.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._checks import check_positive
from tsingy.dsp._method import method
from tsingy.dsp._smooth import smoothed
from tsingy.dsp._threads import in_parallel
from tsingy.horizon._cube import Cube, Cubes, Lines
from tsingy.horizon._growth import grown
from tsingy.horizon._polish import denoised
from tsingy.horizon._waveform import dominant_period

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_SPACING = 2.0  # periods between horizons; the windows that place them then just overlap
_MOST = 64  # horizons, which bounds the time and the memory on long traces
_BATCH = 1 << 21  # traces times horizons that grow at once
_VOTERS = 2  # horizons on each side
_RADII = (4, 4)  # lines and traces over which scores are averaged
_TRUSTED = 0.6  # the score at which a horizon counts as much as its neighbours' vote
_THINNEST = 0.1  # the share of its reference thickness that a layer keeps where it pinches out


class Layers(NamedTuple):
    """Horizons that span the data, from the top down.

    Attributes
    ----------
    times
        Shape (..., horizons, traces). They go on through dead traces and beyond a trace's ends.
    ages
        Shape (..., horizons, 1): their times on the reference trace.
    """

    times: Array
    ages: Array

    def geologic_time(self, axis: Array) -> Array:
        """Shape (..., traces, samples), for samples at the times `axis`."""
        times = np.moveaxis(self.times, -2, -1)
        shifts = (np.moveaxis(self.ages, -2, -1) - times).reshape(-1, times.shape[-1])
        knots = times.reshape(shifts.shape).astype(float)
        # Traces are laid end to end, so that one interpolation serves them all.
        offsets = (np.ptp(knots) + 1) * np.arange(len(knots))[:, None]
        places = axis.clip(knots[:, :1], knots[:, -1:]) + offsets
        ages = axis + np.interp(places, (knots + offsets).ravel(), shifts.ravel())
        return np.asarray(ages.reshape(*times.shape[:-1], -1), times.dtype)


def _reference(cube: Cube) -> tuple[int, int] | None:
    """The live trace nearest the middle of the live line nearest the middle."""
    lines, traces, _ = cube.shape
    for line in sorted(range(lines), key=lambda line: abs(line - lines // 2)):
        cube.line(line)
        if (live := np.flatnonzero(cube.live[line])).size:
            return line, int(live[np.abs(live - traces // 2).argmin()])
    return None


def _voted(shifts: Array, weights: Array) -> Array:
    """The weighted median of `shifts` (horizons, traces) over the horizons around each."""
    near = np.arange(len(shifts))[:, None] + np.arange(-_VOTERS, _VOTERS + 1)
    inside = near.clip(0, len(shifts) - 1)
    shifts, weights = shifts.T[:, inside], weights.T[:, inside] * (near == inside)
    order = shifts.argsort(axis=-1)
    votes = np.take_along_axis(weights, order, -1).cumsum(axis=-1)
    middle = (votes < votes[..., -1:] / 2).sum(axis=-1, keepdims=True)
    return np.asarray(
        np.take_along_axis(shifts, np.take_along_axis(order, middle, -1), -1)[..., 0].T
    )


def _rising(times: Array, ages: Array) -> Array:
    """`times` (horizons, traces), with no layer thinner than `_THINNEST` of what `ages` give it."""
    least = _THINNEST * ages[:, None]
    down = np.maximum.accumulate(times - least)
    up = np.minimum.accumulate((times - least)[::-1])[::-1]
    return np.asarray(least + (down + up) / 2)


def _layers(cube: Cube, nthreads: int) -> Layers:
    """Those of one cube, in samples."""
    lines, traces, _ = cube.shape
    if (reference := _reference(cube)) is None:
        return Layers(np.zeros((lines, 1, traces), np.float32), np.zeros((lines, 1, 1)))
    period = dominant_period(cube.line(reference[0]))
    top, bottom = np.flatnonzero(cube.line(reference[0])[reference[1]])[[0, -1]]
    count = int(np.clip((bottom - top) / (_SPACING * period), 1, _MOST))
    ages = top + (np.arange(count) + 0.5) * (bottom - top) / count
    times, weights = np.empty((2, lines, count, traces), np.float32)
    batch = max(1, _BATCH // (lines * traces))
    for first in range(0, count, batch):
        seeds = np.full((len(ages[first : first + batch]), lines, traces), np.nan, np.float32)
        seeds[:, *reference] = ages[first : first + batch]
        for k, front in enumerate(grown(cube, list(seeds), period, nthreads), first):
            times[:, k], weights[:, k] = denoised(front), smoothed(front.scores.clip(0.03), _RADII)
    for line in range(lines):
        shifts = times[line] - ages[:, None]
        voted = _voted(shifts, weights[line] ** 2)
        thick = np.diff(times[line], axis=0) > 3 * _THINNEST * np.diff(ages)[:, None]
        thick = np.pad(thick, [(1, 1), (0, 0)], constant_values=True)
        trusted = thick[1:] & thick[:-1] & (lines > 1)
        doubt = 1 / (1 + trusted * (weights[line] / _TRUSTED) ** 8)
        shifts += doubt * (voted - shifts) * (1 - 1 / (1 + (4 * (voted - shifts) / period) ** 4))
        times[line] = _rising(ages[:, None] + shifts, ages)
    return Layers(times, np.broadcast_to(ages[:, None], (lines, count, 1)))


def _extended(found: Layers, count: int) -> Layers:
    """`found`, with more horizons below the last and parallel to it, to make `count`."""
    more = np.arange(1, count - found.ages.shape[-2] + 1, dtype=np.float32)[:, None]
    return Layers(*(np.concatenate([part, part[:, -1:] + more], axis=1) for part in found))


@method
def layers(
    data: "ArrayLike | Lines",
    *,
    dt: float,
    t0: float = 0.0,
    dim: int = 2,
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Layers:
    """The horizons that `geologic_time` is made of, for a cube whose result would not fit.

    Examples
    --------
    >>> import numpy as np
    >>> section = np.random.default_rng(0).normal(size=100) + np.zeros((20, 1))
    >>> layers(section, dt=0.004).geologic_time(0.004 * np.arange(100)).shape
    (20, 100)
    """
    check_positive(dt=dt)
    cubes = Cubes(data, mask, dim)
    inner = nthreads if len(cubes) == 1 else 1
    found = in_parallel(lambda k: _layers(cubes[k], inner), range(len(cubes)), nthreads)
    count = max(each.ages.shape[-2] for each in found)
    parts = zip(*(_extended(each, count) for each in found), strict=True)
    shape = (*cubes.shape[:-2], count, -1)
    return Layers(*(t0 + dt * np.array(part, cubes.dtype).reshape(shape) for part in parts))


@method
def geologic_time(
    data: "ArrayLike",
    *,
    dt: float,
    t0: float = 0.0,
    dim: int = 2,
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Array:
    """For each sample, the time at which its layer meets the middle trace. It rises down a trace.

    The arguments are those of `track`, and the result has the shape of `data`. ``dim=2`` gives
    each section its own reference trace.

    Examples
    --------
    Layers that dip by a sample a trace meet the middle trace 10 samples later than the first.

    >>> import numpy as np
    >>> trace = np.convolve(np.random.default_rng(0).normal(size=200), [1, 2, 1])
    >>> section = np.array([np.roll(trace, x) for x in range(21)])
    >>> round(float(geologic_time(section, dt=1)[0, 100]))
    110
    """
    found = layers(data, dt=dt, t0=t0, dim=dim, mask=mask, nthreads=nthreads)
    return found.geologic_time(t0 + dt * np.arange(np.shape(data)[-1]))
