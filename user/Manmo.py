"""sfanmo"""

from typing import Annotated

from tsingy import TsingyError
from tsingy.program import Help, Job, program
from tsingy.slope import anmo, inverse_anmo

METHODS = ("event", "point", "paper")
LABELS = {"vel": "NMO velocity", "vstack": "Stacking velocity", "vint": "Interval velocity"}


@program(
    synopsis="< cmps.rsf > flat.rsf [dip=dip.rsf] [offset=offset.rsf] [vel=vel.rsf] [inv=n]",
    example="sfanmo < cmps.rsf half=n vel=vel.rsf vstack=v.rsf > flat.rsf",
)
def main(
    job: Job,
    *,
    dip: Annotated[
        str | None, Help("slopes, as from sfslopehc", file="input", unset="estimated")
    ] = None,
    offset: Annotated[
        str | None, Help("signed offsets of one gather, or of all", file="input", unset="axis 2")
    ] = None,
    half: Annotated[
        bool | None, Help("the offsets are half offsets", unset="the header's half=, else y")
    ] = None,
    inv: Annotated[bool, Help("put the moveout back; needs the dip= that took it out")] = False,
    method: Annotated[
        str, Help("average velocity along each event, or take each point alone", choices=METHODS)
    ] = "event",
    rect1: Annotated[int, Help("smoothing radius in time", "samples", least=1)] = 10,
    rect2: Annotated[int, Help("smoothing radius of estimated slopes", "traces", least=1)] = 10,
    mute: Annotated[bool, Help("mute where slopes are invalid or the stretch too great")] = True,
    stretch: Annotated[float, Help("least dt/dt0 that is kept", least=0, most=1)] = 0.2,
    vel: Annotated[str | None, Help("NMO velocity on the flattened grid", file="output")] = None,
    vstack: Annotated[
        str | None, Help("one weighted v(t0) a gather, for sfnmo velocity=", file="output")
    ] = None,
    vint: Annotated[str | None, Help("the Dix interval velocity of vstack", file="output")] = None,
    slope: Annotated[str | None, Help("the slopes used, for a later dip=", file="output")] = None,
) -> None:
    """NMO correction from local slopes, with no velocity picking.

    It applies t0 = sqrt(t^2 - t p x), with the velocity that the slope p implies averaged along
    each event, so that events neither jitter nor cross. Interpolation is band-limited. Offsets may
    be negative, split-spread or irregular. Velocities are in the offsets' unit per second.

    Without dip=, slopes are estimated here. That is better on irregular, unsorted or aliased
    gathers, since it knows the offsets and can take hyperbolas as a guide.

    method=paper is that of Liu et al. (2024) as published: their slopes, unless dip= is given, and
    each sample moved alone. Nothing is muted, and where the map folds it leaves scratches.
    """
    files = {"vel": vel, "vstack": vstack, "vint": vint, "slope": slope}
    paths = {name: path for name, path in files.items() if path}
    if inv and (paths or not dip):
        raise TsingyError("inv=y needs dip=, which the forward run's slope= writes, and no outputs")
    data = job.input()
    header, time = data.header, data.header.time_axis(required=True)
    offsets = job.offsets(offset, data) or header.offset_axis().values
    slopes = job.side("dip", dip, data)
    common = {"offsets": offsets, "dip": slopes, "dt": time.d, "t0": time.o, "method": method}
    outputs = {"flat": job.output(data)}
    if inv:
        job.map(inverse_anmo, data, outputs["flat"], by="panels", **common)
        return
    speed = f"{header.get('unit2')}/s" if header.get("unit2") and not offset else ""
    for name, path in paths.items():
        keys = {"label": LABELS.get(name, "Slope"), "unit": speed if name in LABELS else ""}
        axes = (data.axes[0], *data.axes[2:]) if name in ("vstack", "vint") else data.axes
        outputs[name] = job.output(data, path, axes=axes, keys=keys)
    job.map(
        anmo, data, outputs, by="panels", half=header.flag("half", True) if half is None else half,
        rect1=rect1, rect2=rect2, mute=mute, stretch=stretch, outputs=tuple(paths), **common,
    )  # fmt: skip
