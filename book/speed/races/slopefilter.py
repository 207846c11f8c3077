"""Smoothing and filling 40 gathers of 201 x 751, beside Madagascar's plane-wave chains."""

import numpy as np

import tsingy
from book.speed.harness import Race, has_madagascar
from tsingy.synthetic import hyperbolic_gathers
from tsingy.synthetic._sections import half_of, with_like_noise

# n4=0 keeps the slopes within each gather. The radius and the iterations are those that score best.
DIP = "sfdip rect1=20 rect2=10 order=2 n4=0"
SMOOTH = f"{DIP} < in.rsf > out-dip.rsf && sfpwsmooth dip=out-dip.rsf ns=6 order=2 < in.rsf"
FILL = (
    f"{DIP} mask=mask.rsf < gaps.rsf > out-dip.rsf"
    " && sfplanemis2 dip=out-dip.rsf mask=mask.rsf order=2 niter=20 < gaps.rsf"
)


def races(scale: float) -> list[Race]:
    """Write the input in the working folder, and return the races on it."""
    gathers = hyperbolic_gathers(max(1, round(40 * scale)), events=40)
    mask = np.broadcast_to(half_of(gathers.shape[1])[:, None], gathers.shape).astype(np.float32)
    tsingy.write("in.rsf", with_like_noise(gathers))
    tsingy.write("gaps.rsf", gathers * mask)
    tsingy.write("mask.rsf", mask)
    if not has_madagascar("sfpwsmooth"):
        return []
    smooth, fill = "sfslopefilter", "sfslopefilter mode=fill"
    return [
        Race(
            smooth, f"{smooth} < in.rsf > out.rsf", "sfdip, sfpwsmooth", f"{SMOOTH} > out.rsf", 15
        ),
        Race(fill, f"{fill} < gaps.rsf > out.rsf", "sfdip, sfplanemis2", f"{FILL} > out.rsf"),
    ]
