"""Slopes of 200 gathers of 201 x 751 at 0 dB, beside Madagascar and PyLops."""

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
    for gather in numpy.memmap("in.rsf@", "f4", "r").reshape(-1, 201, 751):
        pylops.{}.astype("f4").tofile(out)
"""
CALLS = {
    "PyLops slope_estimate": "slope_estimate(gather.T, smooth=4)[0]",
    "PyLops pwd_slope_estimate": "pwd_slope_estimate(gather.T.copy(), order=2, nsmooth=10)",
}


def write_gathers(scale: float) -> None:
    """Write ``in.rsf``."""
    gather = cmp_gather().data
    gathers = np.array([with_noise(gather, 0, seed) for seed in range(max(1, round(200 * scale)))])
    axes = tsingy.Axis(201, 0, DX, "Offset", "m"), tsingy.Axis(751, 0, DT, "Time", "s")
    tsingy.write("in.rsf", gathers, [tsingy.Axis(len(gathers), 0, DX), *axes])


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the races on it."""
    write_gathers(scale)
    files = "rect1=10 rect2=10 < in.rsf > out.rsf"
    peers = []
    if has_madagascar("sfdip"):  # n4=0 keeps them to slopes within each gather
        peers.append(("sfdip", f"sfdip order=2 n4=0 {files}", 30))
        peers.append(("sffdip", f"sffdip n4=0 {files}", 4))
    if importlib.util.find_spec("pylops"):
        for name, call in CALLS.items():
            peers.append((name, shlex.join([sys.executable, "-c", PYLOPS.format(call)]), None))
    return [Race("sfslopehc", f"sfslopehc {files}", *peer) for peer in peers]
