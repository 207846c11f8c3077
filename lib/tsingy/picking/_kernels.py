"""The compiled loops: a Markov chain's messages, and the descent of decision trees."""

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

_FLOOR = 1e-120  # keeps every state possible, and products of two clear of underflow


@helper
def _spread(values: Array, jumps: Array, out: Array) -> None:
    """Convolve with a two-sided exponential, which falls by ``jumps[t]`` at sample t."""
    total = 0.0
    for t in range(values.size):
        total = jumps[t] * total + values[t]
        out[t] = total
    total = 0.0
    for t in range(values.size - 1, -1, -1):
        total *= jumps[t]
        out[t] += total
        total += values[t]
        out[t] *= (1 - jumps[t]) / (1 + jumps[t])


@kernel
def pass_messages(
    odds: Array, shifts: Array, jumps: Array, way: int, moved: Array, messages: Array
) -> None:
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
            place = min(max(t + shifts[x, t], 0.0), samples - 1.0)
            i = int(place)
            moved[i] += belief * (i + 1 - place)
            moved[min(i + 1, samples - 1)] += belief * (place - i)
            total += belief
        for t in range(samples):
            moved[t] = moved[t] / total + _FLOOR
        _spread(moved, jumps[x], messages[x])


@kernel
def descend(lines: Array, links: Array, values: Array, roots: Array, at: Array, out: Array) -> None:
    """Add up the leaves: a level at a time for `at.size` samples, so that no step waits."""
    for first in range(0, out.size, at.size):
        count = min(at.size, out.size - first)
        for root in roots:
            at[:] = root
            moved = 1
            while moved:
                moved = 0
                for i in range(count):
                    node = at[i]
                    at[i] = links[node, int(lines[links[node, 2], first + i] > values[node])]
                    moved |= at[i] - node
            for i in range(count):
                out[first + i] += values[at[i]]
