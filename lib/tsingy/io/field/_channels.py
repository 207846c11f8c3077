"""Laying ObsPy's traces on one time axis, a row for each channel."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Value, as_text
from tsingy.io._marks import GAPS, NO_GAPS, Checksum
from tsingy.io._reader import as_float32
from tsingy.io.field._recording import Block, Recording, Request, no_interval
from tsingy.io.field._resample import MAX_SPAN, NOTABLE_SHIFT, placed

_Piece = tuple[float, float, Array]  # start and interval in seconds, and samples


def aligned(stream: Iterable[Any], name: str, request: Request) -> Recording:
    """Channels in order of appearance, from the earliest sample of any to the latest.

    Gaps are NaN, and so by default are overlaps whose samples disagree.
    """
    traces, remarks = _sampled(stream, name, request)
    step = (
        1 / request.resample if request.resample else request.d1 or _common_interval(traces, name)
    )
    start = min(trace.stats.starttime for trace in traces)
    keys: dict[str, Value] = {"starttime": str(start)}
    channels: dict[object, list[_Piece]] = {}
    for index, trace in enumerate(traces):
        channel = trace.id if trace.id.strip(".") else index  # nameless traces stay apart
        gain = float(trace.stats.calib)
        if channel not in channels:
            keys[f"channel{len(channels) + 1}"] = as_text(trace.id)
            if gain != 1 and math.isfinite(gain) and not request.calib:
                keys[f"calib{len(channels) + 1}"] = gain
        samples = as_float32(trace.data * gain if request.calib else trace.data, name)
        if trace.data.dtype.kind in "iu" and not request.calib and (samples != trace.data).any():
            remarks.append(f"{as_text(trace.id)} has counts beyond 2^24, which floats round")
        delay = (trace.stats.starttime.ns - start.ns) / 1e9
        piece = delay, request.d1 or float(trace.stats.delta), np.ma.filled(samples, np.nan)
        channels.setdefault(channel, []).append(piece)
    pieces = [piece for some in channels.values() for piece in some]
    if request.resample:
        length = max(math.floor((t + d * (x.size - 1)) / step + 1e-6) + 1 for t, d, x in pieces)
    else:
        length = max(round(t / step) + x.size for t, _, x in pieces)
        if (shift := max(abs(t / step - round(t / step)) for t, *_ in pieces)) > NOTABLE_SHIFT:
            remarks.append(
                f"{name}: traces were moved by up to {shift:.2f} samples onto one time axis; "
                f"resample={1 / step:.10g} interpolates them instead"
            )
    if length > MAX_SPAN:
        raise TsingyError(
            f"{name} spans {length} samples from {start}, gaps included, over the limit of 2^28; "
            "split it by time"
        )
    time = Axis(length, 0.0, step, "Time", "s")
    rows, gaps = [], Checksum()
    for number, some in enumerate(channels.values(), 1):
        row, missing, disputed = _merged(some, time, request)
        rows.append(Block(row[None]))
        gaps.add(np.packbits(~np.isfinite(row)))
        channel = keys[f"channel{number}"]
        if missing:
            remarks.append(f"{channel} has gaps: {missing} of {length} samples are missing")
        if disputed:
            fate = (
                "are left as a gap"
                if request.overlaps == "gap"
                else f"come from the {request.overlaps} piece"
            )
            remarks.append(f"{channel} has overlaps that disagree: {disputed} samples {fate}")
    whole = all(np.isfinite(block.samples).all() for block in rows)
    marks = {GAPS: NO_GAPS if whole else str(gaps)}
    axes = time, Axis(len(rows), 1, 1, "Channel")
    return Recording(axes, rows, keys, list(dict.fromkeys(remarks)), marks=marks)


def _sampled(stream: Iterable[Any], name: str, request: Request) -> tuple[list[Any], list[str]]:
    """The traces that hold a time series, and remarks on the others, such as station logs."""
    traces, remarks = [], []
    for trace in stream:
        numeric = trace.data.size and trace.data.dtype.kind in "iuf"
        if numeric and (request.d1 or 0 < trace.stats.delta < math.inf):
            traces.append(trace)
        else:
            lack = "a zero sampling interval" if numeric else "no time series"
            remarks.append(f"{as_text(trace.id)} holds a piece with {lack}, which is left out")
    if not traces:
        if any("interval" in remark for remark in remarks):
            raise no_interval(name)
        raise TsingyError(f"{name} holds no time series; give a file of waveforms")
    return traces, list(dict.fromkeys(remarks))


def _common_interval(traces: Sequence[Any], name: str) -> float:
    first = traces[0]
    for trace in traces:
        # Rates count as one if they drift apart by too little to notice along the trace.
        tolerance = min(1e-6, NOTABLE_SHIFT / trace.data.size)
        if not math.isclose(trace.stats.delta, first.stats.delta, rel_tol=tolerance):
            raise TsingyError(
                f"{name} mixes sampling rates: {first.id} at {first.stats.sampling_rate:.10g} Hz, "
                f"{trace.id} at {trace.stats.sampling_rate:.10g} Hz; give resample=, in Hz"
            )
    return float(first.stats.delta)


def live_runs(live: Array) -> list[tuple[int, int]]:
    """Where each stretch of true values starts and stops."""
    edges = np.flatnonzero(np.diff(live, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _joined(pieces: Sequence[_Piece]) -> list[_Piece]:
    """Unbroken stretches, so that interpolation neither crosses a gap nor stops at a file's end."""
    chains: list[list[_Piece]] = []
    for start, interval, samples in pieces:
        for first, stop in live_runs(~np.isnan(samples)):
            piece = start + first * interval, interval, samples[first:stop]
            t, d, x = chains[-1][-1] if chains else (0.0, 0.0, samples)
            if d == interval and abs(t + d * x.size - piece[0]) < NOTABLE_SHIFT * d:
                chains[-1].append(piece)
            else:
                chains.append([piece])
    return [(*chain[0][:2], np.concatenate([x for *_, x in chain])) for chain in chains]


def _merged(pieces: Sequence[_Piece], time: Axis, request: Request) -> tuple[Array, int, int]:
    """One channel's row, and how many of its samples are missing and disputed."""
    row = np.full(time.n, np.nan, np.float32)
    disputed = np.zeros(time.n, bool)
    pieces = sorted(pieces, key=lambda piece: piece[0])
    for start, interval, data in _joined(pieces) if request.resample else pieces:
        first, samples = placed(data, start, interval, time, interpolate=bool(request.resample))
        span = slice(first, first + samples.size)
        known, taken = ~np.isnan(samples), ~np.isnan(row[span])
        disputed[span] |= known & taken & (row[span] != samples)
        np.copyto(
            row[span], samples, where=known & ~taken if request.overlaps == "first" else known
        )
    missing = int(np.isnan(row).sum())
    if request.overlaps == "gap":
        row[disputed] = np.nan
    return row, missing, int(disputed.sum())
