"""Arranging a survey's traces: in the files' order, or in gathers or a cube by header keys."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io.field._dialects import BYTES, SU
from tsingy.io.field._grid import Grid, Ramp, grid, named_axis
from tsingy.io.field._lines import hint
from tsingy.io.field._survey import HEADER_BLOCK, Headers, Survey
from tsingy.io.field._table import Table
from tsingy.io.field._words import COORDINATES, WIDTHS, is_blank

_ALIASES = {
    "ffid": "fldr",
    "cmp": "cdp",
    "inline": "iline",
    "crossline": "xline",
    "channel": "tracf",
}
_SHOT_WORDS = ("fldr", "ep", "sx")
_PARTNERS = {"iline": "xline", "xline": "iline"}
_AXIS_WORDS = ("distance", "offset", "iline", "xline", "cdp", "cdpx", "gx")
_MOST_OFFSETS = 1 << 16
_MOST_PADDING = 100  # output traces for each one recorded
_LOW_HALF = 0xFFFFFFFF


@dataclass(frozen=True)
class Arrangement:
    """The output's axes after time.

    ``indices(first, count)`` gives its traces, -1 for padding; `offsets` gives theirs likewise,
    unless the traces are in the files' order. `recorded` counts those that are not padding.
    """

    axes: Sequence[Axis]
    indices: Callable[[int, int], Array]
    recorded: int
    offsets: Callable[[int, int], Array] | None = None
    remarks: Sequence[str] = ()


def in_file_order(survey: Survey) -> Arrangement:
    """Axis 2 is the first header word that steps evenly through the survey, or else a count."""
    ramps = {name: Ramp() for name in _AXIS_WORDS}
    lines: dict[str, set[float]] = {name: set() for name in _PARTNERS}
    for block in survey.scan():
        for name, ramp in ramps.items():
            if ramp.possible:
                ramp.add(block.column(name))
        for name, values in lines.items():
            if len(values) < 2:
                values.update(f(block.column(name)) for f in (np.min, np.max))
    unfit = {"offset", "distance"} - set(_offset_columns(survey))
    unfit |= {name for name in COORDINATES if BYTES[name] in survey.line_bytes.values()}
    axes = [_su_axis(survey) or Axis(survey.count, 1, 1, "Trace")]
    if name := next((name for name, ramp in ramps.items() if ramp.even and name not in unfit), ""):
        ramp = ramps[name]
        axes = [named_axis(name, survey.count, ramp.origin, ramp.step, _unit(survey, name))]
        if name in _PARTNERS and len(line := lines[_PARTNERS[name]]) == 1 and any(line):
            axes.append(named_axis(_PARTNERS[name], 1, min(line), 1, ""))
    return Arrangement(axes, lambda first, count: np.arange(first, first + count), survey.count)


def _su_axis(survey: Survey) -> Axis | None:
    """The axis that SU's own d2 and f2 give, if they are set."""
    file = survey.files[0]
    if file.dialect != SU or len(survey.files) > 1:
        return None
    own = file.own(file.headers(0, 1))[0]
    origin, step = float(str(own["f2"])), float(str(own["d2"]))
    return Axis(survey.count, origin, step, "Position") if step else None


def _unit(survey: Survey, name: str) -> str:
    """The unit of a word, if it is a length. Longitudes and latitudes are not."""
    return "" if survey.angular and name in COORDINATES else survey.unit


def _offset_columns(survey: Survey) -> list[str]:
    """The columns that may give a regular offset axis, the better first."""
    return list(dict.fromkeys([*["distance"] * survey.finer_offsets, survey.offset]))


