"""Envelopes of 200 gathers of 201 x 751, with spikes on 1% of the samples.

The Hermite inversions, which are far slower, get a twentieth of them.
"""

import shlex
import sys

import tsingy
from book.speed.harness import Race, has_madagascar
from tsingy.synthetic._gathers import hyperbolic_gathers

SCIPY = """
import numpy, scipy.signal
gathers = numpy.memmap("in.rsf@", "f4", "r").reshape(-1, 201, 751)
with open("out.rsf@", "wb") as out:
    for gather in gathers:
        abs(scipy.signal.hilbert(gather, 1536)[:, :751]).astype("f4").tofile(out)
"""


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the races on it."""
    gathers = hyperbolic_gathers(max(1, round(200 * scale)), spikes=0.01)
    offset, time = tsingy.Axis(201, 0, 10, "Offset", "m"), tsingy.Axis(751, 0, 0.004, "Time", "s")
    tsingy.write("in.rsf", gathers, [tsingy.Axis(len(gathers)), offset, time])
    madagascar = has_madagascar("sfenvelope")  # the targets are set against it alone
    if madagascar:
        peer = "sfenvelope", "sfenvelope < in.rsf > out.rsf"
    else:
        peer = "SciPy", shlex.join([sys.executable, "-c", SCIPY])
    fewer = gathers[: max(1, len(gathers) // 20)]
    tsingy.write("few.rsf", fewer, [tsingy.Axis(len(fewer)), offset, time])
    inversions = [
        Race(
            f"sfrobhilbert method={method} (a twentieth)",
            f"sfrobhilbert method={method} < few.rsf > out.rsf",
            peer[0],
            peer[1].replace("in.rsf", "few.rsf"),
            floor="cat < few.rsf@ > out.rsf@",
        )
        for method in ("hermite", "paper")
    ]
    return [
        Race(command, f"{command} < in.rsf > out.rsf", *peer, target if madagascar else None)
        for command, target in [("sfrobhilbert method=fft", 6), ("sfrobhilbert", 1)]
    ] + inversions
