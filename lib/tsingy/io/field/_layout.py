"""Recognising SEG-Y and SU, and finding their traces whatever the headers claim."""

import re
from dataclasses import dataclass, replace

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io.field._encodings import CODES, IEEE, SAMPLE_BYTES
from tsingy.io.field._file_header import (
    HEAD_BYTES,
    ORDERS,
    TEXT_BYTES,
    binary_header,
    is_text,
    letters,
    revision,
)
from tsingy.io.field._recording import Request, Source, counted, truncation
from tsingy.io.field._table import Table
from tsingy.io.field._words import HEADER_BYTES

_LENGTH_BYTE = 114  # where a trace header gives its samples, then its interval
_PROBES = 16
_WALK = 4096
_WRAP = 1 << 16  # a two-byte count of samples starts again here
_MOST_WRAPS = 4096
_LABEL_BYTES = 128
_PAIRS_SWAPPED = (b"\2\1\4\3", b"\3\4\1\2")  # revision 2's constant, 01020304


@dataclass(frozen=True)
class Layout:
    """Where the traces of a file lie.

    Attributes
    ----------
    lead
        The bytes of a tape label, before the file headers.
    start, stop
        The bytes that hold traces.
    header_bytes, samples
        Of one trace; if they differ in length, `samples` is the longest's and `places` is set.
    places
        The first byte of every trace.
    """

    order: str
    code: int
    start: int
    stop: int
    header_bytes: int = HEADER_BYTES
    samples: int = 0
    count: int = 0
    places: Table | None = None
    remarks: tuple[str, ...] = ()
    lead: int = 0

    @property
    def trace_bytes(self) -> int:
        """The size of a trace with its header."""
        return self.header_bytes + self.samples * SAMPLE_BYTES[self.code]

    @property
    def whole(self) -> bool:
        """Whether traces of one length fill the file exactly."""
        size = self.stop - self.start
        return self.samples > 0 and size > 0 and size % self.trace_bytes == 0


def _orders(request: Request) -> list[str]:
    return [ORDERS[request.endian]] if request.endian else list(ORDERS.values())


def segy_layout(source: Source, request: Request, *, sure: bool) -> Layout | None:
    """The layout of SEG-Y; None for what may be another format, unless `sure` that it is not."""
    lead = _label_bytes(source)
    head = source.read(lead, HEAD_BYTES)
    if len(head) < HEAD_BYTES:
        if sure:
            truncation(source, lead + HEAD_BYTES, "SEG-Y file headers", "", request)
        return None
    readings = {order: binary_header(head[TEXT_BYTES:], order) for order in _orders(request)}
    orders = [order for order, binary in readings.items() if 1 <= binary["code"] <= 16]
    if not orders and sure and request.encoding:
        orders = list(readings)
    if not orders:
        if sure:
            codes = " or ".join(dict.fromkeys(str(b["code"]) for b in readings.values()))
            raise TsingyError(
                f"{source.name} has SEG-Y sample format {codes}, which is unknown; "
                "check endian=, or give encoding= or format="
            )
        return None
    sure = sure or is_text(head[:TEXT_BYTES])
    if sure and head[3296:3300] in _PAIRS_SWAPPED and 2 in head[3500:3502]:
        raise TsingyError(f"{source.name} has its bytes swapped in pairs; run dd conv=swab on it")
    candidates = []
    for order in orders:
        code = CODES[request.encoding] if request.encoding else int(readings[order]["code"])
        if code in SAMPLE_BYTES:
            candidates += _segy_candidates(source, readings[order], order, code, lead)
        elif sure:
            raise TsingyError(
                f"{source.name} has SEG-Y sample format {code}; export it as IBM or IEEE floats"
            )
    if not sure and not any(c.whole and _agrees(source, c) for c in candidates):
        return None  # two bytes of another format's samples can pass for a format code
    if not candidates:
        raise TsingyError(f"{source.name} gives 0 samples a trace; correct bytes 3221-3222")
    layout = _settled(source, candidates, request)
    binary = readings[layout.order]
    promised = int(binary["traces"]) if revision(binary) == 2 else 0
    if promised > layout.count and not (layout.remarks or layout.places):
        expected = source.size + (promised - layout.count) * layout.trace_bytes
        kept = counted(layout.count, "whole trace")
        remark = truncation(source, expected, f"{promised} traces", kept, request)
        return replace(layout, remarks=(remark,))
    return layout


