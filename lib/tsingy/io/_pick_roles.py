"""Which column of a table of picks is which: by its heading, or else by its values."""

import re
import warnings
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._units import Unit, unit_named
from tsingy.io._pick_survey import Grid
from tsingy.io._pick_text import Row, number

ROLES = ("section", "trace", "time", "horizon", "x", "y", "-")
HOW = "add a heading, or name them as in columns=section,trace,-,-,time,horizon"

_WORDS = {
    "section": "section line profile",
    "trace": "trace cdp cmp",
    "inline": "inline iline il inl",
    "crossline": "crossline xline xl crl",
    "x": "x easting east cdpx utmx xcoord xcoordinate",
    "y": "y northing north cdpy utmy ycoord ycoordinate",
    "horizon": "horizon name surface event",
    "level": "z pick",  # a time or a depth, as the data are
    "time": "time twt twtt t twowaytime",
    "length": "depth tvd tvdss md elevation",
    "-": "amplitude amp confidence index unnamed correlation coherence semblance similarity "
    "quality weight score error probability velocity vel vrms vint vavg owt thickness isochron "
    "isopach dip azimuth phase frequency freq envelope energy rms attribute offset fold sp "
    "shotpoint latitude longitude lat lon order segment flag id row column",
}
_KIND_OF = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_LAST_WORD = re.compile(r"[\s_/]+([^\W\d_]+)$|\s*[(\[]([^()\[\]]*)[)\]]$")
_LEAST_COORDINATE = 10_000  # map coordinates are larger, and line numbers seldom are


@dataclass(frozen=True)
class Column:
    """One of `ROLES`. A column of times may have a horizon's `name`, and a `unit`."""

    role: str
    name: str = ""
    unit: Unit | None = None


def _stem(title: str) -> str:
    return re.sub(r"(?<=..)(?:number|num|no|nr|id|name)$", "", re.sub("[^a-z]", "", title.lower()))


def inlines_are_sections(grid: Grid) -> bool:
    """True unless the data's labels say that the sections are crosslines."""
    section, trace = (_KIND_OF.get(_stem(axis.label)) for axis in (grid.section, grid.trace))
    return not (section in ("crossline", "trace") or trace in ("inline", "section"))


def _line_roles(grid: Grid) -> list[str]:
    """The roles of an inline's number and a crossline's."""
    return ["section", "trace"] if inlines_are_sections(grid) else ["trace", "section"]


def titled(title: str, grid: Grid) -> Column:
    """What one `title` says. Its role may still be "level", "length", or "" for an unknown one."""
    last, unit = _LAST_WORD.search(title[:200]), None
    if last and ((unit := unit_named(last[1] or last[2])) or "/" in (last[2] or "")):
        title, unit = title[: last.start()], unit or Unit(last[2])
    known = _KIND_OF | {_stem(grid.section.label): "section", _stem(grid.trace.label): "trace"}
    kind = (known | {"": "-"}).get(_stem(title), "")
    kind = dict(zip(["inline", "crossline"], _line_roles(grid), strict=True)).get(kind, kind)
    name = "" if kind in ("level", "time", "length") else title.strip()
    if not kind or (kind == "horizon" and title[-1].isdigit()):
        words = re.findall("[a-z]{2,}", re.sub("(?<=[a-z])(?=[A-Z])", " ", title).lower())
        kinds = {_KIND_OF.get(word) for word in words}
        kind = next((each for each in ("-", "length", "time") if each in kinds), "")
    if unit and kind in ("", "level", "time", "length"):
        kind = unit.domain if unit.domain in ("time", "length") else "-"
    return Column(kind, name, unit)


