"""The traces of a SEG-Y or SU file, read in blocks so that memory stays flat."""

import math
import mmap
import re

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._reader import as_float32
from tsingy.io.field._dialects import SU, is_su, own_words
from tsingy.io.field._domain import TIME, carded, segy_step, su_step
from tsingy.io.field._encodings import IBM, IEEE, SAMPLE_BYTES, decoded, name_of, true_float_code
from tsingy.io.field._file_header import (
    HEAD_BYTES,
    TEXT_BYTES,
    binary_header,
    cards,
    revision,
    swapped,
)
from tsingy.io.field._layout import Layout
from tsingy.io.field._recording import Request, Source, no_interval
from tsingy.io.field._shot_file import ShotFile, Timing
from tsingy.io.field._table import runs
from tsingy.io.field._words import (
    HEADER_BYTES,
    header_type,
    is_blank,
    moments,
    scaled,
    unsigned,
)

START_CARD = "TIME ZERO (UTC) "  # keeps the fraction of a second, which trace headers cannot
_WINDOW_BYTES = 8 << 20
_LEADING = 2048  # traces in which to seek the first live one
_FLOAT_NAMES = {IBM: "IBM", IEEE: "IEEE"}
_MOST_WEIGHT = 100  # binary digits, either way


class SegyFile(ShotFile):
    """A SEG-Y file, or an SU file, which is SEG-Y's traces without its file headers."""

    def __init__(self, source: Source, layout: Layout, request: Request) -> None:
        super().__init__(source.name)
        self._source, self._layout, self._code = source, layout, layout.code
        self._header, self._weighted = header_type(layout.order), request.calib
        self.kind, self.order = "SEG-Y" if layout.start else "SU", layout.order
        self.count = layout.count
        self.remarks += layout.remarks
        leading = self.headers(0, min(self.count, _LEADING))
        first = leading[[np.argmin(is_blank(leading))]]
        self._stated = int(unsigned(first["dt"])[0])
        self._interval, self._revision = float(self._stated), 0
        if layout.start:
            self._read_file_headers(request)
        elif is_su(own_words(leading, SU, self.order)):
            self.dialect = SU
        self.encoding = name_of(self._code)
        trid, unit = int(first["trid"][0]), (carded(self.text) or (TIME, ""))[1]
        self.depth_unit = unit or self.unit
        if layout.start:
            step = segy_step(self._interval, trid, self.text, self.depth_unit, request)
        else:
            own = _decimal(self.own(first)["d1"])[0] if self.dialect is not None else 0
            step = su_step(self._stated, float(own), trid, request)
        self.domain, self._interval = step.domain, step.size
        self.remarks += [f"{self.name} {step.guess}"] * bool(step.guess)
        self._usual_start = float(self._starts(first)[0])
        self.overruled = bool(request.d1 and not math.isclose(request.d1, self._interval))
        self._one_interval = request.d1 is not None
        self._interval = request.d1 or self._interval
        if not self._interval:
            raise no_interval(self.name)
        moment = moments(first)[0]
        exact = re.search(re.escape(START_CARD + str(moment)[:20]) + r"(\d{6})Z", self.text)
        self.start_at(moment + np.timedelta64(int(exact[1]) if exact else 0, "us"))

    def _read_file_headers(self, request: Request) -> None:
        lead = self._layout.lead
        texts = (self._layout.start - lead - HEAD_BYTES) // TEXT_BYTES
        raw = self._source.read(lead, HEAD_BYTES + TEXT_BYTES * max(0, min(texts, 1000)))
        stored = raw[TEXT_BYTES:HEAD_BYTES]
        copy = bytearray(stored if self._layout.order == ">" else swapped(stored))
        binary = binary_header(copy, ">")
        self._revision = revision(binary)
        self.text = cards(raw[:TEXT_BYTES] + raw[HEAD_BYTES:])
        self.unit = {1: "m", 2: "ft"}.get(int(binary["units"]), "")
        interval = float(binary["interval"])
        if interval and self._stated not in (0, interval) and request.d1 is None:
            self.remarks.append(
                f"{self.name} gives a sampling interval of {interval:g} us in its binary header "
                f"and {self._stated} us in its first trace; the former wins unless you give d1="
            )
        if self._revision == 2 and 1e-9 < (exact := float(binary["exact_interval"])) < 1e15:
            interval = exact
        self._interval = interval or self._interval
        if self._code in _FLOAT_NAMES and not request.encoding:
            self._check_floats()
        binary["code"] = self._code
        self.file_headers = raw[:TEXT_BYTES] + copy + raw[HEAD_BYTES:]
        if self._layout.header_bytes > HEADER_BYTES:
            self.remarks.append(f"{self.name} has trace header extensions, which are left out")

    def _check_floats(self) -> None:
        probes = np.unique(np.linspace(0, self.count - 1, 24).astype(int))
        rows = [
            self._records(probes[n : n + 1])[:, self._layout.header_bytes :]
            for n in range(len(probes))
        ]
        middle = 4 * max(0, self._layout.samples // 2 - 2048)
        words = np.concatenate([row[:, middle : middle + 4 * 4096].copy() for row in rows])
        declared = self._code
        self._code = true_float_code(words.view(self._layout.order + "u4").astype("u4"), declared)
        if self._code != declared:
            said, found = _FLOAT_NAMES[declared], _FLOAT_NAMES[self._code]
            self.remarks.append(
                f"{self.name} declares {said} floats but holds {found} floats, and is read as "
                f"{found}; encoding={said.lower()} overrules this"
            )

    def _records(self, indices: Array) -> Array:
        """Traces with their headers, as rows of bytes."""
        layout = self._layout
        records = np.empty((len(indices), layout.trace_bytes), np.uint8)
        with open(self._source.path, "rb", buffering=0) as file:
            if layout.places is None:
                for start, stop in runs(indices):
                    file.seek(layout.start + int(indices[start]) * layout.trace_bytes)
                    if file.readinto(records[start:stop].data) < records[start:stop].size:
                        raise TsingyError(f"{self.name} shrank while it was read; copy it again")
                return records
            for row, index in zip(records, indices.tolist(), strict=True):
                file.seek(int(layout.places.get(index, 1)[0]))
                file.readinto(row.data)
                samples = int(unsigned(row[:HEADER_BYTES].view(self._header)["ns"])[0])
                row[layout.header_bytes + samples * SAMPLE_BYTES[layout.code] :] = 0
        return records

    def headers(self, first: int, count: int) -> Array:
        layout = self._layout
        raw = np.empty((count, HEADER_BYTES), np.uint8)
        step = max(1, _WINDOW_BYTES // layout.trace_bytes)
        with open(self._source.path, "rb") as file:
            for done in range(0, count, step):
                rows = raw[done : done + step]
                if layout.places is not None:
                    indices = first + done + np.arange(len(rows))
                    rows[:] = self._records(indices)[:, :HEADER_BYTES]
                    continue
                # Mapping a window spares copying the samples that lie between the headers.
                place = layout.start + (first + done) * layout.trace_bytes
                lead = place % mmap.ALLOCATIONGRANULARITY
                size = lead + (len(rows) - 1) * layout.trace_bytes + HEADER_BYTES
                with mmap.mmap(
                    file.fileno(), size, access=mmap.ACCESS_READ, offset=place - lead
                ) as window:
                    rows[:] = np.ndarray(rows.shape, "u1", window, lead, (layout.trace_bytes, 1))
        return raw.view(self._header)[:, 0]

    def traces(self, indices: Array) -> tuple[Array, Array]:
        records, layout = self._records(indices), self._layout
        samples = decoded(records[:, layout.header_bytes :], self._code, layout.order, self.name)
        headers = records[:, :HEADER_BYTES].view(self._header)[:, 0]
        if self._weighted and headers["trwf"].any():
            powers = headers["trwf"].astype(int)
            if (worst := np.abs(powers).max()) > _MOST_WEIGHT:
                raise TsingyError(
                    f"bytes 169-170 of {self.name} hold {worst}, no weight; leave calib= out"
                )
            with np.errstate(invalid="ignore"):  # a signalling NaN is a missing sample like any
                samples = as_float32(samples * np.exp2(-powers[:, None].astype(float)), self.name)
            headers["trwf"] = 0  # so that a file written with them is not weighted twice
        return headers, samples

    def _starts(self, headers: Array) -> Array:
        scalars = headers["tscalar"]
        if not self._layout.start:  # SU has other uses for these bytes
            scalars = np.zeros_like(scalars)
        elif not self._revision:  # and so may revision 0: only a power of ten counts there
            scalars = np.where(np.isin(np.abs(scalars), (10, 100, 1000, 10000)), scalars, 0)
        starts = scaled(headers["delrt"], scalars) / round(1000 / self.domain.scale)
        if self.dialect is not None and (origins := self.own(headers)["f1"]).any():
            starts = np.where(origins != 0, _decimal(origins), starts)
        return starts

    def timing(self, indices: Array, headers: Array) -> Timing:
        own, blank = unsigned(headers["dt"]), is_blank(headers)
        differs = (own != 0) & (own != self._stated) & bool(self._stated and not self._one_interval)
        ragged = self._layout.places is not None
        return Timing(
            np.where(blank, self._usual_start, self._starts(headers)),
            np.where(differs & ~blank, own / 1e6 * self.domain.scale, self._interval),
            unsigned(headers["ns"]) if ragged else np.full(len(headers), self._layout.samples),
        )


def _decimal(values: Array) -> Array:
    """Single-precision floats as the shortest decimals that they stand for; 0 if not finite."""
    with np.errstate(invalid="ignore"):
        distinct, places = np.unique(np.where(np.isfinite(values), values, 0), return_inverse=True)
    return np.array([float(str(value)) for value in distinct])[places]
