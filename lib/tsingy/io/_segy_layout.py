"""Recognising SEG-Y, and checking its size against its binary header before segyio opens it."""

from dataclasses import dataclass
from typing import Literal

from tsingy._errors import TsingyError

HEAD_BYTES = 3600
_TEXT_BYTES = 3200
_TRACE_HEADER_BYTES = 240
_SAMPLE_BYTES = {1: 4, 2: 4, 3: 2, 5: 4, 6: 8, 8: 1, 9: 8, 10: 4, 11: 2, 12: 8, 16: 1}

ByteOrder = Literal["big", "little"]
_ORDERS: tuple[ByteOrder, ...] = ("big", "little")


@dataclass(frozen=True)
class Layout:
    """What a SEG-Y binary header says. `interval` is in microseconds, and 0 if unstated."""

    order: ByteOrder
    samples: int
    interval: int
    revision: int
    length_unit: str


def segy_layout(path: str, head: bytes, size: int) -> Layout | None:
    """The layout of a whole SEG-Y file; None for another format; an error for damaged SEG-Y."""
    named = path.lower().endswith((".sgy", ".segy"))
    if size < HEAD_BYTES:
        if named:
            raise TsingyError(
                f"{path} is truncated: expected {HEAD_BYTES} bytes of SEG-Y file headers, "
                f"found {size}; copy it again"
            )
        return None
    order = next((o for o in _ORDERS if 1 <= _field(head, 3225, o) <= 16), None)
    if order is None:
        return None
    code, samples = _field(head, 3225, order), _field(head, 3221, order)
    start = HEAD_BYTES + _TEXT_BYTES * _field(head, 3505, order)
    trace = _TRACE_HEADER_BYTES + samples * _SAMPLE_BYTES.get(code, 4)
    whole = samples > 0 and size > start and (size - start) % trace == 0
    if not (whole or named or _is_text(head[:_TEXT_BYTES])):
        return None  # two bytes of another format's samples can pass for a format code
    if code not in _SAMPLE_BYTES:
        raise TsingyError(f"{path} has SEG-Y sample format {code}; export it as IBM or IEEE floats")
    if not samples:
        raise TsingyError(f"{path} gives 0 samples a trace; correct bytes 3221-3222")
    if not whole:
        traces = max(1, -((start - size) // trace))
        raise TsingyError(
            f"{path} is truncated, or its traces differ in length: expected "
            f"{start + traces * trace} bytes for {traces} traces of {samples} samples, "
            f"found {size}; copy it again"
        )
    unit = {1: "m", 2: "ft"}.get(_field(head, 3255, order), "")
    return Layout(order, samples, _field(head, 3217, order), _field(head, 3501, order), unit)


def _field(head: bytes, byte: int, order: ByteOrder) -> int:
    """The unsigned two-byte field at `byte`, counted from 1 as in the standard."""
    return int.from_bytes(head[byte - 1 : byte + 1], order)


def _is_text(raw: bytes) -> bool:
    """Whether `raw` is nearly all printable, in EBCDIC or ASCII."""
    return any(
        sum(" " <= letter <= "~" for letter in raw.decode(encoding)) > 0.9 * len(raw)
        for encoding in ("cp037", "latin-1")
    )
