"""sfslopehc"""

from typing import Annotated

from tsingy import Axis, TsingyError
from tsingy.program import Help, Job, program
from tsingy.slope import local_slope, slope_and_correlation

METHODS = ("tls", "paper", "hc", "hilbert", "fourier", "pwd")


@program(
    synopsis="< panels.rsf > slope.rsf [rect1=10] [rect2=10] [method=tls] [dim=2] [grid=trace]",
    example="sfslopehc < line.rsf grid=between > dip.rsf\n"
    "sfslopehc < cmp.rsf rect1=10 rect2=10 coh=coh.rsf > dip.rsf",
)
def main(
    job: Job,
    *,
    rect1: Annotated[int, Help("triangle radius in time", "samples", least=1)] = 10,
    rect2: Annotated[int, Help("triangle radius along axis 2", "traces", least=1)] = 10,
    rect3: Annotated[
        int | None, Help("with dim=3, radius along axis 3", "traces", least=1, unset="rect2")
    ] = None,
    method: Annotated[str, Help("the estimator", choices=METHODS)] = "tls",
    plain: Annotated[bool, Help("the paper's four methods as published, with no filling")] = False,
    dim: Annotated[int, Help("2 for panels, 3 for volumes", least=2, most=3)] = 2,
    grid: Annotated[
        str,
        Help("at each trace; or from each to the next, as sfdip", choices=("trace", "between")),
    ] = "trace",
    n4: Annotated[
        int | None,
        Help("as sfdip: on a volume, slopes along axis 2 (0), 3 (1) or both (2)", least=0, most=2),
    ] = None,
    mask: Annotated[
        str | None, Help("zero at missing samples; one value a sample or a trace", file="input")
    ] = None,
    coh: Annotated[str | None, Help("the correlation C, from 0 to 1", file="output")] = None,
    order: Annotated[int, Help("pwd's filter: 1 has 3 points, 2 has 5", least=1, most=2)] = 2,
    niter: Annotated[int, Help("pwd's Gauss-Newton steps", least=1)] = 5,
) -> None:
    """Local slopes of seismic events, without the bias that noise causes.

    Slopes are in samples per trace, positive where time grows with trace, as sfdip's are. Give
    grid=between for sfpwpaint, sfpwspray, sfpwd, sfplanemis2 and Madagascar's other plane-wave
    programs, which take slopes between traces. Tsingy's programs take either grid.

    method=tls takes total least squares on the Riesz pair of the low frequencies, and refines that
    along its own slopes, so it holds beyond spatial aliasing.

    method=paper is that of Liu et al. (2024) as published, and equals method=hc plain=y. They
    compare fourier and hilbert (eq. 6), hc (eq. 13), and plane-wave destruction, pwd. Unless
    plain=y, all four fill quiet zones, and the first three predict holes and sides by tls.

    dim=3 writes the slopes along axis 2 and along axis 3 on a new axis 4. On a volume, n4= implies
    dim=3. Large volumes and panels go in overlapping tiles, through scratch files in TMPDIR.
    Missing samples, dead traces and mutes do not count, and the slope there is filled in from
    around them.
    """
    data = job.input()
    known = job.side("mask", mask, data, per_trace=True)
    if n4 is not None and data.header.axis(3).n > 1:
        dim = 3
    elif n4 == 1:
        raise TsingyError("n4=1 is the slope along axis 3, which the input lacks; give a volume")
    along = ("traces", "lines", None)[2 if n4 is None else n4]
    axes = data.axes
    if dim == 3 and not along:
        axes = (*axes[:3], Axis(2, 2, 1, "Along axis"), *axes[3:])
    keys = {"label": "Slope", "unit": "samples/trace", "cyclic": "n", "grid": grid}
    keys |= {"along": along or ""} if along or data.header.get("along") else {}
    outputs = [
        job.output(data, axes=axes, keys=keys),
        coh and job.output(data, coh, axes=axes, keys=keys | {"label": "C", "unit": ""}),
    ]
    job.map(
        slope_and_correlation if coh else local_slope, data, outputs,
        by="panels" if dim == 2 else "volumes", mask=known, rect1=rect1, rect2=rect2, rect3=rect3,
        method=method, plain=plain, dim=dim, order=order, niter=niter, grid=grid,
        along=along if dim == 3 else None,
    )  # fmt: skip
