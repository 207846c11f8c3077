"""Which column of a text table of picks is which."""

import itertools
import math
import re
import warnings
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._pick_text import Row, in_code_page, number, rows

_ROLES = {
    "section": "section line profile inline iline il inl",
    "trace": "trace crossline xline xl crl cdp cmp",
    "time": "time twt twtt t z depth pick",
    "horizon": "horizon name surface event",
    "-": "x y easting northing cdpx cdpy amplitude amp confidence index unnamed",
}
_ROLE_OF = {word: role for role, words in _ROLES.items() for word in words.split()}
_UNIT = re.compile(r"(?:^|[\s_(\[/])(ms|msec|milliseconds|s|sec|seconds|m|ft|km)[)\]]?$")
_HOW = "add a heading, or name them as in columns=section,trace,-,-,time,horizon"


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


def _stem(cell: str) -> str:
    word = re.sub(r"[^a-z]", "", _UNIT.sub("", cell.lower()) or cell.lower())
    return re.sub(r"(?<=..)(?:number|num|no|nr|id|name)$", "", word)


def _heading(cells: list[str], section: str, trace: str) -> list[str] | None:
    """The roles that `cells` name, if they are a heading. The data's own labels come first."""
    known = dict(_ROLE_OF)
    if known.get(_stem(section)) == "trace" or known.get(_stem(trace)) == "section":
        known |= dict.fromkeys(["inline", "iline", "il", "inl"], "trace")
        known |= dict.fromkeys(["crossline", "xline", "xl", "crl"], "section")
    known = {_stem(section): "section", _stem(trace): "trace"} | known | {"": "-"}
    roles = [known.get(_stem(cell), "") for cell in cells]
    roles = ["" if role == "horizon" and cell[-1].isdigit() else role
             for role, cell in zip(roles, cells, strict=True)]  # fmt: skip
    if roles.count("trace") != 1 or roles.count("section") > 1:
        return None
    others = "-" if "time" in roles else "time"  # then each other column is a horizon
    return [role or others for role in roles]


def _is_data(row: Row) -> bool:
    values = [number(cell) for cell in row.cells]
    numbers = [value is not None and not math.isnan(value) for value in values]
    together = any(map(all, itertools.pairwise(numbers)))
    return not row.remark and sum(numbers) >= 2 and values.count(None) < sum(numbers) + together


def _plain_roles(row: Row, name: str) -> list[str]:
    cells = row.cells[:3] + [cell for cell in row.cells[3:] if cell]
    numeric = [number(cell) is not None for cell in cells]
    if sum(numeric) > 3 or numeric.count(False) > 1:
        raise TsingyError(f"line {row.line} of {name} has {len(cells)} columns; {_HOW}")
    roles = iter(["section", "trace", "time"][-sum(numeric) :])
    return [next(roles) if is_number else "horizon" for is_number in numeric]


def _layout(
    above: list[Row], first: Row, name: str, columns: str | None, labels: tuple[str, str]
) -> tuple[list[str], list[str]]:
    """Each column's role, and its heading."""
    width = len(first.cells) - len(list(itertools.takewhile(lambda c: not c, first.cells[::-1])))
    for row in reversed(above):
        cells = row.cells[1:] if row.cells[0].endswith(":") else row.cells
        roles = _heading(cells, *labels)
        if roles and "time" in roles and width <= len(roles) <= max(len(first.cells), width + 1):
            break
    else:
        cells, roles = [], None
    if columns:
        roles = [word.strip().lower() for word in columns.split(",")]
        if not ({"trace", "time"} <= set(roles) <= set(_ROLES)):
            raise TsingyError(f"columns={columns} needs trace and time, among {', '.join(_ROLES)}")
    roles = roles or _plain_roles(first, name)
    return roles, cells if len(cells) == len(roles) else [""] * len(roles)


def _value(row: Row, column: int, role: str, name: str) -> float:
    cell = row.cells[column] if column < len(row.cells) else ""
    value = number(cell)
    if value is None or (math.isnan(value) and role != "time"):
        raise TsingyError(f"line {row.line} of {name} has {cell!r} for its {role}; give a number")
    return value


def _body(source: Iterator[Row], above: list[Row], width: int, name: str) -> Iterator[Row]:
    """The rows of data, without comments, repeated headings and a closing word."""
    for row in source:
        ending = len(row.cells) == 1 and row.cells[0].upper() in ("EOD", "EOF", "END")
        if row.remark or ending or any(row.cells == each.cells for each in above):
            continue
        if any(row.cells[width:]):
            raise TsingyError(f"line {row.line} of {name} has over {width} columns; {_HOW}")
        yield row


def read_table(raw: bytes, name: str, columns: str | None, section: str, trace: str) -> Table:
    """The picks in `raw`. `section` and `trace` are the labels of the data's axes."""
    source, above = rows(raw, name), []
    for first in source:
        if _is_data(first):
            break
        above.append(first)
    else:
        raise TsingyError(f"{name} holds no picks; give a section, a trace and a time on each line")
    roles, heading = _layout(above, first, name, columns, (section, trace))
    timed = [column for column, role in enumerate(roles) if role == "time"]
    placed = {role: roles.index(role) for role in ("section", "trace") if role in roles}
    named = roles.index("horizon") if "horizon" in roles and len(timed) == 1 else None
    horizons: dict[str, tuple[int, str]] = {}  # by name in any case: the number, and as first typed
    entries = array("d")
    width = max(len(roles), len(first.cells) if columns else 0)
    for row in _body(itertools.chain([first], source), above, width, name):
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
    titles = [heading[column] for column in timed]
    own = [t[: len(_UNIT.sub("", t.lower()))].strip() for t in titles]
    names = [title for _, title in horizons.values()]
    names = names or ["" if _ROLE_OF.get(_stem(t)) == "time" else t for t in own]
    if not "".join(names).isascii() and in_code_page(raw):
        warnings.warn(f"{name} is not UTF-8, so its names are read as Latin-1", stacklevel=2)
    index = index.astype(int)
    if horizons and all(each.isdecimal() for each in names):
        index = np.argsort(np.argsort([int(each) for each in names]))[index]
        names.sort(key=int)
    unit = _UNIT.search(titles[0].lower())
    seconds = {"ms": "ms", "mi": "ms", "s": "s", "se": "s"}.get(unit[1][:2], "") if unit else ""
    return Table(
        name,
        lines.astype(int),
        dict(zip(placed, places, strict=True)),
        times,
        index,
        names,
        seconds,
    )
