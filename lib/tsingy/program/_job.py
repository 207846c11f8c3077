"""One run of a program: its inputs, its outputs and its workers."""

import contextlib
import math
import os
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Header, Value, describe
from tsingy.io._paths import FileId, binary_name, configured_datapath, file_id, name_of
from tsingy.io._pending import writing
from tsingy.io._reader import Reader
from tsingy.io._writer import Writer
from tsingy.program._loop import Block, Shape, Work, in_order

if TYPE_CHECKING:
    from tsingy.program._cluster import Cluster

Source = Callable[[Shape], Array]
_QUIET_SECONDS = 1.0


class Job:
    """What a main works through. Outputs are published together, and only if main returns."""

    def __init__(
        self,
        program: str,
        say: Callable[[str], None],
        *,
        threads: int,
        verbose: bool | None,
        binary: str | None,
        datapath: str | None,
        scheduler: str = "threads",
    ) -> None:
        self._program = program
        self._say = say
        self._threads = threads or _cores()
        self._scheduler = scheduler
        self._cluster: Cluster | None = None
        self._verbose = verbose
        self._binary = binary
        self._datapath = datapath
        self._readers: list[Reader] = []
        self._writers: list[Writer] = []
        self._protected: set[FileId | None] = set()
        self._claimed: set[str] = set()

    def warn(self, message: str) -> None:
        """Tell the user of something that does not stop the run."""
        self._say(f"warning: {message}")

    def note(self, message: str) -> None:
        """Tell a user who asked with ``verb=y``."""
        if self._verbose:
            self._say(message)

    def input(self, path: str | None = None, *, allow_complex: bool = False) -> Reader:
        """Open an RSF file, by default standard input. Open every input before any output."""
        reader = Reader(path)
        self._readers.append(reader)
        self._protected |= reader.files - {None}
        if reader.dtype.kind == "c" and not allow_complex:
            raise TsingyError(f"{reader.name} is complex; take its real part first, with sfreal")
        if reader.surplus:
            self.warn(f"{reader.name} has {reader.surplus} more bytes than its header describes")
        return reader

    def protect(self, path: str) -> None:
        """Keep outputs from replacing an input that is not RSF."""
        self._protected |= {file_id(path)} - {None}

    def matching(self, key: str, path: str, data: Reader, *, per_trace: bool = False) -> Source:
        """A side input with the shape of `data`, or, if `per_trace`, with one value a trace."""
        side = self.input(path)
        if _lengths(side.axes) == _lengths(data.axes):
            return blocks_of(side)
        if per_trace and _lengths(side.axes) == _lengths(data.axes[1:]):
            return lambda shape: blocks_of(side)((*shape[:2], 1))
        raise TsingyError(
            f"{key}={path} is {describe(side.axes)} but the input is {describe(data.axes)}; "
            f"give one of the same shape{', or one value a trace' if per_trace else ''}"
        )

    def offsets(self, path: str, data: Reader) -> Source:
        """For blocks of whole gathers, one value a trace, from one gather's values or all's."""
        side, traces = self.input(path), data.header.axis(2).n
        if _lengths(side.axes) == _lengths(data.axes[1:]):
            return lambda shape: side.read(shape[0] * traces).reshape(shape[:2]).astype(float)
        if _lengths(side.axes) != [traces]:
            raise TsingyError(
                f"offset={path} is {describe(side.axes)} but the input is {describe(data.axes)}; "
                f"give the {traces} offsets of one gather, or those of every gather"
            )
        shared = side.read(traces).astype(float)
        return lambda shape: shared[None].repeat(shape[0], axis=0)

    def output(
        self,
        like: Reader | None,
        path: str | None = None,
        *,
        axes: Sequence[Axis] = (),
        keys: Mapping[str, Value] | None = None,
        complex_samples: bool = False,
    ) -> Writer:
        """Start an RSF file, by default standard output, with the history and axes of `like`."""
        if path is None and os.isatty(1):
            raise TsingyError("standard output is a terminal; send it to a file with > or a pipe")
        header = path or name_of(1)
        if header:
            self.claim(header)
        writer = Writer(
            path,
            self._choose_binary(header, main=path is None),
            axes or (like.axes if like else ()),
            parent=like.header if like else Header(),
            program=self._program,
            keys=keys or {},
            complex_samples=complex_samples,
        )
        self._writers.append(writer)
        return writer

    def claim(self, path: str) -> None:
        """Reserve `path` for one output, unless it is an input or another output."""
        if file_id(path) in self._protected:
            raise TsingyError(f"{path} is both read and written; give the output another name")
        if os.path.realpath(path) in self._claimed and not _is_device(path):
            raise TsingyError(f"two outputs go to {path}; give each its own name")
        self._claimed.add(os.path.realpath(path))

    def _choose_binary(self, header: str | None, *, main: bool) -> str | None:
        if self._binary == "stdout":
            return None
        if self._binary and main:
            binary = self._binary
        elif header is None or _is_device(header):
            return None
        else:
            with writing(header):
                datapath = self._datapath or configured_datapath() or "./"
                binary = binary_name(header, datapath, self._protected)
        self.claim(binary)
        return binary

    def stream(
        self,
        work: Work,
        shapes: Iterable[Shape],
        inputs: Mapping[str, Source],
        outputs: Mapping[str, Writer],
    ) -> Counter[str]:
        """Run ``work(**blocks)`` over the inputs, block by block, into the outputs.

        Returns the sums of the workers' counts.
        """
        direct: dict[str, Writer] = {}
        sources: Mapping[str, Callable[[Shape], object]] = inputs
        if self._scheduler != "threads":  # its workers read and write what is in files themselves
            direct = {name: writer for name, writer in outputs.items() if writer.is_shared}
            sources = {name: getattr(read, "extent", read) for name, read in inputs.items()}
        tasks = ({name: read(shape) for name, read in sources.items()} for shape in shapes)
        counts: Counter[str] = Counter()
        first = next(iter(outputs.values()))
        with self.progress(first.size) as advance:
            done = 0
            for block in self._run(work, tasks, direct):
                for name, writer in outputs.items():
                    if name not in direct:
                        writer.write(block.arrays[name])
                counts.update(block.counts)
                advance(first.written - done)
                done = first.written
        return counts

    def results(self, work: Work, tasks: Iterable[Mapping[str, object]]) -> Iterator[Block]:
        """``work(**task)`` for every task, computed by the workers and returned in order."""
        return self._run(work, tasks, {})

    def _run(
        self, work: Work, tasks: Iterable[Mapping[str, object]], direct: Mapping[str, Writer]
    ) -> Iterator[Block]:
        if self._scheduler != "threads":
            from tsingy.program._cluster import Cluster

            self._cluster = self._cluster or Cluster(self._scheduler, self._threads, self.warn)
            yield from self._cluster.results(work, tasks, direct)
            return
        executor = ThreadPoolExecutor(self._threads)
        try:
            yield from in_order(work, tasks, executor, depth=2 * self._threads + 1)
        finally:
            executor.shutdown(wait=False, cancel_futures=True)

    @contextlib.contextmanager
    def progress(self, total: int) -> Iterator[Callable[[int], None]]:
        """Gives a function to call with each number of samples done; long jobs show a bar."""
        wanted = os.isatty(2) if self._verbose is None else self._verbose
        shown_from = time.monotonic() + _QUIET_SECONDS
        bar, done = None, 0

        def advance(samples: int) -> None:
            nonlocal bar, done
            done += samples
            if bar is not None:
                bar.update(samples)
            elif wanted and done < total and time.monotonic() > shown_from:
                from tqdm import tqdm

                bar = tqdm(
                    desc=self._program, total=total, initial=done, file=sys.stderr,
                    unit=" samples", unit_scale=True, leave=False,
                )  # fmt: skip

        try:
            yield advance
        finally:
            if bar is not None:
                bar.close()

    def commit(self) -> None:
        """Publish the outputs. The first goes last: whoever waits for it then finds the others."""
        for writer in reversed(self._writers):
            writer.commit()

    def close(self) -> None:
        """Release the inputs, and remove every output that was not published."""
        if self._cluster:
            self._cluster.close()
        for writer in self._writers:
            writer.discard()
        for reader in self._readers:
            reader.close()


@dataclass
class _Blocks:
    reader: Reader

    def __call__(self, shape: Shape) -> Array:
        return self.reader.read_floats(math.prod(shape)).reshape(shape)

    def extent(self, shape: Shape) -> object:
        """Where the next block lies, or, if it is in no file, the block itself."""
        return self.reader.extent(shape) or self(shape)


def blocks_of(reader: Reader) -> Source:
    """The source that gives `reader`'s next block, as float32."""
    return _Blocks(reader)


def _lengths(axes: Sequence[Axis]) -> list[int]:
    return [axis.n for axis in axes if axis.n > 1]


def _is_device(path: str) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
