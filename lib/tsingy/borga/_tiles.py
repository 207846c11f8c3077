"""Cutting a large gather into overlapping tiles, at places that depend on its shape alone."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tsingy._types import Array

TILE_SAMPLES = 1 << 19
_FEWEST_TRACES = 256  # long traces get larger tiles, so that the statistics keep their reach,
_MOST_SAMPLES = 1 << 22  # but only up to this size
OVERLAP = 32  # traces of context on each side


class Tile(NamedTuple):
    """The traces `seen` of a gather, and which of those are the tile's `own`."""

    seen: slice
    own: slice


def tiles(traces: int, samples: int) -> list[Tile]:
    """The tiles of one gather, of nearly equal size."""
    most = max(TILE_SAMPLES // samples, min(_FEWEST_TRACES, _MOST_SAMPLES // samples), OVERLAP)
    count = -(-traces // most)
    found = []
    for number in range(count):
        first, stop = traces * number // count, traces * (number + 1) // count
        start = max(0, first - OVERLAP)
        seen = slice(start, min(traces, stop + OVERLAP))
        found.append(Tile(seen, slice(first - start, stop - start)))
    return found


def overlapping(read: Callable[[int], Array], gathers: int, cuts: list[Tile]) -> Iterator[Array]:
    """What each tile of each gather sees, from a `read` that gives the next traces only once."""
    for _ in range(gathers):
        held = read(cuts[0].seen.stop)
        yield held
        for last, tile in pairwise(cuts):
            kept, fresh = held[tile.seen.start - last.seen.start :], tile.seen.stop - last.seen.stop
            held = np.concatenate([kept, read(fresh)]) if fresh else kept
            yield held
