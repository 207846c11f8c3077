"""One run of a program: its inputs, its outputs and its workers."""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

from tsingy._errors import TsingyError
from tsingy._notices import Notices, gathering
from tsingy.dsp._method import tiling_of
from tsingy.dsp._stagger import GRIDS
from tsingy.io._axis import Axis
from tsingy.io._header import Header, Value
from tsingy.io._paths import FileId, binary_name, configured_datapath, file_id, name_of
from tsingy.io._pending import PendingFile, pending_copies, wait_for, writing
from tsingy.io._reader import Reader
from tsingy.io._slope_grid import grid_of
from tsingy.io._writer import Writer
from tsingy.program._blocks import blocks, unit_of
from tsingy.program._loop import Block
from tsingy.program._mapping import DATA, RESIDUAL, Key, call, in_blocks
from tsingy.program._progress import progress_bar
from tsingy.program._slopes import Slopes, Stacked, restacking, unstacked
from tsingy.program._sources import Offsets, Source, matching
from tsingy.program._spool import Patch, Volume
from tsingy.program._tiling import in_tiles
from tsingy.program._workers import Workers

_Result = TypeVar("_Result")
_Wanted = Writer | str | None  # so that ``path and job.output(data, path)`` will do


class Rehearsed(BaseException):
    """Ends a dry run, once the header of standard output is written."""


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
        dry: bool = False,
    ) -> None:
        self._program = program
        self._say = say
        self._dry = dry
        self._workers = Workers(threads, scheduler, self.warn)
        self.threads = threads  # of nthreads=, for a function that a main calls itself
        self._notices = Notices()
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
        if path and self._readers:
            self._await(path)
        reader = Reader(path)
        self._readers.append(reader)
        self._protected |= reader.files - {None}
        if reader.dtype.kind == "c" and not allow_complex:
            raise TsingyError(f"{reader.name} is complex; take its real part first, with sfreal")
        if reader.surplus:
            self.warn(f"{reader.name} has {reader.surplus} more bytes than its header describes")
        return reader

    def _await(self, path: str) -> None:
        """Let an earlier program of the same pipe finish `path`, so that no older file is read."""
        older = file_id(path)
        if os.path.realpath(path) in self._claimed or not (copies := pending_copies(path)):
            return
        for reader in self._readers:
            reader.drain()
        for hidden in copies:
            wait_for(hidden)
        if file_id(path) == older:
            raise TsingyError(f"the program that was writing {path} did not finish; run it alone")

    def protect(self, path: str) -> None:
        """Keep outputs from replacing an input that is not RSF."""
        self._protected |= {file_id(path)} - {None}

    def side(
        self, key: str, path: str | None, data: Reader, *, per_trace: bool = False
    ) -> Source | None:
        """The file of ``key=path``, as an option of `map`; None if there is no `path`.

        It has the shape of `data`, or, if `per_trace`, may hold one value a trace.
        """
        return matching(key, self.input(path), data, per_trace=per_trace) if path else None

    def offsets(self, path: str | None, data: Reader) -> Source | None:
        """As `side`, for ``offset=``: one value a trace, from those of one gather or of all."""
        return Offsets(self.input(path), data) if path else None

    def slopes(self, path: str | None, data: Reader, dim: int = 2) -> Source | None:
        """As `side`, for ``dip=``: slopes centred on the traces, whichever grid the file is on.

        With ``dim=3`` the file has the slopes along axes 2 and 3 on its axis 4, and a block has
        them on an axis before the lines. With ``dim=2``, the first of such a pair is taken.
        """
        if not path:
            return None
        reader = self.input(path)
        paired = reader.size == 2 * data.size and reader.header.axis(4).n == 2
        if paired:
            reader.axes = (*reader.axes[:3], *reader.axes[4:])
        elif dim == 3 or reader.header.get("along") == "lines":
            wanted = "both slopes on axis 4, as from dim=3" if dim == 3 else "those along axis 2"
            raise TsingyError(f"dip={path} does not hold the slopes needed; give {wanted}")
        matching("dip", reader, data, per_trace=False)
        if not (grid := grid_of(reader.header)):
            grid = "trace"
            self.warn(
                f"dip={path} does not say where its slopes lie, so they are taken as centred on "
                "the traces; add grid=trace to its header, or grid=between if they are as sfdip's"
            )
        elif grid not in GRIDS:
            raise TsingyError(f"grid={grid} in {path} is unknown; make it trace or between")
        first = Slopes(reader, data, 2, paired=paired, grid=grid)
        if dim == 2:
            return first
        if file_id(path) is None:
            raise TsingyError(f"dip={path} is a pipe, which dim=3 cannot read twice; give a file")
        return Stacked([first, Slopes(self.input(path), data, 3, paired=True, grid=grid)])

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
        if self._dry and path is None:
            writer.commit_header()
            raise Rehearsed
        return writer

    @contextlib.contextmanager
    def file(self, path: str) -> Iterator[PendingFile]:
        """An output that is not RSF, to ``write`` bytes to. It appears only if all goes well."""
        self.claim(path)
        pending = PendingFile(path)
        try:
            yield pending
            if not self._dry:
                pending.commit()
        finally:
            pending.discard()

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

    def map(
        self,
        function: Callable[..., Any],
        data: Reader,
        to: Writer | Mapping[str, _Wanted] | Sequence[_Wanted] | None = None,
        /,
        *,
        by: str = "traces",
        residual: _Wanted = None,
        **options: Any,
    ) -> None:
        """Have the workers run ``function(block, **options)`` over `data`, and write its results.

        Parameters
        ----------
        function
            Takes float32 of shape (panels, traces, samples), with an axis of lines before the
            traces for volumes.
        to
            An output for the function's one result; or outputs by name, for a mapping or a named
            tuple; or by position. One that is None is passed over. The default is standard output,
            with the axes of `data`.
        by
            What a block never cuts through: "traces"; "neighbours", groups of up to 256 traces of a
            panel; "panels", axes 1 and 2; "gathers", axis 1 and the next that is longer than 1; or
            "volumes", axes 1 to 3.
        residual
            An output for the input minus the first of `to`. It is zero at missing samples.
        options
            Those from `side` and `offsets` arrive as the part that belongs to the block.
        """
        to = self.output(data) if to is None else to
        wanted: Iterable[tuple[Key, _Wanted]] = (
            to.items()
            if isinstance(to, Mapping)
            else enumerate([to] if isinstance(to, Writer) else to)
        )
        wanted = [*wanted, (RESIDUAL, residual)]
        outputs = {key: writer for key, writer in wanted if isinstance(writer, Writer)}
        sides = {key: value for key, value in options.items() if isinstance(value, Source)}
        fixed = {key: value for key, value in options.items() if key not in sides}
        inputs = {DATA: Source(data)} | unstacked(sides)
        dtypes = {key: writer.dtype for key, writer in outputs.items()}
        work = partial(call, restacking(partial(function, **fixed), sides), dtypes)
        unit = unit_of(data.axes, by)
        tiler, volume = tiling_of(function), (1, *unit)[-3:]
        cuts = by not in ("traces", "neighbours")
        tiles = tiler(volume, **fixed).tiles(volume) if tiler and cuts else []
        if len(tiles) > 1:
            steps = in_tiles(self._workers, work, unit, tiles, inputs, outputs, self._notices)
        else:
            shapes = blocks(data.axes, by, max(w.size for w in outputs.values()) / data.size)
            steps = in_blocks(self._workers, work, shapes, inputs, outputs, self._notices)
        with self.progress(data.size) as advance:
            for samples in steps:
                advance(samples)

    def each(
        self, function: Callable[..., _Result], items: Iterable[Any], /, **options: Any
    ) -> Iterator[_Result]:
        """``function(item, **options)`` for every item, from the workers and in order."""
        work = partial(_on_item, partial(function, **options))
        tasks: Iterable[dict[str, Any]] = ({"item": item} for item in items)
        if isinstance(items, list):  # the workers can then count them
            tasks = list(tasks)
        for block in self._workers.results(work, tasks, {}):
            self._notices.add(block.notices)
            yield block.value

    def sections(self, data: Reader, *, lazy: bool = False) -> Iterator[Any]:
        """Each panel of `data` in turn, as float32 of shape (traces, samples).

        With `lazy`, a panel for a cluster may be unread: ``numpy.asarray`` reads it on the worker.
        """
        source = Source(data)
        for shape in blocks(data.axes, "panels"):
            if extent := lazy and self._workers.remote and source.in_file(shape):
                whole = slice(0, shape[1]), slice(0, shape[2])
                yield from (Patch(extent.part(number), whole) for number in range(shape[0]))
            else:
                yield from source.read(shape)

    def volume(self, data: Reader) -> Volume:
        """All of `data`, left on disk: ``volume[first:stop]`` reads those panels, in any order."""
        return Volume(data)

    @contextlib.contextmanager
    def progress(self, total: int) -> Iterator[Callable[[int], None]]:
        """Gives a function to call with each number of samples done; long jobs show a bar."""
        wanted = os.isatty(2) if self._verbose is None else self._verbose
        with progress_bar(self._program, total, wanted=wanted) as advance:
            yield advance

    def publish(self, output: Writer) -> None:
        """Give a finished output its name now, for a later program of the same pipe to find."""
        if not self._dry:
            output.commit()
            self._writers.remove(output)

    def commit(self) -> None:
        """Publish the outputs. The first goes last: whoever waits for it then finds the others."""
        for line in self._notices.lines():
            self.warn(line)
        for line in self._notices.lines(verbose=True):
            self.note(line)
        for writer in reversed(self._writers):
            writer.commit()

    def close(self) -> None:
        """Release the inputs, and remove every output that was not published."""
        self._workers.close()
        for writer in self._writers:
            writer.discard()
        for reader in self._readers:
            reader.close()


def _on_item(function: Callable[..., Any], /, item: Any) -> Block:
    with gathering() as notices:
        value = function(item)
    return Block({}, notices=list(notices), value=value)


def _is_device(path: str) -> bool:
    return os.path.exists(path) and not os.path.isfile(path)
