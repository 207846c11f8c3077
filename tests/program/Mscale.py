"""A small program for testing the frame. Run as a script, it goes through the real launcher."""

import sys
from functools import partial
from typing import Annotated

from tsingy._launch import launch
from tsingy.program._job import blocks_of
from tsingy.program._loop import Block, trace_blocks
from tsingy.program._parameters import Help
from tsingy.program._program import program


def scale(factor, data, gain=1):
    return Block({"out": factor * gain * data, "copy": data}, {"samples": data.size})


@program(synopsis="< in.rsf > out.rsf", example="sfscale factor=2 < in.rsf > out.rsf")
def main(
    job,
    *,
    factor: Annotated[float, Help("what to multiply by", unit="volts", least=-9, most=9)] = 1.0,
    gain: Annotated[str | None, Help("further factors", file="input")] = None,
    copy: Annotated[str | None, Help("the input again", file="output")] = None,
):
    """Multiply traces.

    Every sample is multiplied.
    """
    data = job.input()
    inputs = {"data": blocks_of(data)}
    if gain:
        inputs["gain"] = job.matching("gain", gain, data, per_trace=True)
    outputs = {"out": job.output(data)}
    if copy:
        outputs["copy"] = job.output(data, copy)
    counts = job.stream(partial(scale, factor), trace_blocks(data.axes), inputs, outputs)
    job.note(f"{counts['samples']} samples")


if __name__ == "__main__":
    sys.modules["tsingy._user.Mscale"] = sys.modules[__name__]
    launch("scale")
