"""The noise's variance at each scale, which must not be mistaken for dense reflections.

The median of a scale measures noise only where events are sparse. So it is believed for a trace
that starts quietly and has events that stand well out, with a spectrum unlike the background's.
Elsewhere only the white floor counts.
"""

import math
from collections.abc import Sequence

import numpy as np

from tsingy._types import Array

_MEDIAN_POWER = math.log(2)  # of complex Gaussian noise of variance 1
_STANDS_OUT = 30.0  # an event's power over the noise's
_LEAD_IN = 0.08  # the share of a trace that shows whether it starts quietly
_ALIKE = 0.8
_ENOUGH = 100  # independent values, for a scale's own level to be believed


def median_level(power: Array, chosen: Array) -> Array:
    """Each row's variance by the median of its `chosen` powers, the complex form of the MAD."""
    ordered = np.sort(np.where(chosen, power, np.inf))
    count = chosen.sum(axis=1)
    rows = np.arange(len(power))
    middle = (ordered[rows, count // 2 % power.shape[1]] + ordered[rows, (count - 1) // 2]) / 2
    return np.where(count > 0, middle / _MEDIAN_POWER, np.inf)


def _background(power: Array, live: Array) -> Array:
    """The median level, taken again without the events that would raise it."""
    level = median_level(power, live)
    around = (np.roll(power, 1, 1) + power + np.roll(power, -1, 1)) / 3
    for _ in range(2):
        level = np.minimum(level, 1.08 * median_level(power, live & (around < 3 * level[:, None])))
    return level


def _white_floor(levels: Array, freedoms: Array) -> Array:
    """The mean level of the scales that are as weak as the weakest, within chance."""
    play = np.exp(4.5 / np.sqrt(freedoms) + 8 / freedoms)
    weakest = np.min(levels * play, axis=0)
    weights = freedoms * (levels <= weakest)
    return np.asarray(np.sum(weights * levels, axis=0) / np.maximum(weights.sum(axis=0), 1))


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
    starts = np.array([median_level(power, _leading(live)) for power, live in pairs])
    peaks = np.array([np.max(power * live, axis=1) for power, live in pairs])
    chance = 1 / np.sqrt(freedoms)
    # The mean is the better measure of a scale that holds nothing but noise.
    floor = _white_floor(np.where(means < levels * (1.1 + 2 * chance), means, levels), freedoms)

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
    return np.where(coloured, quiet, floor)
