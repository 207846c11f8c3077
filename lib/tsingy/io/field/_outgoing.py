"""What a user asks of the writers, and the RSF data on their way out."""

import datetime
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._header import describe
from tsingy.io._marks import HEADERS, fault
from tsingy.io._reader import Reader
from tsingy.io.field import _starts
from tsingy.io.field._dialects import unstowed
from tsingy.io.field._gaps import filled
from tsingy.io.field._recording import traces_per_block
from tsingy.io.field._words import WIDTHS, from_table, moments


@dataclass(frozen=True)
class Outgoing:
    """sfobspywrite's input, and its parameters of the same names."""

    data: Reader
    warn: Callable[[str], None]
    mask: Reader | None = None
    offset: Reader | None = None
    tfile: Reader | None = None
    text: str | None = None
    encoding: str | None = None
    endian: str | None = None
    gaps: str = "nan"
    starttime: str | None = None
    id: str | None = None
    advance: Callable[[int], None] = lambda samples: None
    half: bool | None = None

    @property
    def count(self) -> int:
        """The number of traces."""
        return math.prod(axis.n for axis in self.data.axes[1:])

    def time_zero(self) -> datetime.datetime | None:
        """The moment from which axis 1 counts, in UTC."""
        text = self.starttime or self.data.header.get("starttime")
        try:
            moment = datetime.datetime.fromisoformat(text) if text else None
            if moment and moment.tzinfo:
                moment = moment.astimezone(datetime.UTC).replace(tzinfo=None)
        except (ValueError, OverflowError):
            raise TsingyError(
                f"starttime={text} is no time; write it as 2024-03-01T12:00:00.25Z"
            ) from None
        return moment

    def shifts(self) -> Array | None:
        """By how many microseconds each trace follows `time_zero`; None if none does."""
        if self.starttime or not self.data.header.get(_starts.KEY):
            return None
        if (shifts := _starts.from_key(self.data.header)) is None:
            self.warn(
                "the traces were recorded at different times, but all are written with the first "
                "one's; give the tfile= of sfobspyread"
            )
        return shifts

    def time_zeros(self) -> Array:
        """Each trace's `time_zero`, by ``tfile=`` if there is one. It reads all of that file."""
        start = np.datetime64(self.time_zero() or 0, "us")
        # The header's own list is the finer, since trace headers hold whole seconds.
        listed = self.tfile and _starts.from_key(self.data.header) is not None
        if not self.tfile or self.starttime or listed:
            shifts = self.shifts()
            return np.full(self.count, start) + (0 if shifts is None else shifts.astype("m8[us]"))
        own = moments(self.headers(self.count)[0])
        return np.where(np.isnat(own), start, own + (start - start.astype("M8[s]")))

    def headers(self, count: int) -> tuple[Array, Array | None]:
        """The next `count` headers of ``tfile=``, and any words of SU's or PASSCAL's own."""
        assert self.tfile
        table, own = self.tfile.read(count * self.tfile.axes[0].n).reshape(count, -1), None
        if self.tfile.header.get("segyown"):
            table, own = unstowed(table)
        return from_table(table), own

    def check_sides(self) -> None:
        """Refuse side files that are not for the data."""
        data, tfile, offset, mask = self.data, self.tfile, self.offset, self.mask
        if tfile and not _fits(tfile, data):
            raise TsingyError(
                f"tfile={tfile.name} is {describe(tfile.axes)} but the input needs "
                f"{len(WIDTHS)} x {describe(data.axes[1:]) or 1}; window or transpose the two alike"
            )
        if offset and offset.size != self.count:
            raise TsingyError(
                f"offset={offset.name} is {describe(offset.axes)} but the input has {self.count} "
                "traces; give one value a trace"
            )
        if mask and mask.size not in (data.size, self.count):
            raise TsingyError(
                f"mask={mask.name} is {describe(mask.axes)} but the input is "
                f"{describe(data.axes)}; give one value a sample or one a trace"
            )
        for key, side in {"tfile": tfile, "offset": offset, "mask": mask}.items():
            skipped = key == "tfile" or (side is not None and side.size != self.count)
            if side and (found := fault(key, side, data, side.axes[skipped:])):
                if found.certain:
                    raise TsingyError(f"{key}={side.name} {found.cause}")
                self.warn(f"{key}={side.name} {found.cause}")

    def blocks(self) -> Iterator[tuple[int, Array, Array]]:
        """Blocks of traces: the first one's index, the samples, and which of them are live."""
        length = self.data.axes[0].n
        step = traces_per_block(length)
        for first in range(0, self.count, step):
            rows = min(step, self.count - first)
            samples = self.data.read(rows * length).reshape(rows, length)
            live = ~np.isnan(samples)
            if self.mask:
                flags = self.mask.read(rows * (self.mask.size // self.count))
                live &= np.abs(flags.reshape(rows, -1)) > 0
            if self.gaps != "nan" and not live.all():
                samples = filled(np.where(live, samples, np.nan), self.gaps)
                live |= live.any(axis=1, keepdims=True)
            yield first, samples, live
            self.advance(samples.size)


def _fits(tfile: Reader, data: Reader) -> bool:
    """Whether `tfile` has a header for each trace: in the same shape, unless either is flat."""
    ours, theirs = ([axis.n for axis in file.axes[1:] if axis.n > 1] for file in (data, tfile))
    alike = ours == theirs or min(len(ours), len(theirs)) < 2
    return tfile.axes[0].n >= len(WIDTHS) and alike and math.prod(ours) == math.prod(theirs)


def came_with(tfile: Reader, data: Reader) -> bool:
    """Whether `tfile` was read together with `data`, whose traces have not moved since."""
    ours, theirs = ([(a.n, a.o, a.d) for a in file.axes[1:] if a.n > 1] for file in (data, tfile))
    return (
        tfile.header.get(HEADERS) == data.header.get(HEADERS)
        and _fits(tfile, data)
        and len(ours) == len(theirs)
        and np.allclose(ours, theirs)
        and not fault("tfile", tfile, data, tfile.axes[1:])
    )