def _label_bytes(source: Source) -> int:
    """The size of the label that a copy of a tape starts with, if there is one."""
    start = source.read(0, 15)
    texts = (start.decode(encoding) for encoding in ("latin-1", "cp037"))
    labelled = any(re.match(r"[ \d]{4}(SY\d\.\d|.{5}(RECORD|FIXREC))", text) for text in texts)
    return _LABEL_BYTES * labelled


def _segy_candidates(
    source: Source, binary: Array, order: str, code: int, lead: int
) -> list[Layout]:
    """Every layout that some header claims, the most trusted first."""
    texts, stop, extensions, head = int(binary["texts"]), source.size, 0, lead + HEAD_BYTES
    start = _end_of_text(source, head) if texts == -1 else head + TEXT_BYTES * max(texts, 0)
    starts = [start]
    samples = int(binary["samples"])
    if revision(binary) == 2:
        samples = int(binary["long_samples"]) or samples
        if stated := int(binary["first_trace"]):  # writers differ on whether a label counts
            starts = [at for at in (stated + lead, stated) if at >= head] or starts
        stop -= TEXT_BYTES * max(0, int(binary["trailers"]))
        extensions = int(binary["extensions"])
        if binary["minor"] == 1:  # revision 2.1 gave half of this word away
            extensions = extensions >> 16 if order == ">" else extensions & 0xFFFF
    # Revision 0 leaves the count of extended texts to the writer, who may put anything there.
    starts += [] if is_text(source.read(head, 80)) else [head]
    candidates = []
    for first in dict.fromkeys(at for at in starts if at <= stop) or starts[:1]:
        layout = Layout(order, code, first, stop, HEADER_BYTES * (1 + extensions), lead=lead)
        lengths = dict.fromkeys([samples, _claim(source, layout, first)[0]])
        candidates += [replace(layout, samples=length) for length in lengths]
    candidates = _unwrapped(source, candidates)
    if binary["trailers"] == -1 and revision(binary) == 2 and (traces := int(binary["traces"])):
        return [replace(c, stop=min(stop, c.start + traces * c.trace_bytes)) for c in candidates]
    return candidates


