"""How well slopes serve Madagascar's plane-wave programs."""

import contextlib
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import tsingy
from tsingy.slope import local_slope
from tsingy.synthetic._growth_folds import growth_folds

Array = NDArray[np.floating]
ESTIMATORS = {"between": "`grid=between`", "trace": "`grid=trace`", "sfdip": "`sfdip order=2`"}
PROGRAMS = {
    "paint": ("sfpwpaint", "sfpwpaint2"),
    "spray": ("sfpwspray", "sfpwspray2"),
    "pwd": ("sfpwd", "sfpwd"),
    "planemis": ("sfplanemis2", "sfplanemis3"),
}
MARGIN = 30  # samples at each end of a trace, where events enter and leave


def run(command: str) -> Array:
    """The samples that one of Madagascar's programs writes."""
    command = f'"$RSFROOT"/bin/{command}' if os.environ.get("RSFROOT") else command
    subprocess.run(f"{command} > result.rsf", shell=True, check=True, stderr=subprocess.DEVNULL)
    return tsingy.read("result.rsf")[0]


def rms(values: Array) -> float:
    """Away from the ends of the traces."""
    return float(np.sqrt(np.mean(values[..., MARGIN:-MARGIN] ** 2)))


def errors(clean: Array, origin: Array) -> dict[str, float]:
    """What each program gets wrong of `clean`, given the slopes in dip.rsf."""
    tsingy.write("clean.rsf", clean)
    kept = np.ones(clean.shape)
    kept[..., 2:-1:4, :] = kept[..., 1:-1:4, :] = 0
    tsingy.write("kept.rsf", kept)
    tsingy.write("holed.rsf", clean * kept)
    if clean.ndim == 2:
        painted = run("sfpwpaint order=2 < dip.rsf")
        sprayed = run("sfpwspray order=2 ns=4 dip=dip.rsf < clean.rsf")
        sprayed = (sprayed - clean[:, None])[4:-4]
    else:
        tsingy.write("seed.rsf", origin[0, 0])
        tsingy.write("cost.rsf", np.hypot(*np.indices(clean.shape[:2])))
        # At its default eps= this program diverges on noisy slopes, sfdip's too.
        painted = run("sfpwpaint2 order=2 eps=0.1 seed=seed.rsf cost=cost.rsf < dip.rsf")
        sprayed = run("sfpwspray2 order=2 ns2=2 ns3=2 dip=dip.rsf < clean.rsf")
        sprayed = (sprayed.reshape(*clean.shape[:2], 25, -1) - clean[:, :, None])[2:-2, 2:-2]
    filled = run(f"sfplanemis{clean.ndim} order=2 niter=30 dip=dip.rsf mask=kept.rsf < holed.rsf")
    inside = (origin > MARGIN) & (origin < clean.shape[-1] - MARGIN)
    return {
        "paint": float(np.sqrt(np.mean((painted - origin)[inside] ** 2))),
        "spray": rms(sprayed),
        "pwd": rms(run("sfpwd order=2 dip=dip.rsf < clean.rsf")),
        "planemis": rms((filled - clean)[..., kept.reshape(-1, *kept.shape[-2:])[0, :, 0] == 0, :]),
    }


def scores(
    shape: tuple[int, ...], wavelength: float, decibels: float, radius: int, seed: int = 0
) -> dict[str, dict[str, float]]:
    """The errors that each estimator's slopes lead to. Files go to the working folder."""
    clean, origin = growth_folds(shape, wavelength, seed)
    noise = np.random.default_rng(seed + 100).standard_normal(shape) * 10 ** (-decibels / 20)
    tsingy.write("noisy.rsf", clean + noise)
    found = {}
    for name in ESTIMATORS:
        if name == "sfdip":
            slopes = run(f"sfdip order=2 rect1=10 rect2={radius} rect3={radius} < noisy.rsf")
        else:
            slopes = local_slope(clean + noise, rect2=radius, dim=len(shape), grid=name)
        tsingy.write("dip.rsf", slopes)
        found[name] = errors(clean, origin)
    return found


def table(_: Path, *, shape: tuple[int, ...], wavelength: float, radius: int) -> list[list[str]]:
    """Each program's error at three levels of noise, as a mean over three seeds."""
    rows = [["program and data", *ESTIMATORS.values()]]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for case, decibels in {"clean": np.inf, "6 dB": 6, "0 dB": 0}.items():
            runs = [scores(shape, wavelength, decibels, radius, seed) for seed in range(3)]
            for task, programs in PROGRAMS.items():
                means = (np.mean([one[name][task] for one in runs]) for name in ESTIMATORS)
                rows.append(
                    [f"`{programs[len(shape) - 2]}`, {case}", *(f"{m:#.2g}" for m in means)]
                )
    return rows
