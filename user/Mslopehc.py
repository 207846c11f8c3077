"""sfslopehc"""

import contextlib
import math
from functools import partial
from typing import Annotated

from tsingy._types import Array
from tsingy.dsp._missing import missing_count, missing_message
from tsingy.dsp._samples import real_samples
from tsingy.io._axis import Axis
from tsingy.io._writer import Writer
from tsingy.program._job import Job, Source, blocks_of
from tsingy.program._loop import Block, Shape, panel_blocks
from tsingy.program._parameters import Help
from tsingy.program._program import program
from tsingy.slope._estimate import METHODS, Estimator
from tsingy.slope._functions import estimate, radii_of
from tsingy.slope._tiles import Tile, is_whole, tiles

_FIELDS = ("slope", "coh")


def _panels(data: Array, mask: Array | None = None, *, estimator: Estimator) -> Block:
    samples = real_samples(data, mask)
    return Block(
        dict(zip(_FIELDS, estimate(samples, estimator), strict=False)), missing_count(samples)
    )


def _tile(samples: Array, tile: Tile, *, estimator: Estimator) -> Block:
    return Block({"fields": tile.weighted(estimator(samples))})


def _in_tiles(
    job: Job, estimator: Estimator, shape: Shape, inputs: dict[str, Source], outputs: list[Writer]
) -> int:
    """Work through volumes of `shape` by way of scratch files; count the missing samples."""
    from tsingy.program._spool import Spool

    missing, pieces = 0, list(tiles(shape, estimator.radii, estimator.dim))

    def source(block: Shape) -> Array:
        nonlocal missing
        samples = real_samples(*(read(block) for read in inputs.values()))
        missing += missing_count(samples)["missing"]
        return samples

    directions, work = estimator.dim - 1, partial(_tile, estimator=estimator)
    with job.progress(outputs[0].size // directions) as advance:
        for _ in range(outputs[0].size // directions // math.prod(shape)):
            with contextlib.ExitStack() as files:
                count = 1 + len(outputs) * directions
                volume, *sums = (files.enter_context(Spool(shape)) for _ in range(count))
                volume.fill(source)
                tasks = ({"samples": volume.take(tile.region), "tile": tile} for tile in pieces)
                for tile, block in zip(pieces, job.results(work, tasks), strict=True):
                    fields = block.arrays["fields"]
                    for total, field in zip(
                        sums, fields.reshape(-1, *fields.shape[2:]), strict=True
                    ):
                        total.add(tile.region, field)
                    advance(math.prod(shape) // len(pieces))
                for number, total in enumerate(sums):
                    for traces in total.blocks():
                        outputs[number // directions].write(traces)
    return missing


@program(
    synopsis="< panels.rsf > slope.rsf [rect1=10] [rect2=10] [method=tls] [dim=2]",
    example="sfslopehc < cmp.rsf rect1=10 rect2=10 coh=coh.rsf > dip.rsf",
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
    dim: Annotated[int, Help("2 for panels, 3 for volumes", least=2, most=3)] = 2,
    mask: Annotated[
        str | None, Help("zero at missing samples; one value a sample or a trace", file="input")
    ] = None,
    coh: Annotated[str | None, Help("the correlation C, from 0 to 1", file="output")] = None,
    order: Annotated[int, Help("pwd's filter: 1 has 3 points, 2 has 5", least=1, most=2)] = 2,
    niter: Annotated[int, Help("pwd's Gauss-Newton steps", least=1)] = 5,
) -> None:
    """Local slopes of seismic events, without the bias that noise causes.

    Slopes are in samples per trace, positive where time grows with trace, as sfdip's are.
    method=tls takes total least squares on the Riesz pair of the low frequencies, and refines that
    along its own slopes, so it holds beyond spatial aliasing. The other methods are those of Liu
    et al. (2024): fourier and hilbert (eq. 6), hc (eq. 13), and plane-wave destruction, pwd.

    dim=3 writes the slopes along axis 2 and along axis 3 on a new axis 4. Volumes and large panels
    go in overlapping tiles, through scratch files in TMPDIR. Missing samples, dead traces and
    mutes do not count, and the slope there is filled in from around them.
    """
    estimator = Estimator(radii_of(rect1, rect2, rect3, dim), method, dim, order, niter, bool(coh))
    data = job.input()
    estimator.check(tuple(axis.n for axis in reversed(data.axes)))
    inputs = {"data": blocks_of(data)}
    if mask:
        inputs["mask"] = job.matching("mask", mask, data, per_trace=True)
    axes = data.axes if dim == 2 else (*data.axes[:3], Axis(2, 2, 1, "Along axis"), *data.axes[3:])
    keys = {"label": "Slope", "unit": "samples/trace", "cyclic": "n"}
    outputs = [job.output(data, axes=axes, keys=keys)]
    if coh:
        outputs.append(job.output(data, coh, axes=axes, keys=keys | {"label": "C", "unit": ""}))
    shape = axes[2].n if dim == 3 else 1, axes[1].n, axes[0].n
    if dim == 2 and is_whole(shape):
        work, named = (
            partial(_panels, estimator=estimator),
            dict(zip(_FIELDS, outputs, strict=False)),
        )
        missing = job.stream(work, panel_blocks(axes), inputs, named)["missing"]
    else:
        missing = _in_tiles(job, estimator, shape, inputs, outputs)
    if missing:
        job.warn(missing_message(missing))
