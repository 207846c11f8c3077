"""The forward transform of 40,000 traces of 1000 samples into 26 slices, and the applications.

The target is twice the time of the bare inverse FFTs, so half their speed. sfst and sfltft are far
slower, so they race on 10,000 and 200 traces, for as many slices as ours. Separation races
Madagascar's chain on 40 shots. No program whitens as we do, so that races a band-pass.
"""

import shlex
import sys

import numpy as np

import tsingy
from book.speed.harness import Race, has_madagascar
from tsingy.synthetic import _shots as shots

DT, SAMPLES, SLICES, FOLD = 0.004, 1000, 26, 100
BARE_FFTS = f"""
import os, sys, numpy, concurrent.futures
cores = os.cpu_count()
spectra = numpy.ones((4 * {SLICES}, {SAMPLES} // 2 + 1), "c8")
def invert(traces):
    out = numpy.empty((len(spectra), {SAMPLES}), "f4")
    for _ in range(traces // 4):
        numpy.fft.irfft(spectra, norm="ortho", out=out)
list(concurrent.futures.ThreadPoolExecutor(cores).map(invert, [int(sys.argv[1]) // cores] * cores))
"""
ORTHO = (
    "sfbandpass flo=16 < separate.rsf > out-high.rsf"
    " && sfadd scale=1,-1 out-high.rsf < separate.rsf"
    " | sfortho rect1=20 rect2=10 sig=out-high.rsf sig2=out.rsf verb=n > out-noise.rsf"
)
BAND_PASS = f"""
import sys, numpy, scipy.signal
band = scipy.signal.butter(6, (10, 70), "bandpass", fs=1 / {DT}, output="sos")
with open("out.rsf@", "wb") as out:
    for gather in numpy.memmap(sys.argv[1], "f4", "r").reshape(-1, {FOLD}, {SAMPLES}):
        scipy.signal.sosfiltfilt(band, gather).astype("f4").tofile(out)
"""


def _write(name: str, gather: np.ndarray, traces: float) -> int:
    """Write about this many traces, as copies of `gather` under fresh noise; gives their number."""
    gather = gather[: max(1, round(traces))].astype("f4")
    shape = max(1, round(traces / len(gather))), *gather.shape
    floor = np.random.default_rng(1).standard_normal(shape, "f4") * np.float32(0.002)
    axes = [tsingy.Axis(shape[0]), tsingy.Axis(shape[1]), tsingy.Axis(SAMPLES, 0, DT, "Time", "s")]
    tsingy.write(f"{name}.rsf", gather + floor, axes)
    return shape[0] * shape[1]


def _python(script: str, argument: object) -> str:
    return shlex.join([sys.executable, "-c", script, str(argument)])


def races(scale: float) -> list[Race]:
    """Write the inputs in the working folder, and return the races on them."""
    rng, offsets = np.random.default_rng(0), 20 + 20.0 * np.arange(FOLD)
    shot = shots.reflection_shot(rng, offsets, SAMPLES, DT, events=20)
    traces = _write("in", shot, 40000 * scale)
    forward = "sfborga fwidth=5 finc=5 < {}.rsf > /dev/null"
    bare = "bare inverse FFTs", _python(BARE_FFTS, traces)
    found = [Race("sfborga", forward.format("in"), *bare, 0.5, "cat < in.rsf@ > /dev/null")]
    # sfst makes a slice for every 0.25 Hz, so a band of 6.25 Hz holds 26.
    for peer, options, count in [("sfst", "flo=20 fhi=26.25", 1e4), ("sfltft", "nw=26 dw=5", 200)]:
        if has_madagascar(peer):
            name = f"sfborga, {_write(peer, shot, count * scale)} traces"
            theirs, copy = f"{peer} {options} < {peer}.rsf", f"cat < {peer}.rsf@"
            theirs, copy = f"{theirs} > /dev/null", f"{copy} > /dev/null"
            found.append(Race(name, forward.format(peer), f"{peer}, per slice", theirs, None, copy))
    rolled = shot + shots.ground_roll(shot, offsets, DT)
    _write("separate", rolled, max(FOLD, 4000 * scale))
    files, copy = "< separate.rsf > out.rsf", "cat < separate.rsf@ > out.rsf@"
    band = "SciPy band-pass", _python(BAND_PASS, "separate.rsf@")
    if has_madagascar("sfortho"):
        band = "sfbandpass", f"sfbandpass flo=10 fhi=70 {files}"
        name = "sfborga mode=separate"
        ours = f"{name} noise=out-noise.rsf {files}"
        found.append(Race(name, ours, "sfbandpass, sfortho", ORTHO, 10, copy))
    return [*found, Race("sfborga mode=whiten", f"sfborga mode=whiten {files}", *band, None, copy)]
