"""Velocities and NMO of 100 gathers of 60 x 1001; NMO of 200 of 201 x 751 from slopes."""

from pathlib import Path

import numpy as np

import tsingy
from book.speed.harness import Race, has_madagascar, time_once
from book.speed.races.slopehc import write_gathers
from tsingy.synthetic._layered import DT, SAMPLES, Earth, spread

CHAIN = (
    "sfvscan half=n semblance=y v0=1400 dv=20 nv=140 < line.rsf"
    " | sfpick rect1=20 rect2=5 > out-v.rsf"
    " && sfnmo half=n velocity=out-v.rsf < line.rsf > out.rsf"
)


def write_line(scale: float) -> None:
    """Write this share of the 100 gathers, whose velocities grow by 10% along them."""
    x, scales = spread(), np.linspace(1, 1.1, 100)[: max(1, round(100 * scale))]
    gathers = [Earth(scale=float(one)).gather(x, 10, seed) for seed, one in enumerate(scales)]
    axes = tsingy.Axis(x.size, x[0], x[1] - x[0], "Offset", "m"), tsingy.Axis(SAMPLES, 0, DT)
    tsingy.write("line.rsf", np.array(gathers), [tsingy.Axis(len(gathers), 0, 100), *axes])


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the races on it."""
    write_gathers(scale)
    time_once("sfslopehc < in.rsf > dip.rsf", Path.cwd())
    words = "half=n < in.rsf > out.rsf"
    given = f"dip=dip.rsf vel=out-vel.rsf {words}"
    if not has_madagascar("sfpnmo"):
        return [Race("sfanmo", f"sfanmo {words}", "sfanmo dip=", f"sfanmo dip=dip.rsf {words}")]
    write_line(scale)
    whole = "sfanmo half=n vstack=out-v.rsf < line.rsf > out.rsf"
    peer = "sfpnmo", f"sfpnmo {given}"
    return [
        Race(
            "sfanmo vstack=",
            whole,
            "sfvscan, sfpick, sfnmo",
            CHAIN,
            15,
            "cat < line.rsf@ > out.rsf@",
        ),
        Race("sfanmo dip= vel=", f"sfanmo {given}", *peer, 1.5),
        Race("sfanmo method=event", f"sfanmo method=event {words}", *peer),
    ]
