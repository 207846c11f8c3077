"""Envelopes of 200 gathers of 201 x 751, with spikes on 1% of the samples.

The Hermite inversions, which are far slower, get a twentieth of them.
"""

import shlex
import sys

import numpy as np

import tsingy
from book.speed.harness import Race, has_madagascar
from tsingy.synthetic._erratic import with_erratic_noise
from tsingy.synthetic._gathers import hyperbolic_gathers

MEDIAN = (
    "sfclip clip=2 < erratic.rsf | sfdip rect1=10 rect2=10 order=2 n4=0 verb=n > out-dip.rsf && "
    "sfpwspray dip=out-dip.rsf ns=4 order=2 < erratic.rsf | sftransp | sfmedian > out.rsf"
)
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
    rng = np.random.default_rng(0)
    panels = hyperbolic_gathers(max(1, len(gathers) // 5), events=40)
    noisy = [with_erratic_noise(rng, panel / panel.std()) for panel in panels]
    tsingy.write("erratic.rsf", noisy, [tsingy.Axis(len(noisy)), offset, time])
    cleaning = [
        Race(
            f"{command} (erratic noise, a fifth)",
            f"{command} < erratic.rsf > out.rsf",
            "structure-oriented median",
            MEDIAN,
            15,
            "cat < erratic.rsf@ > out.rsf@",
        )
        for command in ("sfrobhilbert attr=signal", "sfborga mode=denoise")
        if has_madagascar("sfpwspray")
    ]
    files, (quick, robust) = "< in.rsf > out.rsf", (18, 1.5) if madagascar else (None, None)
    return [
        Race("sfrobhilbert method=fft", f"sfrobhilbert method=fft {files}", *peer, quick),
        Race("sfrobhilbert", f"sfrobhilbert {files}", *peer, robust, one_thread=True),
        *inversions,
        *cleaning,
    ]
