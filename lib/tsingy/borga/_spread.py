"""The receiver lines of a shot record, and where the source stands on each."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle

FEWEST_TRACES = 8  # of a line; fewer resolve no wavenumber
_OUTVOTING = 7  # traces, whose median passes over three noisy ones in a row
_NEW_LINE = np.log(20)  # a rise and a fall of loudness that only another line explains
_FAINT_LINE, _BEYOND_CHANCE = np.log(5), 20  # the least, if it is so many times the usual roughness
_EARLY = 0.05  # of the record: the time from which on loudness counts for less


class Line(NamedTuple):
    """A line's `rows` in the record, in order of position, and its possible `offsets`.

    Offsets are negative before the source. Of several possibilities, the likeliest is first.
    """

    rows: Array
    offsets: list[Array]


def receiver_lines(traces: Array, offsets: Array | None) -> list[Line]:
    """The lines of a record, without its dead traces. Unknown offsets are counted in traces."""
    rows = np.flatnonzero(np.ptp(traces, axis=1) > 0)
    if rows.size < FEWEST_TRACES:
        return []
    lines = _by_loudness(traces[rows], rows) if offsets is None else _by_offset(offsets[rows], rows)
    return [line for line in lines if line.rows.size >= FEWEST_TRACES and np.ptp(line.offsets[0])]


def _summits(values: Array, least: float) -> list[int]:
    """The maxima before and after which `values` lie lower by more than `least`."""
    summits, low, high, rising = [], 0, 0, False
    for index, value in enumerate(values):
        if rising and value < values[high] - least:
            summits.append(high)
            low, rising = index, False
        elif not rising and value > values[low] + least:
            high, rising = index, True
        low, high = (
            (index if value < values[low] else low),
            (index if value > values[high] else high),
        )
    return summits


def _by_offset(offsets: Array, rows: Array) -> Iterator[Line]:
    """A line ends where the distance from the source stops growing and falls again."""
    distances = np.abs(offsets)
    steps = np.abs(np.diff(distances))
    ends = _summits(distances, 2 * np.median(steps[steps > 0]) if steps.any() else 0)
    turns = np.count_nonzero(np.diff(np.sign(np.diff(distances))))
    if turns > len(rows) / 3:  # the traces are in no order of position
        order = np.argsort(offsets, kind="stable")
        yield Line(rows[order], [offsets[order]])
        return
    # The farthest trace ends one line or starts the next: it belongs where its step is regular.
    odd = np.abs(steps - np.median(steps))
    cuts = [0, *(end + (odd[end] >= odd[end - 1]) for end in ends), len(rows)]
    for first, stop in itertools.pairwise(cuts):
        part = distances[first:stop]
        if part.size:
            yield Line(
                rows[first:stop], [np.where(np.arange(part.size) < part.argmin(), -part, part)]
            )


def _running_median(values: Array) -> Array:
    padded = np.pad(values, _OUTVOTING // 2, "symmetric")
    return np.asarray(np.median(np.lib.stride_tricks.sliding_window_view(padded, _OUTVOTING), 1))


def _by_loudness(traces: Array, rows: Array) -> Iterator[Line]:
    """The source is nearest where a line is loudest early on.

    If that is not clear, as without ground roll or first breaks, it may be at an end or the middle.
    """
    times = np.linspace(_EARLY, 1 + _EARLY, traces.shape[1], dtype=np.float32)
    energies = np.square(traces - traces.mean(axis=1, keepdims=True)) @ times**-4
    levels = np.log(energies + 1e-12 * energies.max())
    loudness, roughness = _running_median(levels), np.median(np.abs(np.diff(levels, 2)))
    least = np.clip(_BEYOND_CHANCE * roughness, _FAINT_LINE, _NEW_LINE)
    cuts = [0, *(_end_of_line(loudness, low) for low in _summits(-loudness, least)), len(rows)]
    for first, stop in itertools.pairwise(sorted(set(cuts))):
        places = rows[first:stop].astype(float)
        level = triangle(loudness[first:stop], 3)
        summit = places[level.argmax()]
        ends = [places[0] - 1, places[-1] + 1]
        near = [end for end in ends if abs(end - summit) <= _OUTVOTING / 2 + 1]
        doubts = [*ends, places.mean()] if np.ptp(level) < _NEW_LINE else []
        sources = dict.fromkeys([*(near or [summit]), *doubts])
        yield Line(rows[first:stop], [places - source for source in sources])


def _end_of_line(loudness: Array, quietest: int) -> int:
    """The first trace of the next line: at a jump, as end-on lines make, or else the quietest."""
    first = max(quietest - _OUTVOTING, 0)
    jumps = np.abs(np.diff(loudness[first : quietest + _OUTVOTING + 1]))
    return first + int(jumps.argmax()) + 1 if jumps.max() > _NEW_LINE / 2 else quietest
