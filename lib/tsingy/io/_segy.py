"""SEG-Y through segyio. Samples and trace headers are both read in blocks, so memory stays flat."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import segyio

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._reader import as_float32
from tsingy.io._recording import BLOCK_SAMPLES, Recording
from tsingy.io._segy_layout import Layout

# Trace header fields, by their first byte.
_OFFSET, _DELAY, _INTERVAL, _TIME_SCALAR = 37, 109, 117, 215
_AXIS_FIELDS = {"Offset": _OFFSET, "Inline": 189, "Crossline": 193, "CDP": 21}
_HEADER_BLOCK = 4096


@contextlib.contextmanager
def open_segy(path: str, layout: Layout) -> Iterator[Recording]:
    """The traces of a SEG-Y file whose `layout` has been checked."""
    try:
        file = segyio.open(path, ignore_geometry=True, endian=layout.order)
    except (RuntimeError, OSError, ValueError, IndexError) as error:
        raise TsingyError(f"cannot read {path} as SEG-Y: {error}; export it again") from error
    with file:
        interval, remarks = _interval(file, path, layout)
        time = Axis(layout.samples, _delay(file, path, layout), interval, "Time", "s")
        traces = _trace_axis(file, layout)
        keys = {"half": "n"} if traces.label == "Offset" else {}
        yield Recording((time, traces), _blocks(file, path, layout), keys, remarks)


def _blocks(file: Any, path: str, layout: Layout) -> Iterator[Array]:
    step = max(1, BLOCK_SAMPLES // layout.samples)
    for first in range(0, file.tracecount, step):
        yield as_float32(file.trace.raw[first : first + step], path)


def _column(file: Any, byte: int) -> Iterator[tuple[int, Array]]:
    """One field of every trace header, in blocks, each with the index of its first trace."""
    for first in range(0, file.tracecount, _HEADER_BLOCK):
        yield first, file.attributes(byte)[first : first + _HEADER_BLOCK].astype(np.int64)


def _interval(file: Any, path: str, layout: Layout) -> tuple[float, list[str]]:
    """The sampling interval in seconds, and a remark if the headers disagree on it."""
    in_trace = file.header[0][_INTERVAL] & 0xFFFF
    if not (layout.interval or in_trace):
        raise TsingyError(
            f"{path} gives no sampling interval; set bytes 3217-3218, in microseconds"
        )
    remarks = []
    if layout.interval and in_trace and layout.interval != in_trace:
        remarks.append(
            f"{path} gives a sampling interval of {layout.interval} us in its binary header and "
            f"{in_trace} us in its first trace; d1= follows the binary header"
        )
    return (layout.interval or in_trace) / 1e6, remarks


def _delay(file: Any, path: str, layout: Layout) -> float:
    """The time of the first sample in seconds, which all traces must share."""
    delay: int = file.header[0][_DELAY]
    for first, delays in _column(file, _DELAY):
        if (others := np.flatnonzero(delays != delay)).size:
            raise TsingyError(
                f"traces of {path} start at different times: the delay is {delay} on trace 1 and "
                f"{delays[others[0]]} on trace {first + others[0] + 1}; shift them to one start"
            )
    # Revision 0 leaves the scalar's bytes to the writer, so there only a power of ten counts.
    scalar: int = file.header[0][_TIME_SCALAR]
    if not scalar or not (layout.revision or abs(scalar) in (10, 100, 1000, 10000)):
        scalar = 1
    return delay * scalar / 1000 if scalar > 0 else delay / (-scalar * 1000)


def _trace_axis(file: Any, layout: Layout) -> Axis:
    """The first header field that steps evenly through the whole file, or else a count."""
    for label, byte in _AXIS_FIELDS.items() if file.tracecount > 1 else ():
        origin = file.header[0][byte]
        step = file.header[1][byte] - origin
        if step and all(
            np.array_equal(values, origin + step * (first + np.arange(values.size)))
            for first, values in _column(file, byte)
        ):
            unit = layout.length_unit if byte == _OFFSET else ""
            return Axis(file.tracecount, origin, step, label, unit)
    return Axis(file.tracecount, 1, 1, "Trace")
