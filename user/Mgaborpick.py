"""sfgaborpick"""

import contextlib
import sys
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._missing import missing_message
from tsingy.dsp._samples import real_samples
from tsingy.io._axis import Axis
from tsingy.io._picks import Dialect, Grid, text_heading, text_lines
from tsingy.picking._applying import PATHS, pick_section
from tsingy.picking._scoring import as_table, summarise, tally
from tsingy.program._gabor import (
    Columns,
    Null,
    Skip,
    TimeUnit,
    model_for,
    picks_for,
    plain_output,
    sections_of,
)
from tsingy.program._job import Job
from tsingy.program._loop import Block
from tsingy.program._parameters import Help
from tsingy.program._program import program


def _work(section: Array, **options: Any) -> Block:
    samples = real_samples(section)
    picks, confidence = pick_section(samples, **options)
    missing = np.isnan(samples[np.isfinite(picks[0])]).sum()
    return Block({"picks": picks, "confidence": confidence}, {"missing": int(missing)})


def _matched(truth: Array, names: list[str], wanted: Sequence[str]) -> Array:
    """The true picks in the model's order: by name where the names are the model's."""
    if set(names) <= set(wanted):
        result = np.full((len(truth), len(wanted), truth.shape[2]), np.nan, truth.dtype)
        result[:, [wanted.index(name) for name in names]] = truth
        return result
    if len(names) != len(wanted) or not any(map(str.isdecimal, [*names, *wanted])):
        raise TsingyError(
            f"truth= has the horizons {', '.join(names)}, but the model {', '.join(wanted)}; "
            "give the same ones"
        )
    return truth


@program(
    synopsis="< sections.rsf model=survey.model > picks.rsf [confidence=] [text=] [truth=]",
    example="sfgaborpick < survey.rsf model=survey.model confidence=conf.rsf text=picks.txt"
    " > picks.rsf",
)
def main(
    job: Job,
    *,
    model: Annotated[str, Help("the file that sfgabortrain wrote", file="input")],
    path: Annotated[
        str, Help("trace picks each trace by itself, as Xiong et al. do", choices=PATHS)
    ] = "continuous",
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
    columns: Columns = None,
    tunit: TimeUnit = "auto",
    null: Null = None,
    skip: Skip = False,
) -> None:
    """Pick horizons with a model from sfgabortrain.

    The input has n1 time, sampled as the training data were, n2 traces and n3 sections. The output
    has n1 traces, n2 horizons and n3 sections, in the units of the input's axis 1. Picks are
    continuous, follow the local slope, jump at faults, and never cross. Dead traces give NaN.

    With truth=, it reports each horizon's RMSE and its accuracy at thresholds 1 to 5; threshold n
    allows an error of n - 1 samples. Picking needs none of the extras that training may.
    """
    if report and not truth:
        raise TsingyError("report= needs the true picks; give truth=")
    data = job.input()
    grid, trained = Grid.of(data.header), model_for(job, model, data)
    names, time = trained.names, grid.time
    if truth:
        true = _matched(*picks_for(job, truth, grid, Dialect(columns, tunit, null, skip)), names)
    axes = [grid.trace, Axis(len(names), 1, label="Horizon"), *data.axes[2:]]
    keys = {"label": time.label or "Time", "unit": time.unit, "horizons": ",".join(names)}
    output = job.output(data, axes=axes, keys=keys)
    if confidence:
        trust = job.output(data, confidence, axes=axes, keys={"label": "Confidence", "unit": ""})
    unit = tunit if tunit != "auto" else "s" if time.d == grid.seconds.d else "ms"
    work = partial(_work, model=trained, path=path, subsample=subsample)
    sums, missing = np.zeros(1), 0
    with contextlib.ExitStack() as stack:
        lines, table = (
            stack.enter_context(plain_output(job, p)) if p else None for p in (text, report)
        )
        if lines:
            lines.write(text_heading(grid, unit).encode())
        with job.progress(data.size) as advance:
            tasks = ({"section": section} for section in sections_of(data))
            for number, block in enumerate(job.results(work, tasks)):
                picks = block.arrays["picks"]
                output.write(time.o + time.d * picks)
                if confidence:
                    trust.write(block.arrays["confidence"])
                if lines:
                    lines.write(text_lines(picks, number, names, grid, unit).encode())
                if truth:
                    sums = sums + tally(picks, true[number])
                missing += block.counts["missing"]
                advance(data.size // grid.section.n)
        if table:
            table.write(as_table(summarise(sums), names).encode())
        elif truth:
            print(as_table(summarise(sums), names), end="", file=sys.stderr)
    if missing:
        job.warn(missing_message(missing))
