"""What the two methods that compare traces do before and after: tiles, units, mutes, widths."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga._bank import Bank
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged, unit_scales
from tsingy.dsp._smooth import triangle
from tsingy.dsp._tiles import Tiling, panel_length, tiled

FRAME_WIDTH = 0.7  # the 1/e half-width in Hz of a sine window's spectrum, times its seconds
_FEWEST_TRACES = 5
_TILE_SAMPLES = 1 << 19
_TILE_TRACES = 256  # long traces get larger tiles, so that the statistics keep their reach,
_MOST_SAMPLES = 1 << 22  # but only up to this size
_MARGIN = 32  # traces of context on each side

# Finds the noise, given finite traces whose peak is near 1, where they are live, and their offsets.
Finder = Callable[[Array, Array, Array], Array]


def tiling(shape: Sequence[int], **_: object) -> Tiling:
    """Groups of whole traces. One with its margins is not cut again."""
    traces, samples = shape[-2:]
    most = max(_TILE_SAMPLES // samples, min(_TILE_TRACES, _MOST_SAMPLES // samples), _MARGIN)
    return Tiling((None, most if traces > most + 2 * _MARGIN else None, None), (0, _MARGIN, 0))


def quantile_of_live(values: Array, live: Array, share: float) -> Array:
    """The value below which `share` of the live `values` lie, along the last axis; 0 if none."""
    counts = np.count_nonzero(live, axis=-1, keepdims=True)
    ordered = np.sort(np.where(live, values, np.inf), axis=-1)
    ranks = np.broadcast_to(np.round(share * (counts - 1)).astype(int), (*values.shape[:-1], 1))
    return np.where(counts, np.take_along_axis(ordered, ranks, axis=-1), 0)[..., 0]


def bank_for(
    traces: Array, dt: float, fwidth: float | None, finc: float | None, parts: float
) -> Bank:
    """By default, the width is the median frequency of what tops the gather's noise, over `parts`.

    It is rounded to half an octave, so that like gathers are sliced alike.
    """
    samples, alive = traces.shape[1], traces[traces.any(axis=1)]
    some = alive[:: -(-len(alive) // 64)] * np.hanning(samples + 2)[1:-1] ** 0.25
    spectra = np.sort(np.abs(np.fft.rfft(some, fast_length(samples))), axis=0)
    typical = triangle(spectra[: len(spectra) // 2 + 1].mean(axis=0), 4)
    excess = np.cumsum(np.maximum(typical - 2 * np.sort(typical)[typical.size // 4], 0))
    middle = np.searchsorted(excess, excess[-1] / 2) / typical.size if excess[-1] else 0.3
    width = min(max(middle * 0.5 / dt / parts, 3 / (samples * dt)), 0.05 / dt)
    return Bank.of(dt, fwidth, finc, 2 ** (round(2 * math.log2(width)) / 2))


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


def _split_tile(find: Finder, whole: bool, tile: Array, places: Array) -> tuple[Array, Array]:
    samples, offsets = tile[0], places[0, :, 0]
    order = np.arange(len(offsets)) if whole else np.argsort(offsets, kind="stable")
    muted, traces = mutes(samples), bridged(samples)
    live = ~(_cut_away(traces[order], muted[order]) | np.isnan(samples[order]))
    noise = np.zeros_like(traces)
    if traces.any() and (whole or np.count_nonzero(live.any(axis=1)) >= _FEWEST_TRACES):
        scale = unit_scales(traces.reshape(-1))
        noise[order] = (
            find((traces[order] / scale).astype(np.float32), live, offsets[order]) * scale
        )
        noise[muted | ~traces.any(axis=1, keepdims=True)] = 0
    return (traces - noise)[None], noise[None]


def split(
    samples: Array, offsets: Array | None, find: Finder, nthreads: int, *, whole: bool = False
) -> tuple[Array, Array]:
    """The signal and the noise in every gather of checked `samples`, in which NaN is missing.

    `find` is given tiles, sorted by offset; or, with `whole`, each gather as it is.
    """
    traces = panel_length(samples.shape)
    offsets = np.arange(traces, dtype=float) if offsets is None else offsets
    if traces < _FEWEST_TRACES:
        raise TsingyError(
            f"a gather of {traces} trace{'s' * (traces > 1)} is too small to compare amplitudes "
            f"in; give at least {_FEWEST_TRACES}"
        )
    if offsets.squeeze().shape not in ((traces,), samples[..., 0].squeeze().shape):
        raise TsingyError(
            f"the offsets have shape {offsets.shape} but the gathers {samples.shape}; "
            "give one value for each trace of a gather, or of all"
        )
    if not np.isfinite(offsets).all():
        raise TsingyError("the offsets hold NaN or infinity; give every trace a finite offset")
    if np.any(np.ptp(offsets.reshape(-1, traces), axis=1) == 0):
        raise TsingyError("a gather's offsets are all equal; give its true offsets, or none")
    arrays = samples.reshape(-1, 1, traces, samples.shape[-1]), offsets.reshape(-1, 1, traces, 1)
    tiles = Tiling() if whole else tiling(arrays[0].shape)
    signal, noise = tiled(partial(_split_tile, find, whole), arrays, tiles, nthreads)
    return signal.reshape(samples.shape), noise.reshape(samples.shape)
