"""Triangle smoothing."""

import numpy as np

from tsingy._types import Array


def _window_sums(values: Array, width: int) -> Array:
    """Sums of `width` neighbours, by doubling: a running sum would drown weak samples."""
    count = values.shape[-1] - width + 1
    total = np.zeros_like(values[..., :count])
    span, start = 1, 0
    while span <= width:
        if width & span:
            total += values[..., start : start + count]
            start += span
        if 2 * span <= width:
            values = values[..., :-span] + values[..., span:]
        span *= 2
    return total


def triangle(values: Array, radius: int, axis: int = -1) -> Array:
    """Smooth with weights ``radius - |lag|``, mirroring the ends. Radius 1 changes nothing."""
    lines, margin = values.swapaxes(axis, -1), radius - 1
    if margin <= lines.shape[-1]:  # np.pad is slow to start, and holds up the other threads
        ends = lines[..., :margin][..., ::-1], lines[..., ::-1][..., :margin]
        lines = np.concatenate([ends[0], lines, ends[1]], axis=-1)
    else:
        lines = np.pad(lines, [(0, 0)] * (lines.ndim - 1) + [(margin, margin)], "symmetric")
    sums = _window_sums(_window_sums(lines, radius), radius)
    return (sums / radius**2).swapaxes(axis, -1)
