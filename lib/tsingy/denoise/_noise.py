"""The noise's variance at each scale, which must not be mistaken for dense reflections.

A noise coefficient's power is exponential, so its quantile q is -log(1 - q) variances, and a level
from n independent values errs by about 1 / sqrt(n). But a scale's median measures noise only where
events are sparse. So a trace gets the first of three models that it bears out:

- coloured noise, at each scale's own level, if events stand out of a background unlike them;
- low-passed white noise, if the scales below sparse events and the gaps between them agree;
- white noise, at the floor of the spectrum.

Arrays of levels are (scale, trace).
"""

import math

import numpy as np

from tsingy._types import Array
from tsingy.denoise._scalogram import Scalogram

_EVENT = 30.0  # times the noise's power, which noise itself reaches once in e^30 values
_QUIET = 3.0  # times the level: where the local power is above this, it is left out of the level
_TRUNCATION = 1.08  # makes up for the noise that is left out with it
_LEAD_IN = 0.08  # the share of a trace that is taken to come before the first arrival
_LEAD_IN_ERRORS = 3.0  # standard errors, by which the lead-in's level may be too low
_ALIKE = 0.8  # the overlap of two spectra, above which the background is only weaker reflections
_MATERIAL = 0.02  # of a trace's energy; events in a weaker scale are a wavelet's skirts
_ENOUGH = 100  # independent values, for a scale's own level to be believed: an error of 15%
_FEW = 32  # independent values, below which a scale does not set the white floor
_CHANCE, _SKEW = 4.5, 16.0  # a log level errs by under _CHANCE / sqrt(n) + _SKEW / n
_BELOW = 3  # scales under the strongest, from which on a wavelet is too weak to hide the noise
_GAPS = 0.2  # the quantile of the strongest scale that lies between sparse events
_DISTINCT = 4.0  # times the white floor; a low-passed floor below this is that one, by chance
_AGREE = 3.0  # the ratio within which two rough levels are the same


def _level(power: Array, chosen: Array, quantile: float = 0.5) -> Array:
    """Each row's variance by a quantile of its `chosen` powers; infinite if there are none."""
    ordered = np.sort(np.where(chosen, power, np.inf))
    places, rows = quantile * np.maximum(chosen.sum(axis=1) - 1, 0), np.arange(len(power))
    sides = (ordered[rows, rounded(places).astype(int)] for rounded in (np.floor, np.ceil))
    return np.asarray(sum(sides) / (-2 * math.log(1 - quantile)))


def levels_of(scalogram: Scalogram, quantile: float = 0.5) -> Array:
    """Every scale's variance, if it were all noise. The median is the MAD's match."""
    pairs = zip(scalogram.powers, scalogram.lives, strict=True)
    return np.array([_level(power, live, quantile) for power, live in pairs])


def _statistics(power: Array, live: Array) -> tuple[Array, Array, Array, Array]:
    """A scale's level between events, its level in the lead-in, its mean and its peak."""
    level, counts = _level(power, live), np.cumsum(live, axis=1)
    local = (np.roll(power, 1, 1) + power + np.roll(power, -1, 1)) / 3
    for _ in range(2):  # each lower level leaves out more of the events
        between = live & (local < _QUIET * level[:, None])
        level = np.minimum(level, _TRUNCATION * _level(power, between))
    lead_in = _level(power, live & (counts <= np.maximum(_LEAD_IN * counts[:, -1:], 2)))
    mean = np.vecdot(power, live) / np.maximum(counts[:, -1], 1)
    return np.nan_to_num(level, posinf=0), lead_in, mean, np.max(power * live, axis=1)


def _white_floor(levels: Array, freedoms: Array) -> Array:
    """The mean level of the scales that are as weak as the weakest, within chance."""
    bounds = levels * np.exp(_CHANCE / np.sqrt(freedoms) + _SKEW / freedoms)
    measured = freedoms >= np.minimum(_FEW, freedoms.max(axis=0))
    weights = freedoms * measured * (levels <= np.min(np.where(measured, bounds, np.inf), axis=0))
    floor = np.sum(weights * levels, axis=0) / weights.sum(axis=0)
    # If a scale with few values lies far below that, it was no floor but a broad signal.
    return np.asarray(floor * np.minimum(bounds.min(axis=0) / (floor + 1e-30), 1) ** 2)


def _low_passed_floor(scalogram: Scalogram, levels: Array, means: Array) -> Array:
    """The level below the band of sparse events, if it is flat and fills their gaps; else 0."""
    strongest, freedoms = (means.argmax(axis=0), np.arange(means.shape[1])), scalogram.freedoms
    below = np.arange(len(means))[:, None] <= strongest[0] - _BELOW
    low = np.sum(freedoms * below * levels, axis=0) / np.maximum(np.sum(freedoms * below, 0), 1)
    gaps = levels_of(scalogram, _GAPS)[strongest]
    floor = np.minimum(low, gaps)
    flat = np.all(~below | (floor < means * np.exp(_AGREE / np.sqrt(freedoms))), axis=0)
    return np.where(flat & (gaps < _AGREE * low) & (means[strongest] > _EVENT * floor), floor, 0)


def _overlap(first: Array, second: Array) -> Array:
    """Bhattacharyya's coefficient of two energy spectra: from 0, to 1 if they have one shape."""
    products = np.sqrt(first * second).sum(axis=0)
    return np.asarray(products / (np.sqrt(first.sum(axis=0) * second.sum(axis=0)) + 1e-30))


def noise_variances(scalogram: Scalogram) -> Array:
    """The variances, judged from the traces alone."""
    statistics = map(_statistics, scalogram.powers, scalogram.lives)
    levels, lead_ins, means, peaks = np.array(list(statistics)).swapaxes(0, 1)
    freedoms = scalogram.freedoms
    white = _white_floor(levels, freedoms)
    low = _low_passed_floor(scalogram, levels, means)
    floors = np.maximum(white, np.minimum(low * (low > _DISTINCT * white), levels))
    # A long coda raises the median, and then the lead-in knows better.
    coloured = np.minimum(levels, lead_ins * (1 + _LEAD_IN_ERRORS / np.sqrt(_LEAD_IN * freedoms)))
    measured = freedoms >= _ENOUGH
    widths = scalogram.bandwidths[:, None] * measured
    background, events = (widths * np.maximum(v, 0) for v in (coloured - white, means - coloured))
    material = events > _MATERIAL * (background + events).sum(axis=0)
    stand_out = np.sum(material & (peaks > _EVENT * coloured), axis=0) >= 2  # scales
    unmuted = scalogram.lives[-1][:, 0]  # after a mute comes data, not a lead-in
    believed = measured & unmuted & stand_out & (_overlap(background, events) < _ALIKE)
    return np.asarray(np.where(believed, coloured, floors))
