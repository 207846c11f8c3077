"""How the programs scale on one machine: with the input, with threads, and down to nothing."""

import contextlib
import json
import os
import shlex
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import tsingy
from book.speed.harness import Race, Timing, time_once
from book.speed.races.gaborpick import write_survey
from book.speed.report import ratio
from tsingy.synthetic import faulted_cube, hyperbolic_gathers

BUILD = Path(__file__).resolve().parent / "build"
Rows = Iterator[list[str]]
# Each command, and the gathers of 201 x 751 in its smaller input.
ON_GATHERS = {
    "sfrobhilbert": 20,
    "sfrobhilbert method=fft": 100,
    "sfrobhilbert method=hermite": 2,
    "sfblockthresh": 4,
    "sfslopehc": 40,
    "sfslopefilter": 6,
    "sfanmo": 12,
    "sfborga": 10,
    "sfborga mode=denoise": 20,
    "sfborga mode=separate": 4,
    "sfborga mode=whiten": 10,
    "sfgabor attr=mean": 2,
}
FIRST_RUNS = ("sfrobhilbert", "sfslopehc", "sfanmo")
PIPE = "sfrobhilbert attr=signal|sfborga mode=whiten|sfanmo|sfrobhilbert method=fft|sfslopehc"
PIPE_GATHERS, PIPE_CAP_KIB = 3500, 10**9 // 1024


def best(command: str, rounds: int = 2) -> Timing:
    """The least time and memory of `rounds` runs in the working folder."""
    runs = [time_once(command, Path.cwd()) for _ in range(rounds)]
    return Timing(min(run.seconds for run in runs), min(run.mebibytes for run in runs))


def write_gathers(count: int, traces: int = 201, samples: int = 751) -> None:
    """Write ``in.rsf``, which repeats ten gathers."""
    some = hyperbolic_gathers(10, traces=traces, samples=samples, spikes=0.01)
    with open("in.rsf@", "wb") as binary:
        for number in range(count):
            some[number % 10].tofile(binary)
    axes = f"n1={samples} d1=0.004 n2={traces} d2=10 n3={count} half=n"
    Path("in.rsf").write_text(f"{axes} data_format=native_float in=in.rsf@\n")


def growth(command: str, prepare: Callable[[int], None], source: str = "in.rsf@") -> list[str]:
    """One row of the table. ``prepare(factor)`` writes an input that many times the smaller."""
    race = Race("", command, "", "")
    prepare(1)
    small = best(race.alone)
    prepare(10)
    alone = best(race.alone, 1)
    gain = alone.seconds / best(f"{command} nthreads=2", 1).seconds if race.alone != command else 0
    return [
        f"`{command.partition(' <')[0]}`",
        f"{alone.mebibytes / small.mebibytes:.2f}",
        f"{alone.seconds / small.seconds:.1f}",
        f"{gain:.1f}" if gain else "",
        f"{alone.mebibytes:.0f}",
        ratio(Path(source).stat().st_size / 1e6 / alone.seconds),
    ]


def _wavelets(factor: int) -> None:
    series = np.random.default_rng(0).standard_normal((10_000 * factor, 128))
    tsingy.write("in.rsf", series * np.exp(-np.arange(128) / 4))


def _cube(factor: int) -> None:
    """A faulted cube, mirrored to this many times its lines, with one seed a horizon."""
    cube, true = faulted_cube((112, 112, 256))
    seeds = np.full((factor * len(true), *true.shape[1:]), np.nan)
    seeds[56, :, 56] = true[56, :, 56]
    tsingy.write("in.rsf", np.pad(cube, [(0, len(seeds) - len(cube)), (0, 0), (0, 0)], "symmetric"))
    tsingy.write("seeds.rsf", seeds)


def _segy(factor: int) -> None:
    write_gathers(40 * factor)
    time_once("sfobspywrite file=in.sgy < in.rsf", Path.cwd())


def _survey(factor: int) -> None:
    write_survey("survey", np.linspace(0, 1, 4 * factor))


