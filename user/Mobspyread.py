"""sfobspyread: field files to RSF."""

from typing import Annotated

from tsingy.io._field import open_recording
from tsingy.program._job import Job
from tsingy.program._parameters import Help
from tsingy.program._program import program


@program(
    synopsis="file=line.sgy > out.rsf",
    example="sfobspyread file=line.sgy | sfrobhilbert attr=envelope > envelope.rsf",
    processing=False,
)
def main(job: Job, *, file: Annotated[str, Help("the field file to read", file="input")]) -> None:
    """Convert SEG-Y, miniSEED, SAC or another format that ObsPy reads to RSF.

    The format is told from the contents. Axis 1 is time in seconds, and axis 2 holds the traces in
    the file's order. Samples become single-precision floats, with no gain or calibration applied.

    SEG-Y streams, in either byte order and at any size. o1 is the recording delay. Axis 2 is the
    first of offset, inline, crossline and CDP that steps evenly through the whole file, or else
    counts traces from 1. Offsets are full, so the header then says half=n.

    Other formats are read whole, and give one trace for each channel. Time counts from the
    header's starttime=, the earliest sample of any channel, in UTC; channel1=, channel2=, ... hold
    the ids. Gaps, and overlaps that disagree, become NaN and are reported. Mixed sampling rates
    are an error. Seismic Unix and SEG-2 files are refused.
    """
    job.protect(file)
    with open_recording(file) as recording:
        output = job.output(None, axes=recording.axes, keys=recording.keys)
        for remark in recording.remarks:
            job.warn(remark)
        job.note(f"{recording.axes[1].n} traces of {recording.axes[0].n} samples")
        with job.progress(output.size) as advance:
            for block in recording.blocks:
                output.write(block)
                advance(block.size)
