"""Trace headers for data that bring none: what the RSF axes say of each trace."""

import datetime
import re
from collections.abc import Sequence

import numpy as np

from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Header
from tsingy.io.field._words import COORDINATES, TRACE_HEADER, WIDTHS, store, store_time

_WORDS = {
    "offset": "offset", "halfoffset": "offset", "inline": "iline", "crossline": "xline",
    "cdp": "cdp", "cmp": "cdp", "midpoint": "cdp", "shot": "fldr", "file": "fldr",
    "channel": "tracf", "sourcex": "sx", "sourcey": "sy", "receiverx": "gx", "receivery": "gy",
    "receiver": "gx",
}  # fmt: skip
_POSITIONS = {"fldr": "sx", "iline": "cdpy"}  # for an axis in lengths rather than in numbers
_LENGTHS = {"m": (1, 1), "km": (1000, 1), "ft": (1, 2), "kft": (1000, 2)}  # factor, SEG-Y's code


def _word(axis: Axis) -> str:
    """The header word that an axis runs along; empty if it only counts."""
    label = re.sub(r"[^a-z0-9]", "", axis.label.lower())
    word = _WORDS.get(label, label if label in WIDTHS else "")
    if word == "offset" or word in COORDINATES:
        return word
    is_length = axis.unit.lower() in _LENGTHS or axis.o % 1 or axis.d % 1
    return _POSITIONS.get(word, "cdpx") if is_length else word


def full_offsets(values: Array, unit: str, half: bool) -> Array:
    """Offsets in metres or feet, from source to receiver."""
    return np.multiply(values, _LENGTHS.get(unit.lower(), (1, 0))[0] * (1 + half), dtype=float)


class Geometry:
    """Makes headers from the axes after time. `units` is the binary header's code for lengths."""

    def __init__(
        self, axes: Sequence[Axis], header: Header, time_zero: datetime.datetime | None
    ) -> None:
        self._axes, self._time_zero = list(axes) or [header.axis(2)], time_zero
        self._half = header.get("half").lower()[:1] in ("y", "1", "t")
        self._words: list[str] = []
        for axis in self._axes:
            word = _word(axis)
            self._words.append("cdpy" if word == "cdpx" and word in self._words else word)
        self.units = max(_LENGTHS.get(axis.unit.lower(), (1, 0))[1] for axis in self._axes)
        ends = [np.array([a.o, a.o + a.d, a.o + a.d * (a.n - 1)]) for a in self._axes]
        lengths = [
            self._values(n, v)
            for n, v in enumerate(ends)
            if self._words[n] in ("offset", *COORDINATES)
        ]
        self._factor = _finest_factor(np.concatenate([[0], *lengths]))

    def _values(self, number: int, values: Array) -> Array:
        axis = self._axes[number]
        half = self._words[number] == "offset" and (self._half or "half" in axis.label.lower())
        return full_offsets(values, axis.unit, half)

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
        if len(places) > 1 and not {"offset", "fldr", "cdp", "sx"} & set(self._words):
            store(headers, "xline", places[0] + 1)  # so that other programs see a cube
            store(headers, "iline", numbers // self._axes[0].n + 1)
        elif len(places) > 1:
            store(
                headers, "cdp" if "cdpx" in self._words else "fldr", numbers // self._axes[0].n + 1
            )
        offsets = None
        for number, (axis, word) in enumerate(zip(self._axes, self._words, strict=True)):
            values = self._values(number, axis.o + axis.d * places[number])
            if word:
                store(headers, word, values * (self._factor if word in COORDINATES else 1))
            offsets = values if word == "offset" else offsets
        if offsets is not None and not {"gx", "gy", "sy"} & set(self._words):
            # The offset word holds whole numbers; the coordinates keep the rest.
            if "cdpx" in self._words:
                store(headers, "sx", headers["cdpx"] - offsets * self._factor / 2)
            store(headers, "gx", headers["sx"] + offsets * self._factor)
        if self._time_zero:
            store_time(headers, self._time_zero)
            headers["timbas"] = 4  # UTC
        return headers


def _finest_factor(lengths: Array) -> int:
    """The least power of ten that makes `lengths` whole, else the greatest that fits a word."""
    factors = [f for f in (1, 10, 100, 1000, 10000) if f == 1 or np.abs(lengths).max() * f < 2**30]
    whole = (f for f in factors if np.allclose(lengths, np.rint(lengths * f) / f, 0, 1e-4))
    return next(whole, factors[-1])
