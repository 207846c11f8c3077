"""Racing whole commands against each other."""

import os
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tsingy import TsingyError


@dataclass(frozen=True)
class Race:
    """Two bash commands that do one job. `target` is how many times faster ours should be.

    `floor` is a command that only copies the same bytes. Equal commands are timed once.
    """

    name: str
    command: str
    peer_name: str
    peer: str
    target: float | None = None
    floor: str = "cat < in.rsf@ > out.rsf@"


@dataclass(frozen=True)
class Timing:
    """The best wall time of a command, and the peak memory of its largest process."""

    seconds: float
    mebibytes: float


def has_madagascar(program: str) -> bool:
    """Whether a race can use one of Madagascar's programs."""
    return Path(os.environ.get("RSFROOT") or os.devnull, "bin", program).is_file()


def _environment() -> dict[str, str]:
    folders = [sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)]
    if root := os.environ.get("RSFROOT"):
        folders.insert(1, os.path.abspath(os.path.join(root, "bin")))
    return {**os.environ, "PATH": os.pathsep.join(folders), "DATAPATH": "./"}


def time_once(command: str, folder: Path) -> Timing:
    """Run `command` in `folder`, after removing the last one's ``out*`` files."""
    for output in folder.glob("out*"):
        output.unlink()
    done = subprocess.run(
        [sys.executable, "-IS", str(Path(__file__).with_name("stopwatch.py")), command],
        cwd=folder,
        env=_environment(),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        cause = (done.stderr.strip().splitlines() or ["no message"])[-1]
        raise TsingyError(f"`{command}` failed: {cause}")
    return Timing(*map(float, done.stdout.split()))


def time_races(races: Sequence[Race], folder: Path, rounds: int) -> dict[str, Timing]:
    """Every command's timing. They take turns, so that a slow spell falls on all alike.

    The first round fills the caches of files and compiled kernels, and is not counted. A peer
    that takes over 15 s, or our command over 45 s, runs only then.
    """
    runs: dict[str, list[Timing]] = {
        command: [] for race in races for command in (race.command, race.peer, race.floor)
    }
    ours = {race.command for race in races}
    for _ in range(rounds + 1):
        for command, timings in runs.items():
            slow = timings and timings[0].seconds > (45 if command in ours else 15)
            timings.append(timings[0] if slow else time_once(command, folder))
    return {
        command: Timing(min(t.seconds for t in counted), max(t.mebibytes for t in counted))
        for command, (_, *counted) in runs.items()
    }
