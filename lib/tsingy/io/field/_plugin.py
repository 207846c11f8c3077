"""RSF as one of ObsPy's waveform formats; pyproject.toml registers these functions."""

import contextlib
import os
import warnings
from typing import IO, Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy.io._arrays import write
from tsingy.io._header import SEPARATOR, Header, decode
from tsingy.io._reader import MAX_HEADER_BYTES, Reader

File = str | os.PathLike[str] | IO[bytes]
_CHUNK = 4096


def is_rsf(file: File) -> bool:
    """Whether `file` is an RSF header."""
    with contextlib.ExitStack() as stack:
        try:
            if isinstance(file, str | os.PathLike):
                file = stack.enter_context(open(file, "rb"))
            stack.callback(file.seek, file.tell())
            raw = file.read(_CHUNK)
            if "\0" in decode(raw.partition(SEPARATOR)[0]):
                return False
            header = Header(decode((raw + file.read(MAX_HEADER_BYTES)).partition(SEPARATOR)[0]))
        except (OSError, TypeError, AttributeError):
            return False
    return bool(header.get("n1") and (header.get("in") or SEPARATOR in raw))


def read_rsf(file: File, headonly: bool = False, **_: object) -> Any:
    """The traces of an RSF file, split where they are NaN."""
    from tsingy.io.field._outgoing import Outgoing
    from tsingy.io.field._streams import as_stream

    # For an open file this raises TypeError, on which ObsPy comes back with a copy on disk.
    with contextlib.closing(Reader(os.fspath(file))) as reader:  # type: ignore[arg-type]
        stream = as_stream(Outgoing(reader, warnings.warn))
    for trace in stream if headonly else ():
        length = trace.stats.npts
        trace.data = trace.data[:0].copy()
        trace.stats.npts = length
    return stream


def write_rsf(stream: Any, file: File, packed: bool = False, **_: object) -> None:
    """Write `stream` as sfobspyread would: a row for each channel, with NaN in the gaps."""
    import tempfile

    from tsingy.io.field._channels import aligned
    from tsingy.io.field._recording import Request

    if any(trace.data.dtype.kind == "c" for trace in stream):
        raise TsingyError("the stream is complex; write its samples with tsingy.write")
    recording = aligned(stream, "the stream", Request())
    for remark in recording.remarks:
        warnings.warn(remark, stacklevel=3)
    rows = np.concatenate([block.samples for block in recording.blocks])
    if isinstance(file, str | os.PathLike):
        write(file, rows, recording.axes[::-1], keys=recording.keys, packed=packed)
        return
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "packed.rsf")
        write(path, rows, recording.axes[::-1], keys=recording.keys, packed=True)
        with open(path, "rb") as copy:
            file.write(copy.read())
