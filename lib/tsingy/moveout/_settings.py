"""What the user asks of the velocity analysis, and the time grid that all gathers share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tsingy._types import Array

_CELLS = 128  # along time. A cell of a 4 s record is 32 ms, which is about one period.
_SHORTEST_CELL = 4  # samples; no period is much shorter
_LONGEST_CELL = 16  # samples; a long record gets more cells, to keep its shallow part resolved


@dataclass(frozen=True)
class Settings:
    """For traces of `samples` samples of `dt` seconds, the first `origin` samples after time zero.

    The other fields are the arguments of `tsingy.slope.anmo`, with velocities per second.
    """

    samples: int
    origin: float
    dt: float
    rect1: int = 10
    rect2: int = 10
    rect3: int = 10
    mute: bool = True
    stretch: float = 0.45
    primaries: bool = True
    vmin: float | None = None
    vmax: float | None = None
    tolerance: float = 0.15

    @cached_property
    def times(self) -> Array:
        """The time of each sample."""
        return self.origin + np.arange(self.samples, dtype=float)

    @cached_property
    def cell(self) -> int:
        """The samples in a cell of the scan."""
        return min(max(round(self.samples / _CELLS), _SHORTEST_CELL), _LONGEST_CELL)

    @cached_property
    def centres(self) -> Array:
        """The time in the middle of each cell."""
        return self.times[:: self.cell] + self.cell / 2
