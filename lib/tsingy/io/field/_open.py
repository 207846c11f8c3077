"""Opening field files with the readers that their contents call for."""

import contextlib
import functools
import re
import tempfile
from collections.abc import Iterator, Sequence

from tsingy._errors import TsingyError
from tsingy.io.field import _npy, _seg2
from tsingy.io.field._files import sources
from tsingy.io.field._layout import segy_layout, su_layout
from tsingy.io.field._passcal import PasscalFile, passcal_order
from tsingy.io.field._recording import Recording, Request, Source
from tsingy.io.field._segy import SegyFile
from tsingy.io.field._shot_file import ShotFile
from tsingy.io.field._shots import read_shots

_SPELLINGS = {"SGY": "SEGY", "SG2": "SEG2", "MINISEED": "MSEED"}
_SHOT_FORMATS = ("SEGY", "SU", "SEG2", "PASSCAL")


def format_name(text: str) -> str:
    """A format as ObsPy spells it."""
    name = text.upper().replace("SEG-", "SEG")
    return _SPELLINGS.get(name, name)


@contextlib.contextmanager
def open_recording(paths: Sequence[str], request: Request) -> Iterator[Recording]:
    """The recording in `paths`, whose blocks can be read until the context ends."""
    with contextlib.ExitStack() as stack:
        scratch = functools.cache(lambda: stack.enter_context(tempfile.TemporaryDirectory()))
        shots: list[ShotFile] = []
        arrays, others = [], []
        kind = format_name(request.format or "")
        for number, source in enumerate((s for p in paths for s in sources(p, scratch)), 1):
            if kind == "NPY" or (not kind and source.read(0, 6) == _npy.SIGNATURE):
                arrays.append(source)
            elif file := _shot_file(source, kind, request, number):
                shots.append(file)
            else:
                others.append(source)
        firsts = [group[0].name for group in (shots, arrays, others) if group]
        if len(firsts) > 1:
            raise TsingyError(
                f"{firsts[0]} and {firsts[1]} are different kinds of file; read them apart"
            )
        unused = (
            ["key", "endian", "encoding", "ilbyte", "xlbyte", "domain"]
            if not shots
            else ["overlaps"] * (request.overlaps != "gap")
        )
        unused += ["resample", "calib"] if arrays else ["transp"]
        unused += ["domain"] * any(not isinstance(file, SegyFile) for file in shots)
        for name in unused:
            if getattr(request, name):
                raise TsingyError(
                    f"{name}= does not apply to the format of {firsts[0]}; leave it out"
                )
        if shots:
            yield read_shots(shots, request)
        elif arrays:
            yield _npy.read_arrays(arrays, request)
        else:
            from tsingy.io.field._obspy import read_with_obspy

            yield read_with_obspy(others, kind, request)


def _shot_file(source: Source, kind: str, request: Request, number: int) -> ShotFile | None:
    if kind and kind not in _SHOT_FORMATS:
        return None
    head = source.read(0, 8)
    ending = re.search(r"\.(se?gy|su)(\.gz|\.bz2|\.xz)?$", source.name.lower())
    named = format_name(ending[1]) if ending else ""
    if kind == "SEG2" or (not kind and named != "SU" and _seg2.is_seg2(source)):
        return _seg2.Seg2File(source, request, number)
    if kind != "SU" and (order := passcal_order(source, request)):
        return PasscalFile(source, order, request)
    if kind == "PASSCAL":
        raise TsingyError(f"{source.name} has no PASSCAL header that fits its size; check format=")
    readers = {"SEGY": segy_layout, "SU": su_layout}
    if kind:
        layout = readers[kind](source, request, sure=True)
    elif re.match(rb"[0-9 \0]{6}[DRQMV][ \0*]", head) and head[:6].strip(b"\0"):  # miniSEED
        return None
    else:
        layout = segy_layout(source, request, sure=False)
        if not layout and named != "SU" and not _is_sac(source):
            layout = su_layout(source, request, sure=False)
        if not layout and named:
            layout = readers[named](source, request, sure=True)
    return SegyFile(source, layout, request) if layout else None


def _is_sac(source: Source) -> bool:
    return source.read(304, 4) in (b"\6\0\0\0", b"\0\0\0\6") and b"-12345" in source.read(440, 192)
