#!/usr/bin/env python3
"""Set up .venv, then run scons in it: ``python3 run.py [quick | book | test | site | ...]``.

Only the standard library is needed. Packages are installed again only when pyproject.toml changes.
"""

import hashlib
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
RECORD = VENV / "tsingy-installed"
LOG = VENV / "install.log"
# What the book or the tests need always comes along, so that either works offline after the other.
# The extra deep is large, so its tests skip unless it was installed by hand.
ALWAYS = {"cluster", "ml", "test"}
EXTRAS = {"lint": {"dev"}, "site": {"site"}, "speed": {"speed"}}


class SetupError(Exception):
    """Why the set-up stopped, and how to mend it."""


def check_python() -> None:
    """Refuse an interpreter or a system that cannot run Tsingy."""
    version = tuple(sys.version_info[:2])
    if version < (3, 11):
        raise SetupError(f"this is Python {version[0]}.{version[1]}; use 3.11 or newer")
    if os.name != "posix":
        raise SetupError("Tsingy needs Linux or macOS; on Windows, use WSL")


def runs(*words: str) -> bool:
    """Whether the environment's Python succeeds with these arguments."""
    try:
        return not subprocess.run([PYTHON, *words], capture_output=True, check=False).returncode
    except OSError:
        return False


def make_venv() -> None:
    """Make the environment, in place of whatever an earlier try left."""
    if not all(map(importlib.util.find_spec, ("venv", "ensurepip"))):
        raise SetupError("this Python cannot make a venv; on Debian, install python3-venv")
    print(f"run.py: making {VENV}", flush=True)
    command = [sys.executable, "-m", "venv", "--clear", str(VENV)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SetupError(f"cannot make {VENV}: {last_error(done.stdout + done.stderr)}")


def last_error(output: str) -> str:
    """The line of a tool's output that best says why it failed."""
    lines = output.strip().splitlines() or ["no reason given"]
    return ([line for line in lines if "ERROR" in line] or lines)[-1].strip()


def install(extras: "set[str]") -> None:
    """Install the checkout, editable, with its dependencies."""
    print("run.py: installing Tsingy and its packages; this can take minutes", flush=True)
    project = f".[{','.join(sorted(extras))}]"
    command = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", "-e", project]
    with LOG.open("w") as log:
        status = subprocess.call(command, cwd=ROOT, stdout=log, stderr=log)
    if status:
        cause = last_error(LOG.read_text(errors="replace"))
        raise SetupError(f"pip failed ({cause}); check the network, or read {LOG}")


def compile_kernels() -> None:
    """Spare each program the wait of its first run. Where this fails, each compiles for itself."""
    print("run.py: compiling the kernels", flush=True)
    runs("-m", "tsingy._command", "compile")


def prepare(targets: "list[str]") -> None:
    """Have an environment that holds what `targets` need."""
    wanted = ALWAYS.union(*(EXTRAS.get(target, ()) for target in targets))
    # The folder counts too: an environment that was moved still points at its old place.
    place = hashlib.sha256(os.fsencode(ROOT)).hexdigest()
    project = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    record = RECORD.read_text().split() if RECORD.is_file() else []
    extras = set(record[2:])
    if record[:2] == [place, project] and wanted <= extras and runs("-c", "import SCons, tsingy"):
        return
    if (record and record[0] != place) or not runs("-m", "pip", "--version"):
        make_venv()
    install(wanted | extras)
    compile_kernels()
    RECORD.write_text(" ".join([place, project, *sorted(wanted | extras)]))


def main(arguments: "list[str]") -> None:
    """Prepare, then become scons."""
    try:
        check_python()
        prepare(arguments)
    except (SetupError, OSError) as error:
        sys.exit(f"run.py: {error}")
    except KeyboardInterrupt:
        sys.exit("run.py: interrupted; run it again to finish the set-up")
    for name in ("TSINGY_DATA", "RSFROOT"):
        if os.environ.get(name):
            os.environ[name] = os.path.abspath(os.environ[name])
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)])
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    os.chdir(ROOT)
    os.execv(PYTHON, [str(PYTHON), "-P", "-m", "SCons", "-Q", f"-j{cores}", *arguments])


if __name__ == "__main__":
    main(sys.argv[1:])
