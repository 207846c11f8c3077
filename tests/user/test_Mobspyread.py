import os
import re
import shutil
import warnings
from pathlib import Path

import numpy as np
import obspy
import pytest
import segyio
from numpy.testing import assert_array_equal

import tsingy
from field_support import DATA, read, segy, side
from field_support import READ as main
from support import data_file, in_process, refusal, succeeds
from tsingy import Axis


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
        ("file=*.gone", "no file matches"),
        ("file=quake format=mp3", "format=mp3 is unknown"),
        ("file=quake key=cdp", "key= does not apply"),
        ("file=quake offset=o.rsf", "no trace headers"),
        ("quake line.dat", "different kinds"),
    ],
)
def test_a_bad_file_is_named(word, cause):
    Path("empty").touch()
    Path("letter").write_text("Dear colleague,\n" * 400)
    obspy.read().write("pickle", "PICKLE")
    obspy.read().write("quake", "MSEED")
    segy()
    assert cause in refusal(main, *word.split())
    assert not os.path.getsize("out.rsf")


@pytest.mark.parametrize("folder", ["segy", "field"])
def test_field_files_match_segyio(folder):
    paths = sorted(data_file(folder).glob("*.s*"))
    assert paths
    for path in paths:
        opener = segyio.su.open if path.suffix == ".su" else segyio.open
        with opener(
            path, ignore_geometry=True, endian="lsb" if "lsb" in path.name else "msb"
        ) as file:
            data, axes, said = read(path)
            assert_array_equal(np.atleast_2d(data), file.trace.raw[:])
            assert (axes[-1].o, said) == (file.samples[0] / 1000, "")


def test_a_real_seg2_shot():
    data, axes, _ = read(data_file("field/6.dat"))
    assert axes == (Axis(24, 5, 2, "Offset", "m"), Axis(1500, -0.5, 0.001, "Time", "s"))
    assert_array_equal(data, by_obspy(data_file("field/6.dat")))


def by_obspy(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return np.array([trace.data for trace in obspy.read(path)], "f4").squeeze()


@pytest.mark.parametrize(
    "pattern",
    [
        "segy/tests/data/*_trace",
        "segy/tests/data/*.s[gu]*",
        "seg2/tests/data/*.seg2*",
        "sac/tests/data/*.[sS][aA][cC]*",
    ],
)
def test_obspys_own_samples(pattern):
    paths = sorted(Path(obspy.__file__).parent.glob(f"io/{pattern}"))
    paths = [path for path in paths if not re.search("npy|pz|longer|shorter|non_ascii", path.name)]
    assert paths
    for path in paths:
        if path.name.startswith("00001034"):  # its header says IBM, but its samples are IEEE
            assert_array_equal(read(path)[0], np.fromfile(path, "<f4", offset=3840))
            assert_array_equal(read(path, "encoding=ibm")[0], by_obspy(path))
        else:
            assert_array_equal(read(path)[0], by_obspy(path), err_msg=path.name)


@pytest.mark.parametrize(("kind", "size", "kept"), [("SAC", 1034, 100), ("MSEED", 5000, 505)])
def test_obspys_formats_are_salvaged(kind, size, kept):
    trace = obspy.read()[0]
    trace.write("x", kind)
    whole = os.path.getsize("x") if kind == "SAC" else 8192
    os.truncate("x", size)
    assert f"expected {whole} bytes" in refusal(main, "file=x")
    assert_array_equal(read("x", "salvage=y")[0], trace.data[:kept].astype("f4"))


@pytest.mark.parametrize(("words", "gap"), [([], 0), (["gaps=nan"], np.nan), (["gaps=linear"], 2)])
def test_a_gap_shows_in_the_mask(words, gap):
    for name, start, value in [("a.sac", 0, 1), ("b.sac", 2, 3)]:
        obspy.Trace(np.array([value], "f4"), {"station": "S", "starttime": start}).write(
            name, "SAC"
        )
    assert_array_equal(read("*.sac", "mask=mask.rsf", *words)[0], [1, gap, 3])
    assert side("mask.rsf").tolist() == [1, 0, 1]
    assert "lacks sample 2" in refusal(main, "a.sac", "b.sac", "gaps=error")


@pytest.mark.parametrize("kind", ["zip", "tar", "gztar", "bztar"])
def test_archives_are_unpacked(kind):
    os.mkdir("survey")
    for number in (1, 2):
        segy(DATA * number, f"survey/{number}.sgy")
    data = read(shutil.make_archive("survey", kind, "survey"), "key=file")[0]
    assert_array_equal(data, [DATA, 2 * DATA])


def test_mixed_rates_of_shots_need_resampling():
    segy(np.ones((1, 9)), "a.sgy")
    segy(np.full((1, 5), 2), "b.sgy", binary={3217: 4000}, dt=4000)
    assert "give resample=" in refusal(main, "file=a.sgy,b.sgy")
    assert read("a.sgy,b.sgy", "resample=250")[0].tolist() == [[1] * 5, [2] * 5]


def test_the_field_file_is_never_replaced():
    segyio.tools.from_array2D("a.sgy", np.ones((3, 4), "f4"))
    before = Path("a.sgy").read_bytes()
    assert "both read and written" in refusal(main, "file=a.sgy", "out=a.sgy")
    assert Path("a.sgy").read_bytes() == before
