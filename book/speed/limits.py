"""How the programs scale on one machine: with the input, with threads, and down to nothing."""

import contextlib
import os
import shlex
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import tsingy
from book.speed.harness import Timing, time_once
from book.speed.races.gaborpick import write_survey
from tsingy.synthetic._gathers import hyperbolic_gathers

BUILD = Path(__file__).resolve().parent / "build"
# Each command, and the gathers of 201 x 751 in its smaller input.
ON_GATHERS = {
    "sfrobhilbert": 20,
    "sfrobhilbert method=fft": 20,
    "sfrobhilbert method=hermite": 4,
    "sfblockthresh": 6,
    "sfslopehc": 20,
    "sfslopehc dim=3 rect2=5": 60,
    "sfanmo": 20,
    "sfborga": 20,
    "sfborga mode=denoise": 6,
    "sfborga mode=separate": 6,
    "sfborga mode=whiten": 6,
    "sfgabor attr=mean": 3,
}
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


def growth(name: str, small: Timing, large: Timing, alone: Timing | None = None) -> str:
    """One row of the table."""
    threads = f"{alone.seconds / large.seconds:.2f}" if alone else ""
    ratios = f"{large.mebibytes / small.mebibytes:.2f} | {large.seconds / small.seconds:.1f}"
    return f"| `{name}` | {ratios} | {threads} | {large.mebibytes:.0f} |"


def scaling() -> Iterator[str]:
    """Ten times the input beside the input, and two threads beside one."""
    yield "| command | memory, 10 times the input | time | two threads beside one | peak MiB |"
    yield "|---|---|---|---|---|"
    for name, count in ON_GATHERS.items():
        command = name + " nthreads={} < in.rsf > /dev/null"
        write_gathers(count)
        small = best(command.format(2))
        write_gathers(10 * count)
        yield growth(name, small, best(command.format(2), 1), best(command.format(1), 1))
    others = {
        "sfminphase": "< wavelets.rsf > /dev/null",
        "sfobspywrite": "file=in.sgy < in.rsf",
        "sfobspyread": "file=in.sgy > /dev/null",
        "sffigure": "file=out.png < in.rsf",
        "sfgabortrain": "picks=survey-picks.rsf model=survey.model < survey.rsf",
        "sfgaborpick": "model=survey.model < survey.rsf > /dev/null",
    }
    sizes = []
    for factor in (1, 10):
        write_gathers(40 * factor)
        series = np.random.default_rng(0).standard_normal((5000 * factor, 128))
        tsingy.write("wavelets.rsf", series * np.exp(-np.arange(128) / 4))
        write_survey("survey", np.linspace(0, 1, 8 * factor))
        sizes.append([best(f"{name} {words}", 1) for name, words in others.items()])
    yield from map(growth, others, *sizes)


def start_up() -> Iterator[str]:
    """The manual and a tiny job, beside importing NumPy."""
    write_gathers(1, traces=12, samples=200)
    numpy = shlex.join([sys.executable, "-c", "import numpy"])
    yield "| command | `--help` beside importing NumPy | a job of 12 x 200 |"
    yield "|---|---|---|"
    jobs = {name: f"{name} < in.rsf > out.rsf" for name in ON_GATHERS if "dim=3" not in name}
    jobs["sfminphase"] = "sfminphase < in.rsf > out.rsf"
    jobs["sfobspywrite"] = "sfobspywrite file=in.sgy < in.rsf"
    jobs["sfobspyread"] = "sfobspyread file=in.sgy > out.rsf"
    jobs["sffigure"] = "sffigure file=out.png < in.rsf"
    for name, job in (jobs | {"sfgabortrain": "", "sfgaborpick": ""}).items():
        commands = numpy, f"{name} --help", job or "true"
        floor, manual, tiny = np.min([[best(c, 1).seconds for c in commands] for _ in range(4)], 0)
        yield f"| `{name}` | {manual / floor:.2f} | {f'{tiny / floor:.2f}' if job else ''} |"


def long_pipe() -> Iterator[str]:
    """Several GB through five programs, each with its address space capped."""
    write_gathers(PIPE_GATHERS)
    run = best(f"ulimit -v {PIPE_CAP_KIB}; < in.rsf {PIPE} > out.rsf", 1)
    size = Path("in.rsf@").stat().st_size
    if not np.isfinite(np.memmap("out.rsf@", "f4", "r", shape=size // 4)[::1001]).all():
        raise tsingy.TsingyError("the long pipe's output is not finite")
    yield (
        f"{size / 1e9:.1f} GB through `{PIPE.replace('|', ' | ')}` under a 1 GB cap on each: "
        f"{size / 1e6 / run.seconds:.0f} MB/s, and {run.mebibytes:.0f} MiB in the largest."
    )


def main(names: list[str]) -> None:
    """Measure the parts with these `names`, by default all, and write ``build/limits.md``."""
    BUILD.mkdir(exist_ok=True)
    os.environ["DATAPATH"] = "./"
    lines = []
    with tempfile.TemporaryDirectory(dir=BUILD) as folder, contextlib.chdir(folder):
        for part in (start_up, scaling, long_pipe):
            for line in [] if names and part.__name__ not in names else part():
                print(line, flush=True)
                lines.append(line)
            lines.append("")
    (BUILD / "limits.md").write_text("\n".join(lines))


if __name__ == "__main__":
    main(sys.argv[1:])
