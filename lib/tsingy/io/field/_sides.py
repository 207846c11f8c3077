"""The side files of a recording, and the keys that tie them to its data."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Value
from tsingy.io._marks import ROLE
from tsingy.io.field._dialects import stow
from tsingy.io.field._gaps import live
from tsingy.io.field._recording import Block, Recording
from tsingy.io.field._words import WIDTHS, as_table


class SideFile(NamedTuple):
    """An output beside the data. `values` gives its part of a block."""

    path: str
    axes: Sequence[Axis]
    keys: dict[str, Value]
    values: Callable[[Block], Array]
    integers: bool = False


def data_keys(recording: Recording, offset: str | None, tfile: str | None) -> dict[str, Value]:
    """The keys of the data's header, if these side files are written with them."""
    keys: dict[str, Value] = {**recording.keys, **recording.marks}
    return keys | ({"half": "n"} if offset else {}) | ({"head": tfile} if tfile else {})


def side_files(
    recording: Recording,
    *,
    mask: str | None,
    tmask: str | None,
    offset: str | None,
    tfile: str | None,
) -> list[SideFile]:
    """Those that have a name."""
    across, marks = list(recording.axes[1:]) or [Axis(1)], recording.marks
    flags: dict[str, Value] = {**marks, ROLE: "mask"}
    lengths: dict[str, Value] = {**marks, "half": "n", "label": "Offset", "unit": recording.unit}
    words: dict[str, Value] = {**marks, **(recording.header_keys or {})}
    files = [
        SideFile(mask or "", recording.axes, flags, live),
        SideFile(tmask or "", across, flags, lambda b: np.asarray(live(b).any(axis=1)), True),
        SideFile(offset or "", across, lengths, lambda block: np.asarray(block.offsets)),
        SideFile(tfile or "", [Axis(len(WIDTHS)), *across], words, _rows, integers=True),
    ]
    return [file for file in files if file.path]


def _rows(block: Block) -> Array:
    table, own = as_table(np.asarray(block.headers)), np.asarray(block.own)
    if own.size:
        stow(table, own)
    return table
