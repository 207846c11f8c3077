"""Whether a side file belongs to the data that it is given with.

sfobspyread puts marks in the headers of the data and of their side files, and every program hands
a header on. A mark is a checksum of what the file says, not of the run, so the same offsets have
the same mark wherever they were read. What became of the traces afterwards shows in the axes and
in the header's history.
"""

import contextlib
import math
import re
import warnings
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Header
from tsingy.io._paths import file_id
from tsingy.io._reader import Reader

GEOMETRY, OFFSETS, GAPS, HEADERS = "geometryid", "offsetid", "maskid", "headid"
NO_GAPS = "whole"
ROLE = "side"  # is "mask" in a mask of what was recorded, and not in one made from the data
_SORTERS = ("sfheadersort", "sfsort")
_CHUNK = 1 << 18


class Checksum:
    """The mark of some arrays, which does not depend on how they were cut into pieces."""

    def __init__(self) -> None:
        self.value = 0

    def add(self, values: Array) -> None:
        """Take the next piece."""
        self.value = zlib.crc32(np.ascontiguousarray(values).view(np.uint8).data, self.value)

    def add_offsets(self, values: Array) -> None:
        """Take the next offsets, in the precision of their file."""
        self.add((values + 0.0).astype("<f4"))

    def __str__(self) -> str:
        return f"{self.value:08x}"


class Fault(NamedTuple):
    """What is wrong with a side file. One that is not `certain` may be no fault at all."""

    cause: str
    certain: bool


def check(key: str, side: Reader, data: Reader, across: Sequence[Axis]) -> None:
    """Refuse ``key=side`` if it is not for `data`, and warn if it may not be.

    `across` are the side file's axes that count traces.
    """
    if found := fault(key, side, data, across):
        if found.certain:
            raise TsingyError(f"{key}={side.name} {found.cause}")
        warnings.warn(f"{key}={side.name} {found.cause}", stacklevel=2)


def fault(key: str, side: Reader, data: Reader, across: Sequence[Axis]) -> Fault | None:
    """The gravest thing that `check` would say. Nothing is certain of files without marks."""
    marked = all(file.header.get(GEOMETRY) or file.header.get(GAPS) for file in (side, data))
    faults = [
        *_of_marks(key, side, data),
        *_of_order(side, data, across, marked=marked, words=key == "tfile"),
    ]
    found = max(faults, key=lambda one: one.certain, default=None)
    return found and found._replace(certain=found.certain and marked)


def programs(header: Header) -> list[str]:
    """The programs in a header's history, in order."""
    return re.findall(r"^\S+\t(\S+)\t.*@", header.text, re.MULTILINE)


def is_reordered(header: Header) -> bool:
    """Whether the traces may have been put in an order that their axes do not show."""
    return any(_steps(header)[name] for name in ("sort", "sfrotate", "blind reverse"))


def _steps(header: Header) -> Counter[str]:
    """How often each program stands in the history."""
    steps = Counter("sort" if name in _SORTERS else name for name in programs(header))
    reversals = re.findall(r"^\S+\tsfreverse\t.*@.*\n+((?:\t.*\n)*)", header.text, re.MULTILINE)
    steps["blind reverse"] = sum(not re.search(r"\bo\d=", keys) for keys in reversals)
    return steps


def _of_marks(key: str, side: Reader, data: Reader) -> Iterator[Fault]:
    def differs(mark: str) -> bool:
        ours, theirs = data.header.get(mark), side.header.get(mark)
        return bool(ours and theirs and ours != theirs)

    # A window of a side file keeps the mark of the whole, so it may yet fit data read on their own.
    whole = _steps(side.header)["sfwindow"] <= _steps(data.header)["sfwindow"]
    own = "give the one that came with the input"
    if key == "offset":
        if differs(OFFSETS) and not _holds_offsets(side, data):
            yield Fault(f"holds the offsets of other data; {own}", certain=True)
    elif key == "mask" and side.header.get(ROLE) == "mask":
        if differs(GAPS):
            same = side.header.get(GEOMETRY) and not differs(GEOMETRY)
            yield Fault(f"marks the gaps of other data; {own}", whole and not same)
    elif key == "dip" and differs(OFFSETS):
        yield Fault("was made from data with other offsets; estimate it from the input", whole)
    elif differs(GEOMETRY):
        advice = own if key == "tfile" else "check that it is meant for the input"
        cause = f"comes from data with another geometry or order; {advice}"
        yield Fault(cause, whole and key == "tfile")
    elif key == "tfile" and differs(HEADERS):
        yield Fault("was read from another file than the input; its headers are used", False)


