"""Minimum phase of 2000 wavelets of 128 samples, and of 200 noise traces of 751, beside SciPy's."""

import shlex
import sys

import numpy as np

import tsingy
from book.speed.harness import Race

SCIPY = """
import sys, numpy, scipy.signal
with open("out.rsf@", "wb") as out:
    for wavelet in numpy.fromfile(sys.argv[1], "f4").reshape(-1, int(sys.argv[2])).astype(float):
        correlation = numpy.correlate(wavelet, wavelet, "full")
        scipy.signal.minimum_phase(correlation).astype("f4").tofile(out)
"""


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the race on it."""
    series = np.random.default_rng(0).standard_normal((max(1, round(2000 * scale)), 128))
    tsingy.write("in.rsf", series * np.exp(-np.arange(128) / 10))
    peer = shlex.join([sys.executable, "-c", SCIPY])
    tsingy.write(
        "noise.rsf", np.random.default_rng(1).standard_normal((len(series) // 10 + 1, 751))
    )
    return [
        Race("sfminphase", "sfminphase < in.rsf > out.rsf", "SciPy", f"{peer} in.rsf@ 128"),
        Race(
            "sfminphase (noise)",
            "sfminphase < noise.rsf > out.rsf",
            "SciPy",
            f"{peer} noise.rsf@ 751",
            1 / 3,
            "cat < noise.rsf@ > out.rsf@",
        ),
    ]
