"""One horizon as a Markov chain across the traces: the probability of every time at every trace."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

_FLOOR = 1e-120  # keeps every state possible, and products of two clear of underflow


@helper
def _stray(values: Array, slip: Array, out: Array) -> None:
    """Let `values` slide up and down: sample t is passed with the odds ``slip[t]``."""
    total = 0.0
    for t in range(values.size):
        total = slip[t] * total + values[t]
        out[t] = total
    total = 0.0
    for t in range(values.size - 1, -1, -1):
        total *= slip[t]
        out[t] += total
        total += values[t]
        out[t] *= (1 - slip[t]) / (1 + slip[t])


@kernel
def _pass(odds: Array, slopes: Array, slip: Array, way: int, moved: Array, messages: Array) -> None:
    """What the traces on one side say of each trace. `moved` is room to work in."""
    traces, samples = odds.shape
    first = 0 if way > 0 else traces - 1
    messages[first, :] = 1.0
    for count in range(1, traces):
        x = first + way * count
        moved[:] = 0.0
        total = _FLOOR
        for t in range(samples):
            belief = messages[x - way, t] * odds[x - way, t]
            place = t + way * 0.5 * (slopes[x, t] + slopes[x - way, t])
            place = min(max(place, 0.0), samples - 1.0)
            i = int(place)
            moved[i] += belief * (i + 1 - place)
            moved[min(i + 1, samples - 1)] += belief * (place - i)
            total += belief
        for t in range(samples):
            moved[t] = moved[t] / total + _FLOOR
        _stray(moved, slip[x], messages[x])


def posterior(odds: Array, slopes: Array, slip: Array) -> Array:
    """The probabilities (traces, samples) of a path, given each sample's positive `odds`.

    A step follows `slopes`. Each further sample by which it strays costs the factor `slip`, which
    lies between 0 and 1, and is large where reflectors break.
    """
    odds = np.ascontiguousarray(odds, float)
    slopes, slip = np.ascontiguousarray(slopes, "f4"), np.ascontiguousarray(slip, "f4")
    result, messages = odds.copy(), np.empty_like(odds)
    for way in (1, -1):
        _pass(odds, slopes, slip, way, np.empty(odds.shape[1]), messages)
        result *= messages
    result /= result.sum(axis=1, keepdims=True)
    return result
