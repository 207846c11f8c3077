"""SEG-Y, SU and SEG-2 files as one recording."""

import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tsingy.io._axis import Axis
from tsingy.io._header import Value
from tsingy.io.field._file_header import as_keys
from tsingy.io.field._gathers import Arrangement, by_key, in_file_order
from tsingy.io.field._recording import Block, Recording, Request, traces_per_block
from tsingy.io.field._shot_file import ShotFile
from tsingy.io.field._survey import Survey


def read_shots(files: Sequence[ShotFile], request: Request) -> Recording:
    """The traces of `files`. The first gives the file headers and the start time."""
    survey = Survey(files, request.resample)
    arrangement = in_file_order(survey) if request.key is None else by_key(survey, request.key)
    first = files[0]
    keys = dict(first.keys)
    if arrangement.axes[0].label == "Offset":
        keys["half"] = "n"
    header_keys: dict[str, Value] = as_keys(first.file_headers) if first.file_headers else {}
    ends = [f.headers(n, 1).tobytes() for f in (first, files[-1]) for n in (0, f.count - 1)]
    header_keys["headid"] = zlib.crc32(b"".join([first.file_headers, *ends]))
    if first.file_headers and survey.uniform and request.d1 is None:
        header_keys["segytime"] = time_stamp(survey.time)
    if math.prod(axis.n for axis in arrangement.axes) > survey.count:
        header_keys["segypadded"] = "y"
    return Recording(
        [survey.time, *arrangement.axes],
        _blocks(survey, arrangement),
        keys,
        [*survey.remarks, *arrangement.remarks],
        header_keys,
        first.text,
    )


def time_stamp(time: Axis) -> str:
    """What tells a writer that the time axis is still the one that the headers came with."""
    return f"{time.n} {time.o + 0.0:.6g} {time.d:.6g}"


def _blocks(survey: Survey, arrangement: Arrangement) -> Iterator[Block]:
    total, across = math.prod(axis.n for axis in arrangement.axes), arrangement.axes[0]
    step = traces_per_block(survey.time.n)
    for first in range(0, total, step):
        count = min(step, total - first)
        block = survey.block(arrangement.indices(first, count))
        if across.label == "Offset":
            places = np.arange(first, first + count) % across.n
            block = replace(block, offsets=across.o + across.d * places)
        yield block