def by_key(survey: Survey, key: str) -> Arrangement:
    """Gathers of the traces that share the words in `key`, the slowest axis first."""
    names = [_ALIASES.get(name, name) for name in key.lower().replace(",", " ").split()]
    for name in names or [""]:
        if name not in (*WIDTHS, "shot", "file") or names.count(name) > 1 or len(names) > 7:
            raise TsingyError(
                f"key={key} is unknown; give cdp, shot, inline, crossline, file or a name from "
                "sfsegyread's trace header, or several different ones with commas"
            )
    watched = {*names, *_SHOT_WORDS, *_PARTNERS, "offset", "distance"} - {"shot"}
    if "shot" not in names:
        watched -= set(_SHOT_WORDS) - set(names)
    seen = {name: np.empty(0) for name in watched}
    words = [word for name in names for word in (_SHOT_WORDS if name == "shot" else [name])]
    words += [_PARTNERS[name] for name in names if name in _PARTNERS]
    unplaced, count, is_place = {name: np.empty(0) for name in watched}, 0, False
    for block in survey.scan():
        blank, keyless = is_blank(block.stored), _is_keyless(block, words)
        lost, is_place = blank & keyless, is_place or bool((keyless & ~blank).any())
        count += int(np.count_nonzero(~lost))
        for name, values in seen.items():
            if name not in ("offset", "distance") or name in names or values.size < _MOST_OFFSETS:
                column = block.column(name)
                seen[name] = np.union1d(values, column[~lost])
                unplaced[name] = np.union1d(unplaced[name], column[lost])
    if is_place or not count:  # live traces lie at zero too, so the dead ones belong there
        seen = {name: np.union1d(values, unplaced[name]) for name, values in seen.items()}
        words, count = [], survey.count
    if "shot" in names:
        word = next((word for word in _SHOT_WORDS if seen[word].size > 1), "fldr")
        names[names.index("shot")] = (
            "file" if word == "fldr" and seen[word].size == 1 and len(survey.files) > 1 else word
        )
    names = [survey.offset if name == "offset" else name for name in names]
    seen.setdefault("file", np.arange(1.0, len(survey.files) + 1))
    if len(names) == 1 and (partner := _PARTNERS.get(names[0])) and seen[partner].size > 1:
        names.append(partner)
    grids = [
        grid(name, seen[name], seen[name].size * (10 if name in _PARTNERS else 2), unit)
        for name, unit in ((name, _unit(survey, name)) for name in names)
    ]
    remarks = []
    for g in grids:
        advice = f"; {hint(survey.files[0])}" if g.name in _PARTNERS and _is_odd(g) else ""
        if not g.values.any():
            remarks.append(f"{g.name} is 0 on every trace, so it separates nothing{advice}")
        if not g.regular:
            remarks.append(
                f"{g.name} does not step evenly, so its axis counts gathers; "
                f"tfile= holds the values{advice}"
            )
    arrangement = _Sorter(survey, grids, key, words, count).arranged(seen)
    if count < survey.count:
        remarks.append(f"{survey.count - count} dead traces have no {key}, and are left out")
    if padded := math.prod(axis.n for axis in arrangement.axes) - count:
        remarks.append(
            f"{padded} zero traces pad the {count} recorded ones; mask= tells them apart"
        )
    return replace(arrangement, remarks=remarks)


def _is_odd(lines: Grid) -> bool:
    return not (lines.regular and lines.values.any())


def _is_keyless(block: Headers, words: Sequence[str]) -> Array:
    return np.asarray(np.all([block.column(word) == 0 for word in words], axis=0))


def _placed(blocks: Iterator[Headers], words: Sequence[str]) -> Iterator[Headers]:
    """The headers, without those of dead traces that are zero in all `words`, if any are given."""
    for block in blocks:
        if not (words and (blank := is_blank(block.stored)).any()):
            yield block
        elif (kept := ~(blank & _is_keyless(block, words))).any():
            yield block.rows(kept)


