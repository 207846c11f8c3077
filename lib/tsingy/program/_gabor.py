"""What sfgabor, sfgabortrain and sfgaborpick share: parameters, and their inputs and outputs."""

import contextlib
from collections.abc import Iterator
from typing import Annotated

from tsingy._types import Array
from tsingy.gabor._bank import LIMITS
from tsingy.io._model import read_model
from tsingy.io._pending import PendingFile
from tsingy.io._picks import TIME_UNITS, Dialect, Grid, pick_files, read_picks
from tsingy.io._reader import Reader
from tsingy.picking._model import Model, check_sampling
from tsingy.program._job import Job, blocks_of
from tsingy.program._loop import panel_blocks
from tsingy.program._parameters import Help


def _limited(name: str, text: str, unit: str = "") -> Help:
    return Help(text, unit, least=LIMITS[name][0], most=LIMITS[name][1])


Window = Annotated[int, _limited("window", "length of the Hamming window", "samples")]
Template = Annotated[
    int, _limited("template", "side of the wavelets, such as 8, 16 or 32", "samples")
]
Scales = Annotated[int, _limited("scales", "number of scales, half an octave apart")]
Directions = Annotated[int, _limited("directions", "number of directions over 180 degrees")]
Sigma = Annotated[float, Help("radius of a wavelet's Gaussian", "radians", least=0.1, most=100)]
Columns = Annotated[
    str | None,
    Help(
        "of text picks, as in section,trace,-,-,time,horizon",
        unset="from the heading, else section,trace,time",
    ),
]
TimeUnit = Annotated[
    str, Help("of times in pick files; - if they are negative downward", choices=TIME_UNITS)
]
Null = Annotated[
    float | None, Help("a time that means no pick, besides -999.25, 1e30 and the like")
]
Skip = Annotated[bool, Help("pass over text picks whose section or trace the data lack")]


def sections_of(data: Reader) -> Iterator[Array]:
    """Each section in turn, as (traces, samples)."""
    for shape in panel_blocks(data.axes):
        yield from blocks_of(data)(shape)


def model_for(job: Job, path: str, data: Reader) -> Model:
    """The model in `path`, which must be sampled like `data`."""
    job.protect(path)
    model, axis = read_model(path), data.header.time_axis(required=False)
    check_sampling(model, axis.n, axis.o, axis.d)
    return model


def picks_for(job: Job, paths: str, grid: Grid, dialect: Dialect) -> tuple[Array, list[str]]:
    """`read_picks`, with the files kept safe from the outputs."""
    for path in pick_files(paths):
        job.protect(path)
    return read_picks(paths, grid, dialect, job.input)


@contextlib.contextmanager
def plain_output(job: Job, path: str) -> Iterator[PendingFile]:
    """A file that is not RSF. It gets its name only if the block succeeds."""
    job.claim(path)
    pending = PendingFile(path)
    try:
        yield pending
        pending.commit()
    finally:
        pending.discard()
