"""The inputs: which files there are, which lie over which, and which slices are shown."""

import math
import os
import select
import stat
import sys
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy.io._axis import Axis
from tsingy.io._header import describe
from tsingy.io._paths import file_id, name_of
from tsingy.io._reader import Reader
from tsingy.program._job import Job

MAX_PANELS = 100
_SHOWN_UNASKED = 24


@dataclass(eq=False)
class Input:
    """An open file, with at least two `axes`. `base` is the file that it lies over."""

    reader: Reader
    name: str
    axes: list[Axis]
    base: "Input | None"
    is_map: bool = False

    @property
    def horizons(self) -> list[str]:
        """The names of the horizons on axis 2, in a file of picks or of values along them."""
        header = self.reader.header
        names = header.get("horizons").split(",")
        return names if names[0] and len(names) == header.axis(2).n else []

    def make_map(self) -> None:
        """Take a file of traces, horizons and lines as one slice for each horizon."""
        traces, horizons, lines = (self.reader.header.axis(number) for number in (1, 2, 3))
        if traces.n * horizons.n * lines.n != self.reader.size or 1 in (traces.n, lines.n):
            raise TsingyError(
                f"{self.reader.name} is {describe(self.reader.axes)}, but type=map needs traces x "
                "horizons x lines; draw a map that is already one slice with type=color"
            )
        self.axes, self.is_map = [traces, lines, horizons], True

    @property
    def slice_count(self) -> int:
        """How many slices axes 3 and up hold."""
        return math.prod(axis.n for axis in self.axes[2:])

    def position(self, index: int) -> str:
        """Where slice `index` lies, such as ``Inline = 1200``."""
        if self.is_map and self.horizons:
            name = self.horizons[index]
            return f"Horizon {name}" if name.isdecimal() else name
        words = []
        for number, axis in enumerate(self.axes[2:], 3):
            index, step = divmod(index, axis.n)
            if axis.n > 1:
                name = axis.label or ("Slice" if number == 3 else f"Axis {number}")
                words.append(f"{name} = {axis.o + step * axis.d:.7g} {axis.unit}".strip())
        return ", ".join(words)


def _standard_input_has_data() -> bool:
    try:
        status = os.fstat(0)
    except OSError:
        return False
    if stat.S_ISFIFO(status.st_mode):
        import fcntl
        import termios

        select.select([0], [], [])  # until the first byte, or the end of an empty pipe
        return int.from_bytes(fcntl.ioctl(0, termios.FIONREAD, bytes(4)), sys.byteorder) > 0
    return stat.S_ISREG(status.st_mode) and status.st_size > 0


def open_inputs(job: Job, words: Sequence[str]) -> list[Input]:
    """Open the files that `words` name. As in sfcat, data on standard input come first."""
    named = file_id(0) is not None and file_id(0) in map(file_id, words)
    if not words or (
        "-" not in words and (words[0] == "+" or (not named and _standard_input_has_data()))
    ):
        words = ["-", *words]
    if words.count("-") > 1:
        raise TsingyError("standard input can be read only once; save it to a file and name that")
    inputs: list[Input] = []
    for place, word in enumerate(words):
        if word == "+":
            if not inputs or place + 1 == len(words) or words[place + 1] == "+":
                raise TsingyError("+ needs a file on each side, as in section.rsf + picks.rsf")
            continue
        reader = job.input(None if word == "-" else word, allow_complex=True)
        path = (name_of(0) or "input") if word == "-" else word
        axes = list(reader.axes)
        over = place > 0 and words[place - 1] == "+"
        while len(axes) > 1 and axes[0].n == 1:  # a time slice
            del axes[0]
        if len(axes) == 1:
            axes.append(Axis(1))
        base = (inputs[-1].base or inputs[-1]) if over else None
        inputs.append(Input(reader, path.removesuffix(".rsf"), axes, base))
    paths = {source.name for source in inputs}
    if len(set(map(os.path.basename, paths))) == len(paths):  # the folders tell nothing apart
        for source in inputs:
            source.name = os.path.basename(source.name)
    return inputs


def chosen_slices(job: Job, source: Input, text: str | None) -> list[int]:
    """The slices of `source` that ``slices=`` names."""
    count = source.slice_count
    if count == 1 or (not text and count <= _SHOWN_UNASKED):
        return list(range(count))
    if not text:
        job.warn(
            f"{source.reader.name} has {count} slices; showing slice {count // 2} "
            f"({source.position(count // 2)}); choose others with slices="
        )
        return [count // 2]
    chosen: list[int] = []
    for item in text.split(","):
        try:
            if ":" in item:
                found = range(count)[slice(*(int(n) if n else None for n in item.split(":")))]
                chosen += [found[0], *found[1 : MAX_PANELS + 1]]
            else:
                chosen.append(range(count)[int(item)])
        except (ValueError, TypeError, IndexError):
            raise TsingyError(
                f"slices={item} names no slice of {source.reader.name}; "
                f"give numbers from 0 to {count - 1}, or first:stop:step"
            ) from None
    return list(dict.fromkeys(chosen))


def same_grid(one: Axis, other: Axis) -> bool:
    """Whether two axes have the same samples."""
    ends = [(axis.o, axis.o + axis.d * (axis.n - 1)) for axis in (one, other)]
    return one.n == other.n and np.allclose(ends[0], ends[1], rtol=0, atol=abs(one.d) / 2)
