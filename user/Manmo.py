"""sfanmo"""

import itertools
import math
from collections import deque
from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from tsingy import Axis, TsingyError
from tsingy.io import format_velocities
from tsingy.program import Help, Input, Job, Output, Spreads, program
from tsingy.slope import Moveout, anmo_line

METHODS = ("scan", "event", "point", "paper")
VELOCITIES = {
    "vel": "NMO velocity",
    "vstack": "Stacking velocity",
    "vint": "Interval velocity",
    "vnmo": "NMO velocity",
}
OTHERS = {"slope": "Slope", "eta": "Eta", "confidence": "Confidence"}


@program(
    synopsis="< cmps.rsf > flat.rsf [offset=offset.rsf] [stack=s.rsf] [vstack=v.rsf] [rect3=10]",
    example="sfanmo < cmps.rsf half=n stack=stack.rsf vstack=v.rsf scan=scan.rsf > flat.rsf\n"
    "sffigure scan.rsf + v.rsf slices=0 file=scan.png\n"
    "sfnmo < cmps.rsf half=n CDPtype=1 velocity=v.rsf > nmo.rsf\n"
    "sfscale < v.rsf dscale=0.001 > per-ms.rsf\n"
    "sfnmo < cmps-in-ms.rsf half=n CDPtype=1 velocity=per-ms.rsf > nmo.rsf",
)
def main(
    job: Job,
    *,
    offset: Annotated[
        str | None, Help("signed offsets of one gather, or of all", file="input", unset="axis 2")
    ] = None,
    half: Annotated[
        bool | None,
        Help("the offsets are half offsets", unset="the half= of offset= or of the input, else y"),
    ] = None,
    CDPtype: Annotated[
        int | None,
        Help("gathers over which axis 2 is staggered", least=1, unset="the header's, else 1"),
    ] = None,
    method: Annotated[
        str | None, Help("see above", choices=METHODS, unset="scan; event with dip=")
    ] = None,
    events: Annotated[
        str | None, Help("what to flatten", choices=("primaries", "strongest"), unset="primaries")
    ] = None,
    vmin: Annotated[float | None, Help("least velocity", "offset units/s")] = None,
    vmax: Annotated[float | None, Help("greatest velocity", "offset units/s")] = None,
    guide: Annotated[
        str | None, Help("a velocity function for all gathers, or one for each", file="input")
    ] = None,
    tolerance: Annotated[
        float | None, Help("share by which velocities may leave the guide", unset="0.15")
    ] = None,
    rect1: Annotated[int, Help("smoothing radius of slopes in time", "samples", least=1)] = 10,
    rect2: Annotated[int, Help("smoothing radius of slopes in offset", "traces", least=1)] = 10,
    rect3: Annotated[
        int | None,
        Help("radius of shared evidence; 1 takes each alone", "gathers", least=1, unset="10"),
    ] = None,
    mute: Annotated[bool, Help("mute where events cross or the stretch is too great")] = True,
    stretch: Annotated[
        float | None,
        Help("least dt/dt0 that is kept", least=0, most=1, unset="0.45 for scan, else 0.2"),
    ] = None,
    dip: Annotated[
        str | None, Help("slopes, as from sfslopehc or sfdip", file="input", unset="estimated")
    ] = None,
    inv: Annotated[bool, Help("put the moveout back; needs the dip= that took it out")] = False,
    stack: Annotated[str | None, Help("the stack, divided by the live fold", file="output")] = None,
    vstack: Annotated[
        str | None, Help("one stacking velocity v(t0) a gather, for sfnmo", file="output")
    ] = None,
    text: Annotated[str | None, Help("vstack as text, for sunmo par=", file="output")] = None,
    vint: Annotated[str | None, Help("the Dix interval velocity of vstack", file="output")] = None,
    vnmo: Annotated[str | None, Help("the velocity at short offsets", file="output")] = None,
    eta: Annotated[str | None, Help("the anellipticity that goes with vnmo", file="output")] = None,
    confidence: Annotated[
        str | None, Help("in each velocity: 0 to 1, and 0.5 for an error of 1%", file="output")
    ] = None,
    scan: Annotated[
        str | None, Help("the scans that were picked, with velocity on axis 2", file="output")
    ] = None,
    vel: Annotated[str | None, Help("NMO velocity on the flattened grid", file="output")] = None,
    slope: Annotated[str | None, Help("the slopes used, for a later dip=", file="output")] = None,
) -> None:
    """Velocity analysis, NMO correction and stack of CMP gathers, with no picking.

    method=scan follows the primaries through a velocity scan that neighbouring gathers share, fits
    layers with plausible interval velocities, and lets slopes take out the moveout that is left.
    Offsets may be negative, split-spread, irregular or unsorted, and the traces need no gain.

    The other methods apply t0 = sqrt(t^2 - t p x) for local slopes p. method=event averages the
    velocity along each event, and method=point takes each sample alone. method=paper is that of
    Liu et al. (2024) as published: nothing is muted, and where the map folds it leaves scratches.

    Velocities are in the offsets' unit per second. sfnmo does not read half= in a header, and
    guesses CDPtype from d3, so give it both, or the same offset=, as in the example. On data with
    unit1=ms it wants velocities per millisecond.
    """
    files = {"stack": stack, "vstack": vstack, "vint": vint, "vnmo": vnmo, "eta": eta}
    files |= {"confidence": confidence, "scan": scan, "vel": vel, "slope": slope}
    paths = {name: path for name, path in files.items() if path}
    if inv and (paths or text or not dip):
        raise TsingyError("inv=y needs dip=, which the forward run's slope= writes, and no outputs")
    data = job.input()
    header, time = data.header, data.header.time_axis(required=True)
    spreads, slopes = Spreads(job, data, offset, half, CDPtype), job.slopes(dip, data)
    guides = _guides(job.input(guide), data) if guide else itertools.repeat(None)
    if text or scan or guide or vmin or vmax or paths.keys() & VELOCITIES:
        for guess in spreads.guesses:
            job.warn(guess)

    speed = f"{spreads.unit or 'offset units'}/{time.unit}"
    outputs = {"flat": job.output(data)}
    for name in (name for name in paths if name != "scan"):
        keys = {"label": VELOCITIES[name], "unit": speed} if name in VELOCITIES else {}
        keys |= {"label": OTHERS[name], "unit": ""} if name in OTHERS else {}
        keys |= {"unit": "samples/trace", "grid": "trace"} if name == "slope" else {}
        axes = data.axes if name in ("vel", "slope") else (data.axes[0], *data.axes[2:])
        outputs[name] = job.output(data, paths[name], axes=axes, keys=keys)

    sides = zip(job.sections(data), spreads, guides, strict=False)
    results = anmo_line(
        ((one, x, slopes and slopes.read(one.shape), v) for one, x, v in sides),
        dt=time.d, t0=time.o, method=method, inverse=inv, length=header.axis(3).n, each=job.each,
        outputs=[*paths, *["vstack"] * bool(text)], rect1=rect1, rect2=rect2, rect3=rect3,
        mute=mute, stretch=stretch, events=events, vmin=vmin, vmax=vmax, tolerance=tolerance,
    )  # fmt: skip
    functions = zip(_numbers(data), _written(job, data, results, outputs, scan, speed), strict=True)
    if not text:
        deque(functions, maxlen=0)
        return
    with job.file(text) as file:
        for line in format_velocities(functions, time.values):
            file.write(line.encode())


