"""The path of the primaries through a scan.

A multiple spends longer in slow, shallow rock than a primary of the same time, so it is slower. The
path therefore gains the evidence that it passes through, and pays for each separate peak that it
leaves on its fast side. If that path shows a sea floor that reverberates, a second one is found
without the `multiples` that it predicts, and so bridges the gaps in the primaries.

Steps are priced by Dix's relation: an interval velocity of r times the
RMS velocity v changes it by d ln v = (r^2 - 1) dt / (2 t). Dynamic programming finds the best path.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.moveout._gather import Analytic
from tsingy.moveout._multiples import multiples
from tsingy.moveout._path_kernels import best_path, rivals
from tsingy.moveout._scan import STEP, Scan
from tsingy.moveout._scan_kernels import STRETCH
from tsingy.moveout._settings import Settings

_DEVIATIONS = 3.4  # of the scan's noise, below which a peak is no evidence
_HINT = 0.1  # the most that a lower peak gains, so that a long, faint ridge still guides the path
_QUARTILES = 1.349  # of a Gaussian lie so many standard deviations apart
_GAUSSIAN = 2.3  # the height that those deviations have in one gather of Gaussian noise
_COHERENT = 6.0  # the most that they have in ground roll. More is the breadth of the events.
_MUTED = -0.9  # a scan is -1 along a curve that meets no data
_SIDE_LOBES = 0.03  # of the strongest peak nearby in time, below which likewise
_RIVAL = 1.5  # the price of a faster peak, beside a gain of 1: multiples often outnumber primaries
_FADING = 0.98  # for each trial between. A peak twice as fast is seldom a multiple's primary.
_SPARED = 0.05  # of a likely multiple's evidence, for primaries in rock that is as slow as water
_RATIOS = 0.6, 1.8, 3.0  # r: the least, the most that is usual, and that of salt under water
_UNUSUAL = 0.3  # the price of the square of the steps beyond the usual
_LARGEST_STEP = 8  # trials from one cell to the next
_RISE, _FALL = 0.05, 0.4  # the price of one trial's step, where a clear event gains about 1
_SPARSEST = 0.3  # a fall costs as the share of the time that has events, but no less than this
_LEAST_MOVEOUT = 0.5  # periods, at the farthest offset. With less, an infinite velocity stacks too.
_PICKING = 0.05  # periods: the error of a clear peak's moveout
_LEAST_GAIN = 1.6  # of a path that is not chance
_LEAST_PEAK = 0.45  # or of one with a cell that gains as much, at 2.6 times the height of noise


class Picks(NamedTuple):
    """For each cell, the path's ln v, and the inverse of its variance."""

    logs: Array
    information: Array


def bounds(settings: Settings, guide: Array | None, times: Array) -> tuple[Array, Array]:
    """The least and greatest ln v that the user allows at `times`."""
    low = np.full(times.size, np.log(settings.vmin * settings.dt) if settings.vmin else -np.inf)
    high = np.full(times.size, np.log(settings.vmax * settings.dt) if settings.vmax else np.inf)
    if guide is None:
        return low, high
    middle = np.log(np.interp(times, settings.times, guide) * settings.dt)
    least, most = (middle + np.log1p(sign * settings.tolerance) for sign in (-1, 1))
    return np.clip(least, low, high), np.clip(most, low, high)


