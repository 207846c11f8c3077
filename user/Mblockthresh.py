"""sfblockthresh"""

from functools import partial
from typing import Annotated

import numpy as np

from tsingy._types import Array
from tsingy.denoise._functions import noise_window
from tsingy.denoise._hybrid import SHORTEST, Stages, denoise
from tsingy.dsp._missing import missing_count, missing_message
from tsingy.dsp._samples import real_samples
from tsingy.program._job import Job, blocks_of
from tsingy.program._loop import Block, trace_blocks
from tsingy.program._parameters import Help
from tsingy.program._program import program


def _work(data: Array, mask: Array | None = None, *, stages: Stages, window: slice | None) -> Block:
    samples = real_samples(data, mask)
    signal = denoise(samples, stages, window)
    arrays = {"signal": signal, "noise": np.where(np.isnan(samples), 0, samples - signal)}
    return Block(arrays, missing_count(samples))


@program(
    synopsis="< traces.rsf > denoised.rsf [tnoise0= tnoise1=] [noise=noise.rsf]",
    example="sfblockthresh < quake.rsf tnoise1=4 noise=removed.rsf > denoised.rsf",
)
def main(
    job: Job,
    *,
    tnoise0: Annotated[
        float | None, Help("start of a window of pure noise", "s", unset="the first sample")
    ] = None,
    tnoise1: Annotated[
        float | None, Help("end of that window", "s", unset="the last sample, given tnoise0=")
    ] = None,
    kurtosis: Annotated[bool, Help("zero the scales that hold only Gaussian noise")] = True,
    block: Annotated[bool, Help("shrink blocks, with SURE's size and threshold")] = True,
    wiener: Annotated[bool, Help("turn that estimate into a Wiener gain")] = True,
    sparse: Annotated[
        bool, Help("refine the Wiener step where events share a wavelet; n is the published method")
    ] = True,
    mask: Annotated[
        str | None, Help("zero at missing samples; one value a sample or a trace", file="input")
    ] = None,
    noise: Annotated[str | None, Help("what was removed", file="output")] = None,
) -> None:
    """Remove Gaussian noise by hybrid block thresholding of the wavelet transform.

    This is Mousavi and Langston's denoiser, for earthquake records and reflection traces. Each
    trace is treated alone. With no noise window, it removes the white floor, and removes coloured
    noise only from records whose events stand clear of a quiet lead-in; so dense reflections are
    spared. With a window, all that has the window's spectrum counts as noise.

    Spikes pass for signal: remove them first, with sfrobhilbert attr=signal. NaN, infinite and
    masked samples are bridged. Dead traces and mutes stay zero.
    """
    data = job.input()
    inputs = {"data": blocks_of(data)}
    if mask:
        inputs["mask"] = job.matching("mask", mask, data, per_trace=True)
    window = None
    if (tnoise0, tnoise1) != (None, None):
        time = data.header.time_axis(required=True)
        window = noise_window(tnoise0, tnoise1, time.n, time.d, time.o)
    if data.axes[0].n < SHORTEST:
        job.warn(f"traces of under {SHORTEST} samples show no noise level, and pass unchanged")
    outputs = {"signal": job.output(data)}
    if noise:
        outputs["noise"] = job.output(data, noise)
    work = partial(_work, stages=Stages(kurtosis, block, wiener, sparse), window=window)
    counts = job.stream(work, trace_blocks(data.axes), inputs, outputs)
    if counts["missing"]:
        job.warn(missing_message(counts["missing"]))
