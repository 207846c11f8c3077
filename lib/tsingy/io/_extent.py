"""A byte range of a binary, which a process on another machine can read or write by itself."""

import math
import os
from typing import NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._pending import write_all, writing


class Extent(NamedTuple):
    """Samples of type `stored` from byte `start` of `path`. `version` tells an input's contents."""

    path: str
    start: int
    stored: str
    shape: tuple[int, ...]
    version: tuple[int, int] | None = None

    def _open(self, flags: int) -> int:
        try:
            descriptor = os.open(self.path, flags)
        except OSError as error:
            raise TsingyError(
                f"{os.uname()[1]} cannot open {self.path}: {error.strerror}; "
                "workers need a shared file system, or else pipes"
            ) from error
        if self.version not in (None, version_of(descriptor)):
            os.close(descriptor)
            raise TsingyError(
                f"{self.path} has changed, or is another file on {os.uname()[1]}; open it again"
            )
        os.lseek(descriptor, self.start, os.SEEK_SET)
        return descriptor

    def part(self, index: int | slice) -> "Extent":
        """As ``samples[index]``, for a number or a slice with a start and a stop."""
        first, inner = index.start if isinstance(index, slice) else index, self.shape[1:]
        skipped = first * math.prod(inner) * np.dtype(self.stored).itemsize
        shape = (index.stop - first, *inner) if isinstance(index, slice) else inner
        return self._replace(start=self.start + skipped, shape=shape)

    def read(self) -> Array:
        """The samples, in this machine's byte order."""
        with open(self._open(os.O_RDONLY), "rb") as file:
            samples = np.fromfile(file, self.stored, math.prod(self.shape))
        return samples.astype(samples.dtype.newbyteorder("="), copy=False).reshape(self.shape)

    def mapped(self) -> Array:
        """The samples as stored, without reading them."""
        with open(self._open(os.O_RDONLY), "rb") as file:
            return np.memmap(file, self.stored, "r", self.start, self.shape)

    def write(self, samples: Array) -> None:
        """Store `samples`. Doing so twice does no harm, so a lost task can simply run again."""
        descriptor = self._open(os.O_WRONLY)
        with writing(self.path):
            try:
                flat = np.ascontiguousarray(samples, self.stored).reshape(-1)
                write_all(descriptor, flat.view(np.uint8).data)
            finally:
                os.close(descriptor)  # a network file system reports a full disk here


def version_of(descriptor: int) -> tuple[int, int]:
    """A file's size and the second when it was last written, which every machine sees alike."""
    status = os.fstat(descriptor)
    return status.st_size, int(status.st_mtime)
