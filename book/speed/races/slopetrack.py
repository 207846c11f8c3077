"""Five horizons, and geologic time, in a faulted cube of 80 x 180 x 270, beside Madagascar."""

import numpy as np

import tsingy
from book.speed.harness import Race, has_madagascar
from tsingy.synthetic import faulted_cube

CHAIN = (
    "sfdip rect1=10 rect2=5 rect3=5 order=2 < in.rsf"
    " | sfpwpaint2 cost=distances.rsf order=2 eps=0.1 > out.rsf"
)


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the races on it."""
    lines = max(20, round(80 * scale))
    cube, true = faulted_cube((lines, 180, 270))
    seeds = np.full(true.shape, np.nan)
    seeds[lines // 2, :, 90] = 0.004 * true[lines // 2, :, 90]
    axes = tsingy.Axis(lines), tsingy.Axis(180), tsingy.Axis(270, 0, 0.004, "Time", "s")
    tsingy.write("in.rsf", cube, axes)
    tsingy.write("seeds.rsf", seeds)
    tsingy.write("distances.rsf", np.hypot(*np.ogrid[-(lines // 2) : (lines + 1) // 2, -90:90]))
    if not has_madagascar("sfpwpaint2"):
        return []
    peer, ours = ("sfdip, sfpwpaint2", CHAIN, 15), "sfslopetrack dim=3 < in.rsf > out.rsf"
    return [
        Race("sfslopetrack seeds=", f"{ours} seeds=seeds.rsf", *peer),
        Race("sfslopetrack, geologic time", ours, *peer),
    ]
