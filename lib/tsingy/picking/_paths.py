"""From a classifier's log-odds to horizons that are continuous and keep their order."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.picking._chain import posterior
from tsingy.picking._section import Section

# A classifier errs alike on neighbouring traces, so each trace is only a fraction of a witness.
# That holds most for its choice of a reflector, and less for the place within one.
_WHICH, _WHERE = 0.06, 0.15
_REFLECTOR = 3  # samples, to either side
_LEAST_LOG, _MOST_LOGIT = -8.0, 3.0
_FAULT_COST, _CONTINUITY_COST = 0.8, 7.0  # of straying one sample from the slope
_CLOSE = 0.7  # a rival reflector with half the odds of the best
_WAVERING, _MOST_TRUST = 0.2, 10  # trust grows once under this share of traces have a close rival
_FORBIDDEN = 1e-12
TOLERANCE = 2  # samples


@dataclass(frozen=True)
class Path:
    """One horizon on each live trace, in samples: its time, a finer one, and the confidence."""

    times: Array
    fine: Array
    confidence: Array


def _around(values: Array, centres: Array) -> Array:
    """Each row's values within `TOLERANCE` of its centre; zero beyond the ends."""
    padded = np.pad(values, [(0, 0), (TOLERANCE, TOLERANCE)])
    return np.take_along_axis(padded, centres[:, None] + np.arange(2 * TOLERANCE + 1), axis=1)


def _path(chances: Array, centres: Array, first: int, confidence: Array) -> Path:
    weights = _around(chances, centres)
    shift = weights @ np.arange(-TOLERANCE, TOLERANCE + 1) / (weights.sum(axis=1) + 1e-300)
    return Path(first + centres, first + centres + shift.clip(-0.5, 0.5), confidence.clip(0, 1))


def _log_chances(logits: Array) -> Array:
    """Each trace is lowered to a peak of `_MOST_LOGIT`, or its rivals would all saturate at 1."""
    excess = np.maximum(logits.max(axis=1, keepdims=True) - _MOST_LOGIT, 0)
    return np.asarray(np.maximum(-np.logaddexp(0, excess - logits), _LEAST_LOG), float)


def trace_by_trace(logits: Array, first: int) -> Path:
    """The paper's picks: the likeliest sample of each trace. `logits` start at sample `first`."""
    chances = np.exp(_log_chances(logits))
    return _path(chances, logits.argmax(axis=1), first, chances.max(axis=1))


def _slip(section: Section) -> Array:
    """The odds of straying by one more sample: high at faults, steep flanks and missing traces."""
    doubt = (section.disorder / 0.1) ** 2 + 4 * section.steepness**2
    slip = np.exp(-_FAULT_COST - _CONTINUITY_COST / (1 + doubt))
    missing = np.diff(section.live, prepend=section.live[0] - 1, append=section.live[-1] + 1) - 1
    missing = np.maximum(missing[:-1], missing[1:])[:, None]
    return np.asarray(np.maximum(slip, missing / (missing + 3)), "f4")


def _trust(logs: Array) -> float:
    """How many times more a classifier counts if it seldom wavers between reflectors."""
    peaks = logs.argmax(axis=1)
    elsewhere = np.abs(np.arange(logs.shape[1]) - peaks[:, None]) > 2 * _REFLECTOR
    rivals = np.where(elsewhere, logs, _LEAST_LOG).max(axis=1)
    wavering = np.mean(rivals > logs.max(axis=1) - _CLOSE)
    return float(max(1, _WAVERING / (wavering + _WAVERING / _MOST_TRUST)))


def _follow(logits: Array, first: int, slopes: Array, slip: Array, limits: Array) -> Path:
    """The posterior median, between `limits`: the earliest and latest sample on each trace."""
    logs, width = _log_chances(logits), logits.shape[1]
    padded = np.pad(logs, [(0, 0), (_REFLECTOR, _REFLECTOR)], "edge")
    best = np.max([padded[:, lag : lag + width] for lag in range(2 * _REFLECTOR + 1)], axis=0)
    odds = np.exp(_trust(logs) * (_WHICH * best + _WHERE * (logs - best)))
    times, band = first + np.arange(width), np.s_[:, first : first + width]
    odds[(times < limits[0][:, None]) | (times > limits[1][:, None])] *= _FORBIDDEN
    chances = posterior(odds, slopes[band], slip[band])
    medians = np.minimum((chances.cumsum(axis=1) < 0.5).sum(axis=1), width - 1)
    support = triangle(_around(np.exp(logs), medians).max(axis=1), 15)
    return _path(chances, medians, first, _around(chances, medians).sum(axis=1) * np.sqrt(support))


def continuous(logits: list[Array], section: Section, arrays: Mapping[str, Array]) -> list[Path]:
    """All horizons. The clearest are followed first, and fence in the others."""
    traces, samples = section.amplitude.shape
    ranks, datums = np.argsort(arrays["order"]), arrays["datums"]
    room = np.cumsum(arrays["spacings"])[ranks]  # the least distance from the top horizon
    limits = np.repeat(np.stack([room, samples - 1 - room.max() + room], 1)[..., None], traces, 2)
    clarity = np.where(
        datums >= 0, 1, [_log_chances(each.max(axis=1, keepdims=True)).mean() for each in logits]
    )
    slip, paths = _slip(section), {}
    for horizon in np.argsort(-clarity, kind="stable"):
        if datums[horizon] >= 0:
            level = np.full(traces, datums[horizon], float)
            path = Path(np.rint(level).astype(int), level, np.ones(traces))
        else:
            first = arrays["bands"][horizon, 0]
            path = _follow(logits[horizon], first, section.slopes, slip, limits[horizon])
        times = path.times.clip(*limits[horizon])
        free = times == path.times
        paths[horizon] = Path(times, np.where(free, path.fine, times), path.confidence * free)
        fences = times + (room - room[horizon])[:, None]
        below, above = ranks > ranks[horizon], ranks < ranks[horizon]
        limits[below, 0] = np.maximum(limits[below, 0], fences[below])
        limits[above, 1] = np.minimum(limits[above, 1], fences[above])
    return [paths[horizon] for horizon in range(len(logits))]
