"""Side files belong to their data."""

import os
import sys
from pathlib import Path

import numpy as np
import obspy
import pytest

import tsingy
from field_support import DATA, READ, WRITE, segy, side
from support import in_process, madagascar, refusal, succeeds
from tsingy import Axis
from tsingy.program import program

CUBE = {"iline": [1, 1, 2, 2], "xline": [5, 6]}
GATHER = {"cdp": 5, "offset": [100, 210, 330, 460]}


@program(name="sfsides")
def sides(job, *, offset: str | None = None, mask: str | None = None, dip: str | None = None):
    data = job.input()
    job.offsets(offset, data)
    job.side("mask", mask, data, per_trace=True)
    job.side("dip", dip, data)


def convert(name, key="cdp", **words):
    """Writes name.rsf, and its side files name-offset.rsf and so on."""
    files = [f"{kind}={name}-{kind}.rsf" for kind in ("offset", "mask", "tmask", "tfile")]
    words = [segy(DATA[:4], **words), *files, *[f"key={key}"] * bool(key)]
    assert in_process(READ, *words, stdout=f"{name}.rsf")[0] == 0


def after(name, program, keys=""):
    """The header that one of Madagascar's programs would make of name.rsf."""
    lines = "".join(f"\t{word}\n" for word in keys.split())
    history = f"4.3\t{program}\ta/b:\tme@here\tMon Jan  1 00:00:00 2024\n\n{lines}\n"
    Path(f"{name}.rsf").write_text(Path(f"{name}.rsf").read_text() + history)


def said(*words, data="a.rsf"):
    main = WRITE if any("tfile" in word for word in words) else sides
    status, lines = in_process(main, *words, *["file=x.sgy"] * (main is WRITE), stdin=data)
    assert len(lines) <= 1
    return "refused" if status else "warned" if lines else "taken"


@pytest.mark.parametrize(
    ("other", "word", "verdict"),
    [
        ({"offset": [50, 105, 165, 230]}, "offset=b-offset.rsf", "refused"),
        ({"offset": [50, 105, 165, 230]}, "dip=b.rsf", "refused"),
        ({"offset": [50, 105, 165, 230]}, "mask=b-mask.rsf", "taken"),
        ({"cdp": 6}, "offset=b-offset.rsf", "taken"),
        ({"cdp": 6}, "dip=b.rsf", "warned"),
        ({"cdp": 6}, "tfile=b-tfile.rsf", "refused"),
        ({"cdp": 6, "trid": [1, 2]}, "mask=b-mask.rsf", "refused"),
        ({"cdp": 6, "trid": [1, 2]}, "mask=b-tmask.rsf", "refused"),
        ({"mute": 40}, "dip=b.rsf", "taken"),
        ({"mute": 40}, "tfile=b-tfile.rsf", "warned"),
        ({}, "tfile=b-tfile.rsf", "taken"),
    ],
)
def test_side_files_of_another_file(other, word, verdict):
    convert("a", **GATHER)
    convert("b", **GATHER | other)
    assert said(word) == verdict


def test_the_writer_checks_offsets_too():
    convert("a", **GATHER)
    convert("b", cdp=5, offset=[1, 2, 4, 8])
    line = refusal(WRITE, "file=x.sgy", "offset=b-offset.rsf", stdin="a.rsf")
    assert "offset=b-offset.rsf holds the offsets of other data" in line


def test_the_same_offsets_serve_however_they_were_read():
    convert("a", cdp=[5, 5, 6, 6], offset=[100, 250])
    convert("flat", key="", cdp=[5, 5, 6, 6], offset=[100, 250])
    in_process(READ, segy(DATA[:2], offset=[100, 250]), "offset=one.rsf")
    assert [said(f"offset={name}.rsf") for name in ("flat-offset", "one")] == ["taken"] * 2


def test_unmarked_files_are_taken():
    convert("a", **GATHER)
    after("a", "sfheadersort")
    tsingy.write("o.rsf", [1, 2, 3, 4])
    tsingy.write("t.rsf", side("a-tfile.rsf"))
    assert [said("offset=o.rsf"), said("mask=o.rsf"), said("tfile=t.rsf")] == ["taken"] * 3


def test_another_days_gaps_are_refused():
    for name, gap in (("a", 1), ("b", 2)):
        obspy.Trace(np.where(np.arange(4) == gap, np.nan, 1).astype("f4")).write("x", "SAC")
        in_process(READ, "x", f"mask={name}-mask.rsf", stdout=f"{name}.rsf")
    assert [said(f"mask={name}-mask.rsf") for name in "ab"] == ["taken", "refused"]


