"""sfslopefilter"""

from typing import Annotated, Any

from tsingy import TsingyError
from tsingy.program import Help, Job, program
from tsingy.slope import fill, smooth


@program(
    synopsis="< panels.rsf > filtered.rsf [mode=smooth] [dim=2] [dip=] [mask=] [noise=]",
    example="sfslopefilter < stack.rsf noise=removed.rsf > smooth.rsf",
)
def main(
    job: Job,
    *,
    mode: Annotated[
        str, Help("remove noise, or predict dead and masked traces", choices=("smooth", "fill"))
    ] = "smooth",
    dim: Annotated[int, Help("2 for panels, 3 for volumes", least=2, most=3)] = 2,
    dip: Annotated[
        str | None, Help("slopes to follow, from sfslopehc or sfdip", file="input", unset="found")
    ] = None,
    mask: Annotated[
        str | None, Help("zero at missing samples; one value a sample or a trace", file="input")
    ] = None,
    stripes: Annotated[bool, Help("also remove the common-mode stripes of DAS")] = False,
    noise: Annotated[str | None, Help("what smoothing took out", file="output")] = None,
) -> None:
    """Smooth along local slopes, or fill missing traces along them.

    mode=smooth removes what does not continue from trace to trace: random noise, even in the
    signal's band, and bursts and noisy traces. It finds the noise level itself, smooths as far as
    events continue, and stops at faults. Mutes and dead traces stay zero. stripes=y first removes
    what all traces record at once, and with it any event that is flat across the panel.

    mode=fill predicts traces of zeros, and masked or NaN samples, in gaps and in regular
    decimation beyond spatial aliasing. Recorded samples are not changed.

    dim=3 works along axes 2 and 3. Volumes and large panels go in overlapping tiles, through
    scratch files in TMPDIR.
    """
    if mode == "fill" and (stripes or noise):
        key = "stripes" if stripes else "noise"
        raise TsingyError(f"{key}= is for mode=smooth, since mode=fill removes nothing; drop it")
    data = job.input()
    sides: dict[str, Any] = {
        "dip": job.slopes(dip, data, dim),
        "mask": job.side("mask", mask, data, per_trace=True),
    }
    by = "panels" if dim == 2 else "volumes"
    if mode == "fill":
        job.map(fill, data, by=by, dim=dim, **sides)
    else:
        signal, removed = job.output(data), noise and job.output(data, noise)
        job.map(smooth, data, signal, by=by, residual=removed, dim=dim, stripes=stripes, **sides)
