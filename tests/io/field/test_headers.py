"""Headers mean what their format says."""

import os
import struct
from pathlib import Path

import numpy as np
import obspy
import pytest
from numpy.testing import assert_array_equal

import tsingy
from field_support import DATA, READ, WRITE, passcal, read, seg2, segy, side, su_bytes, write
from support import in_process, madagascar, refusal, succeeds
from tsingy import Axis
from tsingy.io.field._words import as_table, header_type

SLOW, FAST = [100, 100, 100, 101, 101, 101], [300, 302, 304]
LINES = (Axis(2, 100, 1, "Inline"), Axis(3, 300, 2, "Crossline"))


def su(path="a.su", order=">", data=DATA, **words):
    Path(path).write_bytes(su_bytes(data, order, **words))
    return path


def word(path, byte, code, start=0):
    return struct.unpack_from(code, Path(path).read_bytes(), start + byte - 1)[0]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("words", "places"),
    [
        ({"fldr": SLOW, "cdp": FAST}, "ilbyte=9 xlbyte=21"),
        ({"cdpx": SLOW, "cdpy": FAST}, "ilbyte=181 xlbyte=185"),
        ({"at221": SLOW, "cdp": FAST}, "ilbyte=221 xlbyte=21"),
        ({"mute": SLOW, "ep": FAST}, "ilbyte=113 xlbyte=17"),
    ],
)
def test_line_numbers_in_any_bytes_are_found_and_never_scaled(order, words, places):
    path = segy(order=order, scalco=-10, **words)
    assert places in read(path, "key=inline")[2]
    data, axes, said = read(path, *places.split())
    assert (axes[:2], said) == (LINES, "")
    assert_array_equal(data.reshape(6, 10), DATA)


def test_a_summary_converts_nothing():
    status, lines = in_process(READ, segy(fldr=SLOW, cdp=FAST, sx=125, scalco=-10), "summary=y")
    rows = [line.split()[:4] for line in lines]
    assert (status, os.path.getsize("out.rsf")) == (0, 0)
    assert ["fldr", "9-12", "100", "101"] in rows
    assert ["sx", "73-76", "12.5", "12.5"] in rows
    assert "ilbyte=9 xlbyte=21" in lines[-1]


def test_dead_traces_without_a_place_are_left_out():
    path = segy(iline=[7, 7, 0, 8, 8, 0], xline=[4, 5, 0], trid=[1, 1, 2, 1, 2, 3])
    data, axes, said = read(path, "key=inline")
    assert axes[:2] == (Axis(2, 7, 1, "Inline"), Axis(2, 4, 1, "Crossline"))
    assert_array_equal(data.reshape(4, 10), DATA[[0, 1, 3, 4]])
    assert "2 dead traces have no inline" in said


def test_a_dead_trace_stays_in_a_gather_that_is_numbered_zero():
    data, _, said = read(segy(cdp=[0, 0, 0, 1, 1, 1], trid=[1, 2, 1]), "key=cdp")
    assert (data.reshape(6, 10).tolist(), said) == (DATA.tolist(), "")


def test_a_single_line_keeps_its_number():
    tsingy.write(
        "in.rsf",
        DATA[None],
        [Axis(1, 120, 1, "Inline"), Axis(6, 5, 1, "Crossline"), Axis(10, 0, 0.004)],
    )
    write("a.sgy")
    assert word("a.sgy", 189, ">i", 3600) == 120
    read("a.sgy")
    assert [tsingy.read_keys("out.rsf")[key] for key in ("o3", "label3")] == ["120", "Inline"]


def test_longitudes_are_not_metres():
    assert read(segy(cdpx=range(1, 7), counit=2))[1][0] == Axis(6, 1, 1, "CDP X")


@pytest.mark.parametrize("before", "<>")
@pytest.mark.parametrize(("after", "endian"), [("<", "little"), (">", "big")])
def test_sus_floats_stay_floats_and_never_become_coordinates(before, after, endian):
    words = {"d1": 0.002, "d2": 12.5, "unscale": 3.3, "ntr": 6}
    assert read(su(order=before, **words), "tfile=t.rsf")[1][0] == Axis(6, 0, 12.5, "Position")
    assert (side("t.rsf").shape, side("t.rsf")[:, [71, 72, 73, 74, 75, 82]].any()) == (
        (6, 91),
        False,
    )
    write("b.su", f"endian={endian}", source="out.rsf")
    assert Path("b.su").read_bytes() == su_bytes(DATA, after, **words)
    assert "no place for SU's" in write("b.sgy", source="out.rsf")
    assert not any(Path("b.sgy").read_bytes()[3780:3840])