@pytest.mark.parametrize(
    ("program", "keys", "verdict"),
    [
        ("sftransp", "o2=1 label2=Inline o3=5 label3=Crossline", "refused"),
        ("sfreverse", "o2=6 d2=-1", "refused"),
        ("sfheadersort", "", "refused"),
        ("sfreverse", "", "warned"),
        ("sfrotate", "", "warned"),
        ("sfreverse", "o1=0 d1=0.002", "taken"),
        ("sfput", "d2=25 label2=X d3=25 label3=Y", "taken"),
        ("sfbandpass", "", "taken"),
    ],
)
def test_what_became_of_the_traces(program, keys, verdict):
    convert("a", "inline", **CUBE)
    after("a", program, keys)
    words = ["tfile=a-tfile.rsf", "mask=a-mask.rsf", "mask=a-tmask.rsf"]
    assert [said(word) for word in words] == [verdict] * 3
    after("a-tfile", program, keys)
    assert said(words[0]) == "taken"


def test_windows_must_match():
    convert("a", **GATHER)
    after("a", "sfwindow", "n2=2")
    after("a-tfile", "sfwindow", "n2=2 o2=3")
    status, lines = in_process(WRITE, "file=x.sgy", "tfile=a-tfile.rsf", stdin="a.rsf")
    assert (status, "Trace from 3 by 1 but the input has Trace from 1" in lines[-1]) == (1, True)


def test_a_mask_of_other_times_is_named():
    convert("a", **GATHER)
    after("a", "sfwindow", "o1=0.1")
    assert [said("mask=a-mask.rsf"), said("mask=a-tmask.rsf")] == ["warned", "taken"]


def test_madagascars_own_programs_leave_those_signs():
    madagascar("sftransp")
    convert("a", "inline", **CUBE)
    tsingy.write("k.rsf", [3, 1, 2, 0])
    verdicts = {
        "sftransp plane=23": "refused", "sfheadersort head=k.rsf": "refused",
        "sfreverse which=4": "refused", "sfreverse which=2 opt=i": "warned",
        "sftransp | sfscale dscale=2 | sftransp": "taken", "sfwindow j1=2": "taken",
    }  # fmt: skip
    for command, verdict in verdicts.items():
        succeeds(f"< a.rsf {command} > b.rsf")
        assert said("tfile=a-tfile.rsf", data="b.rsf") == verdict, command


def test_one_pipe_larger_than_its_buffers_never_reads_an_older_file():
    in_process(READ, segy(), "tfile=t.rsf", "offset=o.rsf", "mask=m.rsf", "hfile=h.txt")
    head, count = Path(segy(np.ones((1, 100)))).read_bytes(), 12000
    traces = np.tile(np.frombuffer(head[3600:], ">i4"), (count, 1))
    traces[:, 9] = np.arange(count) ** 2 % 9973
    Path("a.sgy").write_bytes(head[:3600].replace(b"\xc1", b"\xc2") + traces.tobytes())
    files = "tfile=t.rsf offset=o.rsf mask=m.rsf hfile=h.txt"
    assert succeeds(f"sfobspyread a.sgy {files} | sfobspywrite file=b.sgy {files}") == ""
    assert Path("b.sgy").read_bytes() == Path("a.sgy").read_bytes()


def test_a_side_file_that_the_pipe_is_still_writing_is_waited_for():
    Path("Mboth.py").write_text(
        "from tsingy.program import program\n"
        "@program\n"
        "def main(job, *, side: str):\n"
        "    data = job.input()\n"
        "    job.map(lambda x: (x, 0 * x + 1), data, [job.output(data), job.output(data, side)])\n"
        "main()\n"
    )
    data = np.ones((3000, 500), "f4")
    tsingy.write("in.rsf", data, [Axis(3000), Axis(500, 0, 0.004)])
    tsingy.write("m.rsf", 0 * data)
    succeeds(
        f"{sys.executable} Mboth.py < in.rsf side=m.rsf"
        " | sfobspywrite file=a.npy mask=m.rsf gaps=zero"
    )
    assert np.load("a.npy").all()


def test_what_a_killed_run_left_behind_is_not_waited_for():
    convert("a", **GATHER)
    Path(".a-mask.rsf.0123abcd.partial").touch()
    os.utime(".a-mask.rsf.0123abcd.partial", (0, 0))
    assert said("mask=a-mask.rsf") == "taken"
