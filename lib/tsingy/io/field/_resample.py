"""Moving traces onto another time axis, without aliasing."""

import math

import numpy as np

from tsingy._types import Array
from tsingy.io._axis import Axis

NOTABLE_SHIFT = 0.05  # samples
MAX_SPAN = 1 << 28
_LOBES = 24
_KAISER = 8.0
_CUTOFF = 0.9  # of the new Nyquist frequency, which puts the whole transition below it
_TABLE_STEPS = 4096
_WORK = 1 << 20


def placed(
    traces: Array, start: float, interval: float, axis: Axis, *, interpolate: bool
) -> tuple[int, Array]:
    """`traces`, sampled from `start`, on `axis`: the index of their first sample, and the samples.

    Without `interpolate` they move to the nearest sample. With it, a Kaiser-windowed sinc gives
    every sample of `axis` that they span.
    """
    position, ratio = (start - axis.o) / axis.d, axis.d / interval
    length = traces.shape[-1]
    on_grid = abs(position - round(position)) < 1e-4 and abs(ratio - 1) * length < 1e-4
    if on_grid or not interpolate:
        return round(position), traces[..., : max(0, axis.n - round(position))]
    first = math.ceil(position - 1e-6)
    stop = min(axis.n, math.floor(position + (length - 1) / ratio + 1e-6) + 1)
    places = np.clip((np.arange(first, stop) - position) * ratio, 0, length - 1)
    return first, _sinc(traces, places, _CUTOFF / ratio if ratio > 1.0001 else 1.0)


def _sinc(traces: Array, places: Array, band: float) -> Array:
    reach = math.ceil(_LOBES / band)
    # Mirrored about the end values, so that neither a level nor a trend rings at the ends.
    pads = [(0, 0)] * (traces.ndim - 1) + [(reach, reach)]
    padded = np.pad(traces.astype(float), pads, "reflect", reflect_type="odd")
    lobes = np.linspace(-_LOBES, _LOBES, 2 * _LOBES * _TABLE_STEPS + 1)
    kernel = np.sinc(lobes) * np.kaiser(lobes.size, _KAISER)
    taps = np.arange(1 - reach, reach + 1)
    result = np.empty((*traces.shape[:-1], places.size), np.float32)
    step = max(1, _WORK // (taps.size * math.prod(traces.shape[:-1])))
    for first in range(0, places.size, step):
        some = places[first : first + step, None]
        near = some.astype(np.int64) + taps
        entries = np.rint(((near - some) * band + _LOBES) * _TABLE_STEPS).astype(np.int64)
        weights = kernel.take(entries, mode="clip")
        weights /= weights.sum(axis=1, keepdims=True)
        result[..., first : first + step] = np.einsum(
            "...ij,ij->...i", padded[..., near + reach], weights
        )
    return result
