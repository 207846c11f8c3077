"""Trace headers for data that bring none: what the RSF axes say of each trace."""

import re

import numpy as np

from tsingy._types import Array
from tsingy._units import Unit, is_half_offset, unit_of
from tsingy.io._axis import Axis
from tsingy.io._header import MAX_AXES, Header
from tsingy.io._marks import GEOMETRY, is_reordered
from tsingy.io.field._clock import Vertical
from tsingy.io.field._domain import DEPTH
from tsingy.io.field._outgoing import Outgoing
from tsingy.io.field._words import COORDINATES, TRACE_HEADER, WIDTHS, store, store_time

UNIT_CODES = {"m": 1, "ft": 2}  # of the binary header
_WORDS = {
    "offset": "offset", "halfoffset": "offset", "fulloffset": "offset", "inline": "iline",
    "crossline": "xline", "il": "iline", "xl": "xline", "cdp": "cdp", "cmp": "cdp",
    "midpoint": "cdp", "shot": "fldr", "file": "fldr", "channel": "tracf", "sourcex": "sx",
    "sourcey": "sy", "receiverx": "gx", "receivery": "gy", "receiver": "gx",
}  # fmt: skip
_POSITIONS = {"fldr": "sx", "iline": "cdpy"}  # for an axis in lengths rather than in numbers
_FEET = ("ft", "ftUS", "kft")


def _named(axis: Axis) -> str:
    """The header word that an axis's label names."""
    label = re.sub(r"[(\[].*|\b(number|no)\b|[^a-z0-9]", "", axis.label.lower())
    return _WORDS.get(label, label if label in WIDTHS else "")


def _word(axis: Axis) -> str:
    """The header word that an axis runs along; empty if it only counts."""
    if (word := _named(axis)) == "offset" or word in COORDINATES:
        return word
    is_length = _is_length(unit_of(axis.unit, axis.label)) or axis.o % 1 or axis.d % 1
    return _POSITIONS.get(word, "cdpx") if is_length else word


def _is_length(unit: Unit) -> bool:
    return unit.domain == "length" and bool(unit.symbol)


def _trace_axes(header: Header) -> list[Axis]:
    """The axes after time, with those of one trace that still name a line or a gather."""
    axes = list(header.axes()[1:]) or [header.axis(2)]
    for number in range(len(axes) + 2, MAX_AXES + 1):
        axis = header.axis(number)
        if header.get(f"o{number}") and _named(axis) not in ("", *map(_named, axes)):
            axes.append(axis)
    return axes


def length_system(outgoing: Outgoing, down: Vertical, given: str) -> str:
    """The file's one unit of length, m or ft, or nothing if no length has one.

    It is that of the `given` trace headers, or else of depth, or else of the first length.
    """
    depth = down.axis.unit if down.domain == DEPTH else ""
    if given and depth and given != depth:
        outgoing.warn(
            f"depth is in {depth} but the trace headers in {given}; the file says {given}"
        )
    units = [unit_of(axis.unit, axis.label) for axis in _trace_axes(outgoing.data.header)]
    units = [*([outgoing.offset.header.unit()] if outgoing.offset else []), *units]
    systems = ("ft" if unit.symbol in _FEET else "m" for unit in units if _is_length(unit))
    return given or depth or next(systems, "")