def _unwrapped(source: Source, claimed: list[Layout]) -> list[Layout]:
    """The `claimed` layouts that have samples; or one of longer traces, whose count overflowed."""
    stated = [layout for layout in claimed if layout.samples]
    if not any(layout.whole and _agrees(source, layout) for layout in stated):
        for layout in claimed:
            for wraps in range(1, min(source.size // _WRAP, _MOST_WRAPS) + 1):
                longer = replace(layout, samples=layout.samples + wraps * _WRAP)
                fits = longer.whole and _claim(source, longer, longer.start)[0] == layout.samples
                # Shorter traces that follow one another are a file that was cut by chance here.
                if fits and _agrees(source, longer) and not _follow(source, layout):
                    return [longer]
    return stated


def _follow(source: Source, layout: Layout) -> bool:
    second = _claim(source, layout, layout.start + layout.trace_bytes)
    return bool(layout.samples) and second == _claim(source, layout, layout.start)


def _end_of_text(source: Source, head: int) -> int:
    """Where a variable number of extended textual headers ends."""
    for start in range(head, source.size, TEXT_BYTES):
        block = source.read(start, TEXT_BYTES)
        if "endtext))" in letters(block).lower().replace(" ", ""):
            return start + TEXT_BYTES
        if not is_text(block.rstrip(b"\0")):
            return start
    return source.size


def su_layout(source: Source, request: Request, *, sure: bool) -> Layout | None:
    """The layout of SU, which has no signature: its trace headers must follow one another."""
    code = CODES[request.encoding] if request.encoding else IEEE
    candidates = []
    for order in _orders(request):
        layout = Layout(order, code, 0, source.size)
        if samples := _claim(source, layout, 0)[0]:
            candidates.append(replace(layout, samples=samples))
    candidates = _unwrapped(source, candidates)
    if not sure:
        candidates = [c for c in candidates if _agrees(source, c) and _may_be_su(source, c)]
        if not candidates:
            return None
    if source.size < HEADER_BYTES:
        truncation(source, HEADER_BYTES, "an SU trace header", "", request)
    if not candidates:
        raise TsingyError(f"{source.name} gives 0 samples a trace, so it is not SU; give format=")
    candidates.sort(key=lambda layout: _strangeness(source, layout))
    return _settled(source, candidates, request)


def _may_be_su(source: Source, layout: Layout) -> bool:
    header = source.read(0, HEADER_BYTES)
    repeated = source.size >= layout.trace_bytes + HEADER_BYTES
    step = float(np.frombuffer(header.ljust(HEADER_BYTES), layout.order + "f4")[45])  # SU's d1
    sampled = _claim(source, layout, 0)[1] > 0 or 1e-12 < step < 1e6
    return (layout.whole or repeated) and header.count(0) >= 60 and sampled


def _strangeness(source: Source, layout: Layout) -> float:
    """Low for the right byte order, in which header words are small and samples are alike."""
    raw = source.read(0, HEADER_BYTES + 4 * min(layout.samples, 256)).ljust(HEADER_BYTES, b"\0")
    words = np.frombuffer(raw, layout.order + "i4", len(raw) // 4).astype(np.int64)
    samples = words[HEADER_BYTES // 4 :]
    exponents = (samples[samples != 0] >> 23) & 0xFF
    spread = float(np.median(np.abs(exponents - 127))) if exponents.size else 0.0
    jumps = float(np.mean(np.abs(np.diff(exponents)))) if exponents.size > 1 else 0.0
    return float(np.log2(1 + np.abs(words[:7])).sum()) + spread / 4 + jumps


def _claim(source: Source, layout: Layout, place: int) -> tuple[int, int]:
    """The samples and the interval in the trace header at `place`; zeros beyond the file."""
    raw = source.read(min(place + _LENGTH_BYTE, source.size), 4).ljust(4, b"\0")
    samples, interval = np.frombuffer(raw, layout.order + "u2").tolist()
    return samples, interval


def _agrees(source: Source, layout: Layout) -> bool:
    """Whether headers lie where `layout` puts them: all then claim one length, true or not."""
    last = (layout.stop - layout.start - HEADER_BYTES) // layout.trace_bytes
    probes = {min(1, last), *np.linspace(0, last, _PROBES).astype(int).tolist()} if last > 0 else ()
    first = _claim(source, layout, layout.start)[0]
    return all(
        _claim(source, layout, layout.start + n * layout.trace_bytes)[0] == first for n in probes
    )


def _settled(source: Source, candidates: list[Layout], request: Request) -> Layout:
    """The candidate that the file bears out, with its traces counted."""

    def evidence(layout: Layout) -> tuple[bool, bool, bool, int]:
        agrees = _agrees(source, layout)
        several = layout.stop - layout.start >= layout.trace_bytes + HEADER_BYTES
        stated = _claim(source, layout, layout.start)[0] > 0
        # If every other header lies where a longer trace would start, the shorter one is right.
        brevity = -layout.samples * (agrees and several and stated)
        return agrees and layout.whole, agrees and several and stated, layout.whole, brevity

    best = max(candidates, key=evidence)
    if not any(evidence(best)[:2]):
        for layout in {(c.order, c.start): c for c in candidates}.values():
            if ragged := _walked(source, layout, request, may_be_cut=not best.whole):
                return ragged
    count = max(0, best.stop - best.start) // best.trace_bytes
    if best.whole:
        return replace(best, count=count)
    expected = source.size - best.stop + best.start + (count + 1) * best.trace_bytes
    whole = f"{counted(count + 1, 'trace')} of {best.samples} samples"
    remark = truncation(source, expected, whole, counted(count, "whole trace"), request)
    return replace(best, count=count, remarks=(remark,))


def _walked(source: Source, layout: Layout, request: Request, *, may_be_cut: bool) -> Layout | None:
    """The layout of traces that each give their own length, if the file is made of such."""
    places, batch, lengths, intervals = Table(), [], set(), set()
    place, count = layout.start, 0
    while True:
        samples, interval = _claim(source, layout, place)
        following = place + replace(layout, samples=samples).trace_bytes
        if not samples or following > layout.stop:
            break
        batch.append(place)
        lengths.add(samples)
        intervals.add(interval)
        place, count = following, count + 1
        if len(batch) == _WALK:
            places.put(np.arange(count - _WALK, count), np.array(batch))
            batch = []
    places.put(np.arange(count - len(batch), count), np.array(batch))
    remarks = []
    if place != layout.stop and len(lengths) > 1:
        if not may_be_cut or len(intervals) > 1 or following <= layout.stop:
            return None
        kept = counted(count, "whole trace")
        remarks.append(truncation(source, following, f"{count + 1} traces", kept, request))
    if len(lengths) < 2:
        return None
    return replace(layout, samples=max(lengths), count=count, places=places, remarks=tuple(remarks))
