"""Compiled loops. Arrays are (traces, cells): every cell of a trace takes the same step at once."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

TINY = np.float32(1e-20)  # a power that is nothing, for data whose peak is near 1
_LEAST_INNOVATION = np.float32(1e-4)  # of the power: no event is taken to continue for ever
_HALF, _ONE = np.float32(0.5), np.float32(1)


@kernel
def add_pairs(slices: Array, trust: Array, block: int, sums: Array) -> None:
    """See `_prediction.pair_sums`."""
    for x in range(1, slices.shape[0]):
        here, last, k = slices[x], slices[x - 1], x // block
        weights, powers, real, imaginary = sums[0, k], sums[1, k], sums[2, k], sums[3, k]
        for i in range(here.size):
            weights[i] += trust[x, i] * trust[x - 1, i]
        for i in range(here.size):
            both = here[i].real ** 2 + here[i].imag ** 2 + last[i].real ** 2 + last[i].imag ** 2
            powers[i] += trust[x, i] * trust[x - 1, i] * _HALF * both
        for i in range(here.size):
            weight = trust[x, i] * trust[x - 1, i]
            real[i] += weight * (here[i].real * last[i].real + here[i].imag * last[i].imag)
            imaginary[i] += weight * (here[i].imag * last[i].real - here[i].real * last[i].imag)


@helper
def _step(
    state: Array, data: Array, noise: Array, turn: Array, power: Array, way: np.float32
) -> None:
    """Update the `state` (real part, imaginary part, variance) by a trace, and move to the next."""
    real, imaginary, variance = state[0], state[1], state[2]
    for i in range(data.size):
        gain = variance[i] / (variance[i] + noise[i])
        real[i] += gain * (data[i].real - real[i])
        imaginary[i] += gain * (data[i].imag - imaginary[i])
        variance[i] *= _ONE - gain
    for i in range(data.size):
        cosine, sine = turn[i].real, way * turn[i].imag
        real[i], imaginary[i] = (
            cosine * real[i] - sine * imaginary[i],
            cosine * imaginary[i] + sine * real[i],
        )
        kept = cosine * cosine + sine * sine
        variance[i] = kept * variance[i] + max(_ONE - kept, _LEAST_INNOVATION) * power[i]


@helper
def _start(state: Array, power: Array) -> None:
    for i in range(power.size):
        state[0, i], state[1, i], state[2, i] = 0, 0, power[i]


@kernel
def filter_both_ways(
    slices: Array,
    noise: Array,
    turn: Array,
    power: Array,
    mean: Array,
    variance: Array,
    block: int,
    state: Array,
) -> None:
    """See `_prediction.predicted`."""
    last = slices.shape[0] - 1
    real, imaginary, spread = state[0], state[1], state[2]
    _start(state, power[0])
    for x in range(last + 1):
        for i in range(real.size):
            mean[x, i], variance[x, i] = complex(real[i], imaginary[i]), spread[i]
        k = min(x + 1, last) // block
        _step(state, slices[x], noise[x], turn[k], power[k], _ONE)
    _start(state, power[last // block])
    for x in range(last, -1, -1):
        k = x // block
        for i in range(real.size):
            left, right, prior = _ONE / variance[x, i], _ONE / spread[i], _ONE / power[k, i]
            both = _ONE / max(left + right - prior, max(left, right))  # each side holds the prior
            left, right = both * left, both * right
            mean[x, i] = complex(
                left * mean[x, i].real + right * real[i],
                left * mean[x, i].imag + right * imaginary[i],
            )
            variance[x, i] = both
        _step(state, slices[x], noise[x], turn[k], power[k], -_ONE)


@kernel
def filter_each_way(
    slices: Array, noise: Array, turn: Array, power: Array, sides: Array, block: int, state: Array
) -> None:
    """See `_prediction.one_sided`."""
    last = slices.shape[0] - 1
    real, imaginary, spread = state[0], state[1], state[2]
    for side in range(2):
        _start(state, power[side * last // block])
        for count in range(last + 1):
            x = last - count if side else count
            data, doubt, result = slices[x], noise[x], sides[side, x]
            for i in range(real.size):
                gain = spread[i] / (spread[i] + doubt[i])
                result[i] = complex(
                    real[i] + gain * (data[i].real - real[i]),
                    imaginary[i] + gain * (data[i].imag - imaginary[i]),
                )
            k = (x if side else min(x + 1, last)) // block
            _step(state, data, doubt, turn[k], power[k], -_ONE if side else _ONE)


@kernel
def open_paths(powers: Array, step: int, paths: Array, result: Array) -> None:
    """See `_levels.continuing`. The next trace lies `step` further on.

    ``paths[side, n]`` is the weakest power on the best path that goes on for n traces to that side.
    """
    length, inner = paths.shape[1], powers[2 * step : -2 * step]
    for side in range(2):
        for n in range(length):
            path = paths[side, n, 2 * step :]
            shorter = paths[side, max(n - 1, 0), (1 + 2 * side) * step - 1 :]
            for i in range(inner.size):
                best = max(max(shorter[i], shorter[i + 1]), shorter[i + 2])
                path[i] = min(best, inner[i]) if n else inner[i]
    for n in range(length):
        before, after = paths[0, n], paths[1, length - 1 - n]
        for i in range(result.size):
            result[i] = max(result[i], min(before[i], after[i]))


@kernel
def rank_in_windows(values: Array, starts: Array, width: int, lowest: Array, result: Array) -> None:
    """For `width` traces from each start, the greatest of the ``len(lowest) - 1`` lowest values."""
    rank = lowest.shape[0] - 1
    carried = lowest[rank]
    for number in range(starts.size):
        for count in range(width):
            trace = values[starts[number] + count]
            for i in range(trace.size):
                carried[i] = trace[i]
            for place in range(min(count, rank)):  # an insertion sort, without branches
                held = lowest[place]
                for i in range(trace.size):
                    one, other = held[i], carried[i]
                    held[i], carried[i] = (
                        (one if one < other else other),
                        (other if one < other else one),
                    )
            if count < rank:
                for i in range(trace.size):
                    lowest[count, i] = carried[i]
        for i in range(carried.size):
            result[number, i] = lowest[rank - 1, i]
