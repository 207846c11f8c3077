"""A regularly sampled axis."""

from dataclasses import dataclass

import numpy as np

from tsingy._types import Array


@dataclass(frozen=True)
class Axis:
    """One axis of an RSF file: `n` samples from the origin `o` in steps of `d`."""

    n: int
    o: float = 0.0
    d: float = 1.0
    label: str = ""
    unit: str = ""

    @property
    def values(self) -> Array:
        """The coordinate of every sample."""
        return self.o + self.d * np.arange(self.n)
