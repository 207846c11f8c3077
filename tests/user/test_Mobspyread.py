import os
import runpy
from pathlib import Path

import numpy as np
import obspy
import pytest
import segyio
from numpy.testing import assert_array_equal

import tsingy
from support import data_file, in_process, refusal, succeeds
from tsingy import Axis

main = runpy.run_path(str(Path(__file__).parents[2] / "user" / "Mobspyread.py"))["main"]


def test_a_field_stack_matches_obspy():
    path = data_file("field/penobscot_xl1155.sgy")
    assert in_process(main, f"file={path}") == (0, [])
    data, axes = tsingy.read("out.rsf")
    assert axes == (Axis(601, 1000, 1, "Inline"), Axis(1501, 0, 0.004, "Time", "s"))
    assert_array_equal(data, [trace.data for trace in obspy.read(path, "SEGY")])


def test_segy_goes_down_a_pipe_without_obspy():
    truth = np.arange(12, dtype="f4").reshape(3, 4)
    segyio.tools.from_array2D("a.sgy", truth)
    imports = succeeds("PYTHONPROFILEIMPORTTIME=1 sfobspyread file=a.sgy | cat > out.rsf").split()
    assert "segyio" in imports
    assert "obspy" not in imports
    assert_array_equal(tsingy.read("out.rsf")[0], truth)


@pytest.mark.parametrize(("kind", "channels"), [("MSEED", 3), ("SAC", 1), ("SLIST", 3)])
def test_an_earthquake(kind, channels):
    stream = obspy.read()[:channels]
    for trace in stream:
        trace.data = trace.data.astype("i4")
    stream.write("quake [1]", kind)
    assert in_process(main, "file=quake [1]") == (0, [])
    data, axes = tsingy.read("out.rsf")
    assert_array_equal(np.atleast_2d(data), [trace.data for trace in stream])
    assert axes[-1] == Axis(3000, 0, 0.01, "Time", "s")
    header = Path("out.rsf").read_text()
    assert 'starttime="2009-08-24T00:20:03.000000Z"' in header
    assert 'channel1="BW.RJOB..EHZ"' in header


def test_real_gaps_match_obspys_merge():
    path = obspy.core.util.get_example_file("gaps.mseed")
    status, (line,) = in_process(main, f"file={path}")
    truth = obspy.read(path).merge()[0].data
    assert status == 0
    assert f"has gaps: {truth.mask.sum()} of" in line
    assert_array_equal(tsingy.read("out.rsf")[0], truth.astype("f4").filled(np.nan))


@pytest.mark.parametrize("size", [200, 4096 + 50, 4096 + 1024, 3 * 4096 - 128, 3 * 4096 - 1])
def test_truncated_miniseed(size):
    obspy.read().write("x", "MSEED", reclen=4096)
    os.truncate("x", size)
    assert "truncated" in refusal(main, "file=x")


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("verb=n", "file= is missing"),
        ("file=gone", "cannot read gone"),
        ("file=.", "folder"),
        ("file=empty", "is empty"),
        ("file=letter", "unknown format"),
        ("file=pickle", "pickle, which"),
    ],
)
def test_a_bad_file_is_named(word, cause):
    Path("empty").touch()
    Path("letter").write_text("Dear colleague,\n" * 400)
    obspy.read().write("pickle", "PICKLE")
    assert cause in refusal(main, word)
    assert not os.path.getsize("out.rsf")


@pytest.mark.parametrize(("name", "cause"), [("6.dat", "SEG-2"), ("cdp700.su", "Unix")])
def test_formats_whose_delay_would_be_lost_are_refused(name, cause):
    assert cause in refusal(main, f"file={data_file('field/' + name)}")


def test_the_field_file_is_never_replaced():
    segyio.tools.from_array2D("a.sgy", np.ones((3, 4), "f4"))
    before = Path("a.sgy").read_bytes()
    assert "both read and written" in refusal(main, "file=a.sgy", "out=a.sgy")
    assert Path("a.sgy").read_bytes() == before
