"""Slopes of 200 gathers of 201 x 751 at 0 dB, beside Madagascar; and of 10, beside PyLops."""

import importlib.util
import shlex
import sys

import numpy as np

import tsingy
from book.speed.harness import Race, has_madagascar
from tsingy.synthetic._slopes import DT, DX, cmp_gather, with_noise

PYLOPS = """
import numpy
from pylops.utils import signalprocessing as pylops
with open("out.rsf@", "wb") as out:
    for gather in numpy.memmap("few.rsf@", "f4", "r").reshape(-1, 201, 751):
        pylops.{}.astype("f4").tofile(out)
"""
CALLS = {
    "PyLops slope_estimate": "slope_estimate(gather.T, smooth=4)[0]",
    "PyLops pwd_slope_estimate": "pwd_slope_estimate(gather.T.copy(), order=2, nsmooth=10)",
}


def write_gathers(scale: float, path: str = "in.rsf") -> None:
    """Write this share of the 200 gathers."""
    gather = cmp_gather().data
    gathers = np.array([with_noise(gather, 0, seed) for seed in range(max(1, round(200 * scale)))])
    axes = tsingy.Axis(201, 0, DX, "Offset", "m"), tsingy.Axis(751, 0, DT, "Time", "s")
    tsingy.write(path, gathers, [tsingy.Axis(len(gathers), 0, DX), *axes])


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the races on it."""
    write_gathers(scale)
    write_gathers(scale / 20, "few.rsf")
    words = "rect1=10 rect2=10 < in.rsf > out.rsf"
    ours, found = f"sfslopehc {words}", []
    if has_madagascar("sfdip"):  # n4=0 keeps them to slopes within each gather
        found.append(Race("sfslopehc", ours, "sfdip", f"sfdip order=2 n4=0 {words}", 30))
        found.append(Race("sfslopehc", ours, "sffdip", f"sffdip n4=0 {words}", 4))
    if importlib.util.find_spec("pylops"):
        few = "sfslopehc, a twentieth", ours.replace("in.rsf", "few.rsf")
        for name, call in CALLS.items():
            peer = shlex.join([sys.executable, "-c", PYLOPS.format(call)])
            found.append(Race(*few, name, peer, floor="cat < few.rsf@ > out.rsf@"))
    return found