def picked(scan: Scan, gather: Analytic, settings: Settings, guide: Array | None) -> Picks | None:
    """The best path, or None if it gains no more than chance would."""
    logs, values = scan.logs, scan.values
    middle, chance = _noise(values)
    values = values - np.float32(middle)
    barred = None
    if guide is not None or settings.vmin or settings.vmax:
        low, high = bounds(settings, guide, settings.centres)
        barred = (logs < low[:, None] - STEP / 2) | (logs > high[:, None] + STEP / 2)
        values = np.where(barred, 0, values)
    tops = np.maximum(values.max(axis=1), 0)
    floor = chance + _SIDE_LOBES * np.maximum(tops, triangle(tops, 4))[:, None] + 1e-6
    evidence = np.maximum(values - floor, 0)
    evidence /= evidence + 2 * floor

    scores, cells = np.zeros_like(evidence), np.arange(len(evidence))
    if settings.primaries:
        rivals(evidence, _FADING, scores)
        scores *= -_RIVAL
    if barred is not None:
        scores[barred] = -len(scores)
    tops = evidence.max(axis=1)
    costs = _costs(settings, max(float(tops.mean() / (tops.max() + 1e-30)), _SPARSEST))
    hints = _HINT * np.clip(values / floor, 0, 1) ** 2
    path = _best(scores + evidence + hints, costs)
    echo = multiples(scan, evidence, path, gather.period, settings) if settings.primaries else None
    if echo is not None:
        # What stacks as well with no moveout at all cannot be told from a primary.
        spared = np.maximum(_SPARED * evidence, np.minimum(evidence, evidence[:, -1:]))
        evidence = np.maximum(evidence - echo, spared)
        # The flanks of a multiple reach beyond its echo, and are no events of their own.
        path = _best(scores + (evidence + hints * (echo == 0)) * _crests(values), costs)
    gains = evidence[cells, path].astype(float)
    t0 = np.maximum(settings.centres, 0)
    latest = np.minimum(np.hypot(t0, gather.distances[-1] / np.exp(logs[path])), STRETCH * t0)
    periods = (np.minimum(latest, settings.times[-1]) - t0) / gather.period  # of moveout
    # Only what the path gains over no moveout at all counts, or flat gathers would get velocities.
    telling = (gains - evidence[:, -1])[periods > _LEAST_MOVEOUT]
    if telling.sum() <= (_LEAST_PEAK if telling.max(initial=0) > _LEAST_PEAK else _LEAST_GAIN):
        return None
    variances = (STEP / 2) ** 2 + (_PICKING / np.maximum(periods, 1e-3)) ** 2
    return Picks(logs[path], gains**2 / variances)


def _noise(values: Array) -> tuple[float, float]:
    """The median of a scan, and the height above it that noise seldom reaches.

    In noise, a mean of surprises has a gamma distribution, whose cube root is Gaussian (Wilson and
    Hilferty, 1931). Events hardly move its quartiles. Untried curves and muted ones are left out.
    """
    tried = values[:, ::3][values[:, ::3] != 0]
    if (live := np.sort(tried[tried > _MUTED])).size < 4:
        return 0.0, _GAUSSIAN
    low, middle, high = np.cbrt(1 + live[np.arange(1, 4) * live.size // 4]).tolist()
    chance = (middle + _DEVIATIONS * (high - low) / _QUARTILES) ** 3 - middle**3
    # If most curves meet nothing, the rest may hold no noise, but the events' side lobes alone.
    return middle**3 - 1, min(chance, _COHERENT if 2 * live.size > tried.size else _GAUSSIAN)


def _crests(values: Array) -> Array:
    """True within a trial of a peak in velocity, and so false on the flanks of broad ones."""
    peaks = np.zeros(values.shape, bool)
    peaks[:, 1:-1] = (values[:, 1:-1] >= values[:, :-2]) & (values[:, 1:-1] >= values[:, 2:])
    return np.asarray(peaks | np.roll(peaks, 1, axis=1) | np.roll(peaks, -1, axis=1))


def _best(scores: Array, costs: Array) -> Array:
    room = np.empty((2, max(scores.shape)), np.float32)
    best_path(scores, costs, room)
    return room[0, : len(scores)].astype(int)


def _costs(settings: Settings, density: float) -> Array:
    """The price of each step into each cell.

    Dix's relation allows a fall of less than a trial in most cells, so that is saved up.
    """
    steps = np.arange(-_LARGEST_STEP, _LARGEST_STEP + 1)
    rates = settings.cell / (2 * STEP * np.maximum(settings.centres, settings.cell))[:, None]
    least, usual, most = ((ratio**2 - 1) * rates for ratio in _RATIOS)
    fall = _FALL * density if settings.primaries else _RISE
    costs = np.where(steps > 0, _RISE * steps, -fall * steps)
    costs = costs + _UNUSUAL * np.maximum(steps - np.maximum(usual, 1), 0) ** 2 / np.maximum(
        usual, 1
    )
    if settings.primaries:
        least = np.diff(np.round(np.cumsum(least, axis=0)), axis=0, prepend=0)
    possible = (steps >= np.floor(least)) & (steps <= np.ceil(most))
    return np.where(possible, costs, np.inf).astype(np.float32)