def by_heading(cells: list[str], grid: Grid, file: str) -> list[Column] | None:
    """The columns that `cells` name, if they are a heading.

    Picks come from the columns that say most clearly that they are in the data's domain.
    """
    if {"x", "line", "trace"} <= {*map(_stem, cells)} and not inlines_are_sections(grid):
        cells = [{"line": "inline", "trace": "xline"}.get(_stem(c), c) for c in cells]  # Kingdom's
    columns = [titled(cell, grid) for cell in cells]
    roles = [column.role for column in columns]
    placed = roles.count("trace") == 1 or roles.count("x") == roles.count("y") == 1
    if not placed or roles.count("section") > 1 or roles.count("trace") > 1:
        return None
    own, other = ("length", "time") if grid.in_depth else ("time", "length")
    ranks = [(own, False), (own, True), ("level", False), ("", True)]
    ranks += [] if grid.unit.domain else [(other, False), (other, True)]
    kinds = [(column.role, bool(column.name)) for column in columns]
    best = next((rank for rank in ranks if rank in kinds), None)
    if other in roles and (best is None or (best == ("", True) and (other, False) in kinds)):
        theirs, ours = ("times", "depth") if grid.in_depth else ("depths", "time")
        raise TsingyError(
            f"{file} has {theirs}, in its column {cells[roles.index(other)]}, but the data are in "
            f"{ours}; export the picks in {ours}"
        )
    if best == (own, True) and "" in roles:
        unsure = ", ".join(cell for cell, role in zip(cells, roles, strict=True) if not role)
        line = f"passed over {unsure} in {file}; if it holds picks, name it with columns="
        warnings.warn(line, stacklevel=2)
    places = set(ROLES) - {"time"}
    return [
        Column("time", c.name, c.unit)
        if kind == best
        else Column(c.role if c.role in places else "-")
        for c, kind in zip(columns, kinds, strict=True)
    ]


def by_values(sample: list[Row], grid: Grid, file: str) -> list[Column]:
    """The columns of a table without a heading, from a `sample` of its rows.

    The position comes first: line numbers, X and Y, or both in either order. The time follows.
    """
    first = sample[0]
    cells = first.cells[:3] + [cell for cell in first.cells[3:] if cell]
    numeric = [k for k, cell in enumerate(cells) if number(cell) is not None]
    refusal = TsingyError(f"line {first.line} of {file} has {len(cells)} columns; {HOW}")
    if len(cells) - len(numeric) > 1 or len(numeric) < 2:
        raise refusal
    full = [row.cells for row in sample if len(row.cells) >= len(cells)]
    values = np.array([[number(row[k]) for k in numeric] for row in full], float).T
    whole = [bool(np.all(~(np.abs(each - np.rint(each)) > 0))) for each in values.clip(-1e9, 1e9)]

    def on_map(k: int) -> bool:
        if len(values) <= k + 2:
            return False
        pair = np.abs(values[k : k + 2, 0])
        lines = any(grid.holds(*way) for way in (values[k : k + 2, 0], values[k : k + 2, 0][::-1]))
        return not lines and bool(pair.min() >= _LEAST_COORDINATE)

    if on_map(0):
        roles = ["x", "y", *_line_roles(grid) * (len(values) > 4 and whole[2] and whole[3])]
    elif on_map(2):
        roles = [*_line_roles(grid), "x", "y"]
    elif len(values) <= 3:
        roles = ["section", "trace"][3 - len(values) :]
    elif first.tabbed:  # OpendTect's, with attributes
        roles = _line_roles(grid)
    else:
        raise refusal
    if len(values) > len(roles) + 1:
        if whole[len(roles)] and len(roles) < 4:  # it may well be a count
            raise refusal
        warnings.warn(
            f"{file} has no heading, so its column {numeric[len(roles)] + 1} is taken as the "
            "picks, and later ones as attributes; if not, name them with columns=",
            stacklevel=2,
        )
    if "x" in roles and len(numeric) < len(cells) and numeric[-1] - numeric[0] >= len(numeric):
        raise refusal  # a word among the numbers is a line's name
    ordered = iter([*roles, "time"])
    return [Column(next(ordered, "-") if k in numeric else "horizon") for k in range(len(cells))]
