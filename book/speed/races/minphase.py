"""Minimum phase of 2000 decaying wavelets of 128 samples. The peer is SciPy's, on its own grid."""

import shlex
import sys

import numpy as np

import tsingy
from book.speed.harness import Race

SCIPY = """
import numpy, scipy.signal
with open("out.rsf@", "wb") as out:
    for wavelet in numpy.fromfile("in.rsf@", "f4").reshape(-1, 128).astype(float):
        correlation = numpy.correlate(wavelet, wavelet, "full")
        scipy.signal.minimum_phase(correlation).astype("f4").tofile(out)
"""


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the race on it."""
    series = np.random.default_rng(0).standard_normal((max(1, round(2000 * scale)), 128))
    tsingy.write("in.rsf", series * np.exp(-np.arange(128) / 10))
    peer = shlex.join([sys.executable, "-c", SCIPY])
    return [Race("sfminphase", "sfminphase < in.rsf > out.rsf", "SciPy", peer)]
