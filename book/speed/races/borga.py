"""The forward transform of 40,000 traces of 1000 samples into 26 slices, and the applications.

The target is twice the time of the bare inverse FFTs, so half their speed. sfst and sfltft are far
slower, so they race on 10,000 and 200 traces, for as many slices as ours. No program does what the
applications do: on 4000 traces, they race a band-pass, the filter that they replace.
"""

import shlex
import sys

import numpy as np

import tsingy
from book.speed.harness import Race, has_madagascar
from tsingy.synthetic import _shots as shots

DT, SAMPLES, SLICES, FOLD = 0.004, 1000, 26, 100
BARE_FFTS = f"""
import sys, numpy, concurrent.futures
spectra = numpy.ones((4 * {SLICES}, {SAMPLES} // 2 + 1), "c8")
def invert(traces):
    out = numpy.empty((len(spectra), {SAMPLES}), "f4")
    for _ in range(traces // 4):
        numpy.fft.irfft(spectra, norm="ortho", out=out)
list(concurrent.futures.ThreadPoolExecutor(2).map(invert, [int(sys.argv[1]) // 2] * 2))
"""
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
    flat = shots.flat_gather(rng, offsets, SAMPLES, DT, events=20)
    flat += shots.band_noise(rng, flat, DT, rng.choice(FOLD, 14, False), rng.uniform(8, 50, 14))
    traces = _write("in", shot, 40000 * scale)
    forward = "sfborga fwidth=5 finc=5 nthreads=2 < {}.rsf > /dev/null"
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
    for mode, gather in [("denoise", flat), ("separate", rolled), ("whiten", shot)]:
        _write(mode, gather, max(FOLD, 4000 * scale))
        files = f"< {mode}.rsf > out.rsf"
        if has_madagascar("sfbandpass"):
            band = "sfbandpass", f"sfbandpass flo=10 fhi=70 {files}"
        else:
            band = "SciPy band-pass", _python(BAND_PASS, f"{mode}.rsf@")
        name = f"sfborga mode={mode}"
        found.append(Race(name, f"{name} {files}", *band, None, f"cat < {mode}.rsf@ > out.rsf@"))
    return found
