"""PASSCAL's SEG-Y: one trace of integers behind one trace header, with no file headers."""

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._header import as_text
from tsingy.io.field._dialects import PASSCAL, own_words
from tsingy.io.field._file_header import ORDERS
from tsingy.io.field._recording import Request, Source, counted, no_interval, truncation
from tsingy.io.field._shot_file import ShotFile, Timing
from tsingy.io.field._words import HEADER_BYTES, header_type, moments, unsigned

_LONG_TRACE, _LONG_INTERVAL = 32767, 1  # in the standard words, these point to PASSCAL's own
_TYPES = {0: "i2", 1: "i4"}


def passcal_order(source: Source, request: Request) -> str | None:
    """The byte order in which `source` is PASSCAL: its own words then repeat the standard ones."""
    raw = source.read(0, HEADER_BYTES)
    for order in [ORDERS[request.endian]] if request.endian else ORDERS.values():
        if len(raw) == HEADER_BYTES:
            header = np.frombuffer(raw, header_type(order))
            own, (samples, interval) = (
                own_words(header, PASSCAL, order)[0],
                _sampling(header, order),
            )
            if own["form"] in _TYPES and samples and interval > 0:
                size = HEADER_BYTES + samples * int(_TYPES[own["form"]][1])
                repeats = int(own["samples"] == samples) + int(own["interval"] == interval)
                if repeats + (source.size == size) >= 2:
                    return order
    return None


def _sampling(header: Array, order: str) -> tuple[int, int]:
    """The number of samples, and their interval in microseconds."""
    own = own_words(header, PASSCAL, order)[0]
    samples, interval = (int(unsigned(header[name])[0]) for name in ("ns", "dt"))
    if samples in (0, _LONG_TRACE) or int(own["samples"]) & 0xFFFF == samples:
        samples = int(own["samples"]) or samples
    if interval in (0, _LONG_INTERVAL, 32767) or int(own["interval"]) & 0xFFFF == interval:
        interval = int(own["interval"]) or interval
    return samples, interval


class PasscalFile(ShotFile):
    """One trace."""

    kind = "PASSCAL"
    dialect = PASSCAL

    def __init__(self, source: Source, order: str, request: Request) -> None:
        super().__init__(source.name)
        self._source, self.order, self.count = source, order, 1
        self._header = np.frombuffer(source.read(0, HEADER_BYTES), header_type(order))
        own = self.own(self._header)[0]
        self._type = np.dtype(order + _TYPES[own["form"]])
        self.encoding = f"int{8 * self._type.itemsize}"
        self._samples, interval = _sampling(self._header, order)
        self._interval = request.d1 or interval / 1e6
        if self._interval <= 0:
            raise no_interval(self.name)
        if (found := (source.size - HEADER_BYTES) // self._type.itemsize) < self._samples:
            expected = HEADER_BYTES + self._samples * self._type.itemsize
            whole, kept = counted(self._samples, "sample"), counted(found, "sample")
            self.remarks.append(truncation(source, expected, whole, kept, request))
            self._samples = found
        elif (found - self._samples) * self._type.itemsize > HEADER_BYTES:
            self.remarks.append(
                f"{self.name} goes on after its {self._samples} samples, but PASSCAL holds one "
                "trace a file; the rest is left out"
            )
        self._gain = 1.0
        if request.calib:  # to volts
            self._gain = float(own["scale"]) / (int(self._header["igc"][0]) or 1)
            if not 1e-30 < abs(self._gain) < 1e20:
                raise TsingyError(f"{self.name} has no usable scale factor; leave calib= out")
        station, channel = (
            as_text(own[name].partition(b"\0")[0].decode("latin-1").strip())
            for name in ("station", "channel")
        )
        self.channel = f".{station}..{channel}" if station or channel else ""
        self.start_at(self.moments(self._header)[0])

    def moments(self, headers: Array) -> Array:
        milliseconds = self.own(headers)["millisecond"].astype(np.int64)
        sound = (milliseconds >= 0) & (milliseconds < 1000)
        result: Array = moments(headers) + (milliseconds * sound).astype("m8[ms]")
        return result

    def headers(self, first: int, count: int) -> Array:
        return self._header[first : first + count]

    def traces(self, indices: Array) -> tuple[Array, Array]:
        raw = self._source.read(HEADER_BYTES, self._samples * self._type.itemsize)
        samples = (np.frombuffer(raw, self._type) * self._gain).astype(np.float32)
        return self._header[indices], samples[None][indices]

    def timing(self, indices: Array, headers: Array) -> Timing:
        ones = np.ones(len(headers), int)
        return Timing(headers["delrt"] / 1e3, self._interval * ones, self._samples * ones)
