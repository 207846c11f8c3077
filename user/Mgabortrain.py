"""sfgabortrain"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Annotated

import numpy as np

from tsingy._types import Array
from tsingy.dsp._samples import real_samples
from tsingy.gabor._bank import Bank
from tsingy.io._picks import Dialect, Grid
from tsingy.picking._classifiers import installed
from tsingy.picking._recipe import CLASSIFIERS, EXAMPLES, FEATURES, MOST_EXAMPLES, Recipe
from tsingy.picking._training import Task, learn
from tsingy.program._gabor import (
    Columns,
    Directions,
    Null,
    Scales,
    Sigma,
    Skip,
    Template,
    TimeUnit,
    Window,
    picks_for,
    plain_output,
    sections_of,
)
from tsingy.program._job import Job
from tsingy.program._loop import Block
from tsingy.program._parameters import Help
from tsingy.program._program import program

_Step = Callable[..., dict[str, Array]]


def _work(step: _Step, **task: object) -> Block:
    return Block(step(**task))


def _run(job: Job, step: _Step, tasks: Iterable[Task]) -> Iterator[Mapping[str, Array]]:
    return (block.arrays for block in job.results(partial(_work, step), tasks))


@program(
    synopsis="< sections.rsf picks=picks.rsf model=survey.model [classifier=mlp] [features=gabor]",
    example="sfgabortrain < interpreted.rsf picks=top.txt,base.txt model=survey.model verb=y",
)
def main(
    job: Job,
    *,
    picks: Annotated[
        str, Help("the interpreted horizons, as RSF or text; a comma list of files", file="input")
    ],
    model: Annotated[str, Help("the file that receives the model", file="output")],
    features: Annotated[str, Help("each adds to the one before", choices=FEATURES)] = "gabor",
    classifier: Annotated[
        str, Help("svm, rf and xgboost need the extra ml, and drsn deep", choices=CLASSIFIERS)
    ] = "mlp",
    context: Annotated[bool, Help("add features from neighbours along the local slope")] = True,
    time: Annotated[bool, Help("use time as a feature, and search near the training times")] = True,
    lda: Annotated[bool, Help("classify the features' LDA projection")] = False,
    dims: Annotated[
        int | None,
        Help("of the projection; any beyond LDA's are principal components", unset="one a horizon"),
    ] = None,
    shrinkage: Annotated[float, Help("of LDA's within-class scatter", least=0, most=1)] = 0.1,
    examples: Annotated[
        int, Help("samples to learn from, at most", least=500, most=MOST_EXAMPLES)
    ] = EXAMPLES,
    seed: Annotated[int, Help("of all that is random", least=0)] = 0,
    window: Window = 32,
    template: Template = 16,
    scales: Scales = 4,
    directions: Directions = 6,
    sigma: Sigma = math.pi,
    columns: Columns = None,
    tunit: TimeUnit = "auto",
    null: Null = None,
    skip: Skip = False,
) -> None:
    """Learn horizons from interpreted sections, for sfgaborpick.

    The input has n1 time, n2 traces and n3 sections; pad narrower sections with dead traces. RSF
    picks have n1 traces, n2 horizons and n3 sections, in the units of the input's axis 1, with NaN
    where there is no pick. Text picks have a section, a trace and a time on each line, in the
    coordinates of the input's axes, with a horizon's name or in one file a horizon. Picks may be
    sparse.

    Time and memory follow examples=, not the survey's size. The same seed gives the same model on
    any number of threads. context=n time=n leaves the features of Xiong et al. alone.
    """
    bank = Bank(window, template, scales, directions, sigma)
    recipe = Recipe(features, classifier, context, time, lda, dims, shrinkage, examples, seed, bank)
    installed(classifier)
    data = job.input()
    grid = Grid.of(data.header)
    places, names = picks_for(job, picks, grid, Dialect(columns, tunit, null, skip))
    job.note(f"learning {len(names)} horizons from {np.isfinite(places).sum()} picks")
    axis = grid.seconds.n, grid.seconds.o, grid.seconds.d
    with plain_output(job, model) as file, job.progress(examples) as advance:
        trained = learn(
            map(real_samples, sections_of(data)),
            list(places),
            names,
            axis,
            recipe,
            partial(_run, job),
            lambda share: advance(int(share * examples)),
        )
        file.write(trained.to_bytes())
    job.note(f"wrote {model}: {classifier} on {features} features, for horizons {', '.join(names)}")
