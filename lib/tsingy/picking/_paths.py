"""From a classifier's log-odds to horizons that are continuous and keep their order.

A horizon is a hidden Markov chain across the traces, whose state t(x) is its time on trace x:

    P(t | data) ∝ Π odds(x, t(x)) · q ** |t(x) - t(x - 1) - p|

The odds are the classifier's, tempered; p is the local slope; and q < 1, the odds of a jump by one
more sample, is large where reflectors break. Forward and backward messages give the posterior on
each trace, and the pick is its median. The clearest horizons go first, and bound the others.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.picking._kernels import pass_messages
from tsingy.picking._section import Section

# A classifier errs alike on neighbouring traces, so its odds are tempered by these powers: most in
# its choice between reflectors, and less in the place within one.
_BETWEEN, _WITHIN = 0.06, 0.15
_REFLECTOR = 3  # samples to either side: about half a period
_LEAST_LOG = -8.0  # so that no one trace can veto a path
_MOST_LOGIT = 3.0  # a trace's peak is lowered to this, or its rivals would all saturate at 1
_FAULT_COST, _CONTINUITY_COST = 0.8, 7.0  # -log q at a fault, and what a clear reflector adds
_DISORDER, _STEEPNESS = 0.1, 0.5  # each halves the cost of continuity; the second is a slope
_GAP = 3  # dead traces, across which q is at least 1/2
_RIVAL = 0.7  # log 2: a rival reflector has half the odds of the best
_AMBIGUOUS, _MOST_WEIGHT = 0.2, 10  # tempering eases once under this share of traces have a rival
_FORBIDDEN = 1e-12  # the odds beyond another horizon; zero could leave no path at all
_SUPPORT = 15  # traces, over which the classifier's support for a pick is averaged
_TOLERANCE = 2  # samples: the paper's threshold 3


class Path(NamedTuple):
    """One horizon on each live trace, in samples: its time, a finer one, and the confidence."""

    times: Array
    fine: Array
    confidence: Array


def posterior(odds: Array, slopes: Array, jumps: Array) -> Array:
    """P(t(x) | data) as (traces, samples), for positive `odds`, the slopes p, and q in `jumps`."""
    odds = np.ascontiguousarray(odds, float)
    slopes, jumps = np.ascontiguousarray(slopes, "f4"), np.ascontiguousarray(jumps, "f4")
    result, messages = odds.copy(), np.empty_like(odds)
    for way in (1, -1):
        pass_messages(odds, slopes, jumps, way, np.empty(odds.shape[1]), messages)
        result *= messages
    result /= result.sum(axis=1, keepdims=True)
    return result


def _around(values: Array, centres: Array) -> Array:
    """Each row's values within `_TOLERANCE` of its centre; zero beyond the ends."""
    padded = np.pad(values, [(0, 0), (_TOLERANCE, _TOLERANCE)])
    return np.take_along_axis(padded, centres[:, None] + np.arange(2 * _TOLERANCE + 1), axis=1)


def _path(chances: Array, centres: Array, first: int, confidence: Array) -> Path:
    weights = _around(chances, centres)
    shift = weights @ np.arange(-_TOLERANCE, _TOLERANCE + 1) / (weights.sum(axis=1) + 1e-300)
    return Path(first + centres, first + centres + shift.clip(-0.5, 0.5), confidence.clip(0, 1))


def _log_chances(logits: Array) -> Array:
    """The logarithm of the logits' sigmoid, within its limits."""
    excess = np.maximum(logits.max(axis=1, keepdims=True) - _MOST_LOGIT, 0)
    return np.asarray(np.maximum(-np.logaddexp(0, excess - logits), _LEAST_LOG), float)


def trace_by_trace(logits: Array, first: int) -> Path:
    """The paper's picks: the likeliest sample of each trace. `logits` start at sample `first`."""
    chances = np.exp(_log_chances(logits))
    return _path(chances, logits.argmax(axis=1), first, chances.max(axis=1))