class _Sorter:
    """Builds the table of which trace goes where. An entry is an offset above a trace number."""

    def __init__(
        self, survey: Survey, grids: Sequence[Grid], key: str, words: Sequence[str], count: int
    ) -> None:
        self._survey, self._grids, self._key, self._count = survey, grids, key, count
        self._words = words
        self._axes = [g.axis for g in reversed(grids)]
        self._cells = math.prod(axis.n for axis in self._axes)

    def arranged(self, seen: dict[str, Array]) -> Arrangement:
        """A cube if no two traces share a place, else gathers, on an offset axis if one fits."""
        self._check_size(1)
        if len(self._grids) > 1 and (table := self._filled(1, self._cell)):
            return self._arrangement(table, [])
        folds = np.zeros(self._cells, np.int32)
        for block in self._headers():
            np.add.at(folds, self._cell(block), 1)
        fold = int(folds.max())
        self._check_size(fold)
        for name in _offset_columns(self._survey) if fold > 1 else ():
            offsets = grid(name, seen[name], fold, self._survey.unit)
            if offsets.regular and offsets.axis.n == fold and (found := self._on_grid(offsets)):
                return found
        folds[:] = 0
        table = self._filled(fold, lambda block: self._next_free(block, folds, fold))
        midpoints = {g.name for g in self._grids} <= {"cdp", "cdpx", "cdpy", *_PARTNERS}
        assert table is not None
        return self._arrangement(table, [Axis(fold, 1, 1, "Trace")], by_offset=midpoints)

    def _headers(self) -> Iterator[Headers]:
        return _placed(self._survey.headers(), self._words)

    def _check_size(self, fold: int) -> None:
        if self._cells * fold > max(_MOST_PADDING * self._count, 1 << 12):
            raise TsingyError(
                f"key={self._key} would spread {self._count} traces over "
                f"{self._cells * fold} places; choose another key"
            )

    def _cell(self, block: Headers) -> Array:
        places = [g.places(block.column(g.name)) for g in self._grids]
        return np.asarray(np.ravel_multi_index(places, [g.axis.n for g in self._grids]))

    def _on_grid(self, offsets: Grid) -> Arrangement | None:
        block = next(self._headers())
        cells = self._cell(block)
        leading = block.column(offsets.name)[cells == cells[0]]
        if leading.size > 1 and (np.diff(leading) < 0).all():  # keep the files' direction
            axis = replace(offsets.axis, o=float(offsets.values[-1]), d=-offsets.axis.d)
            offsets = replace(offsets, axis=axis)
        fold = offsets.axis.n
        table = self._filled(
            fold,
            lambda block: self._cell(block) * fold + offsets.places(block.column(offsets.name)),
        )
        return self._arrangement(table, [offsets.axis]) if table else None

    def _next_free(self, block: Headers, folds: Array, fold: int) -> Array:
        cells = self._cell(block)
        order = np.argsort(cells, kind="stable")
        ranks = np.empty_like(cells)
        ranks[order] = np.arange(cells.size) - np.searchsorted(cells[order], cells[order])
        slots: Array = cells * fold + folds[cells] + ranks
        np.add.at(folds, cells, 1)
        return slots

    def _filled(self, fold: int, slots: Callable[[Headers], Array]) -> Table | None:
        """The table with every trace at its slot; None if two traces want the same one."""
        table, size = Table(), self._cells * fold
        if size < self._count:
            return None
        for block in self._headers():
            offsets = block.column(self._survey.offset).astype(np.float32).view(np.int32)
            table.put(slots(block), offsets.astype(np.int64) << 32 | block.numbers + 1)
        filled = sum(
            np.count_nonzero(table.get(at, HEADER_BLOCK)) for at in range(0, size, HEADER_BLOCK)
        )
        return table if filled == self._count else None

    def _arrangement(
        self, table: Table, inner: list[Axis], *, by_offset: bool = False
    ) -> Arrangement:
        if by_offset:
            for first, entries in _sorted_by_offset(table, self._cells, inner[0].n):
                table.put(first + np.arange(entries.size), entries)
        return Arrangement(
            [*inner, *self._axes],
            lambda first, count: (table.get(first, count) & _LOW_HALF) - 1,
            self._count,
            lambda first, count: (table.get(first, count) >> 32).astype(np.int32).view(np.float32),
        )


def _sorted_by_offset(table: Table, cells: int, fold: int) -> Iterator[tuple[int, Array]]:
    """Stretches of the table with offsets rising in each gather, unless they fall in every one."""
    step = max(1, HEADER_BLOCK // fold)

    def stretches() -> Iterator[tuple[int, Array, Array]]:
        for cell in range(0, cells, step):
            entries = table.get(cell * fold, min(step, cells - cell) * fold).reshape(-1, fold)
            offsets = (entries >> 32).astype(np.int32).view(np.float32)
            yield cell * fold, entries, np.where(entries == 0, np.nan, offsets)

    if any((np.diff(offsets) > 0).any() for *_, offsets in stretches()):
        for first, entries, offsets in stretches():
            yield first, np.take_along_axis(entries, np.argsort(offsets, kind="stable"), 1).ravel()
