"""Following the local slope from trace to trace."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import kernel


@kernel
def _sweep(values: Array, slopes: Array, step: int, keep: float, sums: Array) -> None:
    """Each trace, plus `keep` times the sum so far, carried along the slopes."""
    traces, samples = values.shape
    first = 0 if step > 0 else traces - 1
    for t in range(samples):
        sums[first, t] = values[first, t]
    for count in range(1, traces):
        x = first + step * count
        before = sums[x - step]
        for t in range(samples):
            source = t - step * 0.5 * (slopes[x, t] + slopes[x - step, t])
            source = min(max(source, 0.0), samples - 1.0)
            i = int(source)
            u = source - i
            a, b = before[max(i - 1, 0)], before[i]
            c, d = before[min(i + 1, samples - 1)], before[min(i + 2, samples - 1)]
            # Catmull-Rom: a linear interpolation, repeated, would erase the high frequencies.
            bend = 2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)
            sums[x, t] = values[x, t] + keep * (b + 0.5 * u * (c - a + u * bend))


def steered_mean(values: Array, slopes: Array, reach: float) -> Array:
    """The mean along `slopes` (samples a trace), with weights exp(-distance / `reach` traces)."""
    keep = float(np.exp(-1 / reach))
    forward, backward = np.empty_like(values), np.empty_like(values)
    _sweep(values, slopes, 1, keep, forward)
    _sweep(values, slopes, -1, keep, backward)
    weights = np.cumsum(keep ** np.arange(len(values)))
    mean: Array = (forward + backward - values) / (weights + weights[::-1] - 1).astype("f4")[
        :, None
    ]
    return mean
