"""Where a survey's samples lie: on its axes, and on the map."""

import contextlib
import itertools
import math
import warnings
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy._units import Unit, unit_named
from tsingy.io._axis import Axis
from tsingy.io._header import describe
from tsingy.io._marks import fault
from tsingy.io._reader import Reader
from tsingy.io.field._words import WIDTHS, scaled

_HEADERS_AT_ONCE = 1 << 14
_WIDEST_BIN = 4  # trace spacings; sections further apart are separate lines, with nothing between


@dataclass(frozen=True)
class Grid:
    """A survey's axes. `time` is axis 1 as it is, in `unit`; `seconds` is it as methods see it."""

    time: Axis
    seconds: Axis
    unit: Unit
    trace: Axis
    section: Axis
    like: Reader  # of which only the header is used

    @classmethod
    def of(cls, like: Reader) -> "Grid":
        """The grid of sections on axes 1 and 2. Those on several axes are counted from 0."""
        header = like.header
        slow = [axis for axis in header.axes()[2:] if axis.n > 1] or [header.axis(3)]
        section = slow[0] if len(slow) == 1 else Axis(math.prod(axis.n for axis in slow))
        seconds = header.time_axis(required=False)
        return cls(header.axis(1), seconds, header.unit(1), header.axis(2), section, like)

    @property
    def in_depth(self) -> bool:
        """Whether axis 1 is a length."""
        return self.unit.domain == "length"

    def holds(self, section: float, trace: float) -> bool:
        """Whether these numbers are within the axes' ranges."""
        pairs = (section, self.section.values), (trace, self.trace.values)
        return all(values.min() <= number <= values.max() for number, values in pairs)

    def in_unit(self, unit: str) -> Axis:
        """Axis 1 as a file sees it whose picks are in `unit`; after a ``-``, negative downward."""
        sign, named = -1 if unit.startswith("-") else 1, unit_named(unit.lstrip("-"))
        if named and named.domain == "time" and not self.in_depth:
            axis, factor, symbol = self.seconds, 1 / named.size, named.symbol
        elif named and named.domain == "length" and self.in_depth and self.unit.symbol:
            axis, factor, symbol = self.time, self.unit.size / named.size, named.symbol
        else:
            axis, factor, symbol = self.time, 1, self.unit.symbol
        return Axis(axis.n, sign * factor * axis.o, sign * factor * axis.d, unit=symbol)


def _check_belongs(tfile: Reader, grid: Grid, *, warn: bool) -> None:
    traces = grid.section.n * grid.trace.n
    if tfile.axes[0].n < len(WIDTHS) or tfile.size != tfile.axes[0].n * traces:
        raise TsingyError(
            f"tfile={tfile.name} is {describe(tfile.axes)}, but these data need {len(WIDTHS)} "
            f"header words for each of {traces} traces; window it as the data were"
        )
    if found := fault("tfile", tfile, grid.like, tfile.axes[1:]):
        if found.certain:
            raise TsingyError(f"tfile={tfile.name} {found.cause}")
        if warn:
            warnings.warn(f"tfile={tfile.name} {found.cause}", stacklevel=2)


def _under_line_numbers(tfile: Reader) -> set[str]:
    """The standard words whose bytes hold line numbers instead, by ilbyte= and xlbyte=."""
    firsts = [tfile.header.number(key, 0) - 1 for key in ("ilbyte", "xlbyte")]
    ends = dict(zip(WIDTHS, itertools.accumulate(WIDTHS.values()), strict=True))
    return {
        name
        for name, end in ends.items()
        if any(end - WIDTHS[name] - 4 < first < end for first in firsts)
    }


def _midpoints(words: Array, taken: set[str]) -> Array:
    """Each header's CDP X and Y; or else the middle of what it has of a source and a receiver.

    A pair with a word among those `taken` is no position.
    """
    named = dict(zip(WIDTHS, words.T, strict=False))
    cdp, source, receiver = (
        scaled(np.array([named[x], named[y]], float), named["scalco"]) * taken.isdisjoint([x, y])
        for x, y in [("cdpx", "cdpy"), ("sx", "sy"), ("gx", "gy")]
    )
    ends = np.maximum(1 * source.any(axis=0) + receiver.any(axis=0), 1)
    return np.where(cdp.any(axis=0), cdp, (source + receiver) / ends).T


def coordinates(path: str, grid: Grid, first: int = 0, count: int | None = None) -> Array:
    """X and Y from the trace headers, as (sections, traces, 2), for `count` sections from `first`.

    A trace whose header has neither gives zeros.
    """
    traces = (grid.section.n if count is None else count) * grid.trace.n
    with contextlib.closing(Reader(path)) as tfile:
        _check_belongs(tfile, grid, warn=not first)
        width, taken = tfile.axes[0].n, _under_line_numbers(tfile)
        tfile.skip(first * grid.trace.n * width)
        sizes = np.diff([*range(0, traces, _HEADERS_AT_ONCE), traces]).tolist()
        parts = [_midpoints(tfile.read(n * width).reshape(n, width), taken) for n in sizes]
    return np.concatenate(parts).reshape(-1, grid.trace.n, 2)


def nearest_traces(points: Array, path: str, grid: Grid) -> tuple[Array, Array]:
    """The trace in whose bin each of `points` (X, Y) lies, or -1; and its distance from there."""
    from scipy.spatial import KDTree

    places = coordinates(path, grid)
    known = places.any(axis=-1) & np.isfinite(places).all(axis=-1)
    places[~known] = np.nan
    steps = [np.linalg.norm(np.diff(places, axis=axis), axis=-1) for axis in (1, 0)]
    along, across = (float(np.median(s[s > 0])) if np.any(s > 0) else 0 for s in steps)
    if not (along or across):
        raise TsingyError(f"tfile={path} has no X and Y that differ; give picks with line numbers")
    along, across = along or across, across or along
    reach = 0.505 * math.hypot(along, min(across, _WIDEST_BIN * along))  # with room for rounding
    distances, nearest = KDTree(places[known]).query(points.clip(-1e15, 1e15))
    return np.where(distances <= reach, np.flatnonzero(known)[nearest], -1), distances
