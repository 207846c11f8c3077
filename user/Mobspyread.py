"""sfobspyread: field files to RSF."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._header import describe
from tsingy.io._writer import Writer
from tsingy.io.field._domain import DOMAINS
from tsingy.io.field._encodings import CODES
from tsingy.io.field._files import expanded
from tsingy.io.field._gaps import OVERLAPS, POLICIES, filled
from tsingy.io.field._open import open_recording
from tsingy.io.field._recording import Block, Recording, Request
from tsingy.io.field._shots import LAST_LINE_BYTE
from tsingy.io.field._sides import data_keys, side_files
from tsingy.io.field._summary import of_recording
from tsingy.io.field._text import as_hfile
from tsingy.program._job import Job
from tsingy.program._parameters import Help
from tsingy.program._program import program

_FOUND = "detected"


@program(
    synopsis="file=line.sgy [more files] > out.rsf",
    example="sfobspyread file=line.sgy key=cdp offset=offset.rsf mask=mask.rsf > gathers.rsf",
    processing=False,
    takes_files=True,
)
def main(
    job: Job,
    *files: str,
    file: Annotated[
        str | None, Help("the field file; or a pattern, or a list with commas", file="input")
    ] = None,
    key: Annotated[
        str | None,
        Help(
            "what groups traces: cdp, shot, inline, crossline, file or any trace header word; "
            "several with commas, the slowest first"
        ),
    ] = None,
    ilbyte: Annotated[
        int | None,
        Help("the inline number's first byte", least=1, most=LAST_LINE_BYTE, unset="189"),
    ] = None,
    xlbyte: Annotated[
        int | None,
        Help("the crossline number's first byte", least=1, most=LAST_LINE_BYTE, unset="193"),
    ] = None,
    summary: Annotated[
        bool, Help("convert nothing, but list the axes and header words on standard error")
    ] = False,
    offset: Annotated[str | None, Help("each trace's full offset", file="output")] = None,
    mask: Annotated[
        str | None, Help("1 at live samples; 0 in gaps, padding and dead traces", file="output")
    ] = None,
    tmask: Annotated[
        str | None, Help("an integer a trace, 1 if it is live, for sfnmo mask=", file="output")
    ] = None,
    tfile: Annotated[
        str | None, Help("trace headers, as sfsegyread lays them out", file="output")
    ] = None,
    hfile: Annotated[
        str | None, Help("the textual header, as lines that sfsegywrite takes too", file="output")
    ] = None,
    gaps: Annotated[
        str | None,
        Help("what missing samples become", choices=POLICIES, unset="zero with mask=, else nan"),
    ] = None,
    overlaps: Annotated[
        str,
        Help(
            "where pieces of a channel overlap and disagree: leave a gap, or take the piece that "
            "starts first or last",
            choices=OVERLAPS,
        ),
    ] = "gap",
    resample: Annotated[
        float | None, Help("interpolate every trace to this rate", "Hz", least=1e-9)
    ] = None,
    d1: Annotated[
        float | None,
        Help("the true sampling interval, where a file has none or a wrong one", "s", least=1e-15),
    ] = None,
    domain: Annotated[
        str | None,
        Help("what axis 1 of SEG-Y or SU measures", choices=list(DOMAINS), unset=_FOUND),
    ] = None,
    calib: Annotated[
        bool, Help("apply SEG-Y's trace weights, or another format's scale or calibration factor")
    ] = False,
    transp: Annotated[bool, Help("reverse the axes of .npy, for time stored first")] = False,
    salvage: Annotated[bool, Help("keep what is whole of a truncated file")] = False,
    format: Annotated[
        str | None,
        Help("segy, su, passcal, seg2, npy, mseed, sac or another of ObsPy's", unset=_FOUND),
    ] = None,
    endian: Annotated[
        str | None, Help("byte order of SEG-Y or SU", choices=["big", "little"], unset=_FOUND)
    ] = None,
    encoding: Annotated[
        str | None, Help("sample type of SEG-Y or SU", choices=list(CODES), unset=_FOUND)
    ] = None,
) -> None:
    """Convert SEG-Y, SU, SEG-2, .npy, miniSEED, SAC or another format that ObsPy reads to RSF.

    The format and byte order are told from the contents; compressed files and archives are
    unpacked. Samples become single-precision floats. Axis 1 is time in seconds from the header's
    starttime=, and spans all traces; what a trace does not cover is a gap.

    SEG-Y and SU stream at any size. For them and SEG-2, o1 is the recording delay. Without key=,
    axis 2 holds the traces in the files' order, along the first of offset, inline, crossline, CDP
    and position that steps evenly. With key=, gathers lie along axis 3, padded with zero traces;
    key=inline gives a cube, and is implied by ilbyte= with xlbyte=. Offsets are full, so with
    offset= or an offset axis the header says half=n.

    Side files are marked as belonging to the data. If the data go down a pipe, the side files are
    finished first, so that later programs of the same pipe can use them.

    ObsPy's formats give one trace for each channel, named by channel1=, channel2=, ... in the
    header. Mixed sampling rates need resample=. The last axis of a .npy array becomes axis 1.
    """
    paths = expanded([*([file] if file else []), *files])
    for path in paths:
        job.protect(path)
    request = Request(
        format, endian, encoding, key, d1, resample, overlaps, calib, transp, salvage, ilbyte,
        xlbyte, domain,
    )  # fmt: skip
    with open_recording(paths, request) as recording:
        if summary:
            print("\n".join([*of_recording(recording), *recording.remarks]))
            return
        if recording.header_keys is None and (offset or tfile or hfile):
            raise TsingyError(
                f"{paths[0]} has no trace headers; "
                "offset=, tfile= and hfile= need SEG-Y, SU or SEG-2"
            )
        keys = data_keys(recording, offset, tfile)
        output = job.output(
            None, axes=recording.axes, keys=keys, complex_samples=recording.is_complex
        )
        sides = []
        for side in side_files(recording, mask=mask, tmask=tmask, offset=offset, tfile=tfile):
            sides.append((job.output(None, side.path, axes=side.axes, keys=side.keys), side.values))
            if side.integers:
                sides[-1][0].hold_integers()
        policy, piped = gaps or ("zero" if mask else "nan"), not output.is_shared
        samples = [(output, lambda block: filled(block.samples, policy))]
        # A later program of a pipe opens the side files as soon as the data's header reaches it.
        _convert(job, recording, sides if piped else [*samples, *sides])
        if hfile:
            with job.file(hfile) as text:
                text.write(as_hfile(recording))
        if piped:
            for writer, _ in sides:
                job.publish(writer)
            _convert(job, recording, samples)
        for remark in recording.remarks:
            job.warn(remark)
        job.note(f"{describe(recording.axes)} samples")


def _convert(
    job: Job, recording: Recording, outputs: Sequence[tuple[Writer, Callable[[Block], Array]]]
) -> None:
    """Go through the recording once, and give each output its values of every block."""
    with job.progress(math.prod(axis.n for axis in recording.axes)) as advance:
        for block in recording.blocks if outputs else ():
            for writer, values in outputs:
                writer.write(values(block))
            advance(block.samples.size)
