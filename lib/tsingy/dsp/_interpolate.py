"""Interpolation in time: by an 8-point Kaiser-windowed sinc, from a table, or by straight lines."""

import functools

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

TAPS = 8
_PHASES = 1024


@functools.cache
def sinc_table() -> Array:
    """The taps for each fraction of a sample. The error is under 1% up to 60% of Nyquist."""
    lags = np.arange(1 - TAPS // 2, 1 + TAPS // 2) - np.arange(_PHASES)[:, None] / _PHASES
    taps = np.sinc(lags) * np.i0(5.0 * np.sqrt(1 - (2 * lags / TAPS) ** 2))
    return np.asarray(taps / taps.sum(axis=1, keepdims=True), np.float32)


@helper
def load(trace: Array, padded: Array) -> None:
    """Put `trace` into `padded`, which has TAPS zeros at each end, for `value_at`."""
    inner = padded[TAPS:]
    for i in range(trace.size):
        inner[i] = trace[i]


@helper
def value_at(padded: Array, place: float, table: Array) -> float:
    """The loaded trace at `place`, which lies within a sample of its ends."""
    fine = np.uint64((place + TAPS // 2 + 1) * _PHASES + 0.5)
    first, phase = fine // np.uint64(_PHASES), fine % np.uint64(_PHASES)
    total = np.float32(0)
    for tap in range(TAPS):
        total += table[phase, tap] * padded[first + np.uint64(tap)]
    return total  # type: ignore[return-value]  # float() would widen it


@kernel
def _resample(traces: Array, places: Array, table: Array, padded: Array, result: Array) -> None:
    last = traces.shape[1] - 1
    for row in range(traces.shape[0]):
        load(traces[row], padded)
        for i in range(places.shape[1]):
            place = places[row, i]
            result[row, i] = value_at(padded, place, table) if -0.5 < place < last + 0.5 else 0


def resample(traces: Array, places: Array) -> Array:
    """Float32 `traces` (2-D) at fractional sample numbers; zero outside them, and for NaN."""
    result = np.empty(places.shape, np.float32)
    padded = np.zeros(traces.shape[1] + 2 * TAPS, np.float32)
    _resample(
        np.ascontiguousarray(traces), np.ascontiguousarray(places), sinc_table(), padded, result
    )
    return result


@kernel
def _linear(traces: Array, below: Array, above: Array, shares: Array, result: Array) -> None:
    for row in range(traces.shape[0]):
        for i in range(shares.size):
            low = traces[row, below[i]]
            result[row, i] = low + shares[i] * (traces[row, above[i]] - low)


def linear(values: Array, places: Array, axis: int = -1) -> Array:
    """`values` at fractional indices along `axis`, in float32; constant beyond the ends."""
    last = values.shape[axis] - 1
    shares, whole = np.modf(np.minimum(np.maximum(places, 0), last))
    shares, below = shares.astype(np.float32), whole.astype(np.uint32)
    above = np.minimum(below + 1, last)
    if later := len(values.shape[axis:]) - 1:  # whole rows move, which NumPy does well
        low, result = values.take(below, axis), values.take(above, axis)
        result -= low
        result *= shares.reshape(-1, *[1] * later)
        return np.asarray(np.add(result, low, out=result), np.float32)
    result = np.empty((*values.shape[:-1], places.size), np.float32)
    rows = np.ascontiguousarray(values).reshape(-1, last + 1)
    _linear(rows, below, above, shares, result.reshape(len(rows), -1))
    return result