def test_sus_d1_follows_a_new_time_axis():
    read(su(d1=0.002, unscale=3.3), "tfile=t.rsf")
    tsingy.write("in.rsf", DATA[:, ::2], [Axis(6), Axis(5, 0, 0.004)])
    write("b.su", "tfile=t.rsf", "endian=big")
    assert [word("b.su", at, ">f") for at in (181, 201)] == pytest.approx([0.004, 3.3])


@pytest.mark.parametrize("headers", [[], ["tfile=t.rsf"]])
def test_a_cube_as_su_has_no_false_floats(headers):
    read(segy(iline=SLOW, xline=FAST, cdpx=5000), "key=inline", *headers)
    assert "ilbyte=9 xlbyte=21" in write("a.su", source="out.rsf")
    assert not any(Path("a.su").read_bytes()[180:240])
    assert read("a.su", "ilbyte=9", "xlbyte=21")[1][:2] == LINES


def test_line_numbers_in_the_place_of_midpoints_never_become_coordinates():
    read(segy(cdpx=SLOW, cdpy=FAST), "ilbyte=181", "xlbyte=185", "tfile=t.rsf")
    assert "line numbers there are left out" in write("a.su", source="out.rsf")
    assert not any(Path("a.su").read_bytes()[72:88])


def test_sus_floats_in_plain_trace_headers_go_back_as_they_came():
    stored = np.frombuffer(su_bytes(DATA, "<", d2=12.5, unscale=3.3), "u1").reshape(6, -1)
    table = as_table(stored[:, :240].copy().view(header_type("<"))[:, 0])
    Path("t.rsf").write_bytes(b"n1=91 n2=6 data_format=native_int\n\f\f\4" + table.tobytes())
    tsingy.write("in.rsf", DATA, [Axis(6), Axis(10, 0, 0.002)])
    write("a.su", "tfile=t.rsf", "endian=little")
    assert Path("a.su").read_bytes() == stored.tobytes()


def test_su_that_kept_segys_integers_still_has_its_lines():
    assert read(su(iline=SLOW, xline=FAST), "key=inline", "tfile=t.rsf")[1][:2] == LINES
    write("b.su", "endian=big", source="out.rsf")
    assert Path("b.su").read_bytes() == Path("a.su").read_bytes()


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("kind", "length", "interval"), [("i4", 200, 10000), ("i2", 40000, 100000)]
)
def test_passcal(order, kind, length, interval):
    counts = np.arange(length) % 5000 - 1970
    path = passcal("a.sgy", counts, order, kind, interval, 250, year=2020, day=5)
    data, axes, said = read(path)
    assert_array_equal(data, counts)
    assert (axes[0].d, said) == (interval / 1e6, "")
    write("a.mseed", source="out.rsf")
    stats = obspy.read("a.mseed")[0].stats
    assert (stats.station, stats.channel) == ("STA1", "EHZ")
    assert stats.starttime == obspy.UTCDateTime("2020-01-05T00:00:00.25")
    assert_array_equal(read(path, "calib=y")[0], counts / 2)
    os.truncate(path, 300)
    assert "truncated" in refusal(READ, path)


def test_trace_weights_are_applied_once():
    powers = np.array([0, 8, 10, 14, -1, 3])
    path = segy(DATA * 2.0 ** powers[:, None], trwf=powers)
    assert "calib=y" in read(path)[2]
    data, _, said = read(path, "calib=y", "tfile=t.rsf")
    assert (data.tolist(), said) == (DATA.tolist(), "")
    write("a.sgy", source="out.rsf")
    assert_array_equal(read("a.sgy", "calib=y")[0], DATA)
    assert "no weight" in refusal(READ, segy(trwf=9999), "calib=y")


