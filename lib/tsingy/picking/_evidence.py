"""What speaks for a horizon at each sample of the anchors: log-odds (horizons, anchors, samples).

No source errs independently from one anchor to the next, so each is tempered by a weight. The
weights were chosen on F3, with whole sections left out, and on the faulted synthetic survey.
"""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.picking._memory import REACH, TAPER, unit
from tsingy.picking._paths import STRIDE, Chain

# The classifier's weights in its choice between reflectors, and in the place within one: when it
# is the only witness, and beside the waveforms.
_ALONE, _BESIDE = (0.45, 1.1), (0.3, 0.6)
_REFLECTOR = 3  # samples to either side: about half a period
_LEAST_LOG = -6.0  # so that no one anchor can veto a path
_MOST_LOGIT = 3.0  # a trace's peak is lowered to this, or its rivals would all saturate at 1
_RIVAL = 0.7  # log 2: a rival reflector has half the odds of the best
_AMBIGUOUS, _MOST_WEIGHT = 0.2, 10  # tempering eases once under this share of traces have a rival
_CORRIDOR = 24  # samples to either side of a first path, in which waveforms are compared
_LIKENESS = 6.0  # about the independent samples in a waveform
_OWN_REACH, _OWN_TRACES, _OWN_WEIGHT = 12, 160, 2.5  # of a path's own mean waveform
_THICKNESS_WEIGHT, _LEAST_SPREAD = 0.8, 5.0  # the second in samples
_PICK_VARIANCE = 9.0  # of the other horizons' paths, in samples squared
_TIE_TRACES = 480  # over which a layer's thickness at a known pick is forgotten
_PIN_WEIGHT, _PIN_WIDTH = 60.0, 1.5  # outweighs any anchor; samples of error in carrying a pick
_TRACK_WIDTH = 4.0  # samples: a track along the slopes tells the reflector, not the place on it


def log_chances(logits: Array) -> Array:
    """The logarithm of the logits' sigmoid, with each trace's peak held to `_MOST_LOGIT`."""
    excess = np.maximum(logits.max(axis=-1, keepdims=True) - _MOST_LOGIT, 0)
    return np.asarray(-np.log1p(np.exp(np.minimum(excess - logits, 80))))


def of_classifier(logits: Array, *, alone: bool) -> Array:
    """The classifier's tempered odds. They count more if its best reflector seldom has a rival."""
    logs, samples = np.maximum(log_chances(logits), _LEAST_LOG), logits.shape[-1]
    best = logs.copy()
    for lag in range(1, _REFLECTOR + 1):
        np.maximum(best[..., lag:], logs[..., :-lag], out=best[..., lag:])
        np.maximum(best[..., :-lag], logs[..., lag:], out=best[..., :-lag])
    elsewhere = np.abs(np.arange(samples) - logs.argmax(axis=-1)[..., None]) > 2 * _REFLECTOR
    rivals = np.where(elsewhere, logs, _LEAST_LOG).max(axis=-1)
    ambiguous = np.mean(rivals > logs.max(axis=-1) - _RIVAL, axis=-1)
    weights = np.maximum(1, _AMBIGUOUS / (ambiguous + _AMBIGUOUS / _MOST_WEIGHT)).astype("f4")
    between, within = _ALONE if alone else _BESIDE
    return np.asarray(weights[:, None, None] * (between * best + within * (logs - best)))


def _sliding(traces: Array, reach: int) -> Array:
    """A view of the samples within `reach` of every sample."""
    return sliding_window_view(np.pad(traces, [(0, 0), (reach, reach)]), 2 * reach + 1, axis=1)


def likeness(traces: Array, times: Array, waves: Array) -> Array:
    """Each sample's best correlation with a horizon's training `waves`.

    It is measured within `_CORRIDOR` of that horizon's `times`. Their median stands elsewhere.
    """
    rows, samples = np.arange(len(traces))[:, None], traces.shape[1]
    lengths = np.sqrt(_sliding(traces**2, REACH) @ TAPER**2) + np.float32(1e-6)
    sliding, result = _sliding(traces, REACH), np.empty((len(times), *traces.shape), "f4")
    for path, own, out in zip(times, waves * TAPER, result, strict=True):
        places = (path[:, None] + np.arange(-_CORRIDOR, _CORRIDOR + 1)).clip(0, samples - 1)
        products = [  # a few anchors at a time, which stay in the cache
            (own @ sliding[rows[part], places[part]].reshape(-1, TAPER.size).T).max(axis=0)
            for part in (np.s_[first : first + 16] for first in range(0, len(traces), 16))
        ]
        best = np.concatenate(products).reshape(places.shape) / lengths[rows, places]
        out[:] = np.median(best, axis=1, keepdims=True)
        out[rows, places] = best
    return result.clip(0, 1)


