"""sfgaborpick"""

import contextlib
import sys
from typing import Annotated, Any, Literal

from tsingy import Axis, TsingyError, picking
from tsingy.io import format_picks, read_picks
from tsingy.program import Help, Job, program


@program(
    synopsis="< sections.rsf model=survey.model > picks.rsf [confidence=] [text=] [truth=]",
    example="sfgaborpick < survey.rsf model=survey.model confidence=conf.rsf text=picks.txt"
    " > picks.rsf",
)
def main(
    job: Job,
    *,
    model: Annotated[str, Help("the file that sfgabortrain wrote", file="input")],
    method: Annotated[
        Literal["steered", "paper"] | None,
        Help("paper picks as Xiong et al. do", unset="the model's"),
    ] = None,
    path: Annotated[
        Literal["continuous", "trace"] | None,
        Help("trace picks each trace by itself", unset="continuous; paper: trace"),
    ] = None,
    subsample: Annotated[bool, Help("let picks lie between samples")] = False,
    confidence: Annotated[
        str | None, Help("each pick's confidence, from 0 to 1", file="output")
    ] = None,
    text: Annotated[
        str | None, Help("the picks as lines of section, trace, time and horizon", file="output")
    ] = None,
    truth: Annotated[
        str | None, Help("true picks to score against, as for sfgabortrain picks=", file="input")
    ] = None,
    report: Annotated[
        str | None, Help("where the scores go", file="output", unset="standard error")
    ] = None,
    columns: Annotated[
        str | None,
        Help(
            "of text picks, as in section,trace,-,-,time,horizon",
            unset="from the heading, else section,trace,time",
        ),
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
    """Pick horizons with a model from sfgabortrain.

    The input has n1 time, sampled as the training data were, n2 traces and n3 sections. The output
    has n1 traces, n2 horizons and n3 sections, in the units of the input's axis 1. Continuous
    picks follow the local slope, jump at faults, and never cross. Dead traces give NaN.

    With truth=, it reports each horizon's RMSE and its accuracy at thresholds 1 to 5; threshold n
    allows an error of n - 1 samples. Picking needs none of the extras that training may.
    """
    if report and not truth:
        raise TsingyError("report= needs the true picks; give truth=")
    data = job.input()
    job.protect(model)
    trained, time = picking.Model.load(model), data.header.time_axis(required=False)
    names, own = trained.names, data.axes[0]
    if truth:
        dialect: dict[str, Any] = {"columns": columns, "tunit": tunit, "null": null, "skip": skip}
        true = trained.match(*read_picks(truth, data, **dialect, job=job))
    axes = [data.header.axis(2), Axis(len(names), 1, label="Horizon"), *data.axes[2:]]
    keys = {"label": own.label or "Time", "unit": own.unit, "horizons": ",".join(names)}
    output = job.output(data, axes=axes, keys=keys)
    if confidence:
        trust = job.output(data, confidence, axes=axes, keys={"label": "Confidence", "unit": ""})
    options: dict[str, Any] = {"method": method, "path": path, "subsample": subsample}
    results = job.each(
        picking.pick, job.sections(data), model=trained, dt=time.d, t0=time.o, **options
    )
    with contextlib.ExitStack() as stack:
        lines, table = (stack.enter_context(job.file(p)) if p else None for p in (text, report))
        found = []
        with job.progress(data.size) as advance:
            for number, picks in enumerate(results):
                output.write(picks.times * (own.d / time.d))
                if confidence:
                    trust.write(picks.confidence)
                if lines:
                    lines.write(
                        format_picks(picks.times, data, names, tunit=tunit, first=number).encode()
                    )
                if truth:
                    found.append(picks.times)
                advance(own.n * axes[0].n)
        scores = picking.score(found, true, dt=time.d).table(names) if truth else ""
        if table:
            table.write(scores.encode())
        else:
            print(scores, end="", file=sys.stderr)
