"""Turning the values of a header word into an axis."""

from dataclasses import dataclass

import numpy as np

from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io.field._words import COORDINATES, ELEVATIONS

_LABELS = {
    "offset": "Offset", "distance": "Offset", "iline": "Inline", "xline": "Crossline", "cdp": "CDP",
    "fldr": "Shot", "ep": "Shot", "tracf": "Channel", "file": "File", "cdpx": "CDP X",
    "cdpy": "CDP Y", "sx": "Source X", "sy": "Source Y", "gx": "Receiver X", "gy": "Receiver Y",
}  # fmt: skip
_FINEST = 1e6  # no scalar divides a length more finely


def named_axis(name: str, n: int, origin: float, step: float, length_unit: str) -> Axis:
    """An axis along the header word `name`."""
    is_length = name in ("offset", "distance", *COORDINATES, *ELEVATIONS)
    label, unit = _LABELS.get(name, name), length_unit if is_length else ""
    return Axis(n, round(float(origin), 6), round(float(step), 6), label, unit)


class Ramp:
    """Watches whether values, given in blocks, step evenly from first to last."""

    def __init__(self) -> None:
        self.origin = self.step = 0.0
        self._count = 0
        self.possible = True

    def add(self, values: Array) -> None:
        """Take the next values."""
        if not self._count:
            self.origin = values[0]
        if self._count < 2 <= self._count + len(values):
            self.step = round(values[1 - self._count] - self.origin, 6)
            self.possible = self.step != 0
        line = self.origin + self.step * (self._count + np.arange(len(values)))
        self.possible &= bool((np.abs(values - line) < 1e-5).all())
        self._count += len(values)

    @property
    def even(self) -> bool:
        """Whether they did, with a step other than zero."""
        return self.possible and self._count > 1


@dataclass(frozen=True)
class Grid:
    """The places of a word's distinct `values`, which rise, along `axis`."""

    name: str
    values: Array
    axis: Axis
    regular: bool

    def places(self, column: Array) -> Array:
        """The index along the axis of every value in `column`."""
        if not self.regular:
            return np.searchsorted(self.values, column)
        places: Array = np.rint((column - self.axis.o) / self.axis.d).astype(np.int64)
        return places


def grid(name: str, values: Array, most: int, length_unit: str) -> Grid:
    """The regular grid through `values` if it has at most `most` points, else a count of them."""
    counted = Grid(name, values, Axis(len(values), 1, 1, "Gather"), regular=False)
    if (values[-1] - values[0]) * _FINEST > 2**62:  # as a false scalar can make them
        return counted
    ticks = np.rint((values - values[0]) * _FINEST).astype(np.int64)
    step = int(np.gcd.reduce(ticks)) or int(_FINEST)
    points = int(ticks[-1]) // step + 1
    if points > most:
        return counted
    return Grid(
        name, values, named_axis(name, points, values[0], step / _FINEST, length_unit), regular=True
    )
