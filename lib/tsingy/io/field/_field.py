"""Field files as NumPy arrays."""

import os
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io.field._domain import DOMAINS
from tsingy.io.field._encodings import CODES
from tsingy.io.field._file_header import ORDERS
from tsingy.io.field._files import expanded
from tsingy.io.field._gaps import OVERLAPS, POLICIES, filled, live
from tsingy.io.field._open import open_recording
from tsingy.io.field._recording import Request
from tsingy.io.field._words import TRACE_HEADER

Path = str | os.PathLike[str]


class FieldData(NamedTuple):
    """What `read_field` returns.

    Attributes
    ----------
    data, axes
        As from `tsingy.read`: single precision, with time last.
    mask
        True at recorded samples; false in gaps, in padding and on dead traces.
    offsets
        Each trace's full, signed offset; None if the format has no trace headers.
    headers
        Each trace's header as a record with Madagascar's names, such as ``headers["cdp"]``,
        without scalars applied; or None likewise.
    keys
        What else the files say, such as ``starttime`` and ``channel1``.
    text
        SEG-Y's textual header, or SEG-2's strings.
    """

    data: Array
    axes: tuple[Axis, ...]
    mask: Array
    offsets: Array | None
    headers: Array | None
    keys: dict[str, Any]
    text: str


def read_field(
    files: Path | Sequence[Path],
    *,
    key: str | None = None,
    ilbyte: int | None = None,
    xlbyte: int | None = None,
    gaps: str = "nan",
    overlaps: str = "gap",
    resample: float | None = None,
    d1: float | None = None,
    domain: str | None = None,
    calib: bool = False,
    transp: bool = False,
    salvage: bool = False,
    format: str | None = None,
    endian: str | None = None,
    encoding: str | None = None,
) -> FieldData:
    """Read SEG-Y, SU, SEG-2, .npy, miniSEED, SAC or another field format into memory.

    `files` is a name, a pattern or a list of them. The keywords are sfobspyread's parameters, the
    result is the same, and what the program warns of becomes Python's warnings.

    Examples
    --------
    >>> import numpy as np
    >>> np.save("shot.npy", np.ones((24, 500)))
    >>> shot = read_field("shot.npy", d1=0.002)  # or ("line.sgy", key="cdp")
    >>> shot.data.shape, shot.axes[-1].dt
    ((24, 500), 0.002)
    """
    request = Request(
        format, endian, encoding, key, d1, resample, overlaps, calib, transp, salvage, ilbyte,
        xlbyte, domain,
    )  # fmt: skip
    _check(request, gaps)
    names = [files] if isinstance(files, str | os.PathLike) else files
    with open_recording(expanded([os.fspath(name) for name in names]), request) as recording:
        axes = list(recording.axes)
        while len(axes) > 1 and axes[-1].n == 1:
            axes.pop()
        shape = [axis.n for axis in reversed(axes)]
        data = np.empty(shape, np.complex64 if recording.is_complex else np.float32)
        mask, shots = np.empty(shape, bool), recording.header_keys is not None
        offsets = np.empty(shape[:-1]) if shots else None
        headers = np.empty(shape[:-1], TRACE_HEADER) if shots else None
        done = 0
        for block in recording.blocks:
            rows = slice(done, done := done + len(block.samples))
            data.reshape(-1, shape[-1])[rows] = filled(block.samples, gaps)
            mask.reshape(-1, shape[-1])[rows] = live(block)
            if offsets is not None and headers is not None:
                offsets.reshape(-1)[rows], headers.reshape(-1)[rows] = block.offsets, block.headers
    for remark in recording.remarks:
        warnings.warn(remark, stacklevel=2)
    keys = dict(recording.keys)
    return FieldData(data, tuple(axes[::-1]), mask, offsets, headers, keys, recording.text)


def _check(request: Request, gaps: str) -> None:
    choices = {"overlaps": OVERLAPS, "domain": DOMAINS, "endian": ORDERS, "encoding": CODES}
    given = [(name, getattr(request, name), known) for name, known in choices.items()]
    for name, value, known in [("gaps", gaps, POLICIES), *given]:
        if value is not None and value not in known:
            raise TsingyError(f"{name}={value!r} is unknown; choose one of {', '.join(known)}")
    for name in ("d1", "resample"):
        if (value := getattr(request, name)) is not None and not 0 < value < np.inf:
            raise TsingyError(f"{name}={value} must be positive")
