"""Reading 100,000 SEG-Y traces of 1000 samples, in IBM and in IEEE floats."""

import os
import shlex
import subprocess
import sys
import sysconfig

import numpy as np

import tsingy
from book.speed.harness import Race, has_madagascar

BULK_READ = "import segyio; segyio.open('{}', ignore_geometry=True).trace.raw[:]"


def survey(scale: float, *encodings: str) -> None:
    """Write shots of noise as in.rsf, and as <encoding>.sgy."""
    shots = max(1, round(500 * scale))
    shot = np.random.default_rng(0).standard_normal((200, 1000), np.float32)
    axes = [
        tsingy.Axis(shots, 1, 1, "Shot"),
        tsingy.Axis(200, 100, 25, "Offset", "m"),
        tsingy.Axis(1000, 0, 0.004, "Time", "s"),
    ]
    tsingy.write("in.rsf", np.broadcast_to(shot, (shots, *shot.shape)), axes)
    for encoding in encodings:
        program = f"{sysconfig.get_path('scripts')}/sfobspywrite"
        with open("in.rsf") as data:
            words = [program, f"file={encoding}.sgy", f"encoding={encoding}"]
            subprocess.run(words, stdin=data, check=True)


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the races on it."""
    survey(scale / 10, "ibm")  # beside the whole file, it shows whether memory grows
    os.rename("ibm.sgy", "tenth.sgy")
    survey(scale, "ibm", "ieee")
    found = []
    for name, words in [
        ("IBM", "ibm.sgy"),
        ("IBM, a tenth", "tenth.sgy"),
        ("IEEE", "ieee.sgy"),
        ("IBM, by shot", "ibm.sgy key=shot"),
    ]:
        peer = shlex.join([sys.executable, "-c", BULK_READ.format(words.split()[0])])
        command = f"sfobspyread file={words} > /dev/null"  # segyio writes nothing either
        target, floor = None if "tenth" in words else 0.5, f"cat {words.split()[0]} > /dev/null"
        found.append(Race(f"sfobspyread, {name}", command, "segyio", peer, target, floor))
    if has_madagascar("sfsegyread"):
        outputs = "tfile=out-headers.rsf hfile=out.txt > out.rsf"
        ours, peer = (
            f"sfobspyread file=ibm.sgy {outputs}",
            f"sfsegyread tape=ibm.sgy bfile=out.bin {outputs}",
        )
        found.append(Race("sfobspyread, IBM, with tfile=", ours, "sfsegyread", peer))
    return found
