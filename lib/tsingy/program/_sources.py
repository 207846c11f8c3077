"""Inputs that are read in step, block by block: the data and their side files."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._extent import Extent
from tsingy.io._header import describe
from tsingy.io._marks import check
from tsingy.io._reader import Reader
from tsingy.program._blocks import Shape


class Source:
    """A file with one value for each sample of the data, or for each trace, as float32."""

    def __init__(self, reader: Reader, *, per_trace: bool = False) -> None:
        self.reader, self.per_trace = reader, per_trace
        self.dtype: np.dtype[Any] = np.dtype(
            np.complex64 if reader.dtype.kind == "c" else np.float32
        )

    def read(self, shape: Shape) -> Array:
        """What belongs to the data's next block, which has this shape."""
        shape = shape[:-1] if self.per_trace else shape
        return self.reader.read_floats(math.prod(shape)).reshape(shape)

    def in_file(self, shape: Shape) -> Extent | None:
        """Pass over that and say where it lies, if a worker can read it from there as it is."""
        return None if self.per_trace else self.reader.extent(shape)


class Offsets(Source):
    """One offset a trace, in double precision, from those of one gather or of all."""

    def __init__(self, reader: Reader, data: Reader) -> None:
        super().__init__(reader, per_trace=True)
        self.dtype = np.dtype(float)
        given, wanted = _lengths(reader.axes), _lengths(data.axes[1:]) or [1]
        if given[:1] not in (wanted[:1], [reader.size]) or reader.size not in (
            wanted[0],
            math.prod(wanted),
        ):
            raise TsingyError(
                f"offset={reader.name} is {describe(reader.axes)} but the input is "
                f"{describe(data.axes)}; give the {wanted[0]} offsets of one gather, "
                "or those of every gather"
            )
        check("offset", reader, data, reader.axes)
        self._shared = reader.read(reader.size) if reader.size == wanted[0] else None
        self._done = 0

    def read(self, shape: Shape) -> Array:
        count, first = math.prod(shape[:-1]), self._done
        self._done += count
        if self._shared is None:
            return self.reader.read(count).reshape(shape[:-1]).astype(float)
        offsets = self._shared.take(np.arange(first, first + count), mode="wrap")
        return offsets.reshape(shape[:-1]).astype(float)


def matching(key: str, side: Reader, data: Reader, *, per_trace: bool) -> Source:
    """`side`, which has the shape of `data`, or, if `per_trace` allows, one value a trace."""
    if _lengths(side.axes) == _lengths(data.axes):
        check(key, side, data, side.axes[1:])
        return Source(side)
    if per_trace and _lengths(side.axes) == _lengths(data.axes[1:]):
        check(key, side, data, side.axes)
        return Source(side, per_trace=True)
    raise TsingyError(
        f"{key}={side.name} is {describe(side.axes)} but the input is {describe(data.axes)}; "
        f"give one of the same shape{', or one value a trace' if per_trace else ''}"
    )


def _lengths(axes: Sequence[Axis]) -> list[int]:
    return [axis.n for axis in axes if axis.n > 1]
