"""Placing the picks of one file, RSF or text, on a survey's samples."""

import math
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import describe
from tsingy.io._pick_columns import Table, read_table
from tsingy.io._pick_survey import Grid, nearest_traces
from tsingy.io._reader import Reader

_NULLS = (-999.25, -999.0, -999.99, -9999.0, -9999.25, -9999.99, -99999.0, -999999.0, -9999999.0)


@dataclass(frozen=True)
class Dialect:
    """What a user said of pick files; see `read_picks`."""

    columns: str | None = None
    tunit: str = "auto"
    null: float | None = None
    skip: bool = False
    tfile: str | None = None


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


def _file_axis(times: Array, stated: str, grid: Grid) -> Axis:
    """Axis 1 in the `stated` unit, or the one in which the typical pick lies on it.

    That is milliseconds only if the pick is too late for seconds, and well inside as ms. Picks that
    are negative on an axis that is not are elevations, as Petrel's are.
    """
    typical = float(np.median(times)) if times.size else 0.0
    sign, last = "-" if typical < 0 <= grid.time.o else "", grid.seconds.values[-1]
    if not stated and not grid.in_depth and grid.unit.symbol in ("", "s", "ms"):
        typical = abs(typical) if sign else typical
        stated = "ms" if typical > max(last, 0) and typical / 1000 > 0.02 * last else "s"
    return grid.in_unit(sign + stated)


def _indices(values: Array, axis: Axis) -> Array:
    """The index on `axis` of every value, or -1."""
    exact = (values.clip(-1e15, 1e15) - axis.o) / (axis.d or 1)
    index = np.rint(exact)
    known = (np.abs(exact - index) < 0.05) & (index >= 0) & (index < axis.n)
    return np.where(known, index, -1).astype(int)


def _by_numbers(table: Table, grid: Grid, skip: bool) -> Array:
    """Every pick's trace, counted through the survey, or -1."""
    found = []
    for role, axis in [("section", grid.section), ("trace", grid.trace)]:
        if role not in table.places and axis.n > 1:
            raise TsingyError(f"{table.name} has no {role} column, but the data have {axis.n}")
        values = table.places.get(role, np.full(table.lines.size, axis.o))
        found.append(_indices(values, axis))
        for first in np.flatnonzero(found[-1] < 0)[: not skip]:
            raise TsingyError(
                f"line {table.lines[first]} of {table.name} names {role} {values[first]:g}, but "
                f"the data's run from {axis.o:g} to {axis.values[-1]:g} in steps of {axis.d:g}; "
                "correct it or the header, or give skip=y"
            )
    return np.where(np.minimum(*found) < 0, -1, found[0] * grid.trace.n + found[1])


def _by_map(table: Table, grid: Grid, dialect: Dialect) -> Array:
    """As `_by_numbers`, from X and Y. Of a horizon's picks in one bin, the nearest is kept."""
    if not dialect.tfile:
        raise TsingyError(
            f"{table.name} places its picks by X and Y; give the data's trace headers with tfile="
        )
    points = np.column_stack([table.places["x"], table.places["y"]])
    traces, distances = nearest_traces(np.nan_to_num(points), dialect.tfile, grid)
    for first in np.flatnonzero(traces < 0)[: not dialect.skip]:
        raise TsingyError(
            f"line {table.lines[first]} of {table.name} has X={points[first, 0]:.10g} "
            f"Y={points[first, 1]:.10g}, which is {distances[first]:.4g} from the nearest trace in "
            f"tfile={dialect.tfile}; check the coordinate system, or give skip=y"
        )
    order = np.lexsort([distances, traces, table.horizons])
    again = (np.diff(traces[order]) == 0) & (np.diff(table.horizons[order]) == 0)
    nearest = order[np.maximum.accumulate(np.where(again, 0, np.arange(1, order.size)))]
    rivals = order[1:]  # one at the very same point stays, so that a contradiction is named
    traces[rivals[np.any(points[rivals] != points[nearest], axis=1)]] = -1
    return traces


def _traces(table: Table, grid: Grid, dialect: Dialect) -> Array:
    """Line numbers place the picks; X and Y do if there are none, or none that the data have."""
    numbered = "trace" in table.places and ("section" in table.places or grid.section.n == 1)
    if {"x", "y"} <= table.places.keys() and not (
        numbered and (not dialect.tfile or np.any(_by_numbers(table, grid, skip=True) >= 0))
    ):
        return _by_map(table, grid, dialect)
    return _by_numbers(table, grid, dialect.skip)


def from_text(path: str, raw: bytes, grid: Grid, dialect: Dialect) -> tuple[Array, list[str]]:
    """The picks (sections, horizons, traces) in samples, and the names that the file gives."""
    table = read_table(raw, path, dialect.columns, grid)
    table = table.only(~np.isnan(_without_nulls(table.times, dialect.null)))
    traces = _traces(table, grid, dialect)
    table, (sections, traces) = table.only(traces >= 0), divmod(traces[traces >= 0], grid.trace.n)
    stated = dialect.tunit != "auto"
    axis = grid.in_unit(dialect.tunit) if stated else _file_axis(table.times, table.unit, grid)
    samples = _samples(table.times, axis, path, table.lines)
    picks = np.full((grid.section.n, len(table.names), grid.trace.n), np.nan, "f4")
    places = sections, table.horizons, traces
    picks[places] = samples
    for row in np.flatnonzero(np.abs(picks[places] - samples) > 0.01)[:1]:
        raise TsingyError(
            f"line {table.lines[row]} of {path} picks a trace that a later line picks at another "
            "time; keep one, or add a horizon column"
        )
    return picks, table.names


def from_rsf(reader: Reader, grid: Grid, dialect: Dialect) -> tuple[Array, list[str]]:
    """As `from_text`. The picks are in the unit that their header gives, or else in the data's."""
    path, traces, sections = reader.name, grid.trace.n, grid.section.n
    lengths = [axis.n for axis in reader.axes]
    if lengths[0] != traces or math.prod(lengths[2:]) != sections:
        raise TsingyError(
            f"{path} is {describe(reader.axes)}, but these data need picks of "
            f"{traces} traces x horizons x {sections} sections"
        )
    unit, label = reader.header.unit(), reader.header.get("label")
    if label == "Confidence" or {unit.domain, grid.unit.domain} == {"time", "length"}:
        raise TsingyError(
            f"{path} holds {label or unit.domain}, but the data's axis 1 is "
            f"{'depth' if grid.in_depth else 'time'}; give picks on that axis"
        )
    times = _without_nulls(reader.read_floats(reader.size).astype(float), dialect.null)
    axis = grid.in_unit(unit.symbol if dialect.tunit == "auto" else dialect.tunit)
    picks = _samples(times, axis, path).astype("f4").reshape(sections, -1, traces)
    names = reader.header.get("horizons").split(",")
    return picks, names if len(names) == picks.shape[1] else [""] * picks.shape[1]
