"""Blocks that a thread or a fork reads and writes itself, through the program's open files.

Nothing is then copied between processes, so even light work is worth giving to a fork.
"""

import math
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._extent import Extent
from tsingy.io._pending import writing
from tsingy.io._reader import as_float32
from tsingy.program._loop import Block, Work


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


def on_ranges(work: Work, /, task: Mapping[str, object], places: Mapping[object, Range]) -> Block:
    """`work` on a `task` whose ranges are read here. Results that have `places` are left there."""
    block = work(
        **{key: one.read() if isinstance(one, Range) else one for key, one in task.items()}
    )
    for key, place in places.items():
        place.write(block.arrays[key])
    return replace(block, arrays={k: one for k, one in block.arrays.items() if k not in places})
