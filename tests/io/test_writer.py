import os
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tsingy
from support import SFSCALE, fails, in_process, madagascar, refusal, shell, succeeds


def test_the_header_repeats_the_input_and_adds_one_line(sfscale, small_cube):
    in_process(sfscale, stdin="in.rsf")
    old, new = Path("in.rsf").read_text(), Path("out.rsf").read_text()
    assert new.startswith(old)
    history, *keys = filter(None, new.removeprefix(old).splitlines())
    assert "\tsfscale\t" in history
    assert keys == ['\tdata_format="native_float"', "\tesize=4", '\tin="./out.rsf@"']


@pytest.mark.parametrize(
    ("words", "stdout", "made"),
    [
        (["--out=stdout"], "out.rsf", {"out.rsf"}),
        (["out=data.bin"], "out.rsf", {"out.rsf", "data.bin"}),
        ([], os.devnull, set()),
    ],
)
def test_where_the_samples_go(sfscale, small_cube, words, stdout, made):
    assert in_process(sfscale, *words, stdin="in.rsf", stdout=stdout) == (0, [])
    assert set(os.listdir()) == {"in.rsf", "in.rsf@"} | made
    if made:
        assert_array_equal(tsingy.read(stdout)[0], small_cube)


def test_a_pipe_carries_a_packed_stream(small_cube):
    assert not succeeds(f"{SFSCALE} factor=2 < in.rsf | {SFSCALE} factor=3 | cat > out.rsf")
    ending = b'in="stdin"\n\n\f\f\4' + (6 * small_cube).tobytes()
    assert Path("out.rsf").read_bytes().endswith(ending)


def test_pipes_through_madagascar_and_its_file_tools(small_cube):
    scale = madagascar("sfscale")
    succeeds(f"{SFSCALE} < in.rsf | {scale} dscale=2 | {SFSCALE} factor=3 > a.rsf")
    assert "30 elements 120 bytes" in shell("sfin a.rsf").stdout
    succeeds("sfmv a.rsf b.rsf")
    data, axes = tsingy.read("b.rsf")
    assert_array_equal(data, 6 * small_cube)
    assert axes == tsingy.read("in.rsf")[1]
    succeeds("sfrm b.rsf")
    assert sorted(os.listdir()) == ["in.rsf", "in.rsf@"]


@pytest.mark.parametrize("packed", [False, True])
def test_madagascar_reads_complex_samples(packed):
    tsingy.write("x.rsf", [1 + 2j, 3 - 4j], packed=packed)
    succeeds(f"{madagascar('sfimag')} < x.rsf > out.rsf")
    assert_array_equal(tsingy.read("out.rsf")[0], [2, -4])


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_device(sfscale, small_cube):
    assert "No space left" in refusal(sfscale, "copy=c.rsf", stdin="in.rsf", stdout="/dev/full")
    assert sorted(os.listdir()) == ["in.rsf", "in.rsf@"]


@pytest.mark.parametrize("words", ["", "--out=stdout"])
def test_a_disk_that_fills_midway_leaves_nothing(words):
    tsingy.write("in.rsf", np.ones((100, 1000)))
    assert "cannot write" in fails(f"ulimit -f 100; {SFSCALE} {words} < in.rsf > out.rsf")
    assert sorted(os.listdir()) == ["in.rsf", "in.rsf@", "out.rsf"]
    assert not os.path.getsize("out.rsf")
