"""Shot files end to end, on one time axis."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io.field._recording import Block
from tsingy.io.field._resample import MAX_SPAN, NOTABLE_SHIFT, placed
from tsingy.io.field._shot_file import ShotFile
from tsingy.io.field._words import distances, padding, true_values

HEADER_BLOCK = 8192
_MOST_STRETCH = 100  # of the time axis, over the longest trace
_LENGTH_UNITS = (0, 1)  # of counit; the others are angles


@dataclass(frozen=True)
class Headers:
    """Consecutive headers of the survey's `file`th file; `first` counts through the survey."""

    first: int
    file: int
    words: Array

    def column(self, name: str) -> Array:
        """A header word, or ``file``, or ``distance``, the offset that the coordinates give."""
        if name == "file":
            return np.full(len(self.words), self.file + 1.0)
        return _column(self.words, name)


def _column(words: Array, name: str) -> Array:
    return distances(words) if name == "distance" else true_values(words, name)


class Survey:
    """The traces of `files`, numbered through them all.

    The time axis runs from the earliest sample of any trace to the latest. Call `scan` to the end
    before anything else.

    Attributes
    ----------
    uniform
        Whether every trace already lies on the whole of `time`.
    offset
        The column that best gives offsets.
    finer_offsets
        Whether coordinates agree with the header's offsets to within their rounding.
    """

    def __init__(self, files: Sequence[ShotFile], rate: float | None) -> None:
        self.files, self._rate = files, rate
        self._edges = np.cumsum([0, *(file.count for file in files)])
        self.count = int(self._edges[-1])
        self.remarks = [remark for file in files for remark in file.remarks]
        self.unit = files[0].unit
        for file in files:
            if file.unit and self.unit and file.unit != self.unit:
                raise TsingyError(
                    f"{files[0].name} is in {self.unit} but {file.name} in {file.unit}; "
                    "read them apart"
                )
        self.time, self.uniform = Axis(1), True
        self.offset, self.finer_offsets = "offset", True

    def headers(self) -> Iterator[Headers]:
        """Every trace header, in blocks."""
        for number, file in enumerate(self.files):
            for first in range(0, file.count, HEADER_BLOCK):
                words = file.headers(first, min(HEADER_BLOCK, file.count - first))
                yield Headers(int(self._edges[number]) + first, number, words)

    def scan(self) -> Iterator[Headers]:
        """`headers`, settling the time axis and the offsets on the way."""
        spans: dict[tuple[float, float], tuple[int, int, str]] = {}
        stated = located = angular = False
        for block in self.headers():
            words, file = block.words, self.files[block.file]
            indices = block.first - self._edges[block.file] + np.arange(len(words))
            for (start, interval, length), rows in _alike(file, indices, words):
                where = f"trace {indices[rows][0] + 1} of {file.name}"
                least, most, where = spans.get((start, interval), (length, length, where))
                spans[start, interval] = min(least, length), max(most, length), where
            stated |= bool(words["offset"].any())
            located |= bool(words["gx"].any() or words["gy"].any())
            angular |= not np.isin(words["counit"], _LENGTH_UNITS).all()
            if self.finer_offsets:
                self.finer_offsets = bool((np.abs(distances(words) - words["offset"]) < 1).all())
            yield block
        if all(file.true_coordinates for file in self.files) or (
            located and not (stated or angular)
        ):
            self.offset = "distance"
        self._settle_time(spans)

    def _settle_time(self, spans: dict[tuple[float, float], tuple[int, int, str]]) -> None:
        """`spans` holds, by start and interval, the least and most samples and an example."""
        examples = {interval: where for (_, interval), (*_, where) in reversed(spans.items())}
        if len(examples) > 1 and not self._rate:
            rates = ", ".join(
                f"{where} at {1 / d:.10g} Hz" for d, where in list(examples.items())[-2:]
            )
            raise TsingyError(f"sampling rates are mixed: {rates}; give resample=, in Hz, or d1=")
        step = 1 / self._rate if self._rate else next(iter(examples))
        origin = min(start for start, _ in spans)
        last = max(start - origin + d * (most - 1) for (start, d), (_, most, _) in spans.items())
        if last > _MOST_STRETCH * max(d * most for (_, d), (_, most, _) in spans.items()):
            (early, first), (late, second) = ((k[0], spans[k][2]) for k in (min(spans), max(spans)))
            raise TsingyError(
                f"{first} starts at {early:g} s but {second} at {late:g} s, too far apart for one "
                "time axis; correct their delays"
            )
        length = math.floor(last / step + (1e-6 if self._rate else 0.5)) + 1
        if length > MAX_SPAN:
            raise TsingyError(
                f"the traces span {length} samples, over the limit of 2^28; check resample="
            )
        self.time = Axis(length, origin, step, "Time", "s")
        least, most, _ = next(iter(spans.values()))
        self.uniform = len(spans) == 1 and least == most and step in examples
        starts = np.array([start for start, _ in spans])
        if np.ptp(starts) > 0 or (
            len(examples) == 1
            and min(s[0] for s in spans.values()) < max(s[1] for s in spans.values())
        ):
            self.remarks.append(
                f"traces differ in start or length: axis 1 spans them all, {origin:g} to "
                f"{origin + last:g} s, and what a trace does not cover is a gap"
            )
        places = (starts - origin) / step
        if not self._rate and (shift := np.abs(places - np.rint(places)).max()) > NOTABLE_SHIFT:
            self.remarks.append(
                f"traces were moved by up to {shift:.2f} samples onto one time axis; "
                f"resample={1 / step:.10g} interpolates them instead"
            )

    def block(self, indices: Array) -> Block:
        """The traces at `indices`, where -1 asks for padding."""
        owners = np.searchsorted(self._edges, indices, "right") - 1
        if owners.min() == owners.max() >= 0:
            headers, samples = self._traces(int(owners[0]), indices)
        else:
            headers = padding(len(indices))
            samples = np.zeros((len(indices), self.time.n), np.float32)
            for owner in set(owners.tolist()) - {-1}:
                rows = owners == owner
                headers[rows], samples[rows] = self._traces(owner, indices[rows])
        return Block(samples, headers, _column(headers, self.offset))

    def _traces(self, owner: int, indices: Array) -> tuple[Array, Array]:
        file, indices = self.files[owner], indices - self._edges[owner]
        headers, samples = file.traces(indices)
        if self.uniform:
            return headers, samples
        aligned = np.full((len(indices), self.time.n), np.nan, np.float32)
        for (start, interval, length), rows in _alike(file, indices, headers):
            first, values = placed(
                samples[rows, :length], start, interval, self.time, interpolate=bool(self._rate)
            )
            aligned[rows, first : first + values.shape[1]] = values
        return headers, aligned


def _alike(
    file: ShotFile, indices: Array, headers: Array
) -> Iterator[tuple[tuple[float, float, int], Array]]:
    """Each start, interval and length among some traces, and which of them have it."""
    timing = np.column_stack(file.timing(indices, headers))
    kinds = timing[:1] if (timing == timing[0]).all() else np.unique(timing, axis=0)
    for kind in kinds:
        start, interval, length = kind.tolist()
        yield (start, interval, int(length)), (timing == kind).all(axis=1)
