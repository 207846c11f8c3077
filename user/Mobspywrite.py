"""sfobspywrite: RSF to field files."""

import os
import warnings
from typing import Annotated

from tsingy.io._reader import Reader
from tsingy.io.field._encodings import CODES
from tsingy.io.field._export import SHOT_FORMATS, export, format_of
from tsingy.io.field._gaps import POLICIES
from tsingy.io.field._outgoing import Outgoing, came_with
from tsingy.io.field._starts import needs_headers
from tsingy.io.field._text import read_hfile
from tsingy.program._job import Job
from tsingy.program._parameters import Help
from tsingy.program._program import program


@program(
    synopsis="< in.rsf file=line.sgy",
    example="sfobspyread file=line.sgy tfile=headers.rsf > line.rsf\n"
    "sfrobhilbert < line.rsf | sfobspywrite file=envelope.sgy tfile=headers.rsf",
    processing=False,
)
def main(
    job: Job,
    *,
    file: Annotated[str, Help("the field file to write", file="output")],
    format: Annotated[
        str | None,
        Help("segy, su, npy, mseed, sac or another that ObsPy writes", unset="from the ending"),
    ] = None,
    tfile: Annotated[
        str | None,
        Help(
            "trace headers from sfobspyread or sfsegyread",
            file="input",
            unset="the header's head=, else made from the axes",
        ),
    ] = None,
    hfile: Annotated[
        str | None, Help("SEG-Y's textual header, as plain text or from sfsegyread", file="input")
    ] = None,
    offset: Annotated[str | None, Help("each trace's offset, for its header", file="input")] = None,
    half: Annotated[
        bool | None,
        Help("the offsets are half offsets", unset="the headers' half=, else n with a warning"),
    ] = None,
    mask: Annotated[
        str | None, Help("non-zero at live samples; one value a sample or a trace", file="input")
    ] = None,
    gaps: Annotated[
        str, Help("what NaN and masked samples become; nan leaves them missing", choices=POLICIES)
    ] = "nan",
    encoding: Annotated[
        str | None,
        Help(
            "sample type; steim2 is miniSEED's",
            choices=[*CODES, "steim2"],
            unset="ieee, or ibm if tfile= came with it",
        ),
    ] = None,
    endian: Annotated[
        str | None, Help("byte order", choices=["big", "little"], unset="the format's usual one")
    ] = None,
    starttime: Annotated[
        str | None, Help("when axis 1 is zero, as 2024-03-01T12:00:00.25Z", unset="the header's")
    ] = None,
    id: Annotated[
        str | None,
        Help("NETWORK.STATION.LOCATION.CHANNEL of each trace, with commas", unset="the header's"),
    ] = None,
) -> None:
    """Convert RSF to SEG-Y, SU, .npy, miniSEED, SAC or another format that ObsPy writes.

    Values are rounded to the nearest that the format holds, and one beyond its limits is an error.
    A file appears, or replaces an older one, only when it is whole.

    SEG-Y and SU stream at any size. With the tfile= of sfobspyread, the textual, binary and trace
    headers go back as they came, and the traces that padded gathers are left out; only a changed
    time axis is written anew. Without it, axes labelled Offset, CDP, Shot, Inline or Crossline fill
    those header words. A trace with no live sample is marked dead. An axis 1 in a length is written
    as depth, and one in nanoseconds as radar data.

    A tfile=, offset= or mask= that came with other data is refused, and so is one whose traces were
    not transposed, reversed or sorted as the data's were.

    ObsPy's formats take each trace's start time and id from the header, and break a trace at its
    gaps. SAC holds one unbroken trace a file, so several go to name01.sac, name02.sac, ...
    """
    kind, data = format_of(file, format), job.input(allow_complex=True)
    headers = job.input(tfile) if tfile else None
    if not tfile and (kind in SHOT_FORMATS or (kind != "NPY" and needs_headers(data.header))):
        headers = _own_headers(job, data)
    if hfile:
        job.protect(hfile)
    remarks: list[str] = []
    with job.progress(data.size) as advance, warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: remarks.append(str(message))
        outgoing = Outgoing(
            data,
            remarks.append,
            job.input(mask) if mask else None,
            job.input(offset) if offset else None,
            headers,
            read_hfile(hfile) if hfile else None,
            encoding,
            endian,
            gaps,
            starttime,
            id,
            advance,
            half,
        )
        export(outgoing, file, kind, job.claim)
    for remark in dict.fromkeys(remarks):
        job.warn(remark)
    job.note(f"{outgoing.count} traces of {data.axes[0].n} samples")


def _own_headers(job: Job, data: Reader) -> Reader | None:
    """The trace headers that the data's head= names, if they still fit."""
    if not (path := data.header.get("head")):
        return None
    if os.path.isfile(path) and os.path.getsize(path):
        headers = job.input(path)
        if came_with(headers, data):
            return headers
    job.warn(f"head={path} is gone or no longer fits the data; the headers are made from the axes")
    return None
