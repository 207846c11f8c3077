"""Writing SEG-Y and SU in blocks, so that memory stays flat."""

import math
import sys
from collections.abc import Iterator

import numpy as np

from tsingy import __version__
from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import describe
from tsingy.io._reader import Reader
from tsingy.io.field._clock import MOST, Clock
from tsingy.io.field._encodings import CODES, IBM, IEEE, encoded
from tsingy.io.field._file_header import (
    HEAD_BYTES,
    ORDERS,
    TEXT_BYTES,
    binary_header,
    from_keys,
    revision,
    swapped,
)
from tsingy.io.field._geometry import Geometry, full_offsets
from tsingy.io.field._outgoing import Outgoing
from tsingy.io.field._segy import START_CARD
from tsingy.io.field._shots import time_stamp
from tsingy.io.field._words import (
    DEAD,
    WIDTHS,
    from_table,
    header_type,
    is_dead,
    iso,
    padding,
    store,
    store_time,
)

_CARDS, _COLUMNS = 40, 80
_REVISION_2_BYTES = (slice(60, 100), slice(302, 332))


def shot_bytes(outgoing: Outgoing, *, su: bool) -> Iterator[bytes | memoryview]:
    """A SEG-Y or SU file, piece by piece."""
    data, tfile = outgoing.data, outgoing.tfile
    time = _time_axis(outgoing)
    clock = Clock(time, outgoing.warn, su=su)
    _check_sides(outgoing)
    time_zero = outgoing.time_zero()
    geometry = Geometry(data.axes[1:], data.header, time_zero)
    old = from_keys(tfile.header) if tfile else b""
    # Headers go back as they came, faults and all, while the time axis is the one they came with.
    untouched = bool(old and tfile and not su and tfile.header.get("segytime") == time_stamp(time))
    was_ibm = old and not su and binary_header(old[TEXT_BYTES:], ">")["code"] == IBM
    code = CODES[outgoing.encoding or ("ibm" if was_ibm else "ieee")]
    order = ORDERS[outgoing.endian or (sys.byteorder if su else "big")]
    if su and code != IEEE:
        raise TsingyError(
            f"SU holds only IEEE floats, not encoding={outgoing.encoding}; write SEG-Y"
        )
    if time_zero and time_zero.microsecond and su:
        outgoing.warn(f"SU holds whole seconds, so starttime={iso(time_zero)} loses its fraction")
    head = b"" if su else _file_headers(outgoing, old, clock, geometry, code, order, untouched)
    written = 0
    for first, samples, live in outgoing.blocks():
        headers = (
            _given_headers(tfile, len(samples)) if tfile else geometry.headers(first, len(samples))
        )
        real = headers != padding(1)
        if not untouched:
            clock.stamp(headers)
        if outgoing.starttime and time_zero:
            store_time(headers, time_zero)
        if side := outgoing.offset:
            half = (side.header.get("half") or data.header.get("half")).lower().startswith("y")
            values = side.read(len(samples))
            store(
                headers,
                "offset",
                full_offsets(np.where(live.any(axis=1), values, 0), side.header.get("unit"), half),
            )
        if (dead := np.asarray(~live.any(axis=1))).any():
            headers["trid"][dead & ~is_dead(headers)] = DEAD
            samples = np.where(dead[:, None] & np.isnan(samples), 0, samples)
        if not real.all():
            headers, samples = headers[real], samples[real]
        if len(headers):
            if not live.all() and np.isnan(samples).any():
                _object_to_nan(outgoing, code)
            stored = headers.astype(header_type(order))
            records = np.hstack([stored[:, None].view(np.uint8), encoded(samples, code, order)])
            yield head
            yield records.data
            head, written = b"", written + len(headers)
    if not written:
        raise TsingyError("every trace is padding, by tfile=; give a window with recorded traces")


def _object_to_nan(outgoing: Outgoing, code: int) -> None:
    if code != IEEE:
        raise TsingyError(
            "a sample is NaN, which only IEEE floats hold; give gaps= or encoding=ieee"
        )
    outgoing.warn("missing samples are written as NaN, which many programs refuse; see gaps=")


def _time_axis(outgoing: Outgoing) -> Axis:
    header = outgoing.data.header
    time = header.time_axis(required=True)
    if (unit := header.get("unit1").lower()) not in ("m", "ft"):
        return time
    outgoing.warn(f"axis 1 is in {unit}; by custom, each {unit} is written as a millisecond")
    return Axis(time.n, time.o / 1e3, time.d / 1e3)


def _fits(tfile: Reader, data: Reader) -> bool:
    """Whether `tfile` has a header for each trace: in the same shape, unless either is flat."""
    ours, theirs = ([axis.n for axis in file.axes[1:] if axis.n > 1] for file in (data, tfile))
    alike = ours == theirs or min(len(ours), len(theirs)) < 2
    return tfile.axes[0].n >= len(WIDTHS) and alike and math.prod(ours) == math.prod(theirs)


