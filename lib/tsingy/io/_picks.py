"""Horizon picks in files: RSF, or text with a section, a trace and a time on each line."""

import contextlib
import os
import re
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.io._header import decode, pairs
from tsingy.io._pick_grid import Dialect, Grid, from_rsf, from_text, in_unit
from tsingy.io._reader import Reader

_TIME_UNITS = ("auto", "s", "ms", "-s", "-ms")
_Path = str | os.PathLike[str]


class _Job(Protocol):
    def input(self, path: str) -> Reader: ...
    def protect(self, path: str) -> None: ...


def _grid(like: _Path | Reader) -> Grid:
    if isinstance(like, Reader):
        return Grid.of(like.header)
    with contextlib.closing(Reader(os.fspath(like))) as reader:
        return Grid.of(reader.header)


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
    job: _Job | None = None,
) -> tuple[Array, list[str]]:
    """Read picks, and place them on a survey's traces.

    Parameters
    ----------
    paths
        An RSF or text file, or a comma list of files, whose horizons follow each other.
    like
        The survey's RSF file, or a program's input. Only its header is used.
    columns
        The roles of a text file's columns, as in ``"section,trace,-,-,time,horizon"``.
    tunit
        The times' unit: ``"s"`` or ``"ms"``, after a ``-`` if they are negative downward.
    null
        A time that means no pick, besides -999.25, 1e30 and the like.
    skip
        Pass over picks whose section or trace the survey lacks.
    job
        A program's, whose outputs then cannot replace these files.

    Returns
    -------
    times
        Of shape (sections, horizons, traces), in seconds, or as they are on an axis of depth. NaN
        is no pick.
    names
        The horizons'. One that no file names is called by its number, from 1.
    """
    check_choice("tunit", tunit, _TIME_UNITS)
    paths, grid, dialect = os.fspath(paths), _grid(like), Dialect(columns, tunit, null, skip)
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
    times: Array, like: _Path | Reader, names: Sequence[str], *, tunit: str = "auto", first: int = 0
) -> str:
    """Picks as lines of section, trace, time and horizon, which `read_picks` reads back.

    `times` are laid out as it gives them, from section `first` on; section 0 brings the heading.
    `tunit` is by default the survey's own.
    """
    check_choice("tunit", tunit, _TIME_UNITS)
    grid, times = _grid(like), np.asarray(times, float)
    fits = 0 <= first <= grid.section.n - np.prod(times.shape[:-2])
    if times.shape[-2:] != (len(names), grid.trace.n) or not fits:
        raise TsingyError(
            f"the picks have shape {times.shape}, but these names and this survey have "
            f"({grid.section.n}, {len(names)}, {grid.trace.n}); give sections of that shape"
        )
    unit = tunit if tunit != "auto" else "s" if grid.time.d == grid.seconds.d else "ms"
    axis, traces, names = in_unit(grid, unit), grid.trace.values, [*map(_plain, names)]
    samples = (times.reshape(-1, *times.shape[-2:]) - grid.seconds.o) / grid.seconds.d
    shown, sections = axis.o + axis.d * samples, grid.section.values[first:]
    heading = "" if first else f"# section trace time({axis.unit}) horizon\n"
    return heading + "".join(
        f"{sections[line]:.12g} {traces[x]:.12g} {shown[line, k, x]:.7g} {names[k]}\n"
        for line, k, x in zip(*np.nonzero(~np.isnan(shown)), strict=True)
    )
