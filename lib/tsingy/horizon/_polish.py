"""From a grown horizon to a surface that is free of noise and holds its seeds' phase.

`fit_surface` weighs each match against the local slopes along lines and along traces, which ties
the two directions. Links that step across a fault are cut. Newton's steps then move the surface to
where the analytic signal z, averaged along it, has the phase that it has at the seeds:

    step = arg(z(seeds) · conj z) / ω,   ω = Im(conj z · dz/dt) / |z|²
"""

import itertools
from collections.abc import Sequence
from functools import partial

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import smoothed
from tsingy.dsp._threads import in_parallel
from tsingy.dsp._tiles import batches
from tsingy.horizon._cube import Cube
from tsingy.horizon._growth import Front
from tsingy.horizon._growth_kernels import DEAD
from tsingy.horizon._surface import fit_surface
from tsingy.horizon._waveform import analytic_filter, unit, windows

HELD = 1e6  # the weight of a seed
_SLOPE_RADIUS = 5  # traces over which steps are averaged into slopes
_FAULT = 0.2  # periods: a step this far from the slope has half its weight
_SPIKE = 0.3  # periods from the median of its neighbours, at which a match is a stray
_STIFFNESS = 30.0  # the weight of a slope beside a match's, where noise is as strong as the signal
_PHASE_RADIUS = 4  # traces over which the analytic signal is averaged
_PHASE_STEPS = 3
_OPPOSITE = 2.6  # radians: nearer than this to the opposite phase, neither way is the right one
# A waveform that stays the same places a horizon better than the phase of a weak reflector does.
# The two count alike where the odds of its likeness are this many times the reflector's power.
_STEADY = 1.5


def _despiked(picks: Array, period: float) -> Array:
    """`picks`, with the median of 3 by 3 traces wherever they stray from it."""
    lines, traces = picks.shape
    padded = np.pad(picks, 1, "edge")
    around = np.stack([padded[i : i + lines, j : j + traces] for i, j in np.ndindex(3, 3)], -1)
    around.sort(axis=-1)
    return np.where(np.abs(around[..., 4] - picks) > _SPIKE * period, around[..., 4], picks)


def local_steps(picks: Array, axis: int, period: float, radius: float) -> tuple[Array, Array]:
    """The steps of `picks` along `axis`, smoothed but for faults; and weights that are 0 there."""
    steps = np.diff(picks, axis=axis)
    slopes, radii = np.zeros_like(steps), (min(radius, len(steps)), radius)
    for reach in (2 * _FAULT * period, _FAULT * period):
        weights = 1 / (1 + np.square(np.square(((steps - slopes) / reach) ** 2)))
        # The second round smooths what the first left, which restores the curvature of folds.
        slopes += smoothed(weights * (steps - slopes), radii) / smoothed(weights, radii)
    return slopes + (1 - weights) * (steps - slopes), weights + 1e-4


def _through(surface: Array, seeds: Array, links: Sequence[Array]) -> Array:
    """`surface`, bent as little as it can be to pass through the `seeds`."""
    misfits = seeds - surface
    if np.count_nonzero(np.isfinite(misfits)) == 1:
        return np.asarray(surface + np.nansum(misfits))
    level = [np.zeros_like(link) for link in links]
    return np.asarray(surface + fit_surface(misfits, HELD, level, links, tolerance=1e-3))