def _guides(guide: Input, data: Input) -> Iterator[Any]:
    """The guide of each gather, on the data's time axis."""
    own, time = (one.header.time_axis(required=True) for one in (guide, data))
    count, gathers = guide.size // own.n, len(_numbers(data))
    if count not in (1, gathers):
        raise TsingyError(f"guide={guide.name} has {count} traces; give 1, or {gathers}")
    each = (np.interp(time.values, own.values, guide.read_floats(own.n)) for _ in range(count))
    return each if count > 1 else itertools.repeat(next(each))


def _numbers(data: Input) -> range:
    """The CDP numbers: those of axis 3 if it holds such, and otherwise a count from 1."""
    axis, count = data.header.axis(3), math.prod(axis.n for axis in data.axes[2:])
    if count == axis.n and axis.d and not (axis.unit or axis.o % 1 or axis.d % 1):
        return range(int(axis.o), int(axis.o + count * axis.d), int(axis.d))
    return range(1, count + 1)


def _written(
    job: Job, data: Input, results: Iterator[Moveout], outputs: dict[str, Output],
    scan: str | None, speed: str,
) -> Iterator[Any]:  # fmt: skip
    """Write each of the `results`, and yield its vstack. Scans wait for their axis to be known."""
    last = len(_numbers(data)) - 1
    with job.progress(data.size) as advance:
        for number, result in enumerate(results):
            if scan and "scan" not in outputs and (result.trials.size or number == last):
                first, second = result.trials[:2] if result.trials.size else (0, 1)
                trials = Axis(len(result.scan), first, second - first, "Velocity", speed)
                axes, keys = (
                    (data.axes[0], trials, *data.axes[2:]),
                    {"label": "Evidence", "unit": ""},
                )
                outputs["scan"] = job.output(data, scan, axes=axes, keys=keys)
                for _ in range(number):
                    outputs["scan"].write(np.zeros_like(result.scan))
            for name, output in outputs.items():
                output.write(getattr(result, name))
            advance(result.flat.size)
            yield result.vstack
