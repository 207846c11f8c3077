"""A function of arrays, run over files in blocks of whole traces, panels or volumes."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import Notices, gathering
from tsingy._types import Array
from tsingy.dsp._samples import real_samples
from tsingy.io._extent import Extent
from tsingy.io._writer import Writer
from tsingy.program._blocks import Shape
from tsingy.program._loop import Block, Work
from tsingy.program._ranges import Range, Task, bundles, on_ranges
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


def _part(source: Source, shape: Shape, workers: Workers) -> Array | Extent | Range:
    """The next block of `source`, or where the `workers` can find it."""
    if not (workers.remote or workers.share_files) or not (extent := source.in_file(shape)):
        return source.read(shape)
    reader = source.reader
    return extent if workers.remote else Range(extent, reader.descriptor, reader.name)


def _place(output: Writer, count: int) -> Range:
    file = output.shared_file
    return Range(output.reserve(count), file.descriptor, file.path)


def in_blocks(
    workers: Workers,
    work: Work,
    shapes: Iterable[Shape],
    inputs: Mapping[str, Source],
    outputs: Mapping[Key, Writer],
    notices: Notices,
) -> Iterator[int]:
    """Stream the inputs through `work`, and yield the samples that each block held."""
    # Workers read and write what is in files themselves: a cluster's by name, and ours by range.
    shared = {key: writer for key, writer in outputs.items() if writer.is_shared}
    whole, sizes = inputs[DATA].reader.size, list[int]()

    def parts_of(shape: Shape) -> dict[str, object]:
        return {key: _part(source, shape, workers) for key, source in inputs.items()}

    def ranged(shape: Shape) -> Task:
        parts, size = parts_of(shape), math.prod(shape)
        places = {key: _place(one, one.size * size // whole) for key, one in shared.items()}
        in_files = all(isinstance(part, Range) for part in parts.values())
        return Task(parts, places, size, carries=not in_files or len(places) < len(outputs))

    def tasks() -> Iterator[Mapping[str, object]]:
        if workers.share_files:
            for bundle in bundles(map(ranged, shapes), whole, workers.threads):
                sizes.append(sum(task.samples for task in bundle))
                yield {"tasks": bundle}
        else:
            for shape in shapes:
                sizes.append(math.prod(shape))
                yield parts_of(shape)

    work = partial(on_ranges, work) if workers.share_files else work
    for block in workers.results(work, tasks(), shared if workers.remote else {}):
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
