"""Tying the horizons of neighbouring sections into surfaces.

Each section is picked by itself, and measures by correlation the step that its waveforms take to
the next. Along those steps its neighbours vote on its times. The vote is a weighted median, which
outvotes a section that chose another reflector, and keeps a fault sharp. Least squares then fit one
surface to the result and to the steps that agree with it.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.horizon._surface import fit_surface
from tsingy.picking._continuous import Found
from tsingy.picking._memory import windows
from tsingy.picking._paths import TOLERANCE
from tsingy.picking._tracking import best_shifts, correlations

_REACH, _LONGEST_STEP, _TRACES = 12, 8, 4  # samples, samples and traces: of the correlation
_CHANCE, _SURE = 0.5, 0.8  # correlations that unrelated waveforms reach, and that they do not
_VOTERS = 16  # sections to either side
_FADE = 6.0  # sections, over which a classifier's vote fades; a known pick's does not
_KNOWN_VOTE = 4 * _FADE  # outweighs all the others
_MISTIE = 1.5  # samples; a step that misses by more is at a fault, or wrong
_LINK, _HELD = 4.0, 1e6  # the weights of a step and of a known pick, beside 1 for any other pick
_BATCH_VALUES = 1 << 21


def steps_to(samples: Array, following: Array, times: Array) -> tuple[Array, Array]:
    """How much later the waveform at `times` lies on the `following` section, and the trust."""
    traces, at = np.arange(len(samples)), np.nan_to_num(times)
    here, there = (np.nan_to_num(each.astype(float)) for each in (samples, following))
    here, there = ((each / (np.abs(each).max() or 1)).astype("f4") for each in (here, there))
    waves, longer = (
        windows(here, traces, at, _REACH),
        windows(there, traces, at, _REACH + _LONGEST_STEP),
    )
    live = (np.isfinite(times) & longer.any(axis=-1)).astype("f4")[..., None]
    products = triangle(live * correlations(waves, longer), _TRACES, axis=1)
    steps, peaks = best_shifts(live * products / (triangle(live, _TRACES, axis=1) + 1e-6))
    return steps, ((peaks - _CHANCE) / (_SURE - _CHANCE)).clip(0, 1)


def _vote(found: Found, steps: Array, trust: Array) -> tuple[Array, Array, Array]:
    """One horizon's weighted median (sections, traces), its confidence, and its absence."""
    levels = np.cumsum(steps, axis=0) - steps  # of one reflector through all sections
    doubt = np.cumsum(-np.log(trust + 1e-9), axis=0) + np.log(trust + 1e-9)
    lags = np.arange(-_VOTERS, _VOTERS + 1)
    wanted = np.arange(len(steps))[:, None] + lags
    voters = wanted.clip(0, len(steps) - 1)

    def theirs(values: Array) -> Array:
        return np.asarray(np.moveaxis(values[voters], 1, -1))

    times = theirs(found.times - levels) + levels[..., None]
    linked = np.exp(-np.abs(theirs(doubt) - doubt[..., None])) * (wanted == voters)[:, None]
    linked *= np.isfinite(times)
    near, rated = linked * np.exp(-np.abs(lags) / _FADE), np.nan_to_num(theirs(found.confidence))
    weights = near * (rated + 1e-3) + _KNOWN_VOTE * linked * theirs(found.authority)
    order = times.argsort(axis=-1)
    sums = np.take_along_axis(weights, order, axis=-1).cumsum(axis=-1)
    middle = np.take_along_axis(order, (sums < sums[..., -1:] / 2).sum(-1, keepdims=True), axis=-1)
    voted = np.take_along_axis(times, middle, axis=-1)
    agreed, total = np.abs(times - voted) <= TOLERANCE, near.sum(axis=-1) + 1e-30
    # The voters err alike, so their agreement adds nothing to their confidence, but dissent costs.
    confidence = (weights * agreed * rated).sum(axis=-1) / (weights.sum(axis=-1) + 1e-30)
    absent = (near * theirs(found.absent)).sum(axis=-1) > total / 2
    return np.where(np.isnan(found.times), np.nan, voted[..., 0]), confidence, absent


def _surface(found: Found, steps: Array, trust: Array) -> Found:
    """One horizon, tied. Every array is (sections, traces)."""
    width = max(1, _BATCH_VALUES // (len(steps) * (2 * _VOTERS + 1)))
    batches = (np.s_[:, first : first + width] for first in range(0, steps.shape[1], width))
    votes = [_vote(Found(*(each[b] for each in found)), steps[b], trust[b]) for b in batches]
    voted, confidence, absent = map(np.hstack, zip(*votes, strict=True))
    known = found.authority == 1
    voted = np.where(known, found.times, voted)
    measured = steps[:-1], np.diff(found.times, axis=1)
    links = [
        _LINK * weight * (np.abs(np.diff(voted, axis=axis) - measured[axis]) < _MISTIE)
        for axis, weight in enumerate([trust[:-1], np.ones(1)])
    ]
    times = fit_surface(voted, np.where(known, _HELD, 1.0), measured, links, tolerance=1e-3)
    times = np.where(known | np.isnan(voted), voted, times)
    return Found(times, np.where(known, 1, confidence), absent & ~known, found.authority)


def tied(found: Found, steps: Array, trust: Array) -> Found:
    """`found`, of shape (sections, horizons, traces), as surfaces. See `steps_to` for the rest."""
    surfaces = [
        _surface(Found(*(each[:, k] for each in found)), steps[:, k], trust[:, k])
        for k in range(steps.shape[1])
    ]
    return Found(*(np.stack(each, axis=1) for each in zip(*surfaces, strict=True)))
