"""sfgabortrain"""

import math
from typing import Annotated, Literal

import numpy as np

from tsingy import picking
from tsingy.io import read_picks
from tsingy.program import Help, Job, program

_STEPS = 100_000  # of the progress bar


@program(
    synopsis="< sections.rsf picks=picks.rsf model=survey.model [method=steered] [classifier=]",
    example="sfgabortrain < interpreted.rsf picks=top.txt,base.txt model=survey.model verb=y",
)
def main(
    job: Job,
    *,
    picks: Annotated[
        str, Help("the interpreted horizons, as RSF or text; a comma list of files", file="input")
    ],
    model: Annotated[str, Help("the file that receives the model", file="output")],
    method: Annotated[
        Literal["steered", "paper"], Help("paper is Xiong et al.'s, as published")
    ] = "steered",
    features: Annotated[
        Literal["amplitude", "spectrogram", "gabor"], Help("each adds to the one before")
    ] = "gabor",
    classifier: Annotated[
        Literal["mlp", "svm", "rf", "xgboost", "drsn"] | None,
        Help("svm, rf and xgboost need the extra ml, and drsn deep", unset="mlp; paper: svm"),
    ] = None,
    context: Annotated[
        bool | None, Help("add features from neighbours along the local slope", unset="y; paper: n")
    ] = None,
    time: Annotated[
        bool | None,
        Help("use time as a feature, and search near the training times", unset="y; paper: n"),
    ] = None,
    lda: Annotated[
        bool | None, Help("classify the features' LDA projection", unset="n; paper: y")
    ] = None,
    dims: Annotated[
        int | None,
        Help("of the projection; any beyond LDA's are principal components", unset="one a horizon"),
    ] = None,
    shrinkage: Annotated[float, Help("of LDA's within-class scatter", least=0, most=1)] = 0.1,
    examples: Annotated[
        int | None,
        Help(
            "samples to learn from, at most",
            least=500,
            most=2_000_000,
            unset="100000; paper: 12000",
        ),
    ] = None,
    seed: Annotated[int, Help("of all that is random", least=0)] = 0,
    window: Annotated[
        int, Help("length of the Hamming window", "samples", least=2, most=1024)
    ] = 32,
    template: Annotated[
        int, Help("side of the wavelets, such as 8, 16 or 32", "samples", least=1, most=1024)
    ] = 16,
    scales: Annotated[int, Help("number of scales, half an octave apart", least=1, most=16)] = 4,
    directions: Annotated[int, Help("number of directions over 180 degrees", least=1, most=64)] = 6,
    sigma: Annotated[
        float, Help("radius of a wavelet's Gaussian", "radians", least=0.1, most=100)
    ] = math.pi,
    columns: Annotated[
        str | None,
        Help(
            "of text picks, as in section,trace,x,y,time,-,horizon",
            unset="from the heading, else section,trace,time",
        ),
    ] = None,
    tfile: Annotated[
        str | None, Help("trace headers from sfobspyread, for picks' X and Y", file="input")
    ] = None,
    tunit: Annotated[
        Literal["auto", "s", "ms", "-s", "-ms"],
        Help("of times in pick files; - if they are negative downward"),
    ] = "auto",
    null: Annotated[
        float | None, Help("a time that means no pick, besides -999.25, 1e30 and the like")
    ] = None,
    skip: Annotated[
        bool, Help("pass over text picks whose section or trace the data lack")
    ] = False,
) -> None:
    """Learn horizons from interpreted sections, for sfgaborpick.

    The input has n1 time, n2 traces and n3 sections; pad narrower sections with dead traces. RSF
    picks have n1 traces, n2 horizons and n3 sections, in the units of the input's axis 1, with NaN
    where there is no pick. Text picks have a section, a trace and a time on each line, in the
    coordinates of the input's axes, with a horizon's name or in one file a horizon. Exports of
    OpendTect, Petrel, Charisma, IESX and Kingdom are read as they are. Picks may be sparse, such as
    a few inlines and crosslines of a cube.

    Time and memory follow examples=, not the survey's size. The same seed gives the same model on
    any number of threads.

    method=paper gives an exact SVM the LDA projection of all 408 Gabor responses, the spectrum and
    the amplitudes of one trace. It needs the extra ml, and picks far less well than the default.
    """
    data = job.input()
    axis = data.header.time_axis(required=False)
    times, names = read_picks(
        picks, data, columns=columns, tunit=tunit, null=null, skip=skip, tfile=tfile, job=job
    )
    job.note(f"learning {len(names)} horizons from {np.isfinite(times).sum()} picks")
    with job.file(model) as file, job.progress(_STEPS) as advance:
        trained = picking.train(
            job.sections(data), times, dt=axis.d, t0=axis.o, names=names, method=method,
            features=features, classifier=classifier, context=context, time=time, lda=lda,
            dims=dims, shrinkage=shrinkage, examples=examples, seed=seed, window=window,
            template=template, scales=scales, directions=directions, sigma=sigma,
            mapper=job.each, progress=lambda share: advance(int(share * _STEPS)),
        )  # fmt: skip
        file.write(trained.to_bytes())
    job.note(f"wrote {model}, for horizons {', '.join(names)}")
