"""sfslopetrack"""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np

from tsingy import Axis, TsingyError, horizon
from tsingy.io import format_picks, read_picks
from tsingy.program import Help, Input, Job, program


def _solve(item: tuple[Any, dict[str, Any]], **options: Any) -> tuple[Any, Any]:
    data, own = item
    return (horizon.track if own else horizon.layers)(data, **own, **options)


def _by_line(
    job: Job, data: Input, volume: Any, dim: int, seeds: Any, names: list[str]
) -> Iterator[tuple[Any, Any]]:
    """For each line, its horizons and their confidence; without seeds, its layers and ages."""
    time, total = data.header.time_axis(required=False), volume.shape[0]
    slow = [axis for axis in data.axes[2:] if axis.n > 1] or [data.header.axis(3)]
    step, numbers = slow[0].n if dim == 3 else 1, np.resize(slow[0].values, total)
    labels = {"names": names, "traces": data.header.axis(2).values}
    parts = [slice(first, first + step) for first in range(0, total, step)]
    own = [
        {} if seeds is None else {"seeds": seeds[part], "lines": numbers[part], **labels}
        for part in parts
    ]
    options = {"dt": time.d, "t0": time.o, "dim": dim}
    if dim == 3 and step == total:  # it stays on disk
        results = iter([_solve((volume, own[0]), **options, nthreads=job.threads)])
    else:
        results = job.each(_solve, zip((volume[part] for part in parts), own), **options)  # noqa: B905
    for result in results:
        yield from zip(*result, strict=True)


@program(
    synopsis="< cube.rsf [seeds= | picks=] [dim=3] > out.rsf [flat=] [confidence=] [text=]",
    example="""\
sfslopetrack < cube.rsf dim=3 seeds=seeds.txt confidence=conf.rsf text=picks.txt > picks.rsf
sfrobhilbert < cube.rsf | sfslopetrack picks=picks.rsf | sffigure file=envelope-maps.png
sfslopetrack < line.rsf flat=flat.rsf > age.rsf""",
)
def main(
    job: Job,
    *,
    seeds: Annotated[
        str | None,
        Help("points on each horizon, as text or RSF", file="input", unset="geologic time"),
    ] = None,
    picks: Annotated[
        str | None, Help("finished horizons, along which to read the input", file="input")
    ] = None,
    dim: Annotated[
        int, Help("2 takes each section alone; 3 tracks through the cube", least=2, most=3)
    ] = 2,
    flat: Annotated[str | None, Help("the input, flattened", file="output")] = None,
    datum: Annotated[
        str | None, Help("the name of the horizon that flat= levels", unset="the first")
    ] = None,
    confidence: Annotated[
        str | None, Help("from 0 to 1; seeds help most where it is low", file="output")
    ] = None,
    text: Annotated[str | None, Help("the horizons as text", file="output")] = None,
    layout: Annotated[
        Literal["table", "iesx", "charisma"],
        Help("of text=: OpendTect imports a table, and Petrel the others"),
    ] = "table",
    tfile: Annotated[
        str | None, Help("trace headers from sfobspyread, for X and Y in text", file="input")
    ] = None,
    columns: Annotated[
        str | None,
        Help(
            "of text seeds, as in section,trace,x,y,time,horizon",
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
        bool, Help("pass over text seeds whose section or trace the data lack")
    ] = False,
) -> None:
    """Track horizons from seeds, or find relative geologic time.

    The input has n1 time, n2 traces and n3 sections. With seeds=, the output has n1 traces, n2
    horizons and n3 sections, in the units of the input's axis 1. One seed a horizon is enough: a
    line of text with its section, trace, time and name. Picks pass through the seeds, hold their
    phase, jump at faults, and never cross. Dead traces give NaN. A cube need not fit in memory.

    With picks= nothing is tracked, and the output, laid out alike, holds the input's values along
    those horizons. The input may be any attribute.

    With neither, the output is relative geologic time: for each sample, the time at which its layer
    meets the middle trace. sfiwarp and sfcontour take it as they take sfpwpaint's, and flat= then
    levels every layer.
    """
    if seeds and picks:
        raise TsingyError("seeds= are tracked and picks= are taken as they are; give one of them")
    if confidence and not seeds:
        raise TsingyError("confidence= rates tracked horizons; give seeds=")
    if (text or datum) and not (seeds or picks):
        raise TsingyError(f"{'text' if text else 'datum'}= needs horizons; give seeds=")
    data = job.input()
    time, own = data.header.time_axis(required=False), data.axes[0]
    sampling: dict[str, Any] = {"dt": time.d, "t0": time.o}
    if not (source := seeds or picks):
        keys = {"label": "Geologic time", "unit": own.unit}
        output, level = job.output(data, keys=keys), job.output(data, flat) if flat else None
        volume = job.volume(data)
        with job.progress(data.size) as advance:
            for line, found in enumerate(_by_line(job, data, volume, dim, None, [])):
                ages = horizon.Layers(*found).geologic_time(time.values)
                output.write(own.o + (ages - time.o) * (own.d / time.d))
                if level:
                    level.write(horizon.flatten(volume[line : line + 1][0], ages, **sampling))
                advance(ages.size)
        return
    dialect: dict[str, Any] = {"columns": columns, "null": null, "skip": skip}
    units: dict[str, Any] = {"tunit": tunit, "tfile": tfile}
    times, names = read_picks(source, data, **dialect, **units, job=job)
    if datum and datum not in names:
        raise TsingyError(f"datum={datum} is not in {source}; choose one of {', '.join(names)}")
    if text:  # refuse a layout that cannot hold these horizons before the work, not after
        format_picks(
            times[:1], data, names, **units, layout="table" if layout == "iesx" else layout
        )
    axes = [data.header.axis(2), Axis(len(names), 1, label="Horizon"), *data.axes[2:]]
    keys = {"horizons": ",".join(names)}
    kind = {"label": own.label or "Time", "unit": own.unit, "cyclic": "n"} if seeds else {}
    output = job.output(data, axes=axes, keys=keys | kind)
    level = job.output(data, flat) if flat else None
    rating = keys | {"label": "Confidence", "unit": "", "cyclic": "n"}
    trust = job.output(data, confidence, axes=axes, keys=rating) if confidence else None
    volume, chosen = job.volume(data), names.index(datum) if datum else 0
    given = times[:, chosen][np.isfinite(times[:, chosen])]
    height = time.o + time.d * round((np.median(given) - time.o) / time.d) if given.size else None
    cyclic = data.header.get("cyclic").lower() in ("y", "yes", "1", "true")
    cycle = 360 if data.header.get("unit").lower().startswith("deg") else 2 * math.pi
    tracked = _by_line(job, data, volume, dim, times, names)
    with job.progress(data.size) as advance:
        for line in range(len(times)):
            panel = volume[line : line + 1][0] if picks or level else np.empty(0)
            if seeds:
                times[line], sure = next(tracked)
                output.write(own.o + (times[line] - time.o) * (own.d / time.d))
            else:
                values = horizon.along(
                    panel, times[line], **sampling, cycle=cycle if cyclic else None
                )
                output.write(values)
            if trust:
                trust.write(sure)
            if level:
                level.write(horizon.flatten(panel, times[line, chosen], **sampling, level=height))
            advance(data.size // len(times))
    if text:
        step = len(times) if layout == "iesx" else 1
        with job.file(text) as file:
            for first in range(0, len(times), step):
                part = times[first : first + step]
                file.write(
                    format_picks(part, data, names, **units, first=first, layout=layout).encode()
                )
