import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import tsingy
from support import SFSCALE, in_process, refusal, succeeds
from tsingy.program import _blocks


@pytest.mark.parametrize(("threads", "block"), [(1, 1 << 18), (2, 1), (7, 100)])
@pytest.mark.parametrize("samples", [1, 11])
def test_side_files_stay_in_step_for_any_threads_and_blocks(
    sfscale, monkeypatch, threads, block, samples
):
    monkeypatch.setattr(_blocks, "BLOCK_SAMPLES", block)
    random = np.random.default_rng(0)
    data, gain = random.random((40, 3, 11), "f4"), random.random((40, 3, samples), "f4")
    tsingy.write("in.rsf", data)
    tsingy.write("gain.rsf", gain.squeeze())
    words = f"nthreads={threads}", "gain=gain.rsf", "copy=copy.rsf", "verb=y"
    status, lines = in_process(sfscale, *words, stdin="in.rsf")
    assert (status, lines[-1]) == (0, "sfscale: 1320 samples")
    assert_array_equal(tsingy.read("out.rsf")[0], data * gain)
    assert_array_equal(tsingy.read("copy.rsf")[0], data)


def test_a_side_input_of_another_shape(sfscale, small_cube):
    tsingy.write("g.rsf", np.ones((5, 6)))
    assert "6 x 5 but the input is 5 x 3 x 2" in refusal(sfscale, "gain=g.rsf", stdin="in.rsf")


def test_complex_input_is_refused(sfscale):
    tsingy.write("in.rsf", [1j])
    assert "complex" in refusal(sfscale, stdin="in.rsf")


def test_a_long_binary_draws_a_warning(sfscale, small_cube):
    with open("in.rsf", "a") as header:
        header.write("n3=1")
    status, (line,) = in_process(sfscale, stdin="in.rsf")
    assert status == 0
    assert "60 more bytes" in line


def test_an_output_avoids_the_binary_that_it_reads(sfscale, small_cube):
    os.rename("in.rsf", "old.rsf")
    assert in_process(sfscale, "factor=2", stdin="old.rsf", stdout="in.rsf") == (0, [])
    assert_array_equal(tsingy.read("old.rsf")[0], small_cube)
    assert_array_equal(tsingy.read("in.rsf")[0], 2 * small_cube)


def test_the_end_of_a_pipe_avoids_the_binary_that_its_head_reads(small_cube):
    os.rename("in.rsf", "old.rsf")
    succeeds(f"{SFSCALE} < old.rsf | {SFSCALE} factor=2 > in.rsf")
    assert_array_equal(tsingy.read("old.rsf")[0], small_cube)
    assert_array_equal(tsingy.read("in.rsf")[0], 2 * small_cube)


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("copy=in.rsf", "both read and written"),
        ("copy=link", "both read and written"),
        ("out=in.rsf@", "both read and written"),
        ("copy=out.rsf", "two outputs"),
        ("datapath=nowhere/", "create its folder"),
    ],
)
def test_a_bad_place_for_an_output(sfscale, small_cube, word, cause):
    os.symlink("in.rsf@", "link")
    assert cause in refusal(sfscale, "factor=2", word, stdin="in.rsf")
    assert_array_equal(tsingy.read("in.rsf")[0], small_cube)
    assert not list(Path().glob(".*"))


@pytest.mark.parametrize(("descriptor", "name"), [(0, "input"), (1, "output")])
def test_samples_never_use_a_terminal(sfscale, small_cube, descriptor, name):
    ends = os.openpty()
    files = {"stdin": "in.rsf", ("stdin", "stdout")[descriptor]: os.ttyname(ends[1])}
    line = refusal(sfscale, "factor=2", **files)
    for end in ends:
        os.close(end)
    assert f"standard {name} is a terminal" in line


@pytest.mark.parametrize(
    ("terminal", "words", "quiet", "shown"),
    [
        (True, [], -1, True),
        (True, [], 1e9, False),
        (True, ["verb=n"], -1, False),
        (False, [], -1, False),
        (False, ["verb=y"], -1, True),
    ],
)
def test_when_the_bar_shows(sfscale, small_cube, monkeypatch, terminal, words, quiet, shown):
    monkeypatch.setattr(_blocks, "BLOCK_SAMPLES", 1)
    monkeypatch.setattr("tsingy.program._progress._QUIET_SECONDS", quiet)
    monkeypatch.setattr(os, "isatty", lambda descriptor: terminal and descriptor == 2)
    status, lines = in_process(sfscale, *words, stdin="in.rsf")
    assert (status, "50%" in "".join(lines)) == (0, shown)
