"""Picks as the lines of text that interpretation systems import."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._pick_roles import inlines_are_sections
from tsingy.io._pick_survey import Grid

_IESX_NULL = 3.4028235e38  # in the field of an amplitude


@dataclass(frozen=True)
class Points:
    """`levels` (sections, horizons, traces) in `unit`, from section `first`, and their X and Y."""

    levels: Array
    unit: str
    names: list[str]
    grid: Grid
    first: int
    places: Array | None

    def each(self, horizons: slice = slice(None)) -> Iterator[tuple[float, ...]]:
        """Every pick's section, trace, level, horizon from 0, X and Y. Unknown X and Y are 0."""
        levels = self.levels[:, horizons]
        line, k, x = np.nonzero(~np.isnan(levels))
        places = np.zeros((line.size, 2)) if self.places is None else self.places[line, x]
        numbers = self.grid.section.values[self.first + line], self.grid.trace.values[x]
        columns = *numbers, levels[line, k, x], k, *places.T
        return zip(*(column.tolist() for column in columns), strict=True)

    def on_lines(self, horizon: int) -> Iterator[tuple[int, int, float, float, float]]:
        """One horizon's inline, crossline, X, Y and level."""
        for axis in self.grid.section, self.grid.trace:
            if np.any(np.abs(axis.values - np.rint(axis.values)) > 1e-6):
                raise TsingyError(
                    f"the data's {axis.label or 'traces or sections'} run from {axis.o:g} in steps "
                    f"of {axis.d:g}, but this layout needs whole line numbers; use layout=table"
                )
        way = 1 if inlines_are_sections(self.grid) else -1
        for section, trace, level, _, x, y in self.each(slice(horizon, horizon + 1)):
            inline, crossline = (round(section), round(trace))[::way]
            yield inline, crossline, x, y, level


def _table(points: Points) -> Iterator[str]:
    mapped = points.places is not None
    if not points.first:
        level = "depth" if points.grid.in_depth else "time"
        unit = f"({points.unit})" if points.unit else ""
        yield f"# section trace {level}{unit} horizon{' x y' * mapped}\n"
    for section, trace, time, horizon, x, y in points.each():
        place = f" {x:.12g} {y:.12g}" if mapped else ""
        yield f"{section:.12g} {trace:.12g} {time:.7g} {points.names[int(horizon)]}{place}\n"


def _charisma(points: Points) -> Iterator[str]:
    if len(points.names) > 1:
        raise TsingyError(
            f"layout=charisma holds one horizon, and there are {len(points.names)}; use layout=iesx"
        )
    for inline, crossline, x, y, level in points.on_lines(0):
        yield f"INLINE : {inline:6d} XLINE : {crossline:6d} {x:15.5f} {y:15.5f} {level:15.5f}\n"


def _iesx(points: Points) -> Iterator[str]:
    """Card image 7, whose fields have fixed widths."""
    if len(points.levels) < points.grid.section.n:
        raise TsingyError("layout=iesx keeps each horizon together; give all sections at once")
    if points.unit not in ("ms", "m", "ft"):
        raise TsingyError(f"layout=iesx is in ms, m or ft, not {points.unit}; use layout=table")
    for horizon, name in enumerate(points.names):
        yield f"PROFILE {name:<16} TYPE 1  4 {'':45}3d_ci7m.ifdf     m  {points.unit}\n"
        yield "SNAPPING PARAMETERS 5     0 1\n"
        for inline, crossline, x, y, level in points.on_lines(horizon):
            trace = f"{crossline:10.2f}{crossline:10.2f}{crossline:5d}"
            yield f"{x:16.8E}{y:16.8E}  1 14{level:9.2f}{trace}{_IESX_NULL:14.7E} I{inline:7d} 3D\n"
        yield "EOD\n"


LAYOUTS: dict[str, Callable[[Points], Iterator[str]]] = {
    "table": _table,
    "iesx": _iesx,
    "charisma": _charisma,
}
