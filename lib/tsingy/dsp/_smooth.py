"""Triangle smoothing, with mirrored ends, which makes it a symmetric operator.

No running sum is used, since a loud sample would drown the weak ones that follow it.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

_LONGEST_DIRECT = 64  # radius; beyond it, two boxes cost less than the direct convolution


def triangle(values: Array, radius: float, axis: int = -1) -> Array:
    """Smooth with weights ``radius - |lag|``. Radius 1 changes nothing; single precision stays."""
    if values.dtype.kind == "c":
        return triangle(values.real, radius, axis) + 1j * triangle(values.imag, radius, axis)
    values = np.ascontiguousarray(values, np.float32 if values.dtype == np.float32 else float)
    if radius > _LONGEST_DIRECT and radius % 1 == 0:
        lines, width = values.swapaxes(axis, -1), int(radius)
        lines = np.pad(lines, [(0, 0)] * (lines.ndim - 1) + [(width - 1, width - 1)], "symmetric")
        sums = _window_sums(_window_sums(lines, width), width)
        return np.ascontiguousarray(sums.swapaxes(axis, -1) / width**2)
    result, weights = np.empty_like(values), _weights(radius, values.dtype.char)
    length, inner = values.shape[axis], math.prod(values.shape[axis:][1:])
    if values.size and inner == 1:
        padded = np.empty(length + 2 * weights.size, values.dtype)
        _along(values.reshape(-1, length), weights, padded, result.reshape(-1, length))
    elif values.size:
        _across(values.reshape(-1, length, inner), weights, result.reshape(-1, length, inner))
    return result


def smoothed(values: Array, radii: Sequence[float]) -> Array:
    """`values` under a triangle on each of its last axes. With all radii 1 it is `values`."""
    for axis, radius in enumerate(radii, -len(radii)):
        if radius > 1:
            values = triangle(values, radius, axis)
    return values


def summed(values: Array, sizes: Sequence[int]) -> Array:
    """`values` added up over cells with these `sizes` on its last axes. End cells may be short."""
    for axis, size in enumerate(sizes, -len(sizes)):
        rows = values.swapaxes(axis, 0)
        total = rows[::size].copy("K") if size > 1 else rows
        for offset in range(1, size):
            total[: len(rows[offset::size])] += rows[offset::size]
        values = total.swapaxes(axis, 0)
    return values


@functools.lru_cache(maxsize=64)
def _weights(radius: float, kind: str) -> Array:
    """Those of lags from 0. Lag 0 has half its weight, since it is added from both sides."""
    weights = radius - np.arange(math.ceil(radius), dtype=float)
    weights[0] /= 2
    return np.asarray(weights / (2 * weights.sum()), kind)


def _window_sums(lines: Array, width: int) -> Array:
    """Sums of `width` neighbours, from those of 1, 2, 4, ... of them."""
    total = np.zeros_like(lines[..., width - 1 :])
    for span in (1 << bit for bit in range(width.bit_length())):
        if width & span:
            total += lines[..., width % span :][..., : total.shape[-1]]
        lines = lines[..., :-span] + lines[..., span:]
    return total


@helper
def _mirrored(index: int, length: int) -> int:
    if not 0 <= index < length:
        index %= 2 * length
    return min(index, 2 * length - 1 - index)


@helper
def _add(total: Array, weights: Array, lag: int, rows: tuple[Array, Array, Array, Array]) -> None:
    """Add the `rows` at -lag, lag, -lag - 1 and lag + 1. Two lags at once halve the passes."""
    near = weights[lag]
    if lag + 1 < weights.size:
        far = weights[lag + 1]
        for i in range(total.size):
            total[i] += near * (rows[0][i] + rows[1][i]) + far * (rows[2][i] + rows[3][i])
    else:
        for i in range(total.size):
            total[i] += near * (rows[0][i] + rows[1][i])


@kernel
def _across(panels: Array, weights: Array, result: Array) -> None:
    count = panels.shape[1]
    for line in range(panels.shape[0]):
        panel = panels[line]
        for row in range(count):
            result[line, row][:] = 0
            for lag in range(0, weights.size, 2):
                near = panel[_mirrored(row - lag, count)], panel[_mirrored(row + lag, count)]
                far = panel[_mirrored(row - lag - 1, count)], panel[_mirrored(row + lag + 1, count)]
                _add(result[line, row], weights, lag, near + far)


@kernel
def _along(traces: Array, weights: Array, padded: Array, result: Array) -> None:
    length, margin = traces.shape[1], weights.size
    inner = padded[margin:]
    for row in range(traces.shape[0]):
        for i in range(length):
            inner[i], result[row, i] = traces[row, i], 0
        for lag in range(margin):
            padded[margin - 1 - lag] = inner[_mirrored(-1 - lag, length)]
            inner[length + lag] = inner[_mirrored(length + lag, length)]
        for lag in range(0, margin, 2):
            near = padded[margin - lag :], inner[lag:]
            _add(result[row], weights, lag, (*near, padded[margin - lag - 1 :], inner[lag + 1 :]))
