"""The noise's variance at each scale, which must not be mistaken for dense reflections.

The median of a scale measures noise only where events are sparse. So it is believed for a trace
that starts quietly and has events that stand well out, with a spectrum unlike the background's.
Elsewhere only a white floor counts.
"""

import math
from collections.abc import Sequence

import numpy as np

from tsingy._types import Array

_STANDS_OUT = 30.0  # an event's power over the noise's
_LEAD_IN = 0.08  # the share of a trace that shows whether it starts quietly
_ALIKE = 0.8  # the overlap of two spectra
_FEW = 32
_ENOUGH = 100  # independent values, for a scale's own level to be believed


def quantile_level(power: Array, chosen: Array, share: float = 0.5) -> Array:
    """Each row's variance by a quantile of its `chosen` powers; the median is the MAD's match."""
    ordered = np.sort(np.where(chosen, power, np.inf))
    places = share * np.maximum(chosen.sum(axis=1) - 1, 0)
    rows = np.arange(len(power))
    sides = (ordered[rows, rounded(places).astype(int)] for rounded in (np.floor, np.ceil))
    return np.asarray(sum(sides) / (-2 * math.log(1 - share)))


def _background(power: Array, live: Array) -> Array:
    """The median level, taken again without the events that would raise it."""
    level = quantile_level(power, live)
    around = (np.roll(power, 1, 1) + power + np.roll(power, -1, 1)) / 3
    for _ in range(2):
        level = np.minimum(
            level, 1.08 * quantile_level(power, live & (around < 3 * level[:, None]))
        )
    return level


def _white_floor(levels: Array, means: Array, freedoms: Array) -> Array:
    """The level of the scales that are as weak as the weakest, within chance."""
    # The mean is the better measure of a scale that holds nothing but noise, or few values.
    plain = (means < levels * (1.1 + 2 / np.sqrt(freedoms))) | (freedoms < _FEW)
    play = np.exp(4.5 / np.sqrt(freedoms) + 16 / freedoms)
    highest = np.min(levels * play, axis=0)
    levels = np.where(plain, means, levels)
    bounds = levels * np.exp(4.5 / np.sqrt(freedoms) + 10 / freedoms)
    trusted = freedoms >= np.minimum(_FEW, freedoms.max(axis=0))
    weights = freedoms * trusted * (levels <= np.min(np.where(trusted, bounds, np.inf), axis=0))
    floor = np.sum(weights * levels, axis=0) / weights.sum(axis=0)
    # If a scale with few values lies far below that, it was no floor but a broad signal.
    return np.asarray(floor * np.minimum(highest / (floor + 1e-30), 1) ** 2)


def _low_floor(
    pairs: Sequence[tuple[Array, Array]], levels: Array, means: Array, freedoms: Array
) -> Array:
    """The level of white noise that has been low-passed, or 0.

    It shows below the band of sparse events, and is believed if the gaps between them, at their
    strongest scale, fall to the same level.
    """
    traces, strongest = np.arange(means.shape[1]), means.argmax(axis=0)
    below = (np.arange(len(means))[:, None] <= strongest - 3) & (freedoms >= 4)
    weights = freedoms * below
    floor = np.sum(weights * levels, axis=0) / np.maximum(weights.sum(axis=0), 1)
    gaps = np.array([quantile_level(power, live, 0.2) for power, live in pairs])[strongest, traces]
    lowest = np.min(np.where(below, means * np.exp(3 / np.sqrt(freedoms)), np.inf), axis=0)
    flat = (gaps < 3 * floor) & (floor < 3 * gaps) & (np.minimum(floor, gaps) < lowest)
    clear = means[strongest, traces] > _STANDS_OUT * np.minimum(floor, gaps)
    return np.where(flat & clear, np.minimum(floor, gaps), 0)


def _leading(live: Array) -> Array:
    counts = np.cumsum(live, axis=1)
    return np.asarray(live & (counts <= np.maximum(_LEAD_IN * counts[:, -1:], 2)))


def _likeness(first: Array, second: Array) -> Array:
    """How much two energy spectra, scales by traces, overlap: from 0 to 1."""
    products = np.sqrt(first * second).sum(axis=0)
    return np.asarray(products / (np.sqrt(first.sum(axis=0) * second.sum(axis=0)) + 1e-30))


def estimated_variances(
    powers: Sequence[Array], lives: Sequence[Array], freedoms: Array, widths: Array
) -> Array:
    """The variances, scales by traces, judged from the traces alone.

    `freedoms` counts the independent live values, and `widths` are the scales' bandwidths.
    """
    pairs = list(zip(powers, lives, strict=True))
    levels = np.array([_background(power, live) for power, live in pairs])
    levels[np.isinf(levels)] = 0
    means = np.array([np.vecdot(p, live) / np.maximum(live.sum(axis=1), 1) for p, live in pairs])
    starts = np.array([quantile_level(power, _leading(live)) for power, live in pairs])
    peaks = np.array([np.max(power * live, axis=1) for power, live in pairs])
    chance = 1 / np.sqrt(freedoms)
    floor = _white_floor(levels, means, freedoms)

    # A long coda raises the median, and then the lead-in knows better.
    quiet = np.minimum(levels, starts * (1 + 3 * chance / math.sqrt(_LEAD_IN)))
    measured = freedoms >= _ENOUGH
    weights = np.sqrt(freedoms) * measured
    loudness = np.log(np.clip(starts / np.maximum(levels, 1e-30), 1e-3, 1e3))
    calm = np.sum(weights * loudness, axis=0) <= math.log(2) * weights.sum(axis=0)
    calm &= lives[-1][:, 0]  # after a mute comes data, not a lead-in
    # Weak reflections between strong ones have the same spectrum as they do.
    background, excess = (
        widths[:, None] * measured * np.maximum(v, 0) for v in (quiet - floor, means - quiet)
    )
    weighty = excess > 0.02 * (background + excess).sum(axis=0)
    events = np.sum(measured & weighty & (peaks > _STANDS_OUT * quiet), axis=0) >= 2
    foreign = _likeness(background, excess) < _ALIKE
    coloured = calm & events & foreign & measured & (starts > floor * (1.5 + 12 * chance))
    low = _low_floor(pairs, levels, means, freedoms) * lives[-1][:, 0]
    floors = np.where(low > 4 * floor, np.minimum(low, 1.5 * levels), floor)
    return np.where(coloured, quiet, floors)
