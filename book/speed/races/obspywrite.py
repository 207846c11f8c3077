"""Writing 50,000 traces of 1000 samples as SEG-Y in IBM floats, with their headers."""

import shlex
import subprocess
import sys
import sysconfig

from book.speed.harness import Race, has_madagascar
from book.speed.races.obspyread import survey

SEGYIO = """
import numpy, segyio
traces = numpy.fromfile("in.rsf@", "f4").reshape(-1, 1000)
segyio.tools.from_array2D("out.sgy", traces)
"""


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the races on it."""
    survey(scale / 2, "ibm")
    read = [f"{sysconfig.get_path('scripts')}/sfobspyread", "file=ibm.sgy", "tfile=headers.rsf"]
    subprocess.run(read, stdout=subprocess.DEVNULL, check=True)
    peers = {"segyio": shlex.join([sys.executable, "-c", SEGYIO])}
    if has_madagascar("sfsegywrite"):
        peers["sfsegywrite"] = "sfsegywrite < in.rsf tape=out.sgy tfile=headers.rsf"
    command = "sfobspywrite < in.rsf file=out.sgy tfile=headers.rsf"
    return [
        Race("sfobspywrite, IBM" + ", again" * number, command, *peer)
        for number, peer in enumerate(peers.items())
    ]
