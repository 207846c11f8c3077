"""An outsider's program in one file, as docs/extending.md shows it."""

import importlib.util
import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import tsingy
from outsider import BALANCE, MUTE, PAGE, PYTHON, assert_holds, write_input
from support import fails, in_process, refusal, shell, succeeds

FUTURE = "from __future__ import annotations\n"


@pytest.mark.parametrize("words", re.findall(r"^    python (Mbalance.py .*)", PAGE, re.MULTILINE))
def test_the_first_example_runs_as_shown(words):
    if "scheduler=" in words:
        pytest.importorskip("distributed", reason="needs the cluster extra")
    Path("Mbalance.py").write_text(BALANCE)
    signs = write_input()
    done = shell(f"{PYTHON} {words}")
    assert (done.returncode, done.stderr) == (0, "")
    if "--help" in words:
        assert "sfbalance < in.rsf [rect1=] > out.rsf" in done.stdout
        assert "rect1=  (int; default: 50)" in done.stdout
    else:
        assert_holds("out.rsf", signs)


@pytest.mark.parametrize("first", ["", FUTURE])
def test_the_second_example_has_side_inputs_and_outputs(first):
    Path("Mlinemute.py").write_text(first + MUTE)
    main = runpy.run_path("Mlinemute.py")["main"]
    tsingy.write(
        "in.rsf", np.ones((2, 2, 3)), [tsingy.Axis(2), tsingy.Axis(2), tsingy.Axis(3, 0, 1)]
    )
    tsingy.write("x.rsf", [500, -1500])
    tsingy.write("w.rsf", np.full((2, 2, 3), 0.25))
    words = "offset=x.rsf", "velocity=1000", "weight=w.rsf", "removed=rest.rsf"
    assert in_process(main, *words, stdin="in.rsf") == (0, [])
    kept = np.array([[[0, 0.25, 0.25], [0, 0, 0.25]]] * 2)
    assert_holds("out.rsf", kept)
    assert_holds("rest.rsf", 1 - kept)
    assert "choose one of late, early" in refusal(main, *words, "keep=all", stdin="in.rsf")
    assert "offset= is missing" in refusal(main, stdin="in.rsf")


def test_a_script_under_any_name_fails_in_one_line():
    Path("my gain").write_text(FUTURE + BALANCE.replace("2 * radius", "2 // radius"))
    write_input()
    line = "sfmy gain: rect1=x: give a whole number"
    assert fails(f"{PYTHON} 'my gain' rect1=x < in.rsf > out.rsf") == line
    done = shell(f"{PYTHON} 'my gain' rect1=0 < in.rsf > out.rsf")
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert "ZeroDivisionError" in done.stderr
    assert not Path("out.rsf").stat().st_size


def test_a_script_may_print_and_leave_files_open():
    noisy = "    print('working')\n    log.write('done')\n    level ="
    Path("gain.py").write_text("log = open('log', 'w')\n" + BALANCE.replace("    level =", noisy))
    signs = write_input()
    assert succeeds(f"{PYTHON} gain.py < in.rsf | cat > out.rsf") == "working\n"
    assert_holds("out.rsf", signs)
    assert Path("log").read_text() == "done"


@pytest.mark.skipif(not importlib.util.find_spec("threadpoolctl"), reason="needs threadpoolctl")
def test_a_script_keeps_blas_to_one_thread():
    Path("pools.py").write_text(
        "from threadpoolctl import threadpool_info, threadpool_limits\n"
        "from tsingy.program import program\n"
        "threadpool_limits(2)\n"
        "program(lambda job: print({pool['num_threads'] for pool in threadpool_info()}))()"
    )
    assert succeeds(f"{PYTHON} pools.py") == "{1}\n"
