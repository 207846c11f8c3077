"""The coarser grid that slopes live on. They are smooth, so a few cells to a radius will do."""

from collections.abc import Sequence

import numpy as np

from tsingy._types import Array
from tsingy.dsp._interpolate import linear
from tsingy.slope._riesz import Radii

_TO_A_RADIUS = 2.5  # cells; joining them by straight lines then widens a triangle by under a tenth
_LARGEST = 2, 2, 4  # along lines, traces and time; the samples of a cell move together
_FEWEST = 16  # on an axis, since its first and last cell count little


def cell_sizes(shape: Sequence[int], radii: Radii) -> tuple[int, ...]:
    """The lines, traces and samples in a cell, for a volume of this `shape`."""
    return tuple(
        max(1, min(int(radius / _TO_A_RADIUS), largest, length // _FEWEST))
        for length, radius, largest in zip(shape, radii, _LARGEST, strict=True)
    )


def centres(length: int, size: int) -> Array:
    """The middle of each cell on an axis."""
    return np.arange(0, length, size) + (size - 1) / 2


def expanded(values: Array, sizes: Sequence[int], shape: Sequence[int]) -> Array:
    """`values` of cells, by straight lines at every index of the axes that `shape` has."""
    for axis, (size, length) in enumerate(zip(sizes, shape, strict=False)):
        if size > 1:
            values = linear(values, (np.arange(length) - (size - 1) / 2) / size, axis)
    return values
