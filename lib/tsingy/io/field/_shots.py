"""SEG-Y, SU, PASSCAL and SEG-2 files as one recording."""

import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Value
from tsingy.io._marks import GAPS, GEOMETRY, HEADERS, NO_GAPS, OFFSETS, Checksum
from tsingy.io.field import _starts
from tsingy.io.field._domain import TIME
from tsingy.io.field._file_header import ORDERS, as_keys
from tsingy.io.field._gathers import Arrangement, by_key, in_file_order
from tsingy.io.field._recording import Block, Blocks, Recording, Request, traces_per_block
from tsingy.io.field._shot_file import ShotFile
from tsingy.io.field._summary import summary
from tsingy.io.field._survey import HEADER_BLOCK, Survey
from tsingy.io.field._words import HEADER_BYTES

LAST_LINE_BYTE = HEADER_BYTES - 3


def read_shots(files: Sequence[ShotFile], request: Request) -> Recording:
    """The traces of `files`. The first gives the file headers and the start time."""
    for name, byte in {"ilbyte": request.ilbyte, "xlbyte": request.xlbyte}.items():
        if byte is not None and not 1 <= byte <= LAST_LINE_BYTE:
            raise TsingyError(f"{name}={byte} is no place of a word; give 1 to {LAST_LINE_BYTE}")
    survey = Survey(files, request)
    key = "inline" if request.key is None and request.ilbyte and request.xlbyte else request.key
    arrangement = in_file_order(survey) if key is None else by_key(survey, key)
    return Recording(
        [survey.time, *arrangement.axes],
        Blocks(lambda: _blocks(survey, arrangement)),
        _data_keys(survey, arrangement),
        [*survey.remarks, *arrangement.remarks],
        _header_keys(survey, arrangement),
        files[0].text,
        marks=_marks(survey, arrangement),
        unit=survey.unit,
        summary=lambda: summary(survey),
    )


def time_stamp(time: Axis) -> str:
    """What tells a writer that the time axis is still the one that the headers came with."""
    return f"{time.n} {time.o + 0.0:.6g} {time.d:.6g}"


def _size(arrangement: Arrangement) -> int:
    return math.prod(axis.n for axis in arrangement.axes)


def _data_keys(survey: Survey, arrangement: Arrangement) -> dict[str, Value]:
    keys, (across, *_) = dict(survey.files[0].keys), arrangement.axes
    if across.label == "Offset":
        keys["half"] = "n"
    if arrangement.offsets is None and all(file.channel for file in survey.files):
        keys |= {f"channel{number}": file.channel for number, file in enumerate(survey.files, 1)}
    if survey.starts_differ:
        keys[_starts.KEY] = _starts.UNLISTED
        if (shifts := survey.shifts) is not None and _size(arrangement) <= _starts.MOST_TRACES:
            indices = arrangement.indices(0, _size(arrangement))
            keys[_starts.KEY] = _starts.as_key(shifts[indices] * (indices >= 0), arrangement.axes)
    return keys


def _header_keys(survey: Survey, arrangement: Arrangement) -> dict[str, Value]:
    """What a writer needs to know of the file that the trace headers came from."""
    first = survey.files[0]
    keys: dict[str, Value] = as_keys(first.file_headers) if first.file_headers else {}
    keys["segyformat"] = first.kind
    keys["segyorder"] = next(name for name, order in ORDERS.items() if order == first.order)
    if first.kind in ("SEG-Y", "SU") and survey.uniform and not first.overruled:
        keys["segytime"] = time_stamp(survey.time)
    if first.domain != TIME:
        keys["segydomain"] = first.domain.name
    if survey.calibrated:
        keys["segycalib"] = "y"
    if survey.unit:
        keys["segyunit"] = survey.unit
    if _size(arrangement) > arrangement.recorded:
        keys["segypadded"] = "y"
    keys |= {{"iline": "ilbyte", "xline": "xlbyte"}[k]: at for k, at in survey.line_bytes.items()}
    if survey.has_own:
        keys["segyown"] = "y"
    return keys


def _marks(survey: Survey, arrangement: Arrangement) -> dict[str, str]:
    """Checksums of the geometry, the offsets and the gaps, in the output's order."""
    order, offsets, size = Checksum(), Checksum(), _size(arrangement)
    sorted_offsets = arrangement.offsets
    on_axis = arrangement.axes[0].label == "Offset"
    for first in range(0, size, HEADER_BLOCK):
        count = min(HEADER_BLOCK, size - first)
        order.add(arrangement.indices(first, count).astype("<i8"))
        if on_axis:
            offsets.add_offsets(_along(arrangement.axes[0], first, count))
        elif sorted_offsets:
            offsets.add_offsets(sorted_offsets(first, count))
    files = survey.files
    ends = [f.headers(n, 1).tobytes() for f in (files[0], files[-1]) for n in (0, f.count - 1)]
    whole = survey.uniform and not survey.has_dead and size == arrangement.recorded
    marks = {
        HEADERS: str(zlib.crc32(b"".join([files[0].file_headers, *ends]))),
        GEOMETRY: f"{survey.geometry}{order}",
        GAPS: NO_GAPS if whole else f"{survey.gaps}{order}",
    }
    if survey.has_offsets:
        marks[OFFSETS] = str(
            offsets if on_axis or sorted_offsets else survey.offsets[survey.offset]
        )
    return marks


def _along(axis: Axis, first: int, count: int) -> Array:
    return axis.o + axis.d * (np.arange(first, first + count) % axis.n)


def _blocks(survey: Survey, arrangement: Arrangement) -> Iterator[Block]:
    total, across = _size(arrangement), arrangement.axes[0]
    step = traces_per_block(survey.time.n)
    for first in range(0, total, step):
        count = min(step, total - first)
        block = survey.block(arrangement.indices(first, count))
        yield (
            replace(block, offsets=_along(across, first, count))
            if across.label == "Offset"
            else block
        )
