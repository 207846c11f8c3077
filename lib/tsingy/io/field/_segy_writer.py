"""Writing SEG-Y and SU in blocks, so that memory stays flat."""

import sys
from collections.abc import Iterator

import numpy as np

from tsingy import __version__
from tsingy._errors import TsingyError
from tsingy.io._header import Header
from tsingy.io._marks import programs
from tsingy.io.field._clock import MOST, Clock, Vertical, vertical
from tsingy.io.field._domain import DEPTH, RADAR, TIME, WHOLE_DEPTHS, card, carded, hinted
from tsingy.io.field._encodings import CODES, IBM, IEEE, encoded
from tsingy.io.field._file_header import (
    HEAD_BYTES,
    ORDERS,
    TEXT_BYTES,
    binary_header,
    cards,
    from_keys,
    revision,
    swapped,
)
from tsingy.io.field._geometry import UNIT_CODES, Geometry, length_system
from tsingy.io.field._outgoing import Outgoing
from tsingy.io.field._segy import START_CARD
from tsingy.io.field._shots import time_stamp
from tsingy.io.field._su_words import Tails
from tsingy.io.field._text import given_lines, in_ebcdic, numbered
from tsingy.io.field._words import (
    DEAD,
    is_dead,
    iso,
    padding,
    store,
    store_time,
)

_REVISION_2_BYTES = (slice(60, 100), slice(302, 332))
_SURVEY_TYPE = slice(308, 310)  # of revision 2.1; before it, half of the count of extensions


def shot_bytes(outgoing: Outgoing, *, su: bool) -> Iterator[bytes | memoryview]:
    """A SEG-Y or SU file, piece by piece."""
    tfile = outgoing.tfile
    source = tfile.header if tfile else Header()
    down = vertical(outgoing.data.header, source, outgoing.warn)
    old = from_keys(source)
    # Headers go back as they came, faults and all, while the time axis is the one they came with.
    untouched = (
        (source.get("segyformat") == "SU" if su else bool(old))
        and source.get("segytime") == time_stamp(down.axis)
        and (source.get("segydomain") or TIME.name) == down.domain.name
    )
    clock = None if untouched else Clock(down, outgoing.warn, su=su)
    time_zero = outgoing.time_zero()
    geometry = Geometry(outgoing, length_system(outgoing, down, _unit_of(source, old)))
    code, order = _storage(outgoing, down, source, b"" if su else old, su=su)
    if time_zero and time_zero.microsecond and su:
        outgoing.warn(f"SU holds whole seconds, so starttime={iso(time_zero)} loses its fraction")
    head = b"" if su else _file_headers(outgoing, old, down, clock, geometry, code, order)
    tails = Tails(source, down.axis if clock else None, outgoing.warn, floats=down.domain != TIME)
    written = 0
    for first, samples, live in outgoing.blocks():
        count = len(samples)
        headers, own = outgoing.headers(count) if tfile else (geometry.headers(first, count), None)
        real, dead = headers != padding(1), np.asarray(~live.any(axis=1))
        if clock:
            clock.stamp(headers)
        if outgoing.starttime and time_zero:
            store_time(headers, time_zero)
        if outgoing.offset:
            values = outgoing.offset.read(len(samples))
            values = np.where(dead & np.isnan(values), 0, values)
            store(headers, "offset", values * geometry.offset_factor)
        if dead.any():
            headers["trid"][dead & ~is_dead(headers)] = DEAD
            samples = np.where(dead[:, None] & np.isnan(samples), 0, samples)
        if not real.all():
            headers, samples, own = headers[real], samples[real], None if own is None else own[real]
        if len(headers):
            if not live.all() and np.isnan(samples).any():
                _object_to_nan(outgoing, code)
            stored = (tails.for_su if su else tails.for_segy)(headers, own, order)
            records = np.hstack([stored, encoded(samples, code, order)])
            yield head
            yield records.data
            head, written = b"", written + len(headers)
    if not written:
        raise TsingyError("every trace is padding, by tfile=; give a window with recorded traces")


def _unit_of(source: Header, old: bytes) -> str:
    """The unit of the lengths in the given trace headers, if it is known."""
    code = int(binary_header(old[TEXT_BYTES:], ">")["units"]) if old else 0
    return source.get("segyunit") or next((u for u, c in UNIT_CODES.items() if c == code), "")


