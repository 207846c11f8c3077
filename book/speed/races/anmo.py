"""NMO of 200 gathers of 201 x 751 from given slopes, with velocities, and from none."""

from pathlib import Path

from book.speed.harness import Race, has_madagascar, time_once
from book.speed.races.slopehc import write_gathers


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the races on it."""
    write_gathers(scale)
    time_once("sfslopehc < in.rsf > dip.rsf", Path.cwd())
    words = "half=n < in.rsf > out.rsf"
    given = f"dip=dip.rsf vel=out-vel.rsf {words}"
    if not has_madagascar("sfpnmo"):
        return [Race("sfanmo", f"sfanmo {words}", "sfanmo dip=", f"sfanmo dip=dip.rsf {words}")]
    peer = "sfpnmo", f"sfpnmo {given}"
    return [
        Race("sfanmo dip= vel=", f"sfanmo {given}", *peer, 1.5),
        Race("sfanmo, estimating slopes too", f"sfanmo {words}", *peer),
    ]
