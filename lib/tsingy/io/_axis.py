"""A regularly sampled axis."""

from dataclasses import dataclass

import numpy as np

from tsingy._types import Array
from tsingy._units import in_working_unit, unit_of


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

    @property
    def dt(self) -> float:
        """The step as the methods' ``dt``: in seconds, or as it is on an axis that is not time."""
        return in_working_unit(self.d, unit_of(self.unit, self.label))

    @property
    def t0(self) -> float:
        """The origin as the methods' ``t0``, in the unit of `dt`."""
        return in_working_unit(self.o, unit_of(self.unit, self.label))
