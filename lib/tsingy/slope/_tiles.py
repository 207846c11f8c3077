"""Cutting a large volume or panel into overlapping tiles, whose results fade into each other."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tsingy._types import Array

WHOLE_SAMPLES = 1 << 21
_LONGEST = 1 << 14
_SIDES = {2: (1, 768, 2048), 3: (112, 112, 256)}

Region = tuple[slice, ...]


class Tile(NamedTuple):
    """A region, and for each axis the weights of its result. Over all tiles they sum to 1."""

    region: Region
    weights: tuple[Array, ...]

    def weighted(self, result: Array) -> Array:
        """This tile's share of the whole, from its `result`."""
        lines, traces, samples = self.weights
        return np.asarray(result * (lines[:, None, None] * traces[:, None] * samples))


def is_whole(shape: tuple[int, ...]) -> bool:
    """Whether a volume of this shape is a single tile."""
    return math.prod(shape) <= WHOLE_SAMPLES and max(shape) <= _LONGEST


def _pieces(length: int, side: int, radius: int) -> Iterator[tuple[slice, Array]]:
    margin = 2 * radius + 4
    side = max(side, 4 * margin)
    count = max(1, -(-(length - 2 * margin) // (side - 2 * margin)))
    cuts = [margin + (length - 2 * margin) * k // count for k in range(count + 1)]
    for number in range(count):
        index = np.arange(cuts[number] - margin, cuts[number + 1] + margin)
        # The fade takes the middle third of the overlap, where both tiles are far from their ends.
        rise, fall = (
            np.clip(0.5 + 1.5 * (index - cut) / margin, 0, 1) for cut in cuts[number:][:2]
        )
        weights = (rise if number else 1) - (fall if number < count - 1 else np.zeros(index.size))
        yield slice(index[0], index[-1] + 1), weights.astype(np.float32)


def tiles(shape: tuple[int, ...], radii: tuple[int, ...], dim: int) -> Iterator[Tile]:
    """The tiles of a volume of this shape, in the order of the file."""
    sides = shape if is_whole(shape) else _SIDES[dim]
    for pieces in itertools.product(*map(_pieces, shape, sides, radii)):
        yield Tile(*zip(*pieces, strict=True))
