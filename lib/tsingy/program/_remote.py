"""What a cluster's worker does with a batch of blocks."""

import functools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from tsingy._process import keep_blas_to_one_thread
from tsingy._types import Array
from tsingy.io._extent import Extent
from tsingy.io._reader import as_float32
from tsingy.program._loop import Block, Work

# Plain containers, whose size Dask can measure: it then sends the next steps to where they are.
Held = list[tuple[dict[Any, Array], Block]]  # the arrays, and the rest of their block
_prepare = functools.cache(keep_blas_to_one_thread)  # with more, it also rounds otherwise


def compute(work: Work, tasks: Sequence[Mapping[str, object]]) -> Held:
    """Read the tasks' extents and do the work. The results stay on the worker."""
    _prepare()
    held = []
    for task in tasks:
        arrays = {
            name: as_float32(value.read(), value.path)
            for name, value in task.items()
            if isinstance(value, Extent)
        }
        block = work(**{**task, **arrays})
        held.append((dict(block.arrays), replace(block, arrays={})))
    return held


def report(staying: Collection[str], held: Held) -> list[tuple[Block, dict[str, int]]]:
    """Each block without the arrays that are `staying` here, and the sizes of those."""
    return [
        (
            replace(rest, arrays={name: arrays[name] for name in arrays if name not in staying}),
            {name: arrays[name].size for name in staying},
        )
        for arrays, rest in held
    ]


def store(places: Sequence[Mapping[str, Extent]], held: Held) -> None:
    """Write each block's arrays to their `places`."""
    for extents, (arrays, _) in zip(places, held, strict=True):
        for name, extent in extents.items():
            extent.write(arrays[name])
