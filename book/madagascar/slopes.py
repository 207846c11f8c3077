"""How well slopes serve Madagascar's plane-wave programs: `python book/madagascar/slopes.py`.

It needs both suites on the PATH, and prints the table of docs/slope.md.
"""

import os
import subprocess
import tempfile
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

import tsingy
from tsingy.synthetic import ricker

Array = NDArray[np.floating]
ESTIMATORS = {"between": "sfslopehc grid=between", "trace": "sfslopehc", "sfdip": "sfdip order=2"}
MARGIN = 30  # samples at each end of a trace, where events enter and leave


def folds(shape: tuple[int, ...], wavelength: float, seed: int = 0) -> tuple[Array, Array]:
    """25 Hz layers at 4 ms in folds that grow with time, and each sample's place on trace 0."""
    *lateral, time = np.indices(shape, sparse=True)
    height = sum(
        steepest * wavelength / (2 * np.pi) * np.sin(2 * np.pi * x / wavelength)
        for x, steepest in zip(lateral[::-1], (1.0, 0.6), strict=False)
    )
    origin = (time - 0.5 * height) / (1 + 0.5 * height / shape[-1])
    fine = np.arange(-100, shape[-1] + 100, 0.125)
    reflectivity = np.random.default_rng(seed).standard_normal(fine.size)
    trace = np.convolve(reflectivity, ricker(np.arange(-160, 161) * 0.0005, 25), "same")
    data = np.interp(origin, fine, trace)
    return data / data.std(), origin


def run(command: str) -> Array:
    """The samples that a shell command writes."""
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
    clean, origin = folds(shape, wavelength, seed)
    noise = np.random.default_rng(seed + 100).standard_normal(shape) * 10 ** (-decibels / 20)
    tsingy.write("noisy.rsf", clean + noise)
    found = {}
    for name, program in ESTIMATORS.items():
        run(f"{program} rect1=10 rect2={radius} rect3={radius} n4=2 < noisy.rsf --out=stdout")
        os.replace("result.rsf", "dip.rsf")
        found[name] = errors(clean, origin)
    return found


def rows() -> Iterator[str]:
    """The table, as means over three seeds."""
    yield "| data | program | `grid=between` | `grid=trace` | `sfdip order=2` |"
    yield "|---|---|---|---|---|"
    for shape, wavelength, radius in [((120, 250), 80, 5), ((24, 40, 140), 60, 4)]:
        for decibels in (np.inf, 6, 0):
            runs = [scores(shape, wavelength, decibels, radius, seed) for seed in range(3)]
            case = f"{len(shape)}-D, {'clean' if decibels == np.inf else f'{decibels} dB'}"
            for task in runs[0]["sfdip"]:
                means = (np.mean([one[name][task] for one in runs]) for name in ESTIMATORS)
                yield f"| {case} | {task} | {' | '.join(f'{mean:.3f}' for mean in means)} |"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["DATAPATH"] = "./"
        for row in rows():
            print(row, flush=True)
