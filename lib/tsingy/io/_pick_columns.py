"""A text file of picks as a table, with one entry for each pick."""

import itertools
import math
import warnings
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._pick_roles import HOW, ROLES, Column, by_heading, by_values, titled
from tsingy.io._pick_survey import Grid
from tsingy.io._pick_text import Row, in_code_page, lines_of, number
from tsingy.io._pick_vendors import table_rows

_SAMPLE = 200  # rows, which show what columns without a heading hold
_MOST_HORIZONS = 1000  # more are a column of point names, and would fill the memory


@dataclass(frozen=True)
class Table:
    """One entry for each pick in the file `name`. `horizons` index `names`."""

    name: str
    lines: Array
    places: dict[str, Array]
    times: Array
    horizons: Array
    names: list[str]
    unit: str

    def only(self, kept: Array) -> "Table":
        """The entries where `kept` is true."""
        places = {role: values[kept] for role, values in self.places.items()}
        lines, times, horizons = self.lines[kept], self.times[kept], self.horizons[kept]
        return replace(self, lines=lines, places=places, times=times, horizons=horizons)


def _is_data(row: Row) -> bool:
    values = [number(cell) for cell in row.cells]
    numbers = [value is not None and not math.isnan(value) for value in values]
    together = any(map(all, itertools.pairwise(numbers)))
    return not row.remark and sum(numbers) >= 2 and values.count(None) < sum(numbers) + together


def _headed(above: list[Row], first: Row, grid: Grid, name: str) -> list[Column] | None:
    """The columns by the last heading that fits the `first` row."""
    width = len(first.cells) - len(list(itertools.takewhile(lambda c: not c, first.cells[::-1])))
    for row in reversed(above):
        cells = row.cells[1:] if row.cells[0].endswith(":") else row.cells
        if len(cells) == width - 1 and number(first.cells[0]) is None:
            cells = ["horizon", *cells]  # OpendTect's heading leaves the names out
        if width <= len(cells) <= max(len(first.cells), width + 1):
            columns = by_heading(cells, grid, name)
            if columns and any(column.role == "time" for column in columns):
                return columns
            if columns and not row.remark:
                raise TsingyError(f"no column of {name} is a time ({', '.join(cells)}); {HOW}")
            if columns and len(cells) == width:
                raise TsingyError(f"the heading on line {row.line} of {name} has no time; {HOW}")
    return None


def _layout(
    above: list[Row], sample: list[Row], grid: Grid, name: str, given: str | None
) -> list[Column]:
    if not given:
        return _headed(above, sample[0], grid, name) or by_values(sample, grid, name)
    roles = [word.strip().lower() for word in given.split(",")]
    placed = "trace" in roles or {"x", "y"} <= set(roles)
    if not (placed and "time" in roles and set(roles) <= set(ROLES)):
        raise TsingyError(
            f"columns={given} needs time, and trace or x and y, among {', '.join(ROLES)}"
        )
    titles = next((row.cells for row in reversed(above) if len(row.cells) == len(roles)), [])
    if not {titled(title, grid).role for title in titles} & {"section", "trace", "x"}:
        titles = [""] * len(roles)
    return [replace(titled(t, grid), role=role) for t, role in zip(titles, roles, strict=True)]


def _value(row: Row, column: int, role: str, name: str) -> float:
    cell = row.cells[column] if column < len(row.cells) else ""
    value = number(cell)
    if value is None or (math.isnan(value) and role in ("section", "trace")):
        raise TsingyError(
            f"line {row.line} of {name} has {cell[:40]!r} for its {role}; give a number"
        )
    return value


def _body(source: Iterator[Row], above: list[Row], width: int, name: str) -> Iterator[Row]:
    """The rows of data, without comments, repeated headings and a closing word."""
    headings = {tuple(row.cells) for row in above}
    for row in source:
        ending = len(row.cells) == 1 and row.cells[0].upper() in ("EOD", "EOF", "END")
        if row.remark or ending or tuple(row.cells) in headings:
            continue
        if any(row.cells[width:]):
            raise TsingyError(f"line {row.line} of {name} has over {width} columns; {HOW}")
        yield row


def read_table(raw: bytes, name: str, given: str | None, grid: Grid) -> Table:
    """The picks in `raw`, for data on `grid`. `given` is the user's ``columns=``."""
    source, above = table_rows(lines_of(raw, name), name, grid.trace.label), []
    for first in source:
        if _is_data(first):
            break
        above.append(first)
    else:
        raise TsingyError(f"{name} holds no picks; give a section, a trace and a time on each line")
    sample = [first, *itertools.islice(source, _SAMPLE)]
    columns = _layout(above, [row for row in sample if not row.remark], grid, name, given)
    roles = [column.role for column in columns]
    timed = [k for k, role in enumerate(roles) if role == "time"]
    placed = {role: roles.index(role) for role in ("section", "trace", "x", "y") if role in roles}
    named = roles.index("horizon") if "horizon" in roles and len(timed) == 1 else None
    if len(units := {unit.symbol for k in timed if (unit := columns[k].unit)}) > 1:
        raise TsingyError(f"{name} mixes {' and '.join(sorted(units))}; give its picks in one unit")
    horizons: dict[str, tuple[int, str]] = {}  # by name in any case: the number, and as first typed
    entries = array("d")
    width = max(len(roles), len(first.cells) if given else 0)
    for row in _body(itertools.chain(sample, source), above, width, name):
        place = [_value(row, column, role, name) for role, column in placed.items()]
        if len(row.cells) <= max(timed[0], named or 0):
            raise TsingyError(f"line {row.line} of {name} lacks a column; write nan for no pick")
        for horizon, column in enumerate(timed):
            if named is not None:
                title = row.cells[named]
                horizon, _ = horizons.setdefault(
                    title.casefold().strip("."), (len(horizons), title)
                )
            entries.extend([row.line, horizon, _value(row, column, "time", name), *place])
    lines, index, times, *places = np.reshape(entries, (-1, 3 + len(placed))).T
    names = [title for _, title in horizons.values()] or [columns[k].name for k in timed]
    if len(names) > _MOST_HORIZONS:
        raise TsingyError(f"{name} names {len(names)} horizons, which is too many; {HOW}")
    if not "".join(names).isascii() and in_code_page(raw):
        warnings.warn(f"{name} is not UTF-8, so its names are read as Latin-1", stacklevel=2)
    index = index.astype(int)
    if horizons and all(each.isdecimal() for each in names):
        index = np.argsort(np.argsort([float(each) for each in names]))[index]
        names.sort(key=float)
    places_by_role = dict(zip(placed, places, strict=True))
    return Table(name, lines.astype(int), places_by_role, times, index, names, "".join(units))
