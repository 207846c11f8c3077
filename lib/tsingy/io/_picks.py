"""Horizon picks in files: RSF, or text with a section, a trace and a time on each line."""

import contextlib
import os
import re
import warnings
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.io._header import decode, pairs
from tsingy.io._pick_grid import Dialect, from_rsf, from_text
from tsingy.io._pick_layouts import LAYOUTS, Points
from tsingy.io._pick_survey import Grid, coordinates
from tsingy.io._reader import Reader

_TIME_UNITS = ("auto", "s", "ms", "-s", "-ms")
_Path = str | os.PathLike[str]


class _Job(Protocol):
    def input(self, path: str) -> Reader: ...
    def protect(self, path: str) -> None: ...


def _grid(like: _Path | Reader) -> Grid:
    if isinstance(like, Reader):
        return Grid.of(like)
    with contextlib.closing(Reader(os.fspath(like))) as reader:
        return Grid.of(reader)


def _read(path: str, grid: Grid, dialect: Dialect, job: _Job | None) -> tuple[Array, list[str]]:
    try:
        with open(path, "rb") as file:
            raw = file.read()
    except OSError as error:
        raise TsingyError(f"cannot read {path}: {error.strerror}; check the name") from error
    if job:
        job.protect(path)
    if path.endswith(".rsf") or {"n1", "in"} <= dict(pairs(decode(raw[: 1 << 18]))).keys():
        with contextlib.closing(job.input(path) if job else Reader(path)) as reader:
            return from_rsf(reader, grid, dialect)
    return from_text(path, raw, grid, dialect)


def read_picks(
    paths: _Path,
    like: _Path | Reader,
    *,
    columns: str | None = None,
    tunit: str = "auto",
    null: float | None = None,
    skip: bool = False,
    tfile: _Path | None = None,
    job: _Job | None = None,
) -> tuple[Array, list[str]]:
    """Read picks, and place them on a survey's traces.

    Parameters
    ----------
    paths
        An RSF or text file, or a comma list of files, whose horizons follow each other. Text may be
        a table, or an export of OpendTect, Petrel, Charisma, IESX or Kingdom.
    like
        The survey's RSF file, or a program's input. Only its header is used.
    columns
        The roles of a text file's columns, as in ``"section,trace,x,y,time,-,horizon"``.
    tunit
        The times' unit: ``"s"`` or ``"ms"``, after a ``-`` if they are negative downward.
    null
        A time that means no pick, besides -999.25, 1e30 and the like.
    skip
        Pass over picks whose section or trace the survey lacks.
    tfile
        The survey's trace headers, from ``sfobspyread``. They place picks that have only X and Y.
    job
        A program's, whose outputs then cannot replace these files.

    Returns
    -------
    times
        Of shape (sections, horizons, traces), in seconds, or as they are on an axis of depth. NaN
        is no pick.
    names
        The horizons'. One that no file names is called by its number, from 1.

    Examples
    --------
    >>> import numpy as np
    >>> import tsingy
    >>> tsingy.write("line.rsf", np.zeros((3, 100)), [tsingy.Axis(3), tsingy.Axis(100, 0, 0.004)])
    >>> tsingy.write("top.rsf", np.array([0.2, 0.21, np.nan]))
    >>> times, names = read_picks("top.rsf", "line.rsf")
    """
    check_choice("tunit", tunit, _TIME_UNITS)
    paths, grid = os.fspath(paths), _grid(like)
    dialect = Dialect(columns, tunit, null, skip, os.fspath(tfile) if tfile else None)
    if job and dialect.tfile:
        job.input(dialect.tfile).close()
    files = [paths] if os.path.exists(paths) else filter(None, paths.split(","))
    parts = [_read(path, grid, dialect, job) for path in files]
    if all(np.isnan(samples).all() for samples, _ in parts):
        raise TsingyError(f"{paths} holds no picks on these data; give section, trace and time")
    names = [name for _, own in parts for name in own]
    names = [_plain(name) or str(number) for number, name in enumerate(names, 1)]
    if len(set(names)) < len(names):
        raise TsingyError(f"{paths} names a horizon twice; put all of its picks in one file")
    samples = np.concatenate([samples for samples, _ in parts], axis=1, dtype=float)
    return grid.seconds.o + grid.seconds.d * samples, names


def _plain(name: str) -> str:
    """`name`, without what would end a cell or start a comment."""
    return re.sub(r"""[\s,;|"'#!%]+|//""", "_", name)


def format_picks(
    times: Array,
    like: _Path | Reader,
    names: Sequence[str],
    *,
    tunit: str = "auto",
    first: int = 0,
    tfile: _Path | None = None,
    layout: str = "table",
) -> str:
    """Picks as text, which `read_picks` reads back.

    Parameters
    ----------
    times, like, names
        As `read_picks` has them. `times` may be some sections only.
    tunit
        By default the survey's own in a table, and milliseconds otherwise.
    first
        The first of those sections. Section 0 brings the heading.
    tfile
        The survey's trace headers, which add X and Y.
    layout
        ``"table"`` has section, trace, time and horizon on each line, as OpendTect imports them.
        Petrel imports ``"iesx"``, which takes all sections at once, and ``"charisma"``, which holds
        one horizon.

    Examples
    --------
    >>> import numpy as np
    >>> import tsingy
    >>> tsingy.write("line.rsf", np.zeros((3, 100)), [tsingy.Axis(3), tsingy.Axis(100, 0, 0.004)])
    >>> format_picks(np.array([[0.2, np.nan, np.nan]]), "line.rsf", ["top"]).splitlines()[1]
    '0 0 0.2 top'
    """
    check_choice("tunit", tunit, _TIME_UNITS)
    check_choice("layout", layout, [*LAYOUTS])
    grid, times = _grid(like), np.asarray(times, float)
    fits = 0 <= first <= grid.section.n - np.prod(times.shape[:-2])
    if times.shape[-2:] != (len(names), grid.trace.n) or not (fits and times.size):
        raise TsingyError(
            f"the picks have shape {times.shape}, but these names and this survey have "
            f"({grid.section.n}, {len(names)}, {grid.trace.n}); give sections of that shape"
        )
    usual = (grid.unit.symbol or "s") if layout == "table" else "ms"
    axis = grid.in_unit(usual if tunit == "auto" else tunit)
    samples = (times.reshape(-1, *times.shape[-2:]) - grid.seconds.o) / grid.seconds.d
    places = coordinates(os.fspath(tfile), grid, first, len(samples)) if tfile else None
    if places is not None and not first and not places.any():
        warnings.warn(f"tfile={tfile} has no X and Y, so the picks' are zeros", stacklevel=2)
    points = Points(
        axis.o + axis.d * samples, axis.unit, [*map(_plain, names)], grid, first, places
    )
    return "".join(LAYOUTS[layout](points))