def came_with(tfile: Reader, data: Reader) -> bool:
    """Whether `tfile` was read together with `data`, whose traces have not moved since."""
    ours, theirs = ([(a.n, a.o, a.d) for a in file.axes[1:] if a.n > 1] for file in (data, tfile))
    same_survey = tfile.header.get("headid") == data.header.get("headid")
    return (
        same_survey
        and _fits(tfile, data)
        and len(ours) == len(theirs)
        and np.allclose(ours, theirs)
    )


def _check_sides(outgoing: Outgoing) -> None:
    count, tfile, offset = outgoing.count, outgoing.tfile, outgoing.offset
    if tfile and not _fits(tfile, outgoing.data):
        raise TsingyError(
            f"tfile={tfile.name} is {describe(tfile.axes)} but the input needs "
            f"{len(WIDTHS)} x {describe(outgoing.data.axes[1:]) or 1}; window the two alike"
        )
    if offset and offset.size != count:
        raise TsingyError(
            f"offset={offset.name} is {describe(offset.axes)} but the input has {count} traces; "
            "give one value a trace"
        )


def _given_headers(tfile: Reader, count: int) -> Array:
    return from_table(tfile.read(count * tfile.axes[0].n).reshape(count, -1))


def _file_headers(
    outgoing: Outgoing,
    old: bytes,
    clock: Clock,
    geometry: Geometry,
    code: int,
    order: str,
    untouched: bool,
) -> bytes:
    raw = bytearray(old[TEXT_BYTES:HEAD_BYTES] or bytes(HEAD_BYTES - TEXT_BYTES))
    binary = binary_header(raw, ">")
    if not old:
        gather = outgoing.data.axes[1].n if len(outgoing.data.axes) > 2 else 0
        binary["ensemble"] = gather if gather < 0x8000 else 0
        binary["units"], binary["major"], binary["fixed"] = geometry.units, 1, 1
    if clock.extended and revision(binary) < 2:
        for span in _REVISION_2_BYTES:  # earlier revisions leave anything there
            raw[span] = bytes(span.stop - span.start)
        binary["major"], binary["minor"], binary["fixed"] = 2, 0, 1
    binary["code"], binary["samples"] = code, clock.samples if clock.samples <= MOST else 0
    binary["texts"] = len(old[HEAD_BYTES:]) // TEXT_BYTES
    if not untouched:
        binary["interval"] = clock.whole_interval
    if revision(binary) == 2:
        binary["byte_order"] = 0x01020304
        binary["extensions"] = binary["trailers"] = binary["first_trace"] = 0
        if binary["traces"] != outgoing.count or (
            outgoing.tfile and outgoing.tfile.header.get("segypadded")
        ):
            binary["traces"] = 0
        if clock.extended or not untouched:
            binary["long_samples"], binary["exact_interval"] = clock.samples, clock.interval
    text = old[:TEXT_BYTES] if old and outgoing.text is None else _text(outgoing, clock)
    return text + (bytes(raw) if order == ">" else swapped(raw)) + old[HEAD_BYTES:]


def _text(outgoing: Outgoing, clock: Clock) -> bytes:
    """The textual header in EBCDIC: the user's, or one that describes the axes."""
    if outgoing.text is not None:
        lines = outgoing.text.expandtabs().rstrip().splitlines()
        if len(lines) == 1 and len(lines[0]) > _COLUMNS:  # sfsegyread's has no line breaks
            lines = [lines[0][at : at + _COLUMNS] for at in range(0, len(lines[0]), _COLUMNS)]
        lines = [line.rstrip() for line in lines]
        if len(lines) > _CARDS or any(len(line) > _COLUMNS for line in lines):
            raise TsingyError(
                f"hfile= is too long: SEG-Y holds {_CARDS} lines of {_COLUMNS} letters; shorten it"
            )
    else:
        said = [f"WRITTEN BY TSINGY {__version__}"]
        said += [
            f"AXIS {number}: {axis.n} FROM {axis.o:.9g} BY {axis.d:.9g} {axis.label} {axis.unit}"
            for number, axis in enumerate(outgoing.data.axes, 1)
        ]
        if time_zero := outgoing.time_zero():
            said.append(START_CARD + iso(time_zero))
        said += [""] * (_CARDS - 2 - len(said))
        said += ["SEG-Y_REV2.0" if clock.extended else "SEG Y REV1", "END TEXTUAL HEADER"]
        lines = [f"C{number:2} {line}"[:_COLUMNS] for number, line in enumerate(said, 1)]
    text = "".join(line.ljust(_COLUMNS) for line in lines).ljust(TEXT_BYTES)
    if (raw := text.encode("cp037", "replace")).decode("cp037") != text:
        outgoing.warn("the textual header has letters that EBCDIC lacks; they are written as ?")
    return raw