def scaling() -> Rows:
    """Ten times the input beside the input, on one thread; and two threads beside one."""
    head = ["command", "memory, 10 times the input", "time", "two threads over one"]
    yield [*head, "peak MiB", "MB/s"]
    for name, count in ON_GATHERS.items():
        yield growth(f"{name} < in.rsf > /dev/null", lambda f, n=count: write_gathers(f * n))
    for name in ("sfslopehc dim=3 rect2=5", "sfslopetrack dim=3 seeds=seeds.rsf"):
        yield growth(f"{name} < in.rsf > /dev/null", _cube)
    yield growth("sfminphase < in.rsf > /dev/null", _wavelets)
    yield growth("sfobspywrite < in.rsf file=out.sgy", _segy)
    yield growth("sfobspyread < /dev/null file=in.sgy > /dev/null", _segy)
    yield growth("sffigure < in.rsf file=out.png", lambda factor: write_gathers(40 * factor))
    for job in ("sfgabortrain < survey.rsf picks=survey-picks.rsf", "sfgaborpick < survey.rsf"):
        yield growth(f"{job} model=survey.model > /dev/null", _survey, "survey.rsf@")


def start_up() -> Rows:
    """The manual and a tiny job, beside importing NumPy."""
    write_gathers(1, traces=12, samples=200)
    numpy = shlex.join([sys.executable, "-c", "import numpy"])
    yield ["program", "`--help`", "a job of 12 x 200"]
    names = [*dict.fromkeys(name.split()[0] for name in ON_GATHERS), "sfminphase"]
    jobs = {name: f"{name} < in.rsf > out.rsf" for name in names}
    jobs["sfobspywrite"] = "sfobspywrite file=in.sgy < in.rsf"
    jobs["sfobspyread"] = "sfobspyread file=in.sgy > out.rsf"
    jobs["sffigure"] = "sffigure file=out.png < in.rsf"
    for name, job in jobs.items():
        commands = numpy, f"{name} --help", job
        floor, manual, tiny = np.min([[best(c, 1).seconds for c in commands] for _ in range(3)], 0)
        yield [f"`{name}`", f"{manual / floor:.1f}", f"{tiny / floor:.1f}"]


def first_run() -> Rows:
    """A job with no kernel compiled, beside importing Numba and SciPy's signal processing."""
    write_gathers(2)
    peer = shlex.join([sys.executable, "-c", "import numba, scipy.signal"])
    yield ["command", "seconds", "times the import"]
    for command in (*(f"{name} < in.rsf > out.rsf" for name in FIRST_RUNS), "tsingy compile"):
        with tempfile.TemporaryDirectory() as cache:
            first = best(f"TSINGY_CACHE={shlex.quote(cache)} {command}", 1).seconds
        name = f"`{command.partition(' <')[0]}`"
        yield [name, f"{first:.0f}", f"{first / best(peer).seconds:.1f}"]


def long_pipe() -> Rows:
    """Several GB through five programs, each with its address space capped."""
    write_gathers(PIPE_GATHERS)
    run = best(f"ulimit -v {PIPE_CAP_KIB}; < in.rsf {PIPE} > out.rsf", 1)
    size = Path("in.rsf@").stat().st_size
    if not np.isfinite(np.memmap("out.rsf@", "f4", "r", shape=size // 4)[::1001]).all():
        raise tsingy.TsingyError("the long pipe's output is not finite")
    yield ["programs", "GB", "MB/s", "peak MiB of the largest"]
    figures = size / 1e9, size / 1e6 / run.seconds, run.mebibytes
    yield [f"`{PIPE.replace('|', '`, `')}`", *(f"{figure:.3g}" for figure in figures)]


def main(names: list[str]) -> None:
    """Measure the parts with these `names`, by default all, and leave their tables in build/."""
    BUILD.mkdir(exist_ok=True)
    os.environ["DATAPATH"] = "./"
    with tempfile.TemporaryDirectory(dir=BUILD) as folder, contextlib.chdir(folder):
        for part in (first_run, start_up, scaling, long_pipe):
            rows = []
            for row in [] if names and part.__name__ not in names else part():
                print(" | ".join(row), flush=True)
                rows.append(row)
            if rows:
                (BUILD / f"{part.__name__}.scores").write_text(json.dumps(rows))


if __name__ == "__main__":
    main(sys.argv[1:])
