"""sfobspyread: field files to RSF."""

from typing import Annotated

import numpy as np

from tsingy._errors import TsingyError
from tsingy.io._axis import Axis
from tsingy.io._header import describe
from tsingy.io._pending import write_whole
from tsingy.io.field._encodings import CODES
from tsingy.io.field._files import expanded
from tsingy.io.field._gaps import POLICIES, filled, live
from tsingy.io.field._open import open_recording
from tsingy.io.field._recording import Request
from tsingy.io.field._words import WIDTHS, as_table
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
    offset: Annotated[str | None, Help("each trace's full offset", file="output")] = None,
    mask: Annotated[
        str | None, Help("1 at live samples; 0 in gaps, padding and dead traces", file="output")
    ] = None,
    tfile: Annotated[
        str | None, Help("trace headers, as sfsegyread lays them out", file="output")
    ] = None,
    hfile: Annotated[str | None, Help("the textual header, as plain text", file="output")] = None,
    gaps: Annotated[
        str | None,
        Help("what missing samples become", choices=POLICIES, unset="zero with mask=, else nan"),
    ] = None,
    overlaps: Annotated[
        str,
        Help(
            "where pieces of a channel overlap and disagree: leave a gap, or take the piece that "
            "starts first or last",
            choices=["gap", "first", "last"],
        ),
    ] = "gap",
    resample: Annotated[
        float | None, Help("interpolate every trace to this rate", "Hz", least=1e-9)
    ] = None,
    d1: Annotated[
        float | None,
        Help("the true sampling interval, where a file has none or a wrong one", "s", least=1e-15),
    ] = None,
    calib: Annotated[
        bool, Help("multiply by SEG-2's descaling factor or ObsPy's calibration factor")
    ] = False,
    transp: Annotated[bool, Help("reverse the axes of .npy, for time stored first")] = False,
    salvage: Annotated[bool, Help("keep what is whole of a truncated file")] = False,
    format: Annotated[
        str | None, Help("segy, su, seg2, npy, mseed, sac or another of ObsPy's", unset=_FOUND)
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
    key=inline gives a cube. Offsets are full, so with offset= or an offset axis the header says
    half=n.

    ObsPy's formats give one trace for each channel, named by channel1=, channel2=, ... in the
    header. Mixed sampling rates need resample=. The last axis of a .npy array becomes axis 1.
    """
    paths = expanded([*([file] if file else []), *files])
    for path in paths:
        job.protect(path)
    request = Request(format, endian, encoding, key, d1, resample, overlaps, calib, transp, salvage)
    with open_recording(paths, request) as recording:
        axes, header_keys = recording.axes, recording.header_keys
        if header_keys is None and (offset or tfile or hfile):
            raise TsingyError(
                f"{paths[0]} has no trace headers; "
                "offset=, tfile= and hfile= need SEG-Y, SU or SEG-2"
            )
        keys = dict(recording.keys) | ({"half": "n"} if offset else {})
        if tfile and header_keys:
            keys |= {"head": tfile, "headid": header_keys["headid"]}
        output = job.output(None, axes=axes, keys=keys, complex_samples=recording.is_complex)
        masks = job.output(None, mask, axes=axes) if mask else None
        offsets = job.output(None, offset, axes=axes[1:], keys={"half": "n"}) if offset else None
        words = [Axis(len(WIDTHS)), *axes[1:]]
        headers = job.output(None, tfile, axes=words, keys=header_keys) if tfile else None
        if headers:
            headers.hold_integers()
        if hfile:
            job.claim(hfile)
        with job.progress(output.size) as advance:
            for block in recording.blocks:
                output.write(filled(block.samples, gaps or ("zero" if mask else "nan")))
                if masks:
                    masks.write(live(block))
                if offsets:
                    offsets.write(np.asarray(block.offsets))
                if headers:
                    headers.write(as_table(np.asarray(block.headers)))
                advance(block.samples.size)
        if hfile:
            write_whole(hfile, recording.text.encode())
        for remark in recording.remarks:
            job.warn(remark)
        job.note(f"{describe(axes)} samples")
