"""Long traces as rows of overlapping segments, so that cost and memory stay in proportion."""

from collections.abc import Callable, Sequence

import numpy as np

from tsingy._types import Array

_SAMPLES_TOGETHER = 1 << 17


def fade(length: int, ramp: int) -> Array:
    """Positive weights that rise from both ends over `ramp` samples, as a squared sine."""
    inside = np.minimum(np.arange(length), np.arange(length)[::-1]) + 0.5
    return np.asarray(np.sin(0.5 * np.pi * np.minimum(inside / ramp, 1)) ** 2)


def in_segments(
    function: Callable[..., Sequence[Array]], arrays: Sequence[Array], length: int, overlap: int
) -> list[Array]:
    """``function(*arrays)``, on cross-faded segments if the rows are over twice `length` long.

    The arguments and the results are 2-D and of one shape.
    """
    rows, samples = arrays[0].shape
    if samples <= 2 * length:
        return list(function(*arrays))
    count = -(-(samples - overlap) // (length - overlap))
    starts = np.arange(count) * (samples - length) // (count - 1)
    weights, total = fade(length, overlap) ** 2, np.zeros(samples)
    for start in starts:
        total[start : start + length] += weights
    results: list[Array] = []
    for row in range(rows):
        for batch in np.array_split(starts, min(count, -(-count * length // _SAMPLES_TOGETHER))):
            parts = function(*(array[row, batch[:, None] + np.arange(length)] for array in arrays))
            results = results or [np.zeros((rows, samples), arrays[0].dtype) for _ in parts]
            for result, part in zip(results, parts, strict=True):
                for start, values in zip(batch, part, strict=True):
                    span = slice(start, start + length)
                    result[row, span] += values * (weights / total[span])
    return results