def _holds_offsets(side: Reader, data: Reader) -> bool:
    """Whether the values in `side`, repeated for each gather if need be, have the data's mark."""
    if file_id(side.name) is None:
        return False
    mark, repeats = Checksum(), data.size // data.axes[0].n // side.size
    with contextlib.closing(Reader(side.name)) as again:
        for first in range(0, side.size, step := side.size if repeats > 1 else _CHUNK):
            values = again.read_floats(min(step, side.size - first))
            for _ in range(repeats):
                mark.add_offsets(values)
    return str(mark) == data.header.get(OFFSETS)


def _of_order(
    side: Reader, data: Reader, across: Sequence[Axis], *, marked: bool, words: bool
) -> Iterator[Fault]:
    ours, theirs = ([axis for axis in axes if axis.n > 1] for axes in (data.axes[1:], across))
    if not theirs:
        return
    if len(theirs) == 1 and len(ours) > 1 and theirs[0].n == ours[0].n:  # of one gather, for all
        ours, others = ours[:1], ours[1:]
    else:
        others = []
    alike = "treat the two alike"
    pairs = list(zip(ours, theirs, strict=False)) if len(ours) == len(theirs) else []
    agree = bool(pairs) and all(_same(a, b) for a, b in pairs)
    for a, b in [] if agree else pairs:
        if not _same(a, b) and any(_same(b, one) for one in (*ours, *others)):
            yield Fault(f"runs along {_name(b)} where the input, which is transposed, "
                        f"runs along {_name(a)}; {alike}", certain=True)  # fmt: skip
        elif _same(Axis(a.n, a.o + a.d * (a.n - 1), -a.d, a.label), b):
            yield Fault(f"has {_name(b)} but the input is reversed, {_name(a)}; {alike}", True)
    if not marked and programs(side.header)[:1] != programs(data.header)[:1]:
        return  # the two have no history in common
    done, undone = _steps(data.header), _steps(side.header)
    changed = {name for name in {*done, *undone} if done[name] != undone[name]}
    if "sort" in changed:
        once = abs(done["sort"] - undone["sort"]) == 1  # a second sort may undo the first
        yield Fault(f"and the input were not sorted alike, by sfheadersort; {alike}", once)
    if changed & {"sfrotate", "blind reverse"}:
        yield Fault(
            f"may be out of step with the input after sfrotate or sfreverse; {alike}", False
        )
    distinct = len({(a.o, a.d, a.label) for a in ours}) == len(ours)
    odd = (done["sftransp"] - undone["sftransp"]) % 2
    if odd and len([*ours, *others]) > 1 and not (agree and distinct):
        yield Fault(f"may be out of step with the input after sftransp; {alike}", False)
    if marked and "sfput" not in changed:
        if (
            len(across) < len(side.axes) and side.size == data.size and not words
        ):  # one value a sample
            pairs.append((data.axes[0], side.axes[0]))
        for a, b in pairs:
            if a.label == b.label and not _same(a, b):
                windowed = bool(done["sfwindow"] and undone["sfwindow"])
                yield Fault(f"has {_name(b)} but the input has {_name(a)}; {alike}", windowed)


def _same(one: Axis, other: Axis) -> bool:
    """Whether two axes agree, to the six digits that Madagascar prints."""
    slack = 1e-5 * (abs(one.o) + abs(one.d) * one.n)
    return (
        (one.n, one.label) == (other.n, other.label)
        and abs(one.o - other.o) <= slack
        and math.isclose(one.d, other.d, rel_tol=1e-5)
    )


def _name(axis: Axis) -> str:
    return f"{axis.label or 'an axis'} from {axis.o:g} by {axis.d:g}"
