"""The one tiler: cutting data into pieces that fit in memory, and joining their results.

Cuts depend on the data's shape alone, so a program and its function give the same numbers, on any
number of threads. Volumes have the shape (lines, traces, samples); a panel is one line.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._threads import in_parallel, thread_count

GROUP_TRACES = 256
GROUP_SAMPLES = 1 << 20
_SAMPLES_TOGETHER = 1 << 17  # of a batch of segments, so that it stays in the processor's cache
_LONGEST_SIDE = 2048  # of a tile, without its margins

Region = tuple[slice, ...]


class Span(NamedTuple):
    """A piece of an axis, and the `weights` of its result. Over all pieces they sum to 1."""

    seen: slice
    weights: Array


def spans(length: int, longest: int, margin: int = 0, *, fade: bool = False) -> list[Span]:
    """Cut an axis into nearly equal pieces, each of which sees `margin` beyond its cuts.

    With `fade`, results cross-fade over the middle third of each overlap, where both pieces are far
    from their ends, and `longest` includes the margins. Without it they meet at the cuts.
    """
    inset = margin * fade
    inner = length - 2 * inset
    count = max(1, -(-inner // (max(longest, 4 * inset) - 2 * inset)))
    cuts = [-math.inf, *(inset + inner * k // count for k in range(1, count)), math.inf]
    pieces = []
    for first, stop in itertools.pairwise(cuts):
        seen = slice(int(max(first - margin, 0)), int(min(stop + margin, length)))
        index = np.arange(seen.start, seen.stop)
        rise, fall = (
            np.clip(0.5 + 1.5 * (index - cut) / inset, 0, 1) if inset else 1.0 * (index >= cut)
            for cut in (first, stop)
        )
        pieces.append(Span(seen, (rise - fall).astype(np.float32)))
    return pieces


class Tile(NamedTuple):
    """A `region` of a volume, and the `weights` of its result along each axis."""

    region: Region
    weights: tuple[Array, ...]

    def region_in(self, shape: Sequence[int]) -> Region:
        """The region in a companion volume, which may hold one value for a whole axis."""
        return tuple(
            part if n > 1 else slice(0, 1) for part, n in zip(self.region, shape[-3:], strict=True)
        )

    def weighted(self, result: Array) -> Array:
        """This tile's share of the whole. Its `result` may have further axes in front."""
        if min(weights.min() for weights in self.weights) == 1:
            return result
        lines, traces, samples = self.weights
        share: Array = result * (traces[:, None] * samples)
        return share if lines.min() == 1 else np.multiply(share, lines[:, None, None], out=share)


class Tiling(NamedTuple):
    """The arguments of `spans` for each axis of a volume. The default leaves it whole."""

    longest: Sequence[int | None] = (None, None, None)
    margins: Sequence[int] = (0, 0, 0)
    fade: bool = False

    def tiles(self, shape: Sequence[int]) -> list[Tile]:
        """The tiles of a volume of this shape, in the order of the file."""
        axes = (
            spans(length, longest or length, margin, fade=self.fade)
            for length, longest, margin in zip(shape, self.longest, self.margins, strict=True)
        )
        return [Tile(*zip(*pieces, strict=True)) for pieces in itertools.product(*axes)]


def fading_tiles(shape: Sequence[int], margins: Sequence[int], samples: int) -> Tiling:
    """Tiles of at most so many `samples`, or else the smallest that their margins allow.

    The axis that is longest beside its margin is cut first, since that adds the least overlap.
    """
    overlaps = 2 * np.array(margins)
    inner = np.array(shape) - overlaps
    counts = np.maximum(1, -(-inner // _LONGEST_SIDE))
    while True:
        sides = -(-inner // counts) + overlaps
        axis = np.argmax(sides / overlaps)
        if sides.prod() <= samples or sides[axis] <= 2 * overlaps[axis]:
            return Tiling(sides.tolist(), margins, fade=True)
        counts[axis] += 1


def tiled(
    function: Callable[..., Sequence[Array]],
    arrays: Sequence[Array | None],
    tiling: Tiling,
    nthreads: int = 1,
) -> list[Array]:
    """``function(*parts)`` on every tile of every volume, with its results joined.

    The first array has the shape (volumes, lines, traces, samples). The others are None, or
    broadcast to it, as one value a trace does. `function` takes a tile of each, without the first
    axis, and returns arrays whose last three axes are the tile's.
    """
    assert arrays[0] is not None
    count, *shape = arrays[0].shape
    tiles = tiling.tiles(shape)

    def work(place: tuple[int, Tile]) -> Sequence[Array]:
        number, tile = place
        return function(*(
            None if array is None
            else np.ascontiguousarray(array[number % len(array)][tile.region_in(array.shape)])
            for array in arrays
        ))  # fmt: skip

    totals: list[Array] = []
    places = itertools.product(range(count), tiles)
    while batch := list(itertools.islice(places, 4 * thread_count(nthreads))):
        for (number, tile), parts in zip(batch, in_parallel(work, batch, nthreads), strict=True):
            if count == len(tiles) == 1:
                return [part[None] for part in parts]
            totals = totals or [np.zeros((count, *p.shape[:-3], *shape), p.dtype) for p in parts]
            for total, part in zip(totals, parts, strict=True):
                total[number][(..., *tile.region)] += tile.weighted(part)
    return totals


def in_segments(
    function: Callable[..., Sequence[Array]],
    arrays: Sequence[Array],
    length: int,
    margin: int,
    *,
    fade: bool = True,
) -> list[Array]:
    """``function(*arrays)``, on segments of the rows if those are over twice `length` long.

    The arguments and the results are 2-D and of one shape. A row's segments are given together,
    as rows of one length.
    """
    rows, samples = arrays[0].shape
    if samples <= 2 * length:
        return list(function(*arrays))
    pieces = spans(samples, length, margin, fade=fade)
    length = max(piece.weights.size for piece in pieces)
    results: list[Array] = []
    for row, batch in itertools.product(
        range(rows), spans(len(pieces), max(1, _SAMPLES_TOGETHER // length))
    ):
        chosen = pieces[batch.seen]
        starts = np.minimum([piece.seen.start for piece in chosen], samples - length)
        parts = function(*(array[row, starts[:, None] + np.arange(length)] for array in arrays))
        results = results or [np.zeros((rows, samples), arrays[0].dtype) for _ in parts]
        for result, part in zip(results, parts, strict=True):
            for (seen, weights), start, values in zip(chosen, starts, part, strict=True):
                result[row, seen] += weights * values[seen.start - start : seen.stop - start]
    return results


def batches(shape: Sequence[int]) -> list[slice]:
    """Runs along the first axis of this `shape`, which stay in the processor's cache."""
    step = max(1, 2 * _SAMPLES_TOGETHER // math.prod(shape[1:]))
    return [slice(first, first + step) for first in range(0, shape[0], step)]


def panel_length(shape: Sequence[int]) -> int:
    """The traces in a panel: the length of the fastest axis, after time, that has more than one."""
    return next((length for length in reversed(shape[:-1]) if length > 1), 1)


def groups(panels: int, traces: int, samples: int) -> Iterator[tuple[int, slice]]:
    """The index of every group of neighbouring traces in an array of this shape."""
    pieces = spans(traces, max(1, min(GROUP_TRACES, GROUP_SAMPLES // samples)))
    return ((panel, piece.seen) for panel in range(panels) for piece in pieces)
