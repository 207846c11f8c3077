"""A small program for testing the frame. Run as a script, it goes through the real launcher."""

from typing import Annotated

from tsingy._notices import notice
from tsingy.program import Help, program


def summary(samples):
    return f"{samples} samples"


def scale(data, factor, gain):
    notice(summary, verbose=True, samples=data.size)
    gain = 1 if gain is None else gain.reshape(*data.shape[:-1], -1)
    return factor * gain * data, data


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
    gains = job.side("gain", gain, data, per_trace=True)
    outputs = job.output(data), copy and job.output(data, copy)
    job.map(scale, data, outputs, by="neighbours", factor=factor, gain=gains)


if __name__ == "__main__":
    main()