def of_likeness(correlations: Array) -> Array:
    """The log-likelihood of a waveform that is a known one plus noise: -n/2 log(1 - c²)."""
    return np.asarray(-_LIKENESS / 2 * np.log(1.001 - correlations**2))


def of_own_waveform(traces: Array, times: Array) -> Array:
    """The correlation with the mean waveform along each path, since a horizon keeps its phase."""
    sliding = _sliding(traces, _OWN_REACH)
    means = unit(triangle(sliding[np.arange(len(traces)), times], _OWN_TRACES / STRIDE, axis=1))
    products = np.ascontiguousarray(sliding) @ means.transpose(1, 2, 0)
    lengths = np.sqrt(_sliding(traces**2, _OWN_REACH) @ np.ones(sliding.shape[-1], "f4"))
    return np.asarray(_OWN_WEIGHT * products.transpose(2, 0, 1) / (lengths + 1e-3))


def _kriged(misfits: Array) -> tuple[Array, Array]:
    """The mean and the share of the variance left, given `misfits` that are NaN where unknown.

    The covariance is exponential, so only the nearest known value on each side counts.
    """
    places, known = np.arange(misfits.size), np.flatnonzero(np.isfinite(misfits))
    after = np.searchsorted(known, places)
    ends = np.concatenate([[-np.inf], known, [np.inf]])
    values, fade = np.pad(misfits[known], 1), STRIDE / _TIE_TRACES
    left, right = np.exp(fade * (ends[after] - places)), np.exp(fade * (places - ends[after + 1]))
    weights = np.array([left * (1 - right**2), right * (1 - left**2)]) / (1 - (left * right) ** 2)
    mean = weights[0] * values[after] + weights[1] * values[after + 1]
    return mean, (1 - weights[0] * left - weights[1] * right).clip(0)


def deviations(times: Array, pins: Array, arrays: Mapping[str, Array], samples: int) -> Array:
    """Each sample's standard score about the time that the other horizons' `times` predict.

    The prediction is a regression, whose misfit at a horizon's `pins` is kriged between them.
    """
    covariance, centres = arrays["covariance"].astype(float), arrays["centres"][:, None]
    precision = np.linalg.inv(covariance + _PICK_VARIANCE * np.eye(len(times)))
    residual = precision / np.diag(precision)[:, None]  # a horizon, less its prediction
    spreads = np.sqrt(np.einsum("ij,jk,ik->i", residual, covariance, residual).clip(0))
    means = times - residual @ (times - centres)
    shifts, shares = np.array([_kriged(each) for each in pins - means]).swapaxes(0, 1)
    widths = (_LEAST_SPREAD + spreads[:, None] * np.sqrt(shares)).astype("f4")[..., None]
    expected = (means + shifts).astype("f4")[..., None]
    return np.asarray((np.arange(samples, dtype="f4") - expected) / widths)


def of_thickness(scores: Array) -> Array:
    """Student's t of the `deviations`."""
    return np.asarray(-_THICKNESS_WEIGHT * np.log1p(scores**2 / 2))


def of_pins(pins: Array, chain: Chain, samples: int) -> Array:
    """Odds that hold each path to its `pins`, which are NaN or times, and to their reflectors.

    A classifier that errs does so for hundreds of traces, and would outweigh any one jump. So the
    track from a pin is a witness on every anchor, for as far as the reflectors run unbroken.
    """
    result, known = np.zeros((*pins.shape, samples), "f4"), np.isfinite(pins)
    times = np.arange(samples, dtype="f4")
    for track, variance in zip(*chain.drifts(pins), strict=True):
        reached = np.isfinite(track)
        widths = np.sqrt(variance[reached] + _TRACK_WIDTH**2).astype("f4")[:, None]
        misses = (times - track[reached].astype("f4")[:, None]) / widths
        result[reached] += _TRACK_WIDTH / widths * np.exp(-np.minimum(misses**2 / 2, 30))
    misses = (times - pins[known][:, None]) / _PIN_WIDTH
    result[known] = _PIN_WEIGHT * np.exp(-np.minimum(misses**2 / 2, 30))
    return result
