"""Denoising 20 gathers of 201 x 751. The peers threshold a decimated transform: far less work."""

import shlex
import sys

import numpy as np

import tsingy
from book.speed.harness import Race, has_madagascar
from tsingy.synthetic._gathers import hyperbolic_gathers

PYWAVELETS = """
import numpy, pywt
with open("out.rsf@", "wb") as out:
    for gather in numpy.memmap("in.rsf@", "f4", "r").reshape(-1, 201, 751):
        parts = pywt.wavedec(gather, "db4")
        parts[1:] = [pywt.threshold(part, 0.3, "soft") for part in parts[1:]]
        pywt.waverec(parts, "db4")[:, :751].tofile(out)
"""


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the race on it."""
    gathers = hyperbolic_gathers(max(1, round(20 * scale)))
    gathers += 0.1 * np.random.default_rng(0).standard_normal(gathers.shape)
    tsingy.write("in.rsf", gathers)
    if has_madagascar("sfdwt"):
        steps = "sfdwt type=b inv=y < in.rsf | sfthreshold pclip=10 | sfdwt type=b inv=y adj=y"
        peer = "sfdwt, sfthreshold", f"{steps} > out.rsf"
    else:
        peer = "PyWavelets", shlex.join([sys.executable, "-c", PYWAVELETS])
    return [Race("sfblockthresh", "sfblockthresh < in.rsf > out.rsf", *peer)]
