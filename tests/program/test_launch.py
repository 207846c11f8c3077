import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import SCALE, SFSCALE, succeeds


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_leaves_nothing_that_reads(stop):
    with (
        open("out.rsf", "wb") as output,
        subprocess.Popen(
            [*SCALE, "copy=copy.rsf", "nthreads=1"],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as run,
    ):
        run.stdin.write(b'n1=1000 n2=100 n3=100 in="stdin"\n\f\f\4' + bytes(4_000_000))
        run.stdin.flush()
        deadline = time.monotonic() + 60
        while not any(path.stat().st_size for path in Path().glob(".*.partial")):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        run.send_signal(stop)
        status, message = run.wait(60), run.stderr.read()
    assert [name for name in os.listdir() if not name.startswith(".")] == ["out.rsf"]
    assert not os.path.getsize("out.rsf")
    if stop != signal.SIGKILL:
        assert (status, message) == (1, b"sfscale: interrupted; no output was kept\n")
        assert os.listdir() == ["out.rsf"]


def test_a_closed_pipe_ends_quietly():
    tsingy.write("in.rsf", np.ones((1000, 1000)))
    assert succeeds(f"{SFSCALE} < in.rsf | head -c 10") == ""


def test_a_scrubbed_environment(small_cube):
    succeeds(f"env -i {SFSCALE} factor=2 < in.rsf > out.rsf")
    assert (tsingy.read("out.rsf")[0] == 2 * small_cube).all()
