"""A number for every trace, kept on disk so that memory does not grow with the survey."""

import itertools
import os
import tempfile
import weakref
from collections.abc import Iterator

import numpy as np

from tsingy._types import Array


def runs(indices: Array) -> Iterator[tuple[int, int]]:
    """Where each stretch of consecutive numbers starts and stops in `indices`."""
    edges = [0, *(np.flatnonzero(np.diff(indices) != 1) + 1).tolist(), len(indices)]
    return itertools.pairwise(edges if len(indices) else [])


class Table:
    """An array of 64-bit integers, all zero at first."""

    def __init__(self) -> None:
        self._descriptor, path = tempfile.mkstemp()
        os.unlink(path)
        weakref.finalize(self, os.close, self._descriptor)

    def put(self, indices: Array, values: Array) -> None:
        """Set the entries at `indices`."""
        order = np.argsort(indices, kind="stable")
        indices, values = indices[order], values[order].astype(np.int64)
        for start, stop in runs(indices):
            data = values[start:stop].tobytes()
            if os.pwrite(self._descriptor, data, 8 * int(indices[start])) < len(data):
                raise OSError(0, "no space for a trace index", tempfile.gettempdir())

    def get(self, first: int, count: int) -> Array:
        """`count` entries from `first`."""
        raw = os.pread(self._descriptor, 8 * count, 8 * first)
        return np.frombuffer(raw.ljust(8 * count, b"\0"), np.int64)