@pytest.mark.parametrize(
    ("make", "words", "axis", "guess"),
    [
        (lambda: segy(trid=25, delrt=1000), [], Axis(10, 1000, 2, "Depth", "m"), "taken for 2 m"),
        (lambda: segy(trid=25, dt=5, binary={3217: 5}), [], Axis(10, 0, 5, "Depth", "m"), "5 m"),
        (lambda: segy(trid=25, binary={3255: 2}), [], Axis(10, 0, 2, "Depth", "ft"), "2 ft"),
        (lambda: segy(delrt=40), ["domain=depth"], Axis(10, 40, 2, "Depth", "m"), ""),
        (lambda: su(dt=0, d1=10, f1=500), [], Axis(10, 500, 10, "Depth"), "taken for depth"),
        (lambda: su("a", d1=10, f1=500), [], Axis(10, 500, 10, "Depth"), "taken for depth"),
        (lambda: su("a", dt=0, d1=0.01, trid=130), [], Axis(10, 0, 0.01, "Depth"), ""),
        (lambda: su(dt=0, d1=0.5, trid=118), [], Axis(10, 0, 0.5, "Frequency", "Hz"), ""),
        (lambda: su(dt=0, d1=0.5), ["domain=time"], Axis(10, 0, 0.5, "Time", "s"), ""),
        (lambda: su(d1=0.002, f1=-0.0105), [], Axis(10, -0.0105, 0.002, "Time", "s"), ""),
        (lambda: segy(delrt=-5), ["d1=2e-9"], Axis(10, -5e-9, 2e-9, "Time", "s"), ""),
        (lambda: segy(delrt=-5), ["domain=radar"], Axis(10, -5e-9, 2e-9, "Time", "s"), ""),
    ],
)  # fmt: skip
def test_axis_1_in_its_domain_and_back(make, words, axis, guess):
    path = make()
    _, axes, said = read(path, "tfile=t.rsf", *words)
    assert axes[-1] == axis
    assert guess in said if guess else not said
    assert (
        write("b", "endian=big", f"format={'segy' if 'dat' in path else 'su'}", source="out.rsf")
        == ""
    )
    assert Path("b").read_bytes() == Path(path).read_bytes()


@pytest.mark.parametrize(
    ("text", "step", "line"),
    [("INTERVAL IN PICOSECONDS", 2e-9, "2000 ps"), ("DOMAIN: DEPTH", 0.002, "domain=depth")],
)
def test_what_only_the_text_says_of_axis_1_is_named(text, step, line):
    raw = Path(segy()).read_bytes()
    Path("a.sgy").write_bytes(text.ljust(3200).encode() + raw[3200:])
    _, axes, said = read("a.sgy")
    assert (axes[1].d, line in said) == (step, True)


def test_a_radar_file_comes_back_as_it_was():
    path = segy(order="<", kind="i2", binary={3225: 3, 3217: 195}, dt=195)
    read(path, "d1=195e-12", "tfile=t.rsf")
    write("a.sgy", "tfile=t.rsf", source="out.rsf")
    assert Path("a.sgy").read_bytes() == Path(path).read_bytes()


def test_headers_of_depth_serve_data_in_time():
    tsingy.write("in.rsf", DATA, [Axis(6), Axis(10, 0, 5, "Depth", "m")])
    write("a.sgy")
    read("a.sgy", "tfile=t.rsf")
    tsingy.write("in.rsf", DATA, [Axis(6), Axis(10, 0, 0.005, "Time", "s")])
    assert "textual header is replaced" in write("b.sgy", "tfile=t.rsf")
    assert read("b.sgy")[1][1] == Axis(10, 0, 0.005, "Time", "s")


def minutes(path):
    return [trace.stats.starttime.minute for trace in obspy.read(path)]


def test_each_trace_keeps_its_start_time():
    read(segy(year=2020, day=5, minute=[3, 1, 4, 15, 9, 26]))
    header = Path("out.rsf").read_text()
    for name in ("a.mseed", "a.sgy"):
        assert write(name, source="out.rsf") == ""
        assert minutes(name) == [3, 1, 4, 15, 9, 26]
    Path("in.rsf").write_text(header + "o2=6 d2=-1")
    write("a.mseed")
    assert minutes("a.mseed") == [26, 9, 15, 4, 1, 3]
    Path("in.rsf").write_text(header + "label2=Other")
    assert "recorded at different times" in write("a.mseed")


def test_start_times_too_many_for_the_header_come_from_the_trace_headers(monkeypatch):
    monkeypatch.setattr("tsingy.io.field._starts._KEY_LETTERS", 0)
    read(segy(year=2020, day=5, minute=range(6)), "tfile=t.rsf")
    assert write("a.mseed", source="out.rsf") == ""
    assert minutes("a.mseed") == list(range(6))


@pytest.mark.parametrize("length", [65536, 66000, 140000])
@pytest.mark.parametrize("count", [1, 2])
def test_a_count_of_samples_that_overflowed(length, count):
    truth = np.resize(np.arange(-100, 100), (count, length))
    assert_array_equal(np.atleast_2d(read(segy(truth, kind="i1", binary={3225: 8}))[0]), truth)


