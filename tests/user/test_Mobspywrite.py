import os
from pathlib import Path

import numpy as np
import obspy
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tsingy
from field_support import DATA, READ, WRITE, read, segy, write
from support import fails, refusal, succeeds
from tsingy import Axis

START = "2009-08-24T00:20:03.125000Z"


@pytest.fixture
def quake(own_folder):
    data = np.array([trace.data for trace in obspy.read()], "f4")
    keys = {f"channel{n}": f"BW.RJOB..EH{c}" for n, c in enumerate("ZNE", 1)} | {"starttime": START}
    tsingy.write("in.rsf", data, [Axis(3, 1, 1, "Channel"), Axis(3000, 2, 0.01)], keys=keys)
    return data


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("a.mseed", []), ("a.ms", ["encoding=steim2"]), ("a.mseed", ["encoding=int16"]),
        ("a.sac", ["endian=big"]), ("a.gse2", []), ("a.slist", []), ("a.qhd", []),
        ("a.txt", ["format=tspair"]), ("a.asc", []), ("a.ah", []),
    ],
)  # fmt: skip
def test_obspy_reads_what_is_written(quake, name, words):
    write(name, *words)
    stream = obspy.read("a.QHD" if name == "a.qhd" else name.replace("a.sac", "a0?.sac"))
    whole = "gse" in name or any("encoding" in word for word in words)
    assert_allclose([trace.data for trace in stream], np.rint(quake) if whole else quake, rtol=1e-6)
    assert [trace.stats.channel for trace in stream] == ["EHZ", "EHN", "EHE"]
    assert stream[0].stats.starttime == obspy.UTCDateTime(START) + 2


def test_real_gaps_come_back_through_the_mask():
    path = obspy.core.util.get_example_file("gaps.mseed")
    read(path, "mask=mask.rsf")
    write("a.mseed", "mask=mask.rsf", source="out.rsf")
    for new, old in zip(obspy.read("a.mseed"), obspy.read(path), strict=True):
        assert (new.id, new.stats.starttime) == (old.id, old.stats.starttime)
        assert_array_equal(new.data, old.data)


def test_a_windowed_channel_keeps_its_id(quake):
    with open("in.rsf", "a") as header:
        header.write("n2=1 o2=3\n")
    write("a.sac")
    assert obspy.read("a.sac")[0].id == "BW.RJOB..EHE"


@pytest.mark.parametrize("interval", [1 / 48000, 1 / 3, 0.004, 20.0])
def test_sac_keeps_its_interval(interval):
    tsingy.write("in.rsf", DATA[0], [Axis(10, 0, interval)])
    write("a.sac")
    _, (time,), said = read("a.sac")
    assert (time.d, said) == (pytest.approx(interval, rel=1e-12), "")
    Path("a.sac").write_bytes(bytes(4) + Path("a.sac").read_bytes()[4:])
    assert "no sampling interval" in refusal(READ, "file=a.sac")
    assert read("a.sac", "d1=0.5")[1][0].d == 0.5


def test_what_a_format_drops_is_reported(quake):
    said = write("a.wav")
    assert all(words in said for words in ("rounded", "a01.wav to a03.wav", "start time", "id"))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("file=a.xyz", "one of ah"),
        ("file=a.pickle", "cannot write"),
        ("file=a.mseed id=A.LONGNAME..Z,A.B..N,A.B..E", "station code of up to 5"),
        ("file=a.mseed id=A.B..Z", "names 1 traces"),
        ("file=a.mseed tfile=in.rsf", "tfile= does not apply"),
        ("file=a.sac encoding=ibm", "does not hold"),
        ("file=in.rsf@ format=su", "both read and written"),
        ("file=gone/a.sgy", "create its folder"),
    ],
)
def test_a_bad_request_is_named(quake, words, cause):
    assert cause in refusal(WRITE, *words.split(), stdin="in.rsf")
    assert sorted(os.listdir()) == ["in.rsf", "in.rsf@", "out.rsf"]


def test_headers_follow_the_data_down_a_pipe():
    name = "'my line; $(x) & é.sgy'"
    os.rename(segy(cdp=range(6), year=2020, day=60), "a.sgy")
    succeeds(f"sfobspyread a.sgy tfile=t.rsf > a.rsf; cat a.rsf | sfobspywrite file={name}")
    assert Path(name[1:-1]).read_bytes() == Path("a.sgy").read_bytes()


def test_a_short_pipe_leaves_the_old_file():
    tsingy.write(
        "in.rsf", np.resize(DATA, (900, 900)), [Axis(900), Axis(900, 0, 0.004)], packed=True
    )
    Path("a.sgy").write_text("old")
    assert "too short" in fails("head -c 3000000 in.rsf | sfobspywrite file=a.sgy")
    assert (Path("a.sgy").read_text(), len(os.listdir())) == ("old", 2)


@pytest.mark.parametrize("program", ["sfobspyread", "sfobspywrite"])
def test_the_manual_needs_no_heavy_import(program):
    imports = set(succeeds(f"PYTHONPROFILEIMPORTTIME=1 {program} --help").split())
    assert imports & {"numpy", "obspy", "segyio", "scipy"} == {"numpy"}
