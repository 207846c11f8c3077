"""Blocks that a thread or a fork reads and writes itself, through the program's open files.

Nothing is then copied between processes, so even light work is worth giving to a fork.
"""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import Notice
from tsingy._types import Array
from tsingy.io._extent import Extent
from tsingy.io._pending import writing
from tsingy.io._reader import as_float32
from tsingy.program._loop import Block, Work

_BUNDLE_SAMPLES = 1 << 20


class Range(NamedTuple):
    """An `extent` of the file that is open as `descriptor`, and that messages call `name`."""

    extent: Extent
    descriptor: int
    name: str

    def read(self) -> Array:
        """The samples, in single precision."""
        samples = np.empty(self.extent.shape, self.extent.stored)
        target, done = samples.reshape(-1).view(np.uint8).data, 0
        while done < len(target):
            got = os.preadv(self.descriptor, [target[done:]], self.extent.start + done)
            if not got:
                raise TsingyError(f"{self.name} was cut short while it was read; make it again")
            done += got
        return as_float32(samples.astype(samples.dtype.newbyteorder("="), copy=False), self.name)

    def write(self, samples: Array) -> None:
        """Store `samples`, which fill the range."""
        if samples.size != math.prod(self.extent.shape):
            raise RuntimeError(f"{samples.size} samples for a range of {self.extent.shape}")
        data = np.ascontiguousarray(samples, self.extent.stored).reshape(-1).view(np.uint8).data
        with writing(self.name):
            done = 0
            while done < len(data):
                done += os.pwrite(self.descriptor, data[done:], self.extent.start + done)


class Task(NamedTuple):
    """The `parts` of a block, by keyword, and the `places` of those results that have one."""

    parts: Mapping[str, object]
    places: Mapping[Any, Range]
    samples: int
    carries: bool  # whether any array travels with it, there or back


def bundles(tasks: Iterable[Task], samples: int, threads: int) -> Iterator[list[Task]]:
    """The `tasks` of a file of so many `samples`, several together where they carry no arrays.

    Waking a worker can take a tenth as long as a light block. Bundles are small at the start, where
    the pool measures them, and at the end, so that all `threads` finish together.
    """
    bundle, done = [], 0
    for task in tasks:
        bundle.append(task)
        done += task.samples
        most = min(_BUNDLE_SAMPLES, min(done, samples - done) / (4 * threads))
        if task.carries or sum(one.samples for one in bundle) >= most:
            yield bundle
            bundle = []


def on_ranges(work: Work, /, tasks: Sequence[Task]) -> Block:
    """`work` on each of the `tasks`. Only the last may have results with no place."""
    notices: list[Notice] = []
    for parts, places, *_ in tasks:
        block = work(
            **{k: one.read() if isinstance(one, Range) else one for k, one in parts.items()}
        )
        for key, place in places.items():
            place.write(block.arrays.pop(key))
        notices += block.notices
    return Block(block.arrays, notices)