@pytest.mark.parametrize("encoding", ["ascii", "cp037"])
def test_a_tape_label_is_passed_over(encoding):
    label = "   1SY2.0RECORDB1".ljust(128).encode(encoding)
    Path("a").write_bytes(label + Path(segy(binary={3501: ("B", 2)})).read_bytes())
    assert_array_equal(read("a")[0], DATA)


def test_bytes_swapped_in_pairs_are_named():
    raw = Path(segy(binary={3501: ("B", 2), 3297: ("I", 0x01020304)})).read_bytes()
    Path("a.sgy").write_bytes(raw[:3200] + np.frombuffer(raw[3200:], "u2").byteswap().tobytes())
    assert "swapped in pairs" in refusal(READ, "a.sgy")


@pytest.mark.parametrize("before", "<>")
@pytest.mark.parametrize(("after", "endian"), [("<", "little"), (">", "big")])
def test_the_survey_type_is_kept(before, after, endian):
    read(segy(order=before, binary={3501: ("B", 2), 3502: ("B", 1), 3509: 1170}), "tfile=t.rsf")
    write("a.sgy", f"endian={endian}", source="out.rsf")
    assert [word("a.sgy", at, after + "H") for at in (3507, 3509)] == [0, 1170]


def test_seg2_of_revision_0():
    raw = Path(seg2("a", DATA)).read_bytes()
    Path("a").write_bytes(raw[:2] + bytes(2) + raw[4:])
    assert_array_equal(read("a")[0], DATA)


@pytest.mark.parametrize(
    ("keys", "words", "offset", "guessed"),
    [
        ({}, [], 25, True),
        ({}, ["half=y"], 50, False),
        ({"half": "y"}, [], 50, False),
        ({"half": "n"}, [], 25, False),
    ],
)
def test_half_offsets_are_doubled_or_the_guess_is_named(keys, words, offset, guessed):
    tsingy.write("in.rsf", DATA, [Axis(6, 0, 25, "Offset", "m"), Axis(10, 0, 0.004)], keys=keys)
    assert ("half=" in write("a.sgy", *words)) == guessed
    assert read("a.sgy")[1][0].d == offset


def test_hfile_is_both_lines_and_cards():
    text = "C 1 " + "X" * 76 + "C 2 SECOND"
    Path("a.sgy").write_bytes(text.ljust(3200).encode("cp037") + Path(segy()).read_bytes()[3200:])
    read("a.sgy", "hfile=h.txt")
    assert os.path.getsize("h.txt") == 3200
    assert Path("h.txt").read_text()[80:160] == "C 2 SECOND".ljust(79) + "\n"
    Path("theirs").write_bytes(text.encode().ljust(3200, b"\0"))
    for name in ("h.txt", "theirs"):
        write("b.sgy", f"hfile={name}", source="out.rsf")
        assert Path("b.sgy").read_bytes()[:3200] == Path("a.sgy").read_bytes()[:3200]
    Path("long.txt").write_text("C\n" * 41)
    files = {"stdin": "out.rsf", "stdout": os.devnull}
    assert "too long" in refusal(WRITE, "file=b.sgy", "hfile=long.txt", **files)


def test_the_trace_mask_is_integers():
    read(segy(cdp=[1, 1, 1, 2, 2, 3], trid=[1, 2, 1, 1, 1, 1]), "key=cdp", "tmask=m.rsf")
    assert side("m.rsf").dtype == np.int32
    assert side("m.rsf").tolist() == [[1, 0, 1], [1, 1, 0], [1, 0, 0]]


def test_madagascar_takes_the_side_files_and_gives_them_back():
    madagascar("sfnmo")
    segy(np.ones((6, 10)), offset=9000, cdp=[1, 1, 1, 2, 2, 2], trid=[1, 2, 1, 1, 1, 1])
    tsingy.write("v.rsf", np.full((2, 10), 2000))
    succeeds(
        "sfobspyread line.dat key=cdp offset=o.rsf tmask=m.rsf tfile=t.rsf hfile=h.txt"
        " | sfnmo half=n offset=o.rsf mask=m.rsf velocity=v.rsf > flat.rsf"
        " && sfsegywrite < flat.rsf tfile=t.rsf hfile=h.txt tape=a.sgy"
        " && sfsegyread tape=a.sgy tfile=t2.rsf hfile=h2.txt > back.rsf"
    )
    passed_over = side("flat.rsf").any(axis=-1)  # the others move out of so short a record
    assert passed_over.ravel().tolist() == [0, 1, 0, 0, 0, 0]
    assert write("b.sgy", "hfile=h2.txt", source="back.rsf") == ""
    assert Path("b.sgy").read_bytes()[:3200] == Path("line.dat").read_bytes()[:3200]
