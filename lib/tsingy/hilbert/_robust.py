"""Our outlier-proof estimate of the signal in a group of neighbouring traces, ``method=robust``.

The data are y = x + n. The signal x is a Gaussian autoregression, with inverse covariance Q / s^2:
Q is shared by the group, and the scale s varies along each trace. The noise n is zero, except at a
fraction of the samples, where it is Cauchy. Two steps alternate:

1. The other samples predict sample i with a leave-one-out residual r = (Q x)_i / Q_ii, of variance
   e^2 = s^2 / Q_ii. Bayes's rule gives the probability p that it is an outlier, and it gets
   Steiner's weight that far: w = 1 - p + p e^2 / (e^2 + r^2) (`_weight_kernels`).
2. The signal minimises x'Q x + sum D_i (y_i - x_i)^2, with D_i = Q_ii w / (1 - w), so a sample of
   weight 1 is kept exactly (`_inversion_kernels`).

Running medians give the first x (`_screen_kernels`). Q and the outliers' rate and size are learnt
on a sample of the group, in passes that assume less and less white noise: a blunt prior finds big
spikes safely, and each sharper one finds what would have hidden the next. Where outliers abound,
the small ones pass for white noise, and a Wiener filter follows (`_floor`).

References
----------
The weight is Steiner's, as in Marashly and Dobróka, 2023, https://doi.org/10.35925/j.multi.2023.1.8
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._autoregression import ORDER
from tsingy.dsp._tiles import in_segments
from tsingy.hilbert._floor import without_floor
from tsingy.hilbert._prior import autocorrelation, frames_of, prior_of
from tsingy.hilbert._reweight_kernels import MISSING, TRANSIENT_GUARD, reweight
from tsingy.hilbert._screen_kernels import screen
from tsingy.hilbert._weight_kernels import OutlierModel

_LEARNING_SAMPLES = 20_000  # over a thousand for each coefficient of the prior
_WHITENINGS = (1e-1, 1e-2, 1e-3, 1e-5, 1e-6)  # of the passes; the last is for the whole group
_BLUNT = 0.015  # the whitening of a sharp pass's opening rounds, which tell close spikes apart
_OPENING_ROUNDS, _LEARNING_ROUNDS, _FINAL_ROUNDS = 3, 5, 12  # at most; most traces settle sooner
_FIRST_RATE = 0.04  # generous, since an outlier that the first pass misses spoils the prior
_RATE, _SIZE = 2.8, 0.6  # of all outliers over the gross ones', since the small go uncounted
# Fractions of gross outliers:
_CLEAN, _DIRTY = 0.0013, 0.01  # the first is what the sharp arrivals of clean data may reach
_NOISY = 0.012, 0.025  # over which the Wiener filter comes in
# Each guard's strength on dirty data, where it would hide outliers, and on clean:
_MISFIT_GUARD = 1.5  # from 0
_TRANSIENT_GUARDS = 0.06 * TRANSIENT_GUARD, TRANSIENT_GUARD
_ONSET_GUARDS = 1.2, 9.6
_SEGMENT, _MARGIN = 4096, 128  # samples; the segments of a long trace serve as its neighbours
_REACH = 64  # samples into a gap, beyond which the prior predicts nothing


def _outlier_model(fraction: float, size: float) -> OutlierModel:
    """What to expect, given the `fraction` and `size` of the gross outliers."""
    fraction = max(fraction, 1e-5)  # so that clean data can still show their first outlier
    caution = float(np.interp(np.log(fraction), np.log([_CLEAN, _DIRTY]), [1, 0]))
    guards = (weak * (full / weak) ** caution for weak, full in (_TRANSIENT_GUARDS, _ONSET_GUARDS))
    rate = min(_RATE * fraction, 0.4)  # outliers must stay the minority
    return OutlierModel(rate, _SIZE * size, _MISFIT_GUARD * caution, *guards)


def _runs(live: Array) -> Array:
    """The flat start and the length of every live run that is long enough to predict."""
    if live.all():
        runs = np.column_stack([np.arange(len(live)), np.ones(len(live), int)]) * live.shape[1]
    else:
        edges = np.flatnonzero(np.diff(np.pad(live, [(0, 0), (1, 1)]), axis=1))
        edges -= edges // (live.shape[1] + 1)
        runs = np.column_stack([edges[::2], edges[1::2] - edges[::2]])
    return np.asarray(runs[runs[:, 1] > ORDER])


def _invert(data: Array, weights: Array, live: Array) -> tuple[Array, Array]:
    """The signal in `data`, and `weights`, lowered at the outliers."""
    runs = _runs(live)
    if not len(runs):
        return data, weights
    flat, flat_weights = data.reshape(-1), weights.reshape(-1)
    signal, transients = screen(data, runs, flat_weights)
    few = runs[:: max(1, runs[:, 1].sum() // _LEARNING_SAMPLES)].copy()
    frames, screened = frames_of(few), flat_weights.copy()
    state = flat, transients, signal, flat_weights
    model = _outlier_model(0.0, 0.0)._replace(rate=_FIRST_RATE, misfit_guard=0.0)
    for whitening in _WHITENINGS:
        last = whitening == _WHITENINGS[-1]
        chosen, rounds = (runs, _FINAL_ROUNDS) if last else (few, _LEARNING_ROUNDS)
        correlation = autocorrelation(signal, frames)
        flat_weights[:] = screened
        if whitening < _BLUNT / 2:
            reweight(state, chosen, model, prior_of(correlation, _BLUNT), _OPENING_ROUNDS)
        fraction, size = reweight(state, chosen, model, prior_of(correlation, whitening), rounds)
        model = _outlier_model(fraction, size)
    signal, strength = signal.reshape(data.shape), float(np.interp(fraction, _NOISY, [0, 1]))
    return without_floor(signal, strength) if strength else signal, weights


def _nearness(missing: Array) -> Array:
    """1 near known samples, fading to 0 in the depths of a gap, where nothing can be predicted."""
    index = np.arange(missing.shape[1], dtype=np.int32)
    known = np.where(missing, -_REACH, index), np.where(missing[:, ::-1], -_REACH, index)
    since, until = (index - np.maximum.accumulate(last, axis=1) for last in known)
    return np.asarray(np.clip(2 - 2 * np.minimum(since, until[:, ::-1]) / _REACH, 0, 1))


def robust_signal(data: Array, live: Array, missing: Array) -> tuple[Array, Array]:
    """The signal in `data` (2-D, finite, about zero), and the weight that each sample got."""
    weights = np.ones(data.shape)
    if gaps := missing.any():
        nearness = _nearness(missing)
        data, live, weights[missing] = data * nearness, live & (nearness > 0), MISSING
    signal, weights = in_segments(_invert, (data, weights, live), _SEGMENT, _MARGIN, fade=False)
    return signal * nearness if gaps else signal, weights
