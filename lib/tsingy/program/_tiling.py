"""A function of arrays, run over volumes that are too large for it, in overlapping tiles.

Workers read their own tiles from the input, or from a scratch file if that is a pipe. This process
adds up its threads' results in a scratch file. A cluster's workers leave theirs in one beside the
output, and then add those up into it.
"""

import contextlib
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from tsingy._notices import Notices, gathering
from tsingy._types import Array
from tsingy.dsp._samples import bridging, recorded
from tsingy.dsp._tiles import Region, Tile
from tsingy.io._extent import Extent
from tsingy.io._pending import PendingFile
from tsingy.io._writer import Writer
from tsingy.program._blocks import BLOCK_SAMPLES, Shape
from tsingy.program._loop import Block, Work
from tsingy.program._mapping import DATA, Key
from tsingy.program._sources import Source
from tsingy.program._spool import Patch, Spool, lengths
from tsingy.program._workers import Workers

_Share = tuple[Region, Extent]  # a tile's place in the volume, and its weighted result on disk


def in_tiles(
    workers: Workers,
    work: Work,
    unit: Shape,
    tiles: Sequence[Tile],
    inputs: Mapping[str, Source],
    outputs: Mapping[Key, Writer],
    notices: Notices,
) -> Iterator[int]:
    """Work through each panel or volume, and yield the samples done.

    An output may hold several volumes for each of the input's, one after the other.
    """
    size, shape = inputs[DATA].reader.size, (1, *unit)[-3:]
    for _ in range(size // math.prod(shape)):
        with contextlib.ExitStack() as files:
            held = _held(inputs, shape, files)
            sums = {
                key: (_SharedSums if workers.remote and output.is_shared else _Sums)(
                    output, output.size // size, shape, files
                )
                for key, output in outputs.items()
            }
            per_trace = [key for key, source in inputs.items() if source.per_trace]
            on_tile = partial(_on_tile, work, len(unit), per_trace)
            tasks = (_task(tile, held, sums) for tile in tiles)
            for block in workers.results(on_tile, tasks, {}, large=True):
                for key in list(block.arrays):  # each is freed before the next tile is done
                    sums[key].add(block.value, block.arrays.pop(key))
                notices.add(block.notices)
                yield math.prod(shape) // len(tiles)
            for each in sums.values():
                each.finish(workers)


def _held(
    inputs: Mapping[str, Source], shape: Shape, files: contextlib.ExitStack
) -> dict[str, Spool | Extent]:
    """The next volume of each input: where it lies, or else copied to a scratch file."""
    extents = {key: found for key, s in inputs.items() if (found := s.in_file(shape))}
    spools = {
        key: files.enter_context(Spool((*shape[:2], 1) if s.per_trace else shape, s.dtype))
        for key, s in inputs.items()
        if key not in extents
    }
    traces, step = shape[0] * shape[1], max(1, BLOCK_SAMPLES // shape[2])
    for first, key in itertools.product(range(0, traces, step), spools):  # pipes flow side by side
        spools[key].write(first, inputs[key].read((min(step, traces - first), shape[2])))
    return {**extents, **spools}


def _task(
    tile: Tile, held: Mapping[str, Spool | Extent], sums: Mapping[Key, "_Sums"]
) -> dict[str, object]:
    parts = {
        key: Patch(one, tile.region)
        if isinstance(one, Extent)
        else one.take(tile.region_in(one.shape))
        for key, one in held.items()
    }
    return {"tile": tile, "parts": parts, "places": {key: sums[key].place(tile) for key in sums}}


def _on_tile(
    work: Work,
    rank: int,
    per_trace: Sequence[str],
    /,
    tile: Tile,
    parts: Mapping[str, Array | Patch],
    places: Mapping[Key, Extent | None],
) -> Block:
    """The tile's share of each result. One that has a place on disk is left there."""
    arrays = {key: np.asarray(part) for key, part in parts.items()}
    inputs = {key: part[None] if rank == 3 else part for key, part in arrays.items()}
    block = work(**inputs | {key: inputs[key][..., 0] for key in per_trace})
    shares = {}
    for key, result in block.arrays.items():
        share = tile.weighted(result.reshape(-1, *lengths(tile.region)))
        if place := places[key]:
            place.write(share)
        else:
            shares[key] = share
    with gathering() as notices:  # tiles overlap, so each counts the missing samples of its core
        if any(one.message is bridging for one in block.notices):
            data, mask = arrays[DATA].real, arrays.get("mask")
            core = np.ix_(*map(_core, tile.weights))
            recorded(data[core], None if mask is None else np.broadcast_to(mask, data.shape)[core])
    others = (one for one in block.notices if one.message is not bridging)
    return Block(shares, [*notices, *others], tile)


def _core(weights: Array) -> Array:
    """Where a tile outweighs its neighbours along an axis. A tie goes to the later one."""
    return np.asarray(
        (weights > 0.5) | ((weights == 0.5) & (np.maximum.accumulate(weights) == 0.5))
    )


class _Sums:
    """`count` volumes of an output, added up by this process."""

    def __init__(self, output: Writer, count: int, shape: Shape, files: contextlib.ExitStack):
        self._output = output
        self._totals = [files.enter_context(Spool(shape, output.dtype)) for _ in range(count)]

    def place(self, tile: Tile) -> Extent | None:
        """Where a worker is to leave the tile's shares; None if it is to return them."""
        return None

    def add(self, tile: Tile, shares: Array) -> None:
        for total, share in zip(self._totals, shares, strict=True):
            total.add(tile.region, share)

    def finish(self, workers: Workers) -> None:
        for total in self._totals:
            for batch in total.batches():
                self._output.write(total.read(*batch))


class _SharedSums(_Sums):
    """The same, added up by a cluster. Every step can be repeated, so a worker may be lost."""

    def __init__(self, output: Writer, count: int, shape: Shape, files: contextlib.ExitStack):
        self._output, self._count, self._shape = output, count, shape
        scratch = PendingFile(f"{output.reserve(0).path}.tiles")
        files.callback(scratch.discard)
        self._path, self._end = str(scratch.hidden), 0
        self._shares: list[_Share] = []

    def place(self, tile: Tile) -> Extent:
        dtype, shape = self._output.dtype, (self._count, *lengths(tile.region))
        extent = Extent(self._path, self._end, dtype.str, shape)
        self._shares.append((tile.region, extent))
        self._end += math.prod(shape) * dtype.itemsize
        return extent

    def finish(self, workers: Workers) -> None:
        for _ in workers.results(_add_up, self._tasks(), {}):
            pass

    def _tasks(self) -> Iterator[dict[str, object]]:
        """Runs of whole traces, or of whole lines, in the order of the file."""
        lines, traces, samples = self._shape
        across = max(1, 4 * BLOCK_SAMPLES // samples)
        deep = max(1, across // traces)
        starts = range(self._count), range(0, lines, deep), range(0, traces, across)
        for number, line, trace in itertools.product(*starts):
            stops = min(line + deep, lines), min(trace + across, traces), samples
            region = tuple(map(slice, (line, trace, 0), stops))
            yield {
                "region": region,
                "shares": [
                    (place, extent.part(number))
                    for place, extent in self._shares
                    if min(lengths(_overlap(place, region))) > 0
                ],
                "target": self._output.reserve(math.prod(lengths(region))).write,
            }


def _overlap(one: Region, other: Region) -> Region:
    """The part of `one` that `other` covers, counted from the corner of `one`."""
    return tuple(
        slice(max(b.start - a.start, 0), min(a.stop, b.stop) - a.start)
        for a, b in zip(one, other, strict=True)
    )


def _add_up(region: Region, shares: Sequence[_Share], target: Callable[[Array], object]) -> Block:
    total = np.zeros(lengths(region), shares[0][1].stored)
    for place, extent in shares:
        total[_overlap(region, place)] += np.asarray(Patch(extent, _overlap(place, region)))
    target(total)
    return Block({})
