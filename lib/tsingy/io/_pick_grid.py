"""Placing the picks of one file, RSF or text, on a survey's samples."""

import math
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Header, describe
from tsingy.io._pick_columns import Table, read_table
from tsingy.io._reader import Reader

_NULLS = (-999.25, -999.0, -999.99, -9999.0, -9999.25, -9999.99, -99999.0, -999999.0, -9999999.0)
_LENGTHS = ("m", "km", "ft", "kft")


@dataclass(frozen=True)
class Grid:
    """Where a survey's samples lie. `time` is axis 1 as it is, and `seconds` in seconds."""

    time: Axis
    seconds: Axis
    trace: Axis
    section: Axis

    @classmethod
    def of(cls, header: Header) -> "Grid":
        """The grid of sections on axes 1 and 2. Those on several axes are counted from 0."""
        slow = [axis for axis in header.axes()[2:] if axis.n > 1] or [header.axis(3)]
        section = slow[0] if len(slow) == 1 else Axis(math.prod(axis.n for axis in slow))
        return cls(header.axis(1), header.time_axis(required=False), header.axis(2), section)

    @property
    def in_depth(self) -> bool:
        """Whether axis 1 is a length."""
        return self.time.unit.lower() in _LENGTHS


@dataclass(frozen=True)
class Dialect:
    """What a user said of pick files; see `read_picks`."""

    columns: str | None = None
    tunit: str = "auto"
    null: float | None = None
    skip: bool = False


def _without_nulls(times: Array, null: float | None) -> Array:
    nulls = np.array([*_NULLS, math.nan if null is None else null]).clip(-1e38, 1e38)
    absent = ~(np.abs(times) < 1e20)
    absent |= np.isin(np.where(absent, 0, times).astype("f4"), nulls.astype("f4"))
    return np.where(absent, np.nan, times)


def _samples(times: Array, axis: Axis, where: str, lines: Array | None = None) -> Array:
    samples = (times - axis.o) / axis.d
    outside = np.flatnonzero((samples < -0.501) | (samples > axis.n - 0.499))
    if outside.size:
        first = outside[0]
        place = where if lines is None else f"line {lines[first]} of {where}"
        raise TsingyError(
            f"{place} has a pick at {f'{times.flat[first]:g} {axis.unit}'.strip()}, outside the "
            f"data's time range of {axis.o:g} to {axis.values[-1]:g} ({outside.size} such in all); "
            "correct it, or give its unit with tunit= or the null value with null="
        )
    return np.asarray(samples.clip(0, axis.n - 1))


def in_unit(grid: Grid, unit: str) -> Axis:
    """Axis 1 as a file with times in `unit` sees it."""
    if grid.in_depth or not unit:
        return grid.time
    factor = (1000 if unit.endswith("ms") else 1) * (-1 if unit.startswith("-") else 1)
    axis = grid.seconds
    return Axis(axis.n, axis.o * factor, axis.d * factor, unit=unit.lstrip("-"))


def _guess_unit(times: Array, grid: Grid) -> str:
    """Milliseconds only if the typical pick is too late for seconds, and well inside as ms."""
    typical = float(np.median(times)) if times.size else 0.0
    last = grid.seconds.values[-1]
    return "ms" if typical > max(last, 0) and typical / 1000 > 0.02 * last else "s"


def _indices(table: Table, role: str, axis: Axis, skip: bool) -> Array:
    """The index on `axis` of every row, or -1."""
    values = table.places.get(role)
    if values is None:
        if axis.n > 1:
            raise TsingyError(f"{table.name} has no {role} column, but the data have {axis.n}")
        return np.zeros(table.lines.size, int)
    exact = (values - axis.o) / (axis.d or 1)
    index = np.rint(exact)
    known = (np.abs(exact - index) < 0.05) & (index >= 0) & (index < axis.n)
    if not (skip or known.all()):
        first = int(known.argmin())
        raise TsingyError(
            f"line {table.lines[first]} of {table.name} names {role} {values[first]:g}, but the "
            f"data's run from {axis.o:g} to {axis.values[-1]:g} in steps of {axis.d:g}; "
            "correct it or the header, or give skip=y"
        )
    return np.where(known, index, -1).astype(int)


def from_text(path: str, raw: bytes, grid: Grid, dialect: Dialect) -> tuple[Array, list[str]]:
    table = read_table(raw, path, dialect.columns, grid.section.label, grid.trace.label)
    times = _without_nulls(table.times, dialect.null)
    table = table.only(~np.isnan(times))
    sections = _indices(table, "section", grid.section, dialect.skip)
    traces = _indices(table, "trace", grid.trace, dialect.skip)
    inside = (sections >= 0) & (traces >= 0)
    table = table.only(inside)
    unit = dialect.tunit if dialect.tunit != "auto" else table.unit
    axis = in_unit(grid, unit or _guess_unit(table.times, grid))
    samples = _samples(table.times, axis, path, table.lines)
    picks = np.full((grid.section.n, len(table.names), grid.trace.n), np.nan, "f4")
    places = sections[inside], table.horizons, traces[inside]
    picks[places] = samples
    for row in np.flatnonzero(np.abs(picks[places] - samples) > 0.01)[:1]:
        raise TsingyError(
            f"line {table.lines[row]} of {path} picks a trace that a later line picks at another "
            "time; keep one, or add a horizon column"
        )
    return picks, table.names


def from_rsf(reader: Reader, grid: Grid, dialect: Dialect) -> tuple[Array, list[str]]:
    path, traces, sections = reader.name, grid.trace.n, grid.section.n
    lengths = [axis.n for axis in reader.axes]
    if lengths[0] != traces or math.prod(lengths[2:]) != sections:
        raise TsingyError(
            f"{path} is {describe(reader.axes)}, but these data need picks of "
            f"{traces} traces x horizons x {sections} sections"
        )
    times = _without_nulls(reader.read_floats(reader.size).astype(float), dialect.null)
    axis = in_unit(grid, "" if dialect.tunit == "auto" else dialect.tunit)
    picks = _samples(times, axis, path).astype("f4").reshape(sections, -1, traces)
    names = reader.header.get("horizons").split(",")
    return picks, names if len(names) == picks.shape[1] else [""] * picks.shape[1]