class Geometry:
    """Makes headers from the axes after time, with lengths in the unit `system`.

    Attributes
    ----------
    offset_factor
        Turns the values of ``offset=`` into full offsets in that unit.
    """

    def __init__(self, outgoing: Outgoing, system: str) -> None:
        header, self.system = outgoing.data.header, system
        self._axes, self._time_zero = _trace_axes(header), outgoing.time_zero()
        self._gathered = len(outgoing.data.axes) > 2
        self._words: list[str] = []
        for axis in self._axes:
            word = _word(axis)
            self._words.append("cdpy" if word == "cdpx" and word in self._words else word)
        self._sizes = [self._size(unit_of(axis.unit, axis.label)) for axis in self._axes]
        self.offset_factor = 1.0
        if side := outgoing.offset:
            half = _is_half(outgoing, side.header.half_offsets(), header.half_offsets())
            self.offset_factor = self._size(side.header.unit()) * (1 + half)
        if "offset" in self._words and not outgoing.tfile:
            number = self._words.index("offset")
            said = is_half_offset(self._axes[number].label) or None, header.half_offsets()
            self._sizes[number] *= 1 + _is_half(outgoing, *said)
        self._shifts = None if outgoing.tfile else outgoing.shifts()
        if self._shifts is not None and (self._shifts % 1_000_000).any():
            outgoing.warn("trace headers hold whole seconds, so start times lose their fractions")
        if (
            not outgoing.tfile
            and any(self._words)
            and header.get(GEOMETRY)
            and is_reordered(header)
        ):
            outgoing.warn("the traces were reordered, so their axes may be false; give tfile=")
        lengths = [
            size * np.array([a.o, a.o + a.d * (a.n > 1), a.o + a.d * (a.n - 1)])
            for a, size, word in zip(self._axes, self._sizes, self._words, strict=True)
            if word in ("offset", *COORDINATES)
        ]
        self._factor = _finest_factor(np.concatenate([[0], *lengths]))

    def _size(self, unit: Unit) -> float:
        """What turns a length in `unit` into the file's."""
        if not (_is_length(unit) and (target := unit_of(self.system)).symbol):
            return 1.0
        size = unit.size / target.size
        return 1.0 if abs(size - 1) < 1e-5 else float(f"{size:.12g}")  # a survey foot is a foot

    def headers(self, first: int, count: int) -> Array:
        """The headers of `count` traces from `first`, without their time axis."""
        headers = np.zeros(count, TRACE_HEADER)
        numbers = np.arange(first, first + count)
        for name in ("tracl", "tracr"):
            store(headers, name, numbers + 1)
        headers["trid"] = headers["counit"] = headers["scalel"] = 1
        headers["scalco"] = -self._factor if self._factor > 1 else 1
        places = np.unravel_index(numbers, [axis.n for axis in self._axes], order="F")
        store(headers, "tracf", places[0] + 1)
        if self._gathered and not {"offset", "fldr", "cdp", "sx"} & set(self._words):
            store(headers, "xline", places[0] + 1)  # so that other programs see a cube
            store(headers, "iline", numbers // self._axes[0].n + 1)
        elif self._gathered:
            store(
                headers, "cdp" if "cdpx" in self._words else "fldr", numbers // self._axes[0].n + 1
            )
        offsets = None
        for number, (axis, word) in enumerate(zip(self._axes, self._words, strict=True)):
            values = self._sizes[number] * (axis.o + axis.d * places[number])
            if word:
                store(headers, word, values * (self._factor if word in COORDINATES else 1))
            offsets = values if word == "offset" else offsets
        if offsets is not None and not {"gx", "gy", "sy"} & set(self._words):
            # The offset word holds whole numbers; the coordinates keep the rest.
            if "cdpx" in self._words:
                store(headers, "sx", headers["cdpx"] - offsets * self._factor / 2)
            store(headers, "gx", headers["sx"] + offsets * self._factor)
        if self._time_zero:
            store_time(
                headers, self._time_zero, 0 if self._shifts is None else self._shifts[numbers]
            )
            headers["timbas"] = 4  # UTC
        return headers


def _is_half(outgoing: Outgoing, *said: bool | None) -> bool:
    """Whether offsets are half offsets: by ``half=``, else by the first of `said` that knows."""
    half = next((word for word in (outgoing.half, *said) if word is not None), None)
    if half is None:
        outgoing.warn(
            "nothing says half=, so the offsets are written as full ones, though sfnmo and sfanmo "
            "would take them for half offsets; give half=y or half=n"
        )
    return bool(half)


def _finest_factor(lengths: Array) -> int:
    """The least power of ten that makes `lengths` whole, else the greatest that fits a word."""
    factors = [f for f in (1, 10, 100, 1000, 10000) if f == 1 or np.abs(lengths).max() * f < 2**30]
    whole = (f for f in factors if np.allclose(lengths, np.rint(lengths * f) / f, 0, 1e-4))
    return next(whole, factors[-1])
