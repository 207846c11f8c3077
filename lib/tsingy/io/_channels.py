"""Laying ObsPy's traces on one time axis, a row for each channel."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Value
from tsingy.io._reader import as_float32
from tsingy.io._recording import Recording

MAX_SPAN = 1 << 28
_NOTABLE_SHIFT = 0.05  # samples


def aligned(stream: Iterable[Any], path: str) -> Recording:
    """Channels in order of appearance, from the earliest sample of any to the latest.

    Gaps, and overlaps whose samples disagree, are NaN.
    """
    traces, remarks = _sampled(stream, path)
    interval = _common_interval(traces, path)
    start = min(trace.stats.starttime for trace in traces)
    channels: dict[object, list[tuple[int, Array]]] = {}
    keys: dict[str, Value] = {"starttime": str(start)}
    shift = 0.0
    for index, trace in enumerate(traces):
        position = (trace.stats.starttime.ns - start.ns) / 1e9 / interval
        shift = max(shift, abs(position - round(position)))
        channel = trace.id if trace.id.strip(".") else index  # nameless traces stay apart
        if channel not in channels:
            keys[f"channel{len(channels) + 1}"] = re.sub(r'["=\x00-\x1f]', "_", trace.id)
        channels.setdefault(channel, []).append((round(position), trace.data))
    length = max(first + data.size for pieces in channels.values() for first, data in pieces)
    if length > MAX_SPAN:
        raise TsingyError(
            f"{path} spans {length} samples from {start}, gaps included, over the limit of 2^28; "
            "split it by time"
        )
    if shift > _NOTABLE_SHIFT:
        remarks.append(f"{path}: traces were moved by up to {shift:.2f} samples onto one time axis")
    rows = []
    for number, pieces in enumerate(channels.values(), 1):
        row, missing, disputed = _merged(pieces, length, path)
        rows.append(row)
        name = keys[f"channel{number}"]
        if missing:
            remarks.append(f"{name} has gaps: {missing} of {length} samples are NaN")
        if disputed:
            remarks.append(f"{name} has overlaps that disagree: {disputed} samples are NaN")
    axes = Axis(length, 0.0, interval, "Time", "s"), Axis(len(rows), 1, 1, "Channel")
    return Recording(axes, iter(rows), keys, remarks)


def _sampled(stream: Iterable[Any], path: str) -> tuple[list[Any], list[str]]:
    """The traces that hold a time series, and remarks on the others, such as station logs."""
    traces, remarks = [], []
    for trace in stream:
        if trace.data.size and trace.data.dtype.kind in "iuf" and trace.stats.sampling_rate > 0:
            traces.append(trace)
        else:
            remarks.append(f"{trace.id} holds a piece with no time series, which is left out")
    if not traces:
        raise TsingyError(f"{path} holds no time series; give a file of waveforms")
    return traces, list(dict.fromkeys(remarks))


def _common_interval(traces: Sequence[Any], path: str) -> float:
    first = traces[0]
    for trace in traces:
        # Rates count as one if they drift apart by too little to notice along the trace.
        tolerance = min(1e-6, _NOTABLE_SHIFT / trace.data.size)
        if not math.isclose(trace.stats.delta, first.stats.delta, rel_tol=tolerance):
            raise TsingyError(
                f"{path} mixes sampling rates: {first.id} at {first.stats.sampling_rate:.10g} Hz, "
                f"{trace.id} at {trace.stats.sampling_rate:.10g} Hz; resample or split it"
            )
    return float(first.stats.delta)


def _merged(pieces: Iterable[tuple[int, Array]], length: int, path: str) -> tuple[Array, int, int]:
    """One channel's row, and how many of its samples are missing and disputed."""
    row = np.full(length, np.nan, np.float32)
    disputed = np.zeros(length, bool)
    for first, data in pieces:
        samples = np.ma.filled(as_float32(data, path), np.nan)
        span = slice(first, first + samples.size)
        known = ~np.isnan(samples)
        disputed[span] |= known & ~np.isnan(row[span]) & (row[span] != samples)
        np.copyto(row[span], samples, where=known)
    missing = int(np.isnan(row).sum())
    row[disputed] = np.nan
    return row, missing, int(disputed.sum())
