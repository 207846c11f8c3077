"""The compiled loop of a horizon's Markov chain along a section."""

import math

from tsingy._types import Array
from tsingy.dsp._jit import kernel

FLOOR = 1e-100  # keeps every time possible, and products of two clear of underflow
MOST_VARIANCE = 0.9  # samples², of a step that goes to three samples


@kernel
def pass_messages(
    odds: Array, slopes: Array, variances: Array, jumps: Array, decay: float, way: int,
    work: Array, messages: Array,
) -> None:  # fmt: skip
    """What the traces on one side say of each trace.

    `slopes`, `variances` and `jumps` lie between traces. A jump's chance falls by `decay` with each
    sample of its length. `work` is two rows, 2 longer than a trace.
    """
    traces, samples = odds.shape
    first, moved, leaving = 0 if way > 0 else traces - 1, work[0], work[1]
    messages[first, :] = 1.0
    for count in range(1, traces):
        x = first + way * count
        link, message, total = min(x, x - way), messages[x], FLOOR * FLOOR
        moved[:] = 0.0
        for t in range(samples):
            belief = messages[x - way, t] * odds[x - way, t]
            total += belief
            leaving[t] = belief * jumps[link, t]
            belief -= leaving[t]
            place = min(max(t + way * slopes[link, t], 0.0), samples - 1.0)
            i = int(place + 0.5)
            mean = place - i
            moment = min(max(variances[link, t] + mean * mean, abs(mean)), MOST_VARIANCE)
            moved[i] += belief * (moment - mean) / 2
            moved[i + 1] += belief * (1 - moment)
            moved[i + 2] += belief * (moment + mean) / 2
        above = below = 0.0
        for t in range(samples):
            above = above * decay + leaving[t]
            message[t] = above
        for t in range(samples - 1, -1, -1):
            below *= decay
            landed = (message[t] + below) * (1 - decay) / (1 + decay) * math.sqrt(jumps[link, t])
            message[t] = (landed + moved[t + 1]) / total + FLOOR
            below += leaving[t]
