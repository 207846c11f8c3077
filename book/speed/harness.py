"""Racing whole commands against each other."""

import os
import re
import subprocess
import sys
import sysconfig
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tsingy import TsingyError

_THREADED = re.compile(
    r"\bsf(anmo|blockthresh|borga|gabor\w*|minphase|robhilbert|slope(hc|filter|track))\b"
)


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
    one_thread: bool = False  # the target is for one thread

    @property
    def alone(self) -> str:
        """Our command, on one thread."""
        return _THREADED.sub(r"\g<0> nthreads=1", self.command)


@dataclass(frozen=True)
class Timing:
    """A command's wall time, the peak memory of its largest process, and the cores it kept busy."""

    seconds: float
    mebibytes: float
    cores: float = 1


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
    """Every command's best timing. They take turns, so that a slow spell falls on all alike.

    The first round fills the caches of files and compiled kernels, and is not counted. A peer
    that takes over 15 s, or our command over 45 s, runs only then.
    """
    runs: dict[str, list[Timing]] = {
        command: [] for r in races for command in (r.command, r.alone, r.peer, r.floor)
    }
    ours = {command for race in races for command in (race.command, race.alone)}
    for _ in range(rounds + 1):
        for command, timings in runs.items():
            slow = timings and timings[0].seconds > (45 if command in ours else 15)
            timings.append(timings[0] if slow else time_once(command, folder))
    return {
        command: min(counted, key=lambda timing: timing.seconds)
        for command, (_, *counted) in runs.items()
    }
