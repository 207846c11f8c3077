"""Running the programs as users do, and finding the data and peers that tests compare with."""

import contextlib
import io
import os
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np
import pytest

SCRIPTS = Path(sysconfig.get_path("scripts"))
SCALE = [sys.executable, str(Path(__file__).parent / "program" / "Mscale.py")]
SFSCALE = shlex.join(SCALE)  # the frame's test program, as a shell command


def environment():
    """This process's environment, with Tsingy's programs first on the path, then Madagascar's."""
    folders = [str(SCRIPTS), os.environ.get("PATH", os.defpath)]
    if "RSFROOT" in os.environ:
        folders.insert(1, os.path.join(os.environ["RSFROOT"], "bin"))
    return {**os.environ, "PATH": os.pathsep.join(folders)}


def shell(command):
    """Run a command line in the test's folder; a pipe fails if any part of it does."""
    return subprocess.run(
        ["bash", "-o", "pipefail", "-c", command],
        env=environment(),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=600,
        check=False,
    )


def succeeds(command):
    """Run a command that must work, and return its standard error."""
    done = shell(command)
    assert done.returncode == 0, done.stderr
    return done.stderr


def fails(command):
    """Run a command that must fail with status 1 and one line, and return that line."""
    done = shell(command)
    assert done.returncode == 1, done.stderr
    (line,) = done.stderr.splitlines()
    assert line.startswith("sf")
    assert "internal error" not in line
    return line


def in_process(program, *words, stdin=os.devnull, stdout="out.rsf"):
    """Run a main as ``program words < stdin > stdout``; return its status and its messages."""
    saved = [os.dup(0), os.dup(1)]
    with open(stdin, "rb") as source, open(stdout, "wb") as target:
        try:
            os.dup2(source.fileno(), 0)
            os.dup2(target.fileno(), 1)
            with contextlib.redirect_stderr(io.StringIO()) as messages:
                status = program.run(words)
        finally:
            for number, descriptor in enumerate(saved):
                os.dup2(descriptor, number)
                os.close(descriptor)
    return status, messages.getvalue().splitlines()


def refusal(program, *words, **files):
    """Run a main that must fail with status 1 and one line, and return that line."""
    status, lines = in_process(program, *words, **files)
    assert (status, len(lines)) == (1, 1), lines
    assert lines[0].startswith(f"{program.name}: ")
    assert "internal error" not in lines[0]
    return lines[0]


def data_file(name):
    """The path of a file under TSINGY_DATA; without it the test is skipped."""
    path = Path(os.environ.get("TSINGY_DATA", os.devnull), name)
    if not path.exists():
        pytest.skip(f"needs {name} in the folder that TSINGY_DATA names")
    return path


def madagascar(program):
    """The path of one of Madagascar's programs; without it the test is skipped."""
    path = Path(os.environ.get("RSFROOT", os.devnull), "bin", program)
    if not path.exists():
        pytest.skip("needs Madagascar in the folder that RSFROOT names")
    return path


def rms(values):
    return float(np.sqrt(np.mean(np.abs(np.asarray(values, dtype=complex)) ** 2)))
