"""The 24 Gabor responses, and their mean, of a section of 401 x 1501."""

import shlex
import sys

import tsingy
from book.speed.harness import Race
from tsingy.synthetic._survey import faulted_section

SCIPY = """
import sys, numpy, scipy.signal, tsingy.gabor
kernels = tsingy.gabor.wavelets().reshape(24, 16, 16)
taper = scipy.signal.get_window("hamming", 32)
with open("out.rsf@", "wb") as out:
    for trace in numpy.fromfile("in.rsf@", "f4").reshape(-1, 1501):
        frames = numpy.lib.stride_tricks.sliding_window_view(numpy.pad(trace, (16, 15)), 32)
        picture = abs(numpy.fft.rfft(frames * taper)).T * 2 / taper.sum()
        found = numpy.array([abs(scipy.signal.fftconvolve(picture, k, "same")) for k in kernels])
        (found.mean(axis=(0, 1)) if sys.argv[1] == "mean" else found).astype("f4").tofile(out)
"""


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the races on it."""
    section, _ = faulted_section(0.5, traces=max(2, round(401 * scale)))
    tsingy.write("in.rsf", section, [tsingy.Axis(len(section)), tsingy.Axis(1501, 0.6, 0.002)])
    return [
        Race(
            f"sfgabor attr={attr}",
            f"sfgabor attr={attr} < in.rsf > out.rsf",
            "fftconvolve loop",
            shlex.join([sys.executable, "-c", SCIPY, attr]),
            10,
            f"head -c {section.nbytes * growth} /dev/zero > out.rsf@",
        )
        for attr, growth in [("responses", 24 * 17), ("mean", 1)]
    ]
