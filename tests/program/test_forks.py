"""Heavy work goes to forks of the program, which change no result and never outlive it."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import SCRIPTS, environment, succeeds
from tsingy.synthetic import hyperbolic_gathers

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
psutil = pytest.importorskip("psutil", reason="comes with the cluster extra")
GATHERS = hyperbolic_gathers(4, traces=60, samples=300)


@pytest.fixture
def running():
    """A program that has forked, and waits for the rest of its input."""
    tsingy.write("in.rsf", GATHERS)
    succeeds("sfslopefilter < in.rsf > /dev/null")  # so that no child is a compiler
    with open("out.rsf", "wb") as output:
        job = subprocess.Popen(
            [SCRIPTS / "sfslopefilter", "nthreads=2"],
            stdin=subprocess.PIPE, stdout=output, stderr=subprocess.PIPE, env=environment(),
        )  # fmt: skip
    with job:
        job.stdin.write(b"n1=300 n2=60 n3=4000 data_format=native_float in=stdin\n\x0c\x0c\x04")
        for _ in range(900):
            job.stdin.write(GATHERS.tobytes())
            if len(forks := psutil.Process(job.pid).children()) == 2:
                break
        assert len(forks) == 2
        yield job, forks
        job.kill()


def have_ended(forks):
    for _ in range(3000):
        try:
            forks = [fork for fork in forks if fork.is_running() and fork.status() != "zombie"]
        except psutil.NoSuchProcess:
            continue
        if not forks:
            return True
        time.sleep(0.01)
    return False


def test_results_and_warnings_are_those_of_one_thread():
    data = np.tile(GATHERS, (30, 1, 1))
    data[::7, 5, 100:110] = np.nan
    tsingy.write("in.rsf", data)
    said = [succeeds(f"sfslopefilter nthreads={n} < in.rsf > out{n}.rsf") for n in (1, 2)]
    assert said[0] == said[1]
    assert "bridged 180 missing" in said[1]
    np.testing.assert_array_equal(tsingy.read("out1.rsf")[0], tsingy.read("out2.rsf")[0])


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_forks_end_with_the_program(running, stop):
    job, forks = running
    job.send_signal(stop)
    job.wait(60)
    assert have_ended(forks)
    said = b"sfslopefilter: interrupted; no output was kept\n" if stop == signal.SIGINT else b""
    assert job.stderr.read() == said


def test_a_killed_fork_is_one_line_and_no_output(running):
    job, forks = running
    forks[0].kill()
    (line,) = job.communicate(GATHERS.tobytes() * 100, 60)[1].splitlines()
    assert b"a worker process was killed" in line
    assert job.returncode == 1
    assert have_ended(forks)
    assert not os.path.getsize("out.rsf")


def test_a_forks_error_reaches_the_program():
    Path("trial.py").write_text(
        "from tsingy import TsingyError\n"
        "from tsingy.program._forks import Forks\n"
        "def work(x):\n"
        "    raise TsingyError(f'{x} is wrong')\n"
        "try:\n"
        "    Forks([work], 1).run(work, {'x': 3})\n"
        "except TsingyError as error:\n"
        "    open('said', 'w').write(str(error))\n"
    )
    succeeds(f"{sys.executable} trial.py")
    assert Path("said").read_text() == "3 is wrong"


def test_a_few_long_tasks_all_run_at_once():
    """Each waits until all three have begun, which two workers in turn would never see."""
    Path("trial.py").write_text(
        "import os, time\n"
        "from tsingy.program._loop import Block\n"
        "from tsingy.program._pool import Pool\n"
        "def work(x):\n"
        "    open(f'{x}.begun', 'w').close()\n"
        "    for _ in range(3000):\n"
        "        if (begun := sum(name.endswith('begun') for name in os.listdir())) == 3:\n"
        "            break\n"
        "        time.sleep(0.01)\n"
        "    return Block({}, value=(x, begun))\n"
        "found = Pool(2).all_at_once(work, [{'x': x} for x in range(3)])\n"
        "assert [block.value for block in found] == [(0, 3), (1, 3), (2, 3)]\n"
    )
    assert not succeeds(f"{sys.executable} trial.py")