def _storage(
    outgoing: Outgoing, down: Vertical, source: Header, old: bytes, *, su: bool
) -> tuple[int, str]:
    """The sample format and the byte order."""
    was = int(binary_header(old[TEXT_BYTES:], ">")["code"]) if old else IEEE
    code, endian = IBM if was == IBM else IEEE, str(sys.byteorder) if su else "big"
    if old and down.domain == RADAR:  # radar programs expect their recorder's layout
        endian = source.get("segyorder") or endian
        unchanged = programs(outgoing.data.header) == ["sfobspyread"] and not source.get(
            "segycalib"
        )
        if unchanged and was in CODES.values() and source.get("segytime"):
            code = was
    code = CODES[outgoing.encoding] if outgoing.encoding else code
    if su and code != IEEE:
        raise TsingyError(
            f"SU holds only IEEE floats, not encoding={outgoing.encoding}; write SEG-Y"
        )
    return code, ORDERS[outgoing.endian or endian]


def _object_to_nan(outgoing: Outgoing, code: int) -> None:
    if code != IEEE:
        raise TsingyError(
            "a sample is NaN, which only IEEE floats hold; give gaps= or encoding=ieee"
        )
    outgoing.warn("missing samples are written as NaN, which many programs refuse; see gaps=")


def _file_headers(
    outgoing: Outgoing,
    old: bytes,
    down: Vertical,
    clock: Clock | None,
    geometry: Geometry,
    code: int,
    order: str,
) -> bytes:
    """The textual, binary and extended headers. Without a `clock`, axis 1 is as `old` has it."""
    raw = bytearray(old[TEXT_BYTES:HEAD_BYTES] or bytes(HEAD_BYTES - TEXT_BYTES))
    binary, samples = binary_header(raw, ">"), down.axis.n
    if not old:
        gather = outgoing.data.axes[1].n if len(outgoing.data.axes) > 2 else 0
        binary["ensemble"] = gather if gather < 0x8000 else 0
        binary["major"], binary["fixed"] = 1, 1
    if not old or (clock and down.domain == DEPTH and not binary["units"]):
        binary["units"] = UNIT_CODES.get(geometry.system, 0)
    if (samples > MOST or (clock and clock.extended)) and revision(binary) < 2:
        for span in _REVISION_2_BYTES:  # earlier revisions leave anything there
            raw[span] = bytes(span.stop - span.start)
        binary["major"], binary["minor"], binary["fixed"] = 2, 0, 1
    binary["code"], binary["samples"] = code, samples if samples <= MOST else 0
    binary["texts"] = len(old[HEAD_BYTES:]) // TEXT_BYTES
    if clock:
        binary["interval"] = clock.whole_interval
    if revision(binary) == 2:
        survey_type = raw[_SURVEY_TYPE] if binary["minor"] == 1 else bytes(2)
        binary["byte_order"] = 0x01020304
        binary["extensions"] = binary["trailers"] = binary["first_trace"] = 0
        raw[_SURVEY_TYPE] = survey_type
        if binary["traces"] != outgoing.count or (
            outgoing.tfile and outgoing.tfile.header.get("segypadded")
        ):
            binary["traces"] = 0
        if clock or samples > MOST:
            binary["long_samples"] = samples
        if clock:
            binary["exact_interval"] = clock.interval
    text = _text(outgoing, old, down, clock, revision(binary))
    return text + (bytes(raw) if order == ">" else swapped(raw)) + old[HEAD_BYTES:]


def _text(outgoing: Outgoing, old: bytes, down: Vertical, clock: Clock | None, major: int) -> bytes:
    """The textual header: the user's, the one that came with the data, or one of the axes."""
    text = old[:TEXT_BYTES]
    if outgoing.text is not None:
        text = in_ebcdic(given_lines(outgoing.text, old[HEAD_BYTES:]), outgoing.warn)
    if text and (not clock or _reads_right(cards(text), down, clock)):
        return text
    if outgoing.text is not None:
        outgoing.warn(
            f"hfile= does not say that axis 1 is {down.domain.name}; see domain= on reading"
        )
        return text
    if text:
        outgoing.warn(f"the textual header is replaced, to say that axis 1 is {down.domain.name}")
    said = [f"WRITTEN BY TSINGY {__version__}"]
    said += [
        f"AXIS {number}: {axis.n} FROM {axis.o:.9g} BY {axis.d:.9g} {axis.label} {axis.unit}"
        for number, axis in enumerate(outgoing.data.axes, 1)
    ]
    if down.domain in (DEPTH, RADAR):
        said.append(card(down.domain, down.axis.unit))
    if time_zero := outgoing.time_zero():
        said.append(START_CARD + iso(time_zero))
    return in_ebcdic(numbered(said, major), outgoing.warn)


def _reads_right(text: str, down: Vertical, clock: Clock) -> bool:
    """Whether a reader that meets `text` takes axis 1 for what it is."""
    if stated := carded(text):
        return stated[0] == down.domain and stated[1] in ("", down.axis.unit)
    if down.domain == DEPTH:
        return clock.whole_interval >= WHOLE_DEPTHS
    return (hinted(text) == RADAR) == (down.domain == RADAR)
