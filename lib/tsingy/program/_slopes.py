"""The side input ``dip=``: slopes from either grid, streamed onto the traces."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from tsingy._types import Array
from tsingy.dsp._stagger import REACH, on_traces
from tsingy.io._extent import Extent
from tsingy.io._reader import Reader
from tsingy.program._blocks import BLOCK_SAMPLES, Shape
from tsingy.program._sources import Source


class Slopes(Source):
    """Slopes along axis 2 or 3, on the traces.

    `paired` says that each volume of the file holds both, one after the other.
    """

    def __init__(self, reader: Reader, data: Reader, axis: int, *, paired: bool, grid: str) -> None:
        super().__init__(reader)
        self._lengths = [*(each.n for each in data.axes), 1, 1]
        self._axis, self._paired, self._between = axis, paired, grid == "between"
        self._pieces, self._left = self._stream(), np.empty(0, np.float32)

    def _stream(self) -> Iterator[Array]:
        samples, traces, lines = self._lengths[:3]
        volume = samples * traces * lines
        if self._axis == 3:
            count, row = lines, samples * traces
        else:  # a gather may lie along axis 3, if axis 2 has one trace
            count, row = traces if traces > 1 else lines, samples
        for _ in range(math.prod(self._lengths[3:])):
            self.reader.skip(volume * (self._paired and self._axis == 3))
            for _ in range(volume // (count * row)):
                yield from self._rows(count, row)
            self.reader.skip(volume * (self._paired and self._axis == 2))

    def _rows(self, count: int, row: int) -> Iterator[Array]:
        """The next `count` rows of `row` samples, a few at a time."""
        step, held, stop = max(REACH, BLOCK_SAMPLES // row), np.empty((0, row), np.float32), 0
        for first in range(0, count, step):
            more = min(count, first + step + REACH) - stop
            new = self.reader.read_floats(more * row).reshape(more, row)
            start = max(0, first - REACH)
            held, stop = np.concatenate([held[len(held) - (stop - start) :], new]), stop + more
            rows = on_traces(held, 0) if self._between else held
            yield rows[first - start : first - start + step].ravel()

    def read(self, shape: Shape) -> Array:
        size, pieces = math.prod(shape), [self._left]
        found = self._left.size
        while found < size:
            pieces.append(next(self._pieces))
            found += pieces[-1].size
        values = np.concatenate(pieces) if len(pieces) > 1 else self._left
        self._left = values[size:]
        return values[:size].reshape(shape)

    def in_file(self, shape: Shape) -> Extent | None:
        return None if self._between or self._paired else super().in_file(shape)


class Stacked(Source):
    """Side inputs that reach a function as one array, on a new axis before the lines."""

    def __init__(self, parts: Sequence[Source]) -> None:
        super().__init__(parts[0].reader)
        self.parts = parts


def unstacked(sides: Mapping[str, Source]) -> dict[str, Source]:
    """The inputs to read for these options. Parts are numbered, as no keyword can be."""
    inputs: dict[str, Source] = {}
    for key, side in sides.items():
        if isinstance(side, Stacked):
            inputs |= {f"{key} {number}": part for number, part in enumerate(side.parts)}
        else:
            inputs[key] = side
    return inputs


def restacking(function: Callable[..., Any], sides: Mapping[str, Source]) -> Callable[..., Any]:
    """`function`, made to take the `unstacked` inputs."""
    keys = [key for key, side in sides.items() if isinstance(side, Stacked)]
    return partial(_restacked, function, keys) if keys else function


def _restacked(
    function: Callable[..., Any], keys: Sequence[str], data: Array, /, **options: Any
) -> Any:
    for key in keys:
        parts = [options.pop(name) for name in list(options) if name.startswith(f"{key} ")]
        options[key] = np.stack(parts, -4)
    return function(data, **options)
