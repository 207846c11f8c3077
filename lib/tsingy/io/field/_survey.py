"""Shot files end to end, on one time axis."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._marks import Checksum
from tsingy.io.field._dialects import OWN_WORDS, as_columns, word_at
from tsingy.io.field._domain import DEPTH, FREQUENCY
from tsingy.io.field._recording import Block, Request
from tsingy.io.field._resample import MAX_SPAN, NOTABLE_SHIFT, placed
from tsingy.io.field._shot_file import ShotFile
from tsingy.io.field._starts import MOST_TRACES
from tsingy.io.field._words import COORDINATES, distances, is_dead, padding, true_values

HEADER_BLOCK = 8192
_MOST_STRETCH = 100  # of the time axis, over the longest trace
_LENGTH_UNITS = (0, 1)  # of counit; the others are angles
_GEOMETRY = ("fldr", "ep", "cdp", "offset", "scalco", *COORDINATES, "iline", "xline")


@dataclass(frozen=True)
class Headers:
    """Headers of the survey's `file`th file; their `numbers` count through the survey.

    `words` are the standard ones among those `stored`. `lines` are line numbers from other bytes.
    """

    numbers: Array
    file: int
    stored: Array
    words: Array
    lines: Mapping[str, Array]

    def column(self, name: str) -> Array:
        """A header word, or ``file``, or ``distance``, the offset that the coordinates give."""
        if name == "file":
            return np.full(len(self.words), self.file + 1.0)
        return self.lines[name] if name in self.lines else _column(self.words, name)

    def rows(self, kept: Array) -> "Headers":
        """Those that are `kept`."""
        lines = {name: values[kept] for name, values in self.lines.items()}
        return Headers(self.numbers[kept], self.file, self.stored[kept], self.words[kept], lines)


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
    angular
        Whether coordinates are longitudes and latitudes.
    has_own, has_dead
        Whether any trace has words of its format's own, or is marked dead.
    geometry, gaps, offsets
        Marks of the headers, in the files' order; `offsets` has one for each column.
    """

    def __init__(self, files: Sequence[ShotFile], request: Request) -> None:
        self.files, self._rate, self.calibrated = files, request.resample, request.calib
        self._edges = np.cumsum([0, *(file.count for file in files)])
        self.count = int(self._edges[-1])
        self.remarks = list(dict.fromkeys(remark for file in files for remark in file.remarks))
        self.unit = files[0].unit
        for file in files:
            for ours, theirs in [(self.unit, file.unit), (files[0].domain.name, file.domain.name)]:
                if ours and theirs and ours != theirs:
                    raise TsingyError(
                        f"{files[0].name} is in {ours} but {file.name} in {theirs}; read them apart"
                    )
        given = {"iline": request.ilbyte, "xline": request.xlbyte}
        self.line_bytes = {name: byte for name, byte in given.items() if byte}
        self.time, self.uniform = Axis(1), True
        self.offset, self.finer_offsets, self.has_offsets = "offset", True, False
        self.angular = self.has_own = self.has_dead = self.starts_differ = False
        self.geometry, self.gaps = Checksum(), Checksum()
        self.offsets = {"offset": Checksum(), "distance": Checksum()}
        self._shifts: list[Array] = []

    def headers(self) -> Iterator[Headers]:
        """Every trace header, in blocks."""
        for number, file in enumerate(self.files):
            for first in range(0, file.count, HEADER_BLOCK):
                stored = file.headers(first, min(HEADER_BLOCK, file.count - first))
                numbers = int(self._edges[number]) + first + np.arange(len(stored))
                lines = {k: word_at(stored, at, file.order) for k, at in self.line_bytes.items()}
                yield Headers(numbers, number, stored, file.standard(stored), lines)

    def scan(self) -> Iterator[Headers]:
        """`headers`, settling the time axis, the offsets and the marks on the way."""
        spans: dict[tuple[float, float], tuple[int, int, str]] = {}
        stated = located = False
        weighted, exact = "", all(file.true_coordinates for file in self.files)
        for block in self.headers():
            words, file = block.words, self.files[block.file]
            indices = block.numbers - self._edges[block.file]
            for (start, interval, length), rows in _alike(file, indices, block.stored):
                where = f"trace {indices[rows][0] + 1} of {file.name}"
                least, most, where = spans.get((start, interval), (length, length, where))
                spans[start, interval] = min(least, length), max(most, length), where
            stated |= bool(words["offset"].any())
            located |= bool(words["gx"].any() or words["gy"].any())
            self.angular |= not np.isin(words["counit"], _LENGTH_UNITS).all()
            if self.finer_offsets or exact or not stated:
                lengths = distances(words)
                self.finer_offsets &= bool((np.abs(lengths - words["offset"]) < 1).all())
                self.offsets["distance"].add_offsets(lengths)
            if file.kind in ("SEG-Y", "SU") and words["trwf"].any():
                weighted = weighted or file.name
            self._watch(block, file)
            yield block
        if exact or (located and not (stated or self.angular)):
            self.offset = "distance"
        self.has_offsets = stated or (located and self.offset == "distance")
        if weighted and not self.calibrated:
            self.remarks.append(
                f"{weighted} has trace weights in bytes 169-170; calib=y applies them"
            )
        self._settle_time(spans)

    def _watch(self, block: Headers, file: ShotFile) -> None:
        words, dead = block.words, is_dead(block.words)
        self.has_dead |= bool(dead.any())
        self.has_own |= file.dialect is not None and bool(as_columns(file.own(block.stored)).any())
        self.offsets["offset"].add_offsets(words["offset"])
        self.geometry.add(np.column_stack([words[name] for name in _GEOMETRY]).astype("<i4"))
        self.gaps.add(np.column_stack([dead, words["delrt"], words["ns"]]).astype("<i2"))
        start, few = self.files[0].start, self.count <= MOST_TRACES
        if not np.isnat(start) and (few or not self.starts_differ):
            late = file.moments(block.stored) - start
            shifts = np.where(np.isnat(late) | dead, 0, late.astype(np.int64))
            self.starts_differ |= bool(shifts.any())
            self._shifts += [shifts] * few

    @property
    def shifts(self) -> Array | None:
        """How many microseconds after the first each trace was recorded, unless they are many."""
        return np.concatenate(self._shifts) if self._shifts else None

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
        domain = self.files[0].domain
        unit = {DEPTH: self.files[0].depth_unit, FREQUENCY: "Hz"}.get(domain, "s")
        self.time = Axis(length, origin, step, domain.label, unit)
        least, most, _ = next(iter(spans.values()))
        self.uniform = len(spans) == 1 and least == most and step in examples
        starts = np.array([start for start, _ in spans])
        if np.ptp(starts) > 0 or (
            len(examples) == 1
            and min(s[0] for s in spans.values()) < max(s[1] for s in spans.values())
        ):
            self.remarks.append(
                f"traces differ in start or length: axis 1 spans them all, {origin:g} to "
                f"{origin + last:g} {unit}, and what a trace does not cover is a gap"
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
            headers, own, samples = self._traces(int(owners[0]), indices)
        else:
            headers = padding(len(indices))
            own = np.zeros((len(indices), OWN_WORDS * self.has_own), np.int32)
            samples = np.zeros((len(indices), self.time.n), np.float32)
            for owner in set(owners.tolist()) - {-1}:
                rows = owners == owner
                headers[rows], own[rows], samples[rows] = self._traces(owner, indices[rows])
        return Block(samples, headers, _column(headers, self.offset), own)

    def _traces(self, owner: int, indices: Array) -> tuple[Array, Array, Array]:
        """The standard words, the format's own, and the samples."""
        file, indices = self.files[owner], indices - self._edges[owner]
        headers, samples = file.traces(indices)
        own = np.zeros((len(indices), OWN_WORDS * self.has_own), np.int32)
        if self.has_own and file.dialect is not None and file.kind == self.files[0].kind:
            own[:] = as_columns(file.own(headers))
        if self.uniform:
            return file.standard(headers), own, samples
        aligned = np.full((len(indices), self.time.n), np.nan, np.float32)
        for (start, interval, length), rows in _alike(file, indices, headers):
            first, values = placed(
                samples[rows, :length], start, interval, self.time, interpolate=bool(self._rate)
            )
            aligned[rows, first : first + values.shape[1]] = values
        return file.standard(headers), own, aligned


def _alike(
    file: ShotFile, indices: Array, headers: Array
) -> Iterator[tuple[tuple[float, float, int], Array]]:
    """Each start, interval and length among some traces, and which of them have it."""
    timing = np.column_stack(file.timing(indices, headers))
    kinds = timing[:1] if (timing == timing[0]).all() else np.unique(timing, axis=0)
    for kind in kinds:
        start, interval, length = kind.tolist()
        yield (start, interval, int(length)), (timing == kind).all(axis=1)
