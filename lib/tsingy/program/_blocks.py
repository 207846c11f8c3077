"""The shapes of the blocks in which a file is read. None cuts through a method's unit of work."""

import math
from collections.abc import Iterator, Sequence

from tsingy._errors import TsingyError
from tsingy.dsp._checks import check_choice
from tsingy.dsp._tiles import groups, panel_length
from tsingy.io._axis import Axis

BLOCK_SAMPLES = 1 << 18
MAX_UNIT_SAMPLES = 1 << 28
UNITS = ("traces", "neighbours", "panels", "gathers", "volumes")
_PARTS, _SMALLEST_PART = 8, 1 << 14  # of a file under two blocks, so that it too has all threads
_MOST_GROWTH = 8  # a block's results may be this many times larger before the block shrinks

Shape = tuple[int, ...]


def unit_of(axes: Sequence[Axis], by: str) -> Shape:
    """The shape of what must stay together: (traces, samples), after lines for volumes."""
    check_choice("by", by, UNITS)
    samples, traces, lines, *_ = [axis.n for axis in axes] + [1, 1]
    if by in ("neighbours", "gathers"):
        traces = panel_length([axis.n for axis in reversed(axes)])
    if by == "volumes":
        return lines, traces, samples
    return 1 if by == "traces" else traces, samples


def blocks(axes: Sequence[Axis], by: str, growth: float = 1) -> Iterator[Shape]:
    """The shape of each block, for results that are `growth` times the input's size."""
    unit = unit_of(axes, by)
    size = math.prod(unit)
    count = math.prod(axis.n for axis in axes) // size
    if by == "neighbours":
        _check_size("a trace", unit[-1], growth)
        if len(list(groups(1, *unit))) > 1:
            return ((1, rows.stop - rows.start, unit[-1]) for _, rows in groups(count, *unit))
    else:
        _check_size(f"a {by.removesuffix('s')}", size, growth)
    small = count * size < 2 * BLOCK_SAMPLES
    samples = max(count * size / _PARTS, _SMALLEST_PART) if small else BLOCK_SAMPLES
    step = max(1, int(samples / size / max(1, growth / _MOST_GROWTH)))
    counts = (min(step, count - first) for first in range(0, count, step))
    return ((1, n, unit[-1]) if by == "traces" else (n, *unit) for n in counts)


def _check_size(unit: str, samples: int, growth: float) -> None:
    if samples > MAX_UNIT_SAMPLES:
        raise TsingyError(
            f"{unit} of {samples} samples is over the limit of 2^28; window the input"
        )
    if samples * growth > MAX_UNIT_SAMPLES and unit == "a trace":
        raise TsingyError(
            f"{unit} would give {samples * growth:.0f} samples, over the limit of 2^28; "
            "ask for fewer, or window the input"
        )
