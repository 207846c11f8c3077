"""A volume on disk, for methods that need its samples in another order than a stream gives."""

import math
import os
import tempfile
import weakref
from collections.abc import Iterator
from types import TracebackType
from typing import Any

import numpy as np

from tsingy._types import Array
from tsingy.dsp._samples import Unread
from tsingy.dsp._tiles import Region
from tsingy.io._extent import Extent
from tsingy.io._pending import write_all, writing
from tsingy.io._reader import Reader, as_float32
from tsingy.program._blocks import BLOCK_SAMPLES


def lengths(region: Region) -> tuple[int, ...]:
    """The shape of `region`."""
    return tuple(axis.stop - axis.start for axis in region)


class Patch(Unread):
    """A `region` of the array in `extent`, which whoever needs it reads in single precision."""

    def __init__(self, extent: Extent, region: Region) -> None:
        self._extent, self._region, self.shape = extent, region, lengths(region)

    def read(self) -> Array:
        first, *rest = self._region
        if len(rest) > 1:
            lines = map(self._extent.part, range(first.start, first.stop))
            parts = (Patch(part, tuple(rest)).read() for part in lines)
            kind = as_float32(np.empty(0, self._extent.stored), self._extent.path).dtype
            return np.fromiter(parts, (kind, self.shape[1:]), self.shape[0])
        step = max(1, BLOCK_SAMPLES // self._extent.shape[1])
        runs = (slice(k, min(k + step, first.stop)) for k in range(first.start, first.stop, step))
        pieces = [self._extent.part(run).read()[:, rest[0]].copy() for run in runs]
        return as_float32(np.concatenate(pieces), self._extent.path)


class Spool:
    """An array of shape (lines, traces, samples), zero at first, in a nameless temporary file."""

    def __init__(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
        self.shape, self._dtype = shape, dtype
        self._trace_bytes = shape[2] * dtype.itemsize
        self._name = f"a scratch file in {tempfile.gettempdir()} (TMPDIR chooses the folder)"
        with writing(self._name):
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            self._file.truncate(dtype.itemsize * math.prod(shape))

    def __enter__(self) -> "Spool":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._file.close()

    def read(self, first: int, count: int) -> Array:
        """`count` whole traces, numbered through all the lines."""
        traces = np.empty((count, self.shape[2]), self._dtype)
        rest = traces.reshape(-1).view(np.uint8).data
        self._file.seek(first * self._trace_bytes)
        while rest:
            rest = rest[self._file.readinto(rest) :]
        return traces

    def write(self, first: int, traces: Array) -> None:
        """Replace whole traces, from number `first` on."""
        traces = np.ascontiguousarray(traces, self._dtype)
        with writing(self._name):
            os.lseek(self._file.fileno(), first * self._trace_bytes, os.SEEK_SET)
            write_all(self._file.fileno(), traces.reshape(-1).view(np.uint8).data)

    def _batches(self, first: int, stop: int) -> Iterator[tuple[int, int]]:
        step = max(1, BLOCK_SAMPLES // self.shape[2])
        return ((start, min(step, stop - start)) for start in range(first, stop, step))

    def _parts(self, region: Region) -> Iterator[tuple[int, int, tuple[int, slice]]]:
        """Runs of whole traces in `region`: the first, their number, and their place in it."""
        lines, traces, _ = region
        for line in range(lines.start, lines.stop):
            for start, count in self._batches(traces.start, traces.stop):
                rows = slice(start - traces.start, start - traces.start + count)
                yield line * self.shape[1] + start, count, (line - lines.start, rows)

    def batches(self) -> Iterator[tuple[int, int]]:
        """The whole volume in runs of a modest size: each one's first trace and its count."""
        return self._batches(0, self.shape[0] * self.shape[1])

    def take(self, region: Region) -> Array:
        """The samples in `region`."""
        values = np.empty(lengths(region), self._dtype)
        for first, count, place in self._parts(region):
            values[place] = self.read(first, count)[:, region[2]]
        return values

    def add(self, region: Region, values: Array) -> None:
        """Add `values` to the samples in `region`."""
        for first, count, place in self._parts(region):
            traces = self.read(first, count)
            traces[:, region[2]] += values[place]
            self.write(first, traces)


class Volume:
    """An input of shape (lines, traces, samples), whose lines can be read in any order.

    ``volume[first:stop]`` gives float32. A file is read where it lies, and a pipe is first copied
    to a scratch file.
    """

    def __init__(self, reader: Reader) -> None:
        samples, traces = reader.axes[0].n, reader.header.axis(2).n
        self.shape = (reader.size // (traces * samples), traces, samples)
        self._name, self._extent = reader.name, reader.extent(self.shape)
        self._spool = None if self._extent else Spool(self.shape, np.dtype(np.float32))
        if self._spool:
            weakref.finalize(self, self._spool.__exit__, None, None, None)
            for first, count in self._spool.batches():
                self._spool.write(first, reader.read_floats(count * samples).reshape(count, -1))

    def __getitem__(self, lines: slice) -> Array:
        first, stop, _ = lines.indices(self.shape[0])
        shape = (stop - first, *self.shape[1:])
        if self._spool:
            return self._spool.read(first * shape[1], shape[0] * shape[1]).reshape(shape)
        assert self._extent
        return as_float32(self._extent.part(slice(first, stop)).read(), self._name)
