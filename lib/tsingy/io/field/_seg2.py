"""SEG-2, the format of engineering seismographs. Its strings become SEG-Y trace headers."""

import contextlib
import datetime
import math
import re
import struct
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._header import as_text, decode
from tsingy.io._reader import as_float32
from tsingy.io.field._recording import Request, Source, counted, no_interval, truncation
from tsingy.io.field._shot_file import ShotFile, Timing
from tsingy.io.field._words import DEAD, TRACE_HEADER, store, store_time

SIGNATURES = {b"\x55\x3a": "<", b"\x3a\x55": ">"}
_BLOCK = 32
_TRACE_ID = 0x4422
_LARGEST = 1e30  # of any number in a string; sums and products of such stay finite
_PACKED = 3  # 20-bit floats, four in ten bytes
_TYPES = {1: "i2", 2: "i4", _PACKED: "i2", 4: "f4", 5: "f8"}
_UNITS = {"METERS": "m", "METRES": "m", "FEET": "ft", "INCHES": "in", "CENTIMETERS": "cm"}
_DATES = ("%d/%b/%Y", "%d/%B/%Y", "%Y/%m/%d", "%d/%m/%Y", "%d/%b/%y")


@dataclass(frozen=True)
class _Trace:
    start: int
    samples: int
    code: int
    strings: dict[str, str]

    @property
    def size(self) -> int:
        if self.code == _PACKED:
            return -(-self.samples // 4) * 10
        return self.samples * int(_TYPES[self.code][1])


def is_seg2(source: Source) -> bool:
    """Whether it starts as SEG-2 does: with revision 1, or else with a pointer to a trace."""
    head = source.read(0, _BLOCK + 4).ljust(_BLOCK + 4, b"\0")
    if not (order := SIGNATURES.get(head[:2])):
        return False
    (pointer,) = struct.unpack_from(order + "L", head, _BLOCK)
    mark = source.read(min(pointer, source.size), 2)
    return head[2:4] in (b"\1\0", b"\0\1") or mark == struct.pack(order + "H", _TRACE_ID)


class Seg2File(ShotFile):
    """One record; `number` stands in for a shot number that it does not give."""

    kind = "SEG-2"
    true_coordinates = True

    def __init__(self, source: Source, request: Request, number: int) -> None:
        super().__init__(source.name)
        self._source = source
        head = source.read(0, _BLOCK)
        if head[:2] not in SIGNATURES:
            raise TsingyError(f"{self.name} does not start as SEG-2 does; check format=")
        self._order = SIGNATURES[head[:2]]
        room, count = struct.unpack_from(self._order + "HH", head.ljust(_BLOCK, b"\0"), 4)
        if source.size < _BLOCK + max(room, 4 * count):
            truncation(source, _BLOCK + max(room, 4 * count), "SEG-2 pointers", "", request)
        if not count:
            raise TsingyError(f"{self.name} holds no traces; copy it again")
        self._terminator = head[9 : 9 + min(max(head[8], 1), 2)]
        pointers = struct.unpack(f"{self._order}{count}L", source.read(_BLOCK, 4 * count))
        shared = self._strings(_BLOCK + room, min(pointers))
        self._traces = self._find_traces(pointers, shared, request)
        self.count = len(self._traces)
        self.overruled = request.d1 is not None
        self.unit = _UNITS.get(shared.get("UNITS", "").upper(), "")
        self.text = "".join(
            f"{key} {as_text(text)}\n" for key, text in self._traces[0].strings.items()
        )
        intervals = (
            np.full(self.count, request.d1) if request.d1 else self._numbers("SAMPLE_INTERVAL")
        )
        if not (intervals > 1e-15).all():
            raise no_interval(self.name)
        lengths = np.array([trace.samples for trace in self._traces])
        self._timing = Timing(self._numbers("DELAY"), intervals, lengths)
        self._gains = self._numbers("DESCALING_FACTOR", default=1.0)
        if not request.calib:
            if np.ptp(self._gains) > 0:
                self.remarks.append(
                    f"{self.name} has unequal descaling factors; calib=y applies them"
                )
            self._gains = np.ones(self.count)
        self._headers = self._make_headers(number)
        if moment := _moment(shared):
            self.start_at(np.datetime64(moment, "us"))
            store_time(self._headers, moment)

    def _strings(self, start: int, stop: int) -> dict[str, str]:
        raw, strings, place = self._source.read(start, stop - start), {}, 0
        while place + 2 < len(raw):
            (size,) = struct.unpack_from(self._order + "H", raw, place)
            if not size:
                break
            text = decode(raw[place + 2 : place + size].partition(self._terminator)[0])
            if words := text.replace("\0", " ").split():
                strings[as_text(words[0]).upper()] = " ".join(words[1:])
            place += size
        return strings

    def _find_traces(
        self, pointers: tuple[int, ...], shared: dict[str, str], request: Request
    ) -> list[_Trace]:
        traces: list[_Trace] = []
        expected = extent = 0
        for number, pointer in enumerate(pointers, 1):
            if pointer + _BLOCK > self._source.size:
                expected = max(expected, pointer + (extent or _BLOCK))
                continue
            raw = self._source.read(pointer, _BLOCK)
            mark, size, _, samples, code = struct.unpack_from(self._order + "HHLLB", raw)
            if mark != _TRACE_ID or code not in _TYPES or not samples:
                raise TsingyError(
                    f"trace {number} of {self.name} has a damaged SEG-2 descriptor; copy it again"
                )
            strings = shared | self._strings(pointer + _BLOCK, pointer + size)
            trace = _Trace(pointer + size, samples, code, strings)
            extent = size + trace.size
            expected = max(expected, pointer + extent)
            if pointer + extent <= self._source.size:
                traces.append(trace)
        if len(traces) < len(pointers):
            whole, kept = counted(len(pointers), "trace"), counted(len(traces), "whole trace")
            self.remarks.append(truncation(self._source, expected, whole, kept, request))
        return traces

    def _numbers(self, key: str, place: int = 0, default: float = 0.0) -> Array:
        """The number at `place` in each trace's string `key`."""
        values = []
        for trace in self._traces:
            words = re.sub(r"(?<=\d),(?=\d)", ".", trace.strings.get(key, "")).split()
            try:
                values.append(float(words[place].rstrip(",")) if place < len(words) else default)
            except ValueError:
                values.append(default if place else math.nan)  # a unit may follow the first
            if not abs(values[-1]) < _LARGEST:
                raise TsingyError(
                    f"{key} in {self.name} is {trace.strings[key]!r}, no usable number; correct it"
                )
        return np.array(values)

    def _make_headers(self, number: int) -> Array:
        headers = np.zeros(self.count, TRACE_HEADER)
        headers["tracl"] = headers["tracr"] = headers["tracf"] = np.arange(1, self.count + 1)
        headers["fldr"] = number
        words = {
            "fldr": "SHOT_SEQUENCE_NUMBER",
            "tracf": "CHANNEL_NUMBER",
            "cdp": "CDP_NUMBER",
            "cdpt": "CDP_TRACE",
            "nvs": "STACK",
        }
        for name, key in words.items():
            if key in self._traces[0].strings:
                with contextlib.suppress(TsingyError):  # such labels need not be numbers
                    store(headers, name, self._numbers(key))
        headers["trid"] = [
            DEAD if t.strings.get("TRACE_TYPE", "").upper() == "DEAD" else 1 for t in self._traces
        ]
        source, receiver = (
            np.array([self._numbers(f"{end}_LOCATION", place) for place in range(3)])
            for end in ("SOURCE", "RECEIVER")
        )
        largest = max(np.abs(source).max(), np.abs(receiver).max())
        factor = next((f for f in (1000, 100, 10) if largest * f < 2**31 - 1), 1)
        headers["scalco"] = headers["scalel"] = -factor
        headers["counit"] = 1
        for name, values in zip(
            ("sx", "sy", "selev", "gx", "gy", "gelev"), [*source, *receiver], strict=True
        ):
            store(headers, name, values * factor)
        east, north, _ = receiver - source
        store(
            headers,
            "offset",
            np.copysign(np.hypot(east, north), np.where(abs(east) >= abs(north), east, north)),
        )
        starts, intervals, lengths = self._timing
        for name, values in {"delrt": starts * 1e3, "dt": intervals * 1e6, "ns": lengths}.items():
            with contextlib.suppress(TsingyError):  # the RSF header holds what these cannot
                store(headers, name, values, most=None if name == "delrt" else 0xFFFF)
        return headers

    def headers(self, first: int, count: int) -> Array:
        return self._headers[first : first + count]

    def traces(self, indices: Array) -> tuple[Array, Array]:
        rows = np.zeros((len(indices), self._timing.lengths.max()), np.float32)
        for row, index in zip(rows, indices.tolist(), strict=True):
            trace = self._traces[index]
            raw = self._source.read(trace.start, trace.size)
            values = np.frombuffer(raw, self._order + _TYPES[trace.code])
            if trace.code == _PACKED:
                groups = values.reshape(-1, 5).astype(np.int64)
                exponents = (groups[:, :1] >> np.arange(0, 16, 4)) & 0xF
                mantissas = groups[:, 1:] + (groups[:, 1:] < 0)  # stored in one's complement
                values = (mantissas << exponents).ravel()[: trace.samples]
            with np.errstate(invalid="ignore"):  # a signalling NaN is a missing sample like any
                row[: trace.samples] = as_float32(values * self._gains[index], self.name)
        return self._headers[indices], rows

    def timing(self, indices: Array, headers: Array) -> Timing:
        return Timing(*(values[indices] for values in self._timing))


def _moment(strings: dict[str, str]) -> datetime.datetime | None:
    """When the record was made: in UTC if the recorder says, else by its own clock."""
    zone = "_UTC" if "ACQUISITION_TIME_UTC" in strings else ""
    date = re.sub(r"[-. ,]+", "/", strings.get(f"ACQUISITION_DATE{zone}", ""))
    clock = re.match(r"(\d\d?):(\d\d?):(\d\d?\.?\d*)", strings.get(f"ACQUISITION_TIME{zone}", ""))
    micro = strings.get(f"ACQUISITION_TIME_MICROSECONDS{zone}", "")
    for pattern in _DATES if clock else ():
        with contextlib.suppress(ValueError, OverflowError):
            hours, minutes, seconds = map(float, clock.groups() if clock else ())
            return datetime.datetime.strptime(date, pattern) + datetime.timedelta(
                hours=hours, minutes=minutes, seconds=seconds, microseconds=int(micro or 0)
            )
    return None
