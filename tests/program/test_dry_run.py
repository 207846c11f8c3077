"""--dryrun=y, by which sfomp and sfmpi learn the header of a whole result."""

import os
from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import fails, in_process, succeeds
from tsingy import Axis
from tsingy._catalogue import ours
from tsingy.io._header import Header
from tsingy.program import Job, program

PROGRAMS = {each.name: each for each in ours()}
AXES = Axis(2, 1, 1, "CDP"), Axis(12, 0, 25, "Offset", "m"), Axis(64, 0, 0.004, "Time", "s")


@pytest.fixture(autouse=True)
def gathers():
    tsingy.write("in.rsf", np.random.default_rng(0).standard_normal((2, 12, 64)), AXES)


@pytest.mark.parametrize(
    "command",
    [
        "sfslopehc n4=2 coh=side.rsf",
        "sfrobhilbert attr=analytic method=fft weight=side.rsf",
        "sfborga kind=complex",
        "sfgabor attr=spectrogram",
        "sfminphase phase=side.rsf",
        "sfblockthresh noise=side.rsf",
        "sfanmo vstack=side.rsf",
    ],
)
def test_the_header_is_the_real_runs_and_nothing_else_happens(command):
    name, *words = command.split()
    assert in_process(PROGRAMS[name], *words, stdin="in.rsf", stdout="real.rsf")[0] == 0
    before = {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}
    dry = in_process(
        PROGRAMS[name], *words, "--dryrun=y", "eps=1", stdin="in.rsf", stdout="dry.rsf"
    )
    assert dry == (0, [])
    assert {path: path.read_bytes() for path in before} == before
    assert sorted(path.name for path in Path().glob("*side*")) in ([], ["side.rsf", "side.rsf@"])
    keys = Header(Path("dry.rsf").read_text()).keys()
    assert os.path.getsize(keys["in"]) == 0
    assert keys | {"in": ""} == tsingy.read_keys("real.rsf") | {"in": ""}


def test_no_work_is_done_and_no_other_file_is_kept():
    @program(name="sfbusy")
    def main(job: Job):
        data = job.input()
        job.warn("unheard")
        with job.file("notes.txt") as file:
            file.write(b"notes")
        job.output(data, "side.rsf")
        job.map(lambda _: 1 / 0, data)

    assert in_process(main, "--dryrun=y", stdin="in.rsf") == (0, [])
    assert sorted(os.listdir()) == ["in.rsf", "in.rsf@", "out.rsf", "out.rsf@"]
    assert in_process(main, "--dryrun=n", stdin="in.rsf")[0] == 1


def test_a_program_without_an_rsf_output_writes_nothing():
    assert not succeeds("sfobspywrite --dryrun=y file=x.sgy < in.rsf")
    assert not os.path.exists("x.sgy")


def test_a_dry_header_in_a_pipe_never_reads_as_data():
    assert "too short" in fails("sfminphase --dryrun=y < in.rsf | sfminphase > out.rsf")


def test_a_dry_reading_leaves_no_side_files():
    succeeds("sfobspywrite file=x.sgy < in.rsf")
    assert not succeeds("sfobspyread --dryrun=y x.sgy offset=side.rsf tfile=side2.rsf > out.rsf")
    assert not [name for name in os.listdir() if "side" in name]
    assert Header(Path("out.rsf").read_text()).axis(1).n == 64
