"""Writing RSF so that a failed run leaves nothing that reads as valid."""

import contextlib
import math
import os
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._extent import Extent
from tsingy.io._header import SEPARATOR, Header, Value
from tsingy.io._paths import file_id
from tsingy.io._pending import PendingFile, write_all, writing
from tsingy.io._reader import widen_pipe


class _StandardOutput:
    """Standard output, with the methods of a `PendingFile`."""

    def __init__(self) -> None:
        self._start = os.fstat(1).st_size if file_id(1) else None
        widen_pipe(1)

    def write(self, data: bytes | memoryview) -> None:
        with writing("standard output"):
            write_all(1, data)

    def commit(self) -> None:
        self._start = None

    def discard(self) -> None:
        if self._start is not None:
            with contextlib.suppress(OSError):
                os.ftruncate(1, self._start)


class Writer:
    """An RSF output.

    Parameters
    ----------
    path
        The header's file; None is standard output.
    binary
        The binary's file; None packs the data behind the header.
    parent, program, keys
        The header to repeat, the name for the history line, and further keys to set.
    """

    def __init__(
        self,
        path: str | None,
        binary: str | None,
        axes: Sequence[Axis],
        *,
        parent: Header,
        program: str,
        keys: Mapping[str, Value],
        complex_samples: bool = False,
    ) -> None:
        self.dtype: np.dtype[np.generic] = np.dtype("c8" if complex_samples else "f4")
        self.size = self._left = math.prod(axis.n for axis in axes)
        changes = parent.changes_for(axes) | dict(keys)
        storage: dict[str, Value] = {"esize": self.dtype.itemsize, "in": binary or "stdin"}
        self._spelled: Callable[[str], bytes] = lambda kind: parent.extended(
            program, {**changes, "data_format": f"native_{kind}", **storage}
        )
        self._header = self._spelled("complex" if complex_samples else "float")
        self._header_file = _StandardOutput() if path is None else PendingFile(path)
        try:
            self._binary_file = PendingFile(binary) if binary else None
        except BaseException:
            self._header_file.discard()
            raise

    def hold_integers(self) -> None:
        """Make a file of floats ``native_int`` instead, before any samples are written."""
        self.dtype = np.dtype(np.int32)
        self._header = self._spelled("int")

    def write(self, samples: Array) -> None:
        """Append `samples`."""
        if self._binary_file is None and self._header:
            self._header_file.write(self._header + SEPARATOR)
            self._header = b""
        flat = np.ascontiguousarray(samples, self.dtype).reshape(-1)
        (self._binary_file or self._header_file).write(flat.view(np.uint8).data)
        self._left -= flat.size

    @property
    def written(self) -> int:
        """The number of samples so far."""
        return self.size - self._left

    @property
    def is_shared(self) -> bool:
        """Whether the samples go to a file of their own, which other processes can write."""
        return bool(self._binary_file and self._binary_file.hidden)

    @property
    def shared_file(self) -> PendingFile:
        """That file, of an output that `is_shared`."""
        assert self._binary_file
        return self._binary_file

    def reserve(self, count: int) -> Extent:
        """In place of `write`, leave the next `count` samples of a shared file to someone else."""
        start = self.written * self.dtype.itemsize
        self._left -= count
        return Extent(str(self.shared_file.hidden), start, self.dtype.str, (count,))

    def commit(self) -> None:
        """Publish the file: the binary first, so that no header ever points at half of one."""
        if self._left:
            raise RuntimeError(f"an output is {self._left} samples short of its header")
        if self._binary_file:
            if isinstance(self._header_file, PendingFile):
                # Still hidden, so a full disk here leaves the old header with its old binary.
                self._header_file.write(self._header)
                self._binary_file.commit()
            else:
                self._binary_file.commit()
                self._header_file.write(self._header)
        self._header_file.commit()

    def commit_header(self) -> None:
        """Publish the header alone, for a dry run. With no samples, it reads as too short."""
        self._left = 0
        self.write(np.empty(0))
        self.commit()

    def discard(self) -> None:
        """Remove what was written, unless it was committed."""
        self._header_file.discard()
        if self._binary_file:
            self._binary_file.discard()
