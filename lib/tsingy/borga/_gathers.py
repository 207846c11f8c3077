"""What the two methods that compare traces do before and after: tiles, units, mutes, widths."""

import math
from collections.abc import Callable

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga._tiles import tiles
from tsingy.borga._traces import quantile_of_live
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._groups import panel_length
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged, unit_scales
from tsingy.dsp._smooth import triangle

FEWEST_TRACES = 5

# Finds the noise, given finite traces whose peak is near 1, where they are live, and their offsets.
Method = Callable[[Array, Array, Array], Array]


def check_traces(count: int) -> None:
    """Refuse gathers too narrow for a trace to stand out from the others."""
    if count < FEWEST_TRACES:
        raise TsingyError(
            f"a gather of {count} trace{'s' * (count > 1)} is too small to compare amplitudes in; "
            f"give at least {FEWEST_TRACES}"
        )


def check_offsets(offsets: Array) -> None:
    """Refuse offsets (one gather to a row) that no line can be fitted against."""
    if not np.isfinite(offsets).all():
        raise TsingyError("the offsets hold NaN or infinity; give every trace a finite offset")
    if np.any(np.ptp(offsets, axis=-1) == 0):
        raise TsingyError("a gather's offsets are all equal; give its true offsets, or none")


def fitting_width(traces: Array, dt: float, parts: float) -> float:
    """A slice width for a gather: the median frequency of what tops its noise, over `parts`.

    It is rounded to half an octave, so that like gathers are sliced alike.
    """
    samples, alive = traces.shape[1], traces[traces.any(axis=1)]
    some = alive[:: -(-len(alive) // 64)] * np.hanning(samples + 2)[1:-1] ** 0.25
    spectra = np.sort(np.abs(np.fft.rfft(some, fast_length(samples))), axis=0)
    typical = triangle(spectra[: len(spectra) // 2 + 1].mean(axis=0), 4)
    excess = np.cumsum(np.maximum(typical - 2 * np.sort(typical)[typical.size // 4], 0))
    middle = np.searchsorted(excess, excess[-1] / 2) / typical.size if excess[-1] else 0.3
    width = min(max(middle * 0.5 / dt / parts, 3 / (samples * dt)), 0.05 / dt)
    return float(2 ** (round(2 * math.log2(width)) / 2))


def _leading_mute(silent: Array, sizes: Array, peak: float) -> Array:
    """The leading zeros that were muted. Where a trace fades in, its neighbours tell how many."""
    rows, length = np.arange(len(silent)), silent.shape[1]
    starts = np.logical_and.accumulate(silent, axis=1).sum(axis=1)
    edges = sizes[rows, np.minimum(starts, length - 1)]
    if edges[starts > 0].max(initial=0) <= 3e-4 * peak:
        return np.zeros_like(silent)
    cut = edges > 1e-7 * peak
    starts = np.minimum(starts, np.interp(rows, rows[cut], starts[cut]))
    return np.asarray(np.arange(length) < starts[:, None])


def _cut_away(traces: Array, silent: Array) -> Array:
    """The `silent` samples that were muted, as against those where a noise-free signal fades out.

    Top mutes, bottom mutes and inner ones each count if they cut into the data on some trace.
    """
    if not silent.any():
        return silent
    top = np.logical_and.accumulate(silent, axis=1)
    bottom = np.logical_and.accumulate(silent[:, ::-1], axis=1)[:, ::-1]
    sizes, inner = np.abs(traces), silent & ~(top | bottom)
    peaks = sizes.max(axis=1)
    peak = float(quantile_of_live(peaks, peaks > 0, 0.5))
    edges = np.maximum(sizes[:, 1:] * inner[:, :-1], sizes[:, :-1] * inner[:, 1:])
    cut = (top & bottom) | (inner & (edges.max(initial=0) > 1e-2 * peak))
    cut |= _leading_mute(silent, sizes, peak)
    return np.asarray(cut | _leading_mute(silent[:, ::-1], sizes[:, ::-1], peak)[:, ::-1])


def split_tile(samples: Array, offsets: Array, method: Method) -> tuple[Array, Array]:
    """The signal and the noise in one tile of checked `samples`, in which NaN is missing."""
    order = np.argsort(offsets, kind="stable")
    muted, traces = mutes(samples), bridged(samples)
    live = ~(_cut_away(traces[order], muted[order]) | np.isnan(samples[order]))
    if not traces.any() or np.count_nonzero(live.any(axis=1)) < FEWEST_TRACES:
        return traces.copy(), np.zeros_like(traces)
    scale, noise = unit_scales(traces.reshape(-1)), np.empty_like(traces)
    noise[order] = method((traces[order] / scale).astype(np.float32), live, offsets[order])
    noise *= scale
    noise[muted | ~traces.any(axis=1, keepdims=True)] = 0
    return traces - noise, noise


def split_all(samples: Array, offsets: Array | None, method: Method) -> tuple[Array, Array]:
    """The signal and the noise in every gather. `offsets` broadcast over the gathers."""
    gathers = samples.reshape(-1, panel_length(samples.shape), samples.shape[-1])
    count, traces, length = gathers.shape
    check_traces(traces)
    places = np.arange(traces) if offsets is None else offsets
    places = np.broadcast_to(places.reshape(-1, traces), (count, traces))
    signal, noise = np.empty_like(gathers), np.empty_like(gathers)
    for number in range(count):
        for seen, own in tiles(traces, length):
            parts = split_tile(gathers[number, seen], places[number, seen], method)
            signal[number, seen][own], noise[number, seen][own] = (part[own] for part in parts)
    return signal.reshape(samples.shape), noise.reshape(samples.shape)
