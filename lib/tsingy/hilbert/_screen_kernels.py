"""A first look at each run, with medians: its gross spikes, and its real transients."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

_STRETCH = 16  # samples; the local level is the mean size over five stretches
_SPIKE = 3.0  # local levels off the running median; the inversion restores any false alarm
_TRANSIENT = 2.0  # local levels, which a steady trace's own peaks reach
_SIDE_LOBE = 0.2  # of a peak, at least; a Ricker wavelet's are 0.45
_LIKE = 2.5  # the factor within which an event's amplitude stays from trace to trace
_STEEPEST = 6  # samples per trace, of a sharp event that is recognised across traces


@helper
def _running_median(padded: Array, medians: Array) -> None:
    """Medians of five, by a sorting network."""
    for i in range(medians.size):
        low = max(min(padded[i], padded[i + 1]), min(padded[i + 2], padded[i + 3]))
        high = min(max(padded[i], padded[i + 1]), max(padded[i + 2], padded[i + 3]))
        medians[i] = max(min(low, high), min(max(low, high), padded[i + 4]))


@helper
def _local_levels(sizes: Array, means: Array, levels: Array) -> None:
    stretches = -(-sizes.size // _STRETCH)
    for k in range(stretches):
        first, total = min(k * _STRETCH, sizes.size - _STRETCH), 0.0
        for i in range(_STRETCH):
            total += sizes[np.uint64(first + i)]
        means[k] = total / _STRETCH
    for k in range(stretches):
        first, stop, total = max(0, k - 2), min(stretches, k + 3), 0.0
        for near in range(first, stop):
            total += means[near]
        for i in range(_STRETCH):
            levels[k * _STRETCH + i] = total / (stop - first)


@helper
def _matches(trace: Array, i: int, value: float) -> bool:
    return bool(0 <= i < trace.size and 1 / _LIKE < trace[np.uint64(i)] / value < _LIKE)


@helper
def _lines_up(traces: Array, place: int) -> bool:
    """Whether the two nearest traces have a like value on a straight line through `place`."""
    row, i = divmod(place, traces.shape[1])
    if traces.shape[0] < 3:
        return False
    near = -1 if row else 1
    far = 2 * near if row in (0, traces.shape[0] - 1) else 1
    for shift in range(-_STEEPEST, _STEEPEST + 1):
        if _matches(traces[row + near], i + near * shift, traces[row, i]):
            for play in range(-1, 2):
                if _matches(traces[row + far], i + far * shift + play, traces[row, i]):
                    return True
    return False


@kernel
def _screen(
    traces: Array, data: Array, runs: Array, room: Array, weights: Array, results: Array
) -> None:
    signal, transients = results[0], results[1]
    padded, inner, levels = room[0], room[0][2:], room[1]
    for run in range(runs.shape[0]):
        length = runs[run, 1]
        span = slice(runs[run, 0], runs[run, 0] + length)
        samples, cleaned, weight, loud = data[span], signal[span], weights[span], transients[span]
        medians, sizes = room[2][:length], room[3][:length]
        for i in range(length):
            inner[i] = samples[i]
        for i in range(2):  # not a mirror image, in which a spike near the end would count twice
            padded[1 - i], inner[length + i] = samples[i + 2], samples[length - 3 - i]
        _running_median(padded, medians)
        for i in range(length + 4):
            padded[i] = abs(padded[i])
        _running_median(padded, sizes)
        _local_levels(sizes, room[4], levels)
        for i in range(length):
            gross = abs(samples[i] - medians[i]) > _SPIKE * max(levels[i], sizes[i])
            if gross and not _lines_up(traces, runs[run, 0] + i):
                cleaned[i], weight[i] = medians[i], min(weight[i], 0.0)
        padded[0] = padded[1] = inner[length] = inner[length + 1] = 0.0
        for i in range(length):
            inner[i] = max(abs(cleaned[i]), sizes[i])
        for i in range(length):
            size = max(max(padded[i], padded[i + 1]), max(padded[i + 3], padded[i + 4]))
            loud[i] = max(size - _TRANSIENT * levels[i], 0.0)
        for i in range(length):
            # A peak with side lobes that runs across traces is a wavelet, however sharp it is.
            size = abs(samples[i])
            if _SIDE_LOBE * size < loud[i] < size and _lines_up(traces, runs[run, 0] + i):
                loud[i] = size


def screen(traces: Array, runs: Array, weights: Array) -> tuple[Array, Array]:
    """Give gross spikes zero `weights`. `runs` holds flat starts and lengths.

    Returns, flat, the traces with medians for those spikes, and by how much each sample's
    neighbours stand above their surroundings, as those of a real arrival do.
    """
    data, room = traces.reshape(-1), np.empty((5, runs[:, 1].max() + _STRETCH))
    results = np.zeros((2, data.size))
    results[0] = data
    _screen(traces, data, runs, room, weights, results)
    return results[0], results[1]
