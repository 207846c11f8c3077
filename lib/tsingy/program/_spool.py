"""A volume on disk, for methods that need its samples in another order than a stream gives."""

import math
import os
import tempfile
from collections.abc import Iterator
from types import TracebackType

import numpy as np

from tsingy._types import Array
from tsingy.io._pending import write_all, writing
from tsingy.program._job import Source
from tsingy.program._loop import BLOCK_SAMPLES

Region = tuple[slice, ...]


class Spool:
    """Float32 of shape (lines, traces, samples), zero at first, in a nameless temporary file."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._shape = shape
        self._name = f"a scratch file in {tempfile.gettempdir()} (TMPDIR chooses the folder)"
        with writing(self._name):
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            self._file.truncate(4 * math.prod(shape))

    def __enter__(self) -> "Spool":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._file.close()

    def _read(self, first: int, count: int) -> Array:
        traces = np.empty((count, self._shape[2]), np.float32)
        rest = traces.reshape(-1).view(np.uint8).data
        self._file.seek(4 * first * self._shape[2])
        while rest:
            rest = rest[self._file.readinto(rest) :]
        return traces

    def _write(self, first: int, traces: Array) -> None:
        with writing(self._name):
            os.lseek(self._file.fileno(), 4 * first * self._shape[2], os.SEEK_SET)
            write_all(self._file.fileno(), traces.reshape(-1).view(np.uint8).data)

    def _batches(self, first: int, stop: int) -> Iterator[tuple[int, int]]:
        step = max(1, BLOCK_SAMPLES // self._shape[2])
        return ((start, min(step, stop - start)) for start in range(first, stop, step))

    def _parts(self, region: Region) -> Iterator[tuple[int, int, tuple[int, slice]]]:
        """Runs of whole traces in `region`: the first, their number, and their place in it."""
        lines, traces, _ = region
        for line in range(lines.start, lines.stop):
            for start, count in self._batches(traces.start, traces.stop):
                rows = slice(start - traces.start, start - traces.start + count)
                yield line * self._shape[1] + start, count, (line - lines.start, rows)

    def fill(self, source: Source) -> None:
        """Take the whole volume from `source`."""
        for first, count in self._batches(0, self._shape[0] * self._shape[1]):
            self._write(first, np.ascontiguousarray(source((1, count, self._shape[2])), np.float32))

    def blocks(self) -> Iterator[Array]:
        """The whole volume, in order."""
        return (self._read(*batch) for batch in self._batches(0, self._shape[0] * self._shape[1]))

    def take(self, region: Region) -> Array:
        """The samples in `region`."""
        values = np.empty([axis.stop - axis.start for axis in region], np.float32)
        for first, count, place in self._parts(region):
            values[place] = self._read(first, count)[:, region[2]]
        return values

    def add(self, region: Region, values: Array) -> None:
        """Add `values` to the samples in `region`."""
        for first, count, place in self._parts(region):
            traces = self._read(first, count)
            traces[:, region[2]] += values[place]
            self._write(first, traces)
