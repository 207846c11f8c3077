"""The outlier-proof estimate of the signal in a group of neighbouring traces.

The spectrum, the outliers' rate and their size are learnt on a sample of the group, in passes
that assume less and less white noise: a blunt prior finds big spikes safely, and each sharper one
finds what would have hidden the next.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._samples import bridged
from tsingy.hilbert._floor import without_floor
from tsingy.hilbert._prior import ORDER, autocorrelation, frames_of, prior_of
from tsingy.hilbert._reweigh import CAUTIOUS, MISSING, reweigh
from tsingy.hilbert._screen import screen
from tsingy.hilbert._weights import Outliers

_LEARNING_SAMPLES = 20_000
_WHITENINGS = (1e-1, 1e-2, 1e-3, 1e-5, 1e-6)  # the last is for the whole group
_BLUNT = 0.015  # the whitening of each pass's opening rounds, which tell neighbouring spikes apart
# Fractions of blatant outliers:
_CLEAN, _DIRTY = 0.0013, 0.01
_NOISY, _VERY_NOISY = 0.012, 0.025

_SEGMENT, _OVERLAP = 4096, 128
_SEGMENTS_TOGETHER = 32
_REACH = 64  # samples that are predicted into a gap


def _expected(fraction: float, size: float) -> Outliers:
    """What to expect, given the `fraction` and `size` of the blatant outliers."""
    fraction = max(fraction, 1e-5)
    caution = float(np.interp(np.log(fraction), np.log([_CLEAN, _DIRTY]), [1, 0]))
    return Outliers(
        rate=min(2.8 * fraction, 0.4),  # most are too small to be blatant
        size=0.6 * size,
        leftover_guard=1.5 * caution,
        transient_guard=CAUTIOUS * 0.06 ** (1 - caution),
        growth_guard=1.2 * 8**caution,
    )


def _runs(live: Array) -> Array:
    """The flat start and the length of every live run that is long enough to predict."""
    if live.all():
        runs = np.column_stack([np.arange(len(live)), np.ones(len(live), int)]) * live.shape[1]
    else:
        edges = np.flatnonzero(np.diff(np.pad(live, [(0, 0), (1, 1)]), axis=1))
        edges -= edges // (live.shape[1] + 1)
        runs = np.column_stack([edges[::2], edges[1::2] - edges[::2]])
    return np.asarray(runs[runs[:, 1] > ORDER])


def _invert(data: Array, weights: Array, live: Array) -> Array:
    """The signal in `data`, which is finite and centred. Lowers `weights` in place."""
    runs = _runs(live)
    if not len(runs):
        return data
    flat, flat_weights = data.reshape(-1), weights.reshape(-1)
    signal, transients = screen(data, runs, flat_weights)
    few = runs[:: max(1, runs[:, 1].sum() // _LEARNING_SAMPLES)].copy()
    frames, screened = frames_of(few), flat_weights.copy()
    outliers = _expected(0.0, 0.0)._replace(rate=0.04, leftover_guard=0.0)
    for whitening in _WHITENINGS:
        chosen, rounds = (runs, 12) if whitening == _WHITENINGS[-1] else (few, 5)
        correlation = autocorrelation(signal, frames)
        flat_weights[:] = screened
        state = flat, transients, signal, flat_weights, chosen
        if whitening < _BLUNT / 2:
            reweigh(*state, prior_of(correlation, _BLUNT), outliers, 3)
        prior = prior_of(correlation, whitening)
        fraction, size = reweigh(*state, prior, outliers, rounds)
        outliers = _expected(fraction, size)
    signal = signal.reshape(data.shape)
    # Where outliers abound, the small ones pass for white noise. Elsewhere noise is left alone.
    strength = float(np.interp(fraction, [_NOISY, _VERY_NOISY], [0, 1]))
    return without_floor(signal, prior, strength) if strength else signal


def _invert_long(data: Array, weights: Array, live: Array) -> Array:
    """As `_invert` for one long trace, whose overlapping segments serve as neighbours."""
    signal = np.empty_like(data)
    count = -(-data.size // _SEGMENT)
    cuts = np.arange(count + 1) * data.size // count
    length = int(np.diff(cuts).max()) + 2 * _OVERLAP
    starts = np.clip(cuts[:-1] - _OVERLAP, 0, data.size - length)
    first_weights = weights.copy()
    for batch in np.array_split(np.arange(count), -(-count // _SEGMENTS_TOGETHER)):
        places = starts[batch, None] + np.arange(length)
        new_weights = first_weights[places]
        segments = _invert(data[places], new_weights, live[places])
        kept = (places >= cuts[batch, None]) & (places < cuts[batch + 1, None])
        signal[places[kept]], weights[places[kept]] = segments[kept], new_weights[kept]
    return signal


def _levels(traces: Array, live: Array) -> Array:
    """The median of each trace that lies mostly on one side of zero, as raw recordings do."""
    above, below = (np.count_nonzero(side, axis=1) for side in (traces > 0, traces < 0))
    levels = np.zeros((len(traces), 1))
    for row in np.flatnonzero(np.maximum(above, below) > 4 * np.minimum(above, below)):
        known = traces[row][live[row]]
        known = known[~np.isnan(known)]
        levels[row] = np.median(known) if known.size else 0
    return levels


def _nearness(missing: Array) -> Array:
    """1 near known samples, fading to 0 in the depths of a gap, where nothing can be predicted."""
    index = np.arange(missing.shape[1], dtype=np.int32)
    known = np.where(missing, -_REACH, index), np.where(missing[:, ::-1], -_REACH, index)
    since, until = (index - np.maximum.accumulate(last, axis=1) for last in known)
    return np.asarray(np.clip(2 - 2 * np.minimum(since, until[:, ::-1]) / _REACH, 0, 1))


def robust_signal(traces: Array, muted: Array) -> tuple[Array, Array]:
    """The signal in `traces` (2-D, NaN where missing), and the weight that each sample got."""
    missing, live = np.isnan(traces), ~muted
    live[:, [0, -1]] &= traces[:, [0, -1]] != 0  # a lone zero at an end is padding
    levels = _levels(traces, live)
    data, weights = bridged(traces) - levels, np.ones(traces.shape)
    if muted.any():
        data[muted] = 0
        weights[muted & (traces != 0)] = 0
    if gaps := missing.any():
        nearness = _nearness(missing)
        live &= nearness > 0
        data *= nearness
        weights[missing] = MISSING
    if traces.shape[1] > 2 * _SEGMENT:
        signal = np.array([_invert_long(data[k], weights[k], live[k]) for k in range(len(data))])
    else:
        signal = _invert(data, weights, live)
    if gaps:
        signal *= nearness
        weights[missing] = 0
    signal += levels
    signal[muted] = 0
    return signal, weights