class _Surface:
    """One horizon, between the passes over the cube."""

    def __init__(self, front: Front) -> None:
        self._period, self._seeded = front.period, front.seeded
        self._seeds = np.where(front.seeded, front.times, np.nan)
        self._likeness = min(max(float(np.median(front.likeness)), 0.0), 0.99)
        picks, scores = _despiked(front.times, front.period), front.scores.clip(0.1, 0.99)
        ties = [local_steps(picks.astype(float), k, front.period, _SLOPE_RADIUS) for k in (0, 1)]
        self._links = [np.float32(_STIFFNESS) * weights.astype("f4") for _, weights in ties]
        weights = np.where(front.scores > DEAD, scores**2 / (1 - scores**2), 1e-3)
        fitted = fit_surface(picks, weights, [tie[0] for tie in ties], self._links, tolerance=1e-2)
        self.matched = self.times = _through(fitted, self._seeds, self._links).astype("f4")
        self.share = 1.0  # of the way from the matches to the seeds' phase

    def step(self, signal: Array, rate: Array) -> None:
        """Move towards the seeds' phase, given the analytic signal along the surface."""
        radii, usual = (_PHASE_RADIUS, _PHASE_RADIUS), 2 * np.pi / self._period
        mean = smoothed(signal, radii)
        power = np.abs(mean) ** 2 + 1e-12
        omega = ((mean.conj() * smoothed(rate, radii)).imag / power).clip(usual / 2, 2 * usual)
        averaged = np.prod([min(1.5 * _PHASE_RADIUS, length) for length in signal.shape])
        variance = np.abs(smoothed(np.abs(signal) ** 2, radii) - power) / (2 * averaged * power)
        turn = np.angle(mean[self._seeded].sum() * mean.conj())
        turn = turn.clip(-np.pi / 2, np.pi / 2) * (np.abs(turn) < _OPPOSITE)
        shifts = smoothed(turn / (1 + variance + variance[self._seeded].mean()) / omega, (2, 2))
        if self.times is self.matched:
            strength = np.median(power[signal != 0]) / 2 if signal.any() else 1.0
            odds = self._likeness / (1 - self._likeness)
            self.share = float(1 / (1 + (odds / (_STEADY * strength)) ** 4))
        self.times = _through(self.times + shifts, self._seeds, self._links).astype("f4")


def denoised(front: Front) -> Array:
    """The surface of `front` in samples, as its matches place it."""
    return _Surface(front).matched


def _signal_along(slab: Array, times: Array, columns: Array) -> Array:
    """The analytic signal and its rate, on a last axis, at the `times` of each trace."""
    traces, flat = slab.reshape(-1, slab.shape[2]), np.full(len(columns), 1 / len(columns))
    signal = np.empty((len(traces), 4), np.float32)
    for rows in batches(traces.shape):
        near = windows(traces[rows], times.reshape(-1)[rows], len(columns) // 2)
        signal[rows] = unit(near, flat).astype("f4") @ columns
    return signal.view(np.complex64).reshape(*times.shape, 2)


def _stepped(cube: Cube, surfaces: Sequence[_Surface], period: float, nthreads: int) -> None:
    """One Newton step for each surface, which reads the cube once."""
    columns = analytic_filter(period).astype(np.complex64).view(np.float32)
    signals = np.empty((len(surfaces), *cube.shape[:2], 2), np.complex64)
    for number, lines in enumerate(cube.slabs):
        times = [surface.times[lines] for surface in surfaces]
        along = partial(_signal_along, cube.slab(number), columns=columns)
        signals[:, lines] = in_parallel(along, times, nthreads)
        del along  # which holds the slab
    cube.release()
    pairs = zip(surfaces, signals, strict=True)
    in_parallel(lambda pair: pair[0].step(pair[1][..., 0], pair[1][..., 1]), pairs, nthreads)


def polished(
    cube: Cube, fronts: Sequence[Front], phased: Sequence[bool], nthreads: int = 1
) -> list[Array]:
    """The surface of each of `fronts`, in samples. Those that are `phased` hold their phase."""
    cube.release()
    surfaces = in_parallel(_Surface, fronts, nthreads)
    moving = list(itertools.compress(surfaces, phased))
    for _ in range(_PHASE_STEPS):
        if moving:
            _stepped(cube, moving, fronts[0].period, nthreads)
        moving = [surface for surface in moving if surface.share > 0.05]
    return [one.matched + one.share * (one.times - one.matched) for one in surfaces]
