"""A function of arrays, run over files: in blocks of whole units, or in tiles of large ones."""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import Notice, Notices, gathering
from tsingy._types import Array
from tsingy.dsp._samples import bridging, real_samples, recorded
from tsingy.dsp._tiles import Tile
from tsingy.io._writer import Writer
from tsingy.program._blocks import Shape
from tsingy.program._loop import Block, Work
from tsingy.program._sources import Source
from tsingy.program._workers import Workers

DATA = "the data"  # among the keywords of the side inputs, none of which can be spelled so
RESIDUAL = "the residual"  # among the outputs
Key = str | int  # of an output: its name or its place among the function's results


def call(
    function: Callable[..., Any], dtypes: Mapping[Key, np.dtype[Any]], /, **inputs: Any
) -> Block:
    """A worker's job: the results of `function` that have an output, and its notices."""
    data = inputs.pop(DATA)
    with gathering() as notices:
        results = function(data, **inputs)
    arrays = {key: _result(results, key, dtypes[key]) for key in dtypes if key != RESIDUAL}
    if RESIDUAL in dtypes:
        samples = real_samples(data, inputs.get("mask"))
        arrays[RESIDUAL] = np.where(np.isnan(samples), 0, samples - next(iter(arrays.values())))
    return Block(arrays, list(notices))


def _result(results: Any, key: Key, dtype: np.dtype[Any]) -> Array:
    if isinstance(results, Mapping):
        result = results.get(key)
    elif isinstance(key, str):
        result = getattr(results, key, None)
    else:
        result = dict(enumerate(results if isinstance(results, tuple) else [results])).get(key)
    values = np.asarray(result)
    if values.dtype.kind not in "biufc":
        raise TsingyError(f"the program's function gives no array for output {key!r}; return one")
    if values.dtype.kind == "c" and dtype.kind != "c":
        raise TsingyError("the program's function is complex; give its output complex_samples=True")
    return values


def in_blocks(
    workers: Workers,
    work: Work,
    shapes: Iterable[Shape],
    inputs: Mapping[str, Source],
    outputs: Mapping[Key, Writer],
    notices: Notices,
) -> Iterator[int]:
    """Stream the inputs through `work`, and yield the samples that each block held."""
    # A cluster's workers read and write what is in files themselves.
    direct = {key: writer for key, writer in outputs.items() if workers.remote and writer.is_shared}
    sizes: list[int] = []

    def task(shape: Shape) -> dict[str, object]:
        sizes.append(math.prod(shape))
        return {k: s.extent(shape) if workers.remote else s.read(shape) for k, s in inputs.items()}

    for block in workers.results(work, map(task, shapes), direct):
        for key, values in block.arrays.items():
            outputs[key].write(values)
        notices.add(block.notices)
        yield sizes.pop(0)
    for writer in outputs.values():
        if writer.written != writer.size:
            more = "more" if writer.written > writer.size else "fewer"
            raise TsingyError(
                f"the program's function gives {more} samples than its output holds; "
                "give job.output the result's axes"
            )


def _on_tile(work: Work, /, tile: Tile, inputs: Mapping[str, Array]) -> Block:
    """The tile's share of each result."""
    block, shape = work(**inputs), [weights.size for weights in tile.weights]
    shares = {key: tile.weighted(part.reshape(-1, *shape)) for key, part in block.arrays.items()}
    return Block(shares, notices=block.notices)


def in_tiles(
    workers: Workers,
    work: Work,
    unit: Shape,
    tiles: Sequence[Tile],
    inputs: Mapping[str, Source],
    outputs: Mapping[Key, Writer],
    notices: Notices,
) -> Iterator[int]:
    """Work through each panel or volume by way of scratch files, and yield the samples done.

    An output may hold several volumes for each of the input's, one after the other.
    """
    from tsingy.program._spool import Spool

    size, shape = inputs[DATA].reader.size, (1, *unit)[-3:]
    for _ in range(size // math.prod(shape)):
        with contextlib.ExitStack() as files:
            held = {
                key: files.enter_context(Spool((*shape[:2], 1) if s.per_trace else shape, s.dtype))
                for key, s in inputs.items()
            }
            sums = {
                key: [files.enter_context(Spool(shape, w.dtype)) for _ in range(w.size // size)]
                for key, w in outputs.items()
            }
            missing: list[Notice] = []  # counted apart from the tiles, which overlap
            for first, count in held[DATA].batches():
                parts = {key: source.read((count, shape[2])) for key, source in inputs.items()}
                missing += _missing(parts[DATA], parts.get("mask"))
                for key, part in parts.items():
                    held[key].write(first, part)

            def task(tile: Tile, held: Mapping[str, Spool] = held) -> dict[str, object]:
                parts = {
                    key: spool.take(tile.region_in(spool.shape)) for key, spool in held.items()
                }
                for key, part in parts.items():
                    part = part[None] if len(unit) == 3 else part
                    parts[key] = part[..., 0] if inputs[key].per_trace else part
                return {"tile": tile, "inputs": parts}

            results = workers.results(partial(_on_tile, work), map(task, tiles), {})
            for tile, block in zip(tiles, results, strict=True):
                for name, shares in block.arrays.items():
                    for total, share in zip(sums[name], shares, strict=True):
                        total.add(tile.region, share)
                others = [one for one in block.notices if one.message is not bridging]
                if len(others) < len(block.notices):  # the function reports missing samples
                    notices.add(missing)
                    missing = []
                notices.add(others)
                yield math.prod(shape) // len(tiles)
            for name, totals in sums.items():
                for spool in totals:
                    for batch in spool.batches():
                        outputs[name].write(spool.read(*batch))


def _missing(data: Array, mask: Array | None) -> list[Notice]:
    with gathering() as notices:
        recorded(data.real, mask)
    return list(notices)
