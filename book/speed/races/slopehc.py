"""Slopes of 200 gathers of 201 x 751 at 0 dB, and of a cube of 128 x 256 x 330."""

import importlib.util
import shlex
import sys

import numpy as np

import tsingy
from book.speed.harness import Race, has_madagascar
from tsingy.synthetic import faulted_cube
from tsingy.synthetic._slopes import DT, DX, cmp_gather, with_noise

PYLOPS = """
import numpy
from pylops.utils import signalprocessing as pylops
with open("out.rsf@", "wb") as out:
    for gather in numpy.memmap("few.rsf@", "f4", "r").reshape(-1, 201, 751):
        pylops.slope_estimate(gather.T, smooth=4)[0].astype("f4").tofile(out)
"""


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
        found.append(Race("sfslopehc", ours, "sfdip", f"sfdip n4=0 {words}", 60))
        found.append(Race("sfslopehc, again", ours, "sffdip", f"sffdip n4=0 {words}"))
        tsingy.write("cube.rsf", faulted_cube((max(20, round(128 * scale)), 256, 330))[0])
        words, copy = "rect1=10 rect2=5 rect3=5 < cube.rsf > out.rsf", "cat < cube.rsf@ > out.rsf@"
        name = "sfslopehc dim=3"
        found.append(Race(name, f"{name} {words}", "sffdip", f"sffdip {words}", 6, copy))
    if importlib.util.find_spec("pylops"):
        few, copy = ours.replace("in.rsf", "few.rsf"), "cat < few.rsf@ > out.rsf@"
        peer = shlex.join([sys.executable, "-c", PYLOPS])
        found.append(
            Race("sfslopehc (a twentieth)", few, "PyLops slope_estimate", peer, floor=copy)
        )
    return found
