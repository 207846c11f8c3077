"""sfanmo"""

import re
from functools import partial
from typing import Annotated

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._missing import missing_count, missing_message
from tsingy.dsp._samples import real_samples
from tsingy.io._header import Header
from tsingy.program._job import Job, blocks_of
from tsingy.program._loop import Block, panel_blocks
from tsingy.program._parameters import Help, parse_bool
from tsingy.program._program import program
from tsingy.slope._anmo import METHODS, Flattener
from tsingy.slope._functions import flatten

_NOT_OFFSET = re.compile(
    r"time|freq|angle|velocity|trace|channel|shot|record|cdp|cmp|midpoint|(in|cross|x|i)-?line"
)
_NOT_LENGTH = ("s", "ms", "sec", "hz", "deg", "degree", "degrees", "rad")
_LABELS = {"vel": "NMO velocity", "vstack": "Stacking velocity", "vint": "Interval velocity"}


def _work(
    data: Array,
    offsets: Array,
    dip: Array | None = None,
    *,
    flattener: Flattener,
    factor: int,
    names: tuple[str, ...],
) -> Block:
    samples, slopes = real_samples(data), None if dip is None else real_samples(dip)
    found = flatten(samples, factor * offsets, slopes, flattener, names)
    counts = missing_count(samples)
    for name in _LABELS.keys() & found.keys():
        counts["blank"] = sum(not gather.any() for gather in found[name])
    return Block(found, counts)


def _axis_offsets(header: Header) -> Array:
    axis, label = header.axis(2), header.get("label2").lower()
    if not axis.d or not header.get("d2"):
        cause = "it has no step, d2="
    elif (_NOT_OFFSET.search(label) and "offset" not in label) or axis.unit.lower() in _NOT_LENGTH:
        cause = f'it has label2="{axis.label}" unit2="{axis.unit}"'
    else:
        return axis.values
    raise TsingyError(f"axis 2 cannot be offset: {cause}; correct the header, or give offset=")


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
    """
    files = {"vel": vel, "vstack": vstack, "vint": vint, "slope": slope}
    paths = {name: path for name, path in files.items() if path}
    if inv and (paths or not dip):
        raise TsingyError("inv=y needs dip=, which the forward run's slope= writes, and no outputs")
    data = job.input()
    header, time = data.header, data.header.time_axis(required=True)
    if header.axis(2).n < 2:
        raise TsingyError("axis 2 cannot be offset: it has one trace; give gathers on axes 1 and 2")
    regular = np.empty(0) if offset else _axis_offsets(header)
    inputs = {"data": blocks_of(data)}
    inputs["offsets"] = job.offsets(offset, data) if offset else lambda _: regular
    if dip:
        inputs["dip"] = job.matching("dip", dip, data)
    if half is None:
        half = parse_bool(f"half={header.get('half')} in the header", header.get("half") or "y")
    outputs = {"flat": job.output(data)}
    speed = f"{header.get('unit2')}/s" if header.get("unit2") and not offset else ""
    for name, path in paths.items():
        keys = {"label": _LABELS.get(name, "Slope"), "unit": speed if name in _LABELS else ""}
        axes = (data.axes[0], *data.axes[2:]) if name in ("vstack", "vint") else data.axes
        outputs[name] = job.output(data, path, axes=axes, keys=keys)
    flattener = Flattener(time.d, time.o / time.d, rect1, rect2, mute, stretch, inv, method)
    work = partial(_work, flattener=flattener, factor=2 if half else 1, names=tuple(paths))
    counts = job.stream(work, panel_blocks(data.axes), inputs, outputs)
    if counts["missing"]:
        job.warn(missing_message(counts["missing"]))
    if counts["blank"]:
        job.warn(f"{counts['blank']} gathers show no moveout, so their velocities are 0")
