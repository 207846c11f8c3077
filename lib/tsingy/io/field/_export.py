"""Writing a field file in the format that its name calls for, whole or not at all."""

import contextlib
import io
import os
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from tsingy._errors import TsingyError
from tsingy.io._pending import PendingFile
from tsingy.io.field._open import format_name
from tsingy.io.field._outgoing import Outgoing
from tsingy.io.field._segy_writer import shot_bytes

Pieces = Iterable[bytes | memoryview]
SHOT_FORMATS = ("SEGY", "SU")
_ENDINGS = {"MS": "MSEED", "MSD": "MSEED", "GSE": "GSE2", "ASC": "SH_ASC", "QHD": "Q"}
_OPTIONS = {
    "SEGY": "tfile text offset encoding endian starttime",
    "SU": "tfile offset encoding endian starttime",
    "NPY": "",
}


def format_of(path: str, asked: str | None) -> str:
    """The format that was asked for, else the one that the ending of `path` stands for."""
    name = format_name(asked or os.path.splitext(path)[1][1:])
    return _ENDINGS.get(name, name)


def export(outgoing: Outgoing, path: str, kind: str, claim: Callable[[str], None]) -> None:
    """Write `path`, or the numbered files that stand for it; `claim` may refuse a name."""
    usable = _OPTIONS.get(kind, "encoding endian starttime id").split()
    if kind not in _OPTIONS and outgoing.tfile and outgoing.tfile.dtype.kind == "i":
        usable.append("tfile")  # trace headers, for their start times
    for name in ("tfile", "text", "offset", "encoding", "endian", "starttime", "id"):
        if getattr(outgoing, name) and name not in usable:
            word = "hfile" if name == "text" else name
            raise TsingyError(f"{word}= does not apply to the format of {path}; leave it out")
    if outgoing.data.dtype.kind == "c" and kind != "NPY":
        raise TsingyError(
            "the input is complex; take its real part first, with sfreal, or write .npy"
        )
    outgoing.check_sides()
    files: Mapping[str, Pieces]
    if kind in SHOT_FORMATS:
        if outgoing.encoding == "steim2":
            raise TsingyError("encoding=steim2 is miniSEED's; give ieee, ibm or an integer type")
        files = {path: shot_bytes(outgoing, su=kind == "SU")}
    elif kind == "NPY":
        files = {path: _npy_bytes(outgoing)}
    else:
        from tsingy.io.field._streams import stream_files

        files = {name: [content] for name, content in stream_files(outgoing, path, kind).items()}
    with contextlib.ExitStack() as stack:
        finished = []
        for name, pieces in files.items():
            claim(name)
            pending = PendingFile(name)
            stack.callback(pending.discard)
            for piece in pieces:
                pending.write(piece)
            pending.close()
            finished.append(pending)
        for pending in finished:
            pending.commit()


def _npy_bytes(outgoing: Outgoing) -> Iterator[bytes | memoryview]:
    data, head = outgoing.data, io.BytesIO()
    shape = tuple(axis.n for axis in reversed(data.axes))
    np.lib.format.write_array_header_1_0(
        head, {"descr": data.dtype.str, "fortran_order": False, "shape": shape}
    )
    yield head.getvalue()
    for _, samples, _ in outgoing.blocks():
        yield np.ascontiguousarray(samples, data.dtype).view(np.uint8).data
