"""sfgaborpick"""

import contextlib
import itertools
import sys
from typing import Annotated, Any, Literal

import numpy as np

from tsingy import Axis, TsingyError, picking
from tsingy.io import format_picks, read_picks
from tsingy.program import Help, Job, program

_SECTIONS = 256  # whose picks are held at once, unless they are a cube or share their seeds


@program(
    synopsis="< sections.rsf model=survey.model > picks.rsf [dim=3] [seeds=] [confidence=] [text=]",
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
    dim: Annotated[int, Help("3 ties the sections as lines of a cube", least=2, most=3)] = 2,
    seeds: Annotated[
        str | None, Help("picks to pass through, as for sfgabortrain picks=", file="input")
    ] = None,
    fill: Annotated[bool, Help("pick even where a horizon seems absent")] = False,
    confidence: Annotated[
        str | None, Help("the chance that each pick is within 2 samples", file="output")
    ] = None,
    text: Annotated[
        str | None, Help("the picks as lines of section, trace, time and horizon", file="output")
    ] = None,
    layout: Annotated[
        Literal["table", "iesx", "charisma"],
        Help("of text=; OpendTect imports table, and Petrel the others"),
    ] = "table",
    tfile: Annotated[
        str | None, Help("trace headers from sfobspyread, for picks' X and Y", file="input")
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
            "of text picks, as in section,trace,x,y,time,-,horizon",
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
    picks follow the local slope, jump at faults, and never cross. They pass through seeds=, and
    through the training picks on any trace that had them. Dead traces give NaN, and so does a
    horizon that is absent.

    With truth=, it reports each horizon's RMSE and its accuracy at thresholds 1 to 5; threshold n
    allows an error of n - 1 samples. Picking needs none of the extras that training may.
    """
    if report and not truth:
        raise TsingyError("report= needs the true picks; give truth=")
    data = job.input()
    job.protect(model)
    trained, time = picking.Model.load(model), data.header.time_axis(required=False)
    names, own = trained.names, data.axes[0]
    units: dict[str, Any] = {"tunit": tunit, "tfile": tfile}
    dialect: dict[str, Any] = {"columns": columns, "null": null, "skip": skip, "job": job}
    true, given = (
        trained.match(*read_picks(file, data, **dialect, **units)) if file else None
        for file in (truth, seeds)
    )
    axes = [data.header.axis(2), Axis(len(names), 1, label="Horizon"), *data.axes[2:]]
    count = data.size // (own.n * axes[0].n)
    if tfile:
        job.input(tfile).close()
    if text:  # what cannot be written is refused before the work
        nothing = np.broadcast_to(np.nan, (count if layout == "iesx" else 1, len(names), axes[0].n))
        format_picks(nothing, data, names, **units, layout=layout)
    keys = {"label": own.label or "Time", "unit": own.unit, "horizons": ",".join(names)}
    output = job.output(data, axes=axes, keys=keys)
    if confidence:
        trust = job.output(data, confidence, axes=axes, keys={"label": "Confidence", "unit": ""})
    options: dict[str, Any] = {"method": method, "path": path, "subsample": subsample, "fill": fill}
    step = data.header.axis(3).n if dim == 3 else count if seeds else _SECTIONS
    with contextlib.ExitStack() as stack:
        lines, table = (stack.enter_context(job.file(p)) if p else None for p in (text, report))
        advance = stack.enter_context(job.progress(data.size))
        found: list[Any] = []

        def counted(section: Any) -> Any:
            advance(own.n * axes[0].n)
            return section

        sections = map(counted, job.sections(data, lazy=True))
        for first in range(0, count, step):
            picks = picking.pick(
                itertools.islice(sections, step), trained, dt=time.d, t0=time.o, dim=dim,
                seeds=None if given is None else given[first : first + step],
                mapper=job.each, **options,
            )  # fmt: skip
            output.write(picks.times * (own.d / time.d))
            if confidence:
                trust.write(picks.confidence)
            if truth or layout == "iesx":
                found.extend(picks.times)
            for number, times in enumerate(picks.times, first):
                if lines and layout != "iesx":
                    rows = format_picks(times, data, names, **units, first=number, layout=layout)
                    lines.write(rows.encode())
        if lines and layout == "iesx":
            lines.write(format_picks(np.array(found), data, names, **units, layout=layout).encode())
        scores = "" if true is None else picking.score(found, true, dt=time.d).table(names)
        if table:
            table.write(scores.encode())
        else:
            print(scores, end="", file=sys.stderr)
