"""The one autoregression: each sample as a combination of those before it.

    x[i] + a[1] x[i - 1] + ... + a[p] x[i - p] = e[i]

The prediction-error filter (1, a[1], ..., a[p]) leaves white innovations e. With many samples it
comes from their autocorrelation, by the Yule-Walker equations (`whiteners`). The few samples at
the end of a trace cannot spare a taper, so `extend` fits them by Burg's recursion.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

ORDER = 16  # enough for eight spectral peaks, or the steep flanks of a seismic band


def autocorrelations(samples: Array, frames: Array, taper: Array, order: int) -> Array:
    """Lags 0 to `order` of each frame of flat `samples`. `frames` holds rows of start and length.

    The `taper` is as long as the longest frame, and is squeezed to fit a shorter one.
    """
    lags = np.empty((len(frames), order + 1))
    _correlate(samples, frames, taper, np.empty(taper.size + order), lags)
    return lags


def whiteners(correlation: Array, whitening: float) -> Array:
    """The prediction-error filters of every order, as rows, scaled to innovations of variance 1.

    `correlation` has lags last, and is scaled to a power of 1, to which white noise of power
    `whitening` is added. The filters are the rows of the covariance's inverse Cholesky factor.
    """
    orders = np.arange(correlation.shape[-1])
    lags = np.abs(orders[:, None] - orders)
    covariance = (correlation / np.maximum(correlation[..., :1], 1e-300))[..., lags]
    covariance[..., orders, orders] = 1 + whitening
    return np.tril(np.linalg.inv(np.linalg.cholesky(covariance))[..., orders[:, None], lags])


def extend(traces: Array, live: Array, reach: int) -> None:
    """Predict `traces` (2-D, zero where not `live`) into their gaps, in place.

    Each side of a gap gives a prediction, from up to twice `reach` samples, that fades out over
    `reach`. A filter then meets no abrupt end, which would be a broadband click.
    """
    _extend(traces, live, reach, np.empty((4, 3 * reach + ORDER + 1)))


@kernel
def _correlate(samples: Array, frames: Array, taper: Array, room: Array, lags: Array) -> None:
    for frame in range(frames.shape[0]):
        piece, length = samples[frames[frame, 0] :], frames[frame, 1]
        room[length:] = 0.0
        if length == taper.size:
            for i in range(length):
                room[i] = taper[i] * piece[i]
        else:
            for i in range(length):
                room[i] = taper[(2 * i + 1) * taper.size // (2 * length)] * piece[i]
        for lag in range(lags.shape[1]):
            shifted = room[lag:]
            total = 0.0
            for i in range(length):
                total += room[i] * shifted[i]
            lags[frame, lag] = total


@helper
def _burg(forward: Array, backward: Array, count: int, taps: Array) -> int:
    """Burg's prediction-error filter of the `count` samples in both buffers; gives its order."""
    order = min(ORDER, count // 3)
    taps[:] = 0
    taps[0] = 1
    for stage in range(1, order + 1):
        cross, energy = 0.0, 1e-300
        ahead = forward[stage:count]
        for i in range(ahead.size):
            cross += ahead[i] * backward[i]
            energy += ahead[i] ** 2 + backward[i] ** 2
        reflection = -2 * cross / energy
        for i in range(ahead.size):
            early, late = backward[i], ahead[i]
            ahead[i], backward[i] = late + reflection * early, early + reflection * late
        for i in range(stage // 2 + 1):
            low, high = taps[i], taps[stage - i]
            taps[i], taps[stage - i] = low + reflection * high, high + reflection * low
    return order


@helper
def _predict(trace: Array, last: int, way: int, known: int, room: int, work: Array) -> None:
    """Add a fading prediction to the `room` samples after `last`, from the `known` up to it."""
    line, forward, backward, taps = work[0], work[1], work[2], work[3]
    for i in range(known):
        line[i] = forward[i] = backward[i] = trace[last - way * (known - 1 - i)]
    order = _burg(forward, backward, known, taps)
    for i in range(room):
        value = 0.0
        for lag in range(1, order + 1):
            value -= taps[lag] * line[known + i - lag]
        line[known + i] = value
        gone = (i + 1) / (room + 1)  # the fade is smooth to its second derivative
        trace[last + way * (i + 1)] += value * (1 - gone**3 * (10 - 15 * gone + 6 * gone**2))


@kernel
def _extend(traces: Array, live: Array, reach: int, work: Array) -> None:
    length = traces.shape[1]
    for row in range(traces.shape[0]):
        gap, first = 0, 0  # where the last gap began, and where the run after it did
        while gap < length:
            first = gap
            while first < length and not live[row, first]:
                first += 1
            stop = first
            while stop < length and live[row, stop]:
                stop += 1
            following = stop
            while following < length and not live[row, following]:
                following += 1
            known = min(stop - first, 2 * reach)
            if known:
                _predict(traces[row], first, -1, known, min(first - gap, reach), work)
                _predict(traces[row], stop - 1, 1, known, min(following - stop, reach), work)
            gap = stop
