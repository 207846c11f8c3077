"""sfblockthresh"""

from typing import Annotated, Any

from tsingy.denoise import block_threshold
from tsingy.program import Help, Job, program


@program(
    synopsis="< traces.rsf > denoised.rsf [tnoise0= tnoise1=] [noise=noise.rsf]",
    example="sfblockthresh < quake.rsf tnoise1=4 noise=removed.rsf > denoised.rsf",
)
def main(
    job: Job,
    *,
    method: Annotated[
        str, Help("ours, or the published one", choices=("guarded", "paper"))
    ] = "guarded",
    tnoise0: Annotated[
        float | None, Help("start of a window of pure noise", "s", unset="the first sample")
    ] = None,
    tnoise1: Annotated[
        float | None, Help("end of that window", "s", unset="the last sample, given tnoise0=")
    ] = None,
    kurtosis: Annotated[bool, Help("zero the scales that hold only Gaussian noise")] = True,
    block: Annotated[bool, Help("shrink blocks of coefficients, as SURE chooses")] = True,
    wiener: Annotated[bool, Help("turn that estimate into a Wiener gain")] = True,
    sparse: Annotated[
        bool, Help("guarded: refine the Wiener step where events share a wavelet")
    ] = True,
    mask: Annotated[
        str | None, Help("zero at missing samples; one value a sample or a trace", file="input")
    ] = None,
    noise: Annotated[str | None, Help("what was removed", file="output")] = None,
) -> None:
    """Remove Gaussian noise by hybrid block thresholding of the wavelet transform.

    This follows Mousavi and Langston, for earthquake records and reflection traces. Each trace is
    treated alone. With no noise window, it removes the white floor, and removes coloured noise only
    from records whose events stand clear of an unlike background; so dense reflections are spared.
    With a window, all that has the window's spectrum counts as noise.

    method=paper is their method as published. It suits a few events in a quiet record, and erases
    dense reflections.

    Spikes pass for signal: remove them first, with sfrobhilbert attr=signal. NaN, infinite and
    masked samples are bridged. Dead traces and mutes stay zero.
    """
    data = job.input()
    options: dict[str, Any] = {"mask": job.side("mask", mask, data, per_trace=True)}
    if (tnoise0, tnoise1) != (None, None):
        time = data.header.time_axis(required=True)
        options |= {"dt": time.d, "t0": time.o, "noise": (tnoise0, tnoise1)}
    job.map(
        block_threshold, data, job.output(data), residual=noise and job.output(data, noise),
        method=method, kurtosis=kurtosis, block=block, wiener=wiener, sparse=sparse, **options,
    )  # fmt: skip