def _jump_odds(section: Section) -> Array:
    """q, which is high at faults, steep flanks and missing traces."""
    broken = (section.disorder / _DISORDER) ** 2 + (section.steepness / _STEEPNESS) ** 2
    jumps = np.exp(-_FAULT_COST - _CONTINUITY_COST / (1 + broken))
    missing = np.diff(section.live, prepend=section.live[0] - 1, append=section.live[-1] + 1) - 1
    missing = np.maximum(missing[:-1], missing[1:])[:, None]
    return np.asarray(np.maximum(jumps, missing / (missing + _GAP)), "f4")


def _weight(logs: Array) -> float:
    """How many times more a classifier counts if its best reflector seldom has a rival."""
    peaks = logs.argmax(axis=1)
    elsewhere = np.abs(np.arange(logs.shape[1]) - peaks[:, None]) > 2 * _REFLECTOR
    rivals = np.where(elsewhere, logs, _LEAST_LOG).max(axis=1)
    ambiguous = np.mean(rivals > logs.max(axis=1) - _RIVAL)
    return float(max(1, _AMBIGUOUS / (ambiguous + _AMBIGUOUS / _MOST_WEIGHT)))


def _follow(logits: Array, first: int, slopes: Array, jumps: Array, limits: Array) -> Path:
    """The posterior median, between `limits`: the earliest and latest sample on each trace."""
    logs, width = _log_chances(logits), logits.shape[1]
    padded = np.pad(logs, [(0, 0), (_REFLECTOR, _REFLECTOR)], "edge")
    best = np.max([padded[:, lag : lag + width] for lag in range(2 * _REFLECTOR + 1)], axis=0)
    odds = np.exp(_weight(logs) * (_BETWEEN * best + _WITHIN * (logs - best)))
    times, band = first + np.arange(width), np.s_[:, first : first + width]
    odds[(times < limits[0][:, None]) | (times > limits[1][:, None])] *= _FORBIDDEN
    chances = posterior(odds, slopes[band], jumps[band])
    medians = np.minimum((chances.cumsum(axis=1) < 0.5).sum(axis=1), width - 1)
    support = triangle(_around(np.exp(logs), medians).max(axis=1), _SUPPORT)
    return _path(chances, medians, first, _around(chances, medians).sum(axis=1) * np.sqrt(support))


def continuous(logits: list[Array], section: Section, arrays: Mapping[str, Array]) -> list[Path]:
    """Every horizon's path, from its `logits` within its band."""
    traces, samples = section.amplitude.shape
    ranks, datums = np.argsort(arrays["order"]), arrays["datums"]
    room = np.cumsum(arrays["spacings"])[ranks]  # the least distance from the top horizon
    limits = np.repeat(np.stack([room, samples - 1 - room.max() + room], 1)[..., None], traces, 2)
    clarity = np.where(
        datums >= 0, 1, [_log_chances(each.max(axis=1, keepdims=True)).mean() for each in logits]
    )
    jumps, paths = _jump_odds(section), {}
    for horizon in np.argsort(-clarity, kind="stable"):
        if datums[horizon] >= 0:
            level = np.full(traces, datums[horizon], float)
            path = Path(np.rint(level).astype(int), level, np.ones(traces))
        else:
            first = arrays["bands"][horizon, 0]
            path = _follow(logits[horizon], first, section.slopes, jumps, limits[horizon])
        times = path.times.clip(*limits[horizon])
        free = times == path.times
        paths[horizon] = Path(times, np.where(free, path.fine, times), path.confidence * free)
        bounds = times + (room - room[horizon])[:, None]
        below, above = ranks > ranks[horizon], ranks < ranks[horizon]
        limits[below, 0] = np.maximum(limits[below, 0], bounds[below])
        limits[above, 1] = np.minimum(limits[above, 1], bounds[above])
    return [paths[horizon] for horizon in range(len(logits))]
