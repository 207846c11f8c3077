import os
from pathlib import Path

import numpy as np
import obspy
import pytest
import segyio
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import tsingy
from field_support import DATA, WRITE, read, segy, side, write
from support import data_file, refusal
from tsingy import Axis
from tsingy.io.field._encodings import IBM, decoded, encoded

TIME = Axis(10, 0, 0.002, "Time", "s")


def given_input(data=DATA, time=TIME, across=None, **keys):
    tsingy.write("in.rsf", data, [*(across or [Axis(len(data))]), time], keys=keys)


def by_segyio(path, *names, **options):
    opener = segyio.su.open if path.endswith(".su") else segyio.open
    with opener(path, ignore_geometry=True, **options) as file:
        words = [file.attributes(getattr(segyio.su, name))[:].tolist() for name in names]
        return file.trace.raw[:], *words


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("field/penobscot_xl1155.sgy", []),
        ("field/viking_small.segy", []),
        ("field/cdp700.su", ["endian=big"]),
        ("segy/f3-lsb.sgy", ["endian=little", "encoding=int16"]),
        ("segy/Format8msb.sgy", ["encoding=int8"]),
        ("segy/delay-scalar.sgy", []),
        ("segy/f3-withdead.sgy", []),
    ],
)
def test_field_files_come_back_byte_for_byte(name, words):
    read(data_file(name), "tfile=headers.rsf", *["key=inline"] * ("dead" in name))
    assert write(Path(name).name, *words, source="out.rsf") == ""
    assert Path(Path(name).name).read_bytes() == data_file(name).read_bytes()


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("encoding", ["ibm", "ieee", "int32", "int16", "int8"])
def test_samples_are_rounded(encoding, endian):
    given_input(DATA + 0.75)
    write("a.sgy", f"encoding={encoding}", f"endian={endian}")
    truth = DATA + (1 if "int" in encoding else 0.75)
    assert_array_equal(by_segyio("a.sgy", endian=endian)[0], truth)
    assert_array_equal(read("a.sgy")[0], truth)


@settings(database=None, deadline=None, max_examples=100)
@given(st.lists(st.floats(width=32, allow_nan=False, allow_infinity=False), min_size=1))
def test_ibm_floats_are_the_nearest(values):
    samples = np.array([values], "f4")
    back = decoded(encoded(samples, IBM, ">"), IBM, ">", "x")
    assert_allclose(back, samples, rtol=2.0**-21, atol=0)  # truncation errs by twice this


@pytest.mark.parametrize("name", ["a.sgy", "a.su"])
@pytest.mark.parametrize(
    "time", [Axis(10, -0.1, 20e-6), Axis(10, 2, 0.05), Axis(40000, 0, float(np.float32(0.004)))]
)
def test_time_axes_that_peers_get_wrong(name, time):
    data = np.resize(DATA, (2, time.n))
    given_input(data, time)
    said = write(name)
    assert "over 32767 microseconds" in said if (name, time.d) == ("a.sgy", 0.05) else said == ""
    back, axes, _ = read(name, "tfile=headers.rsf")
    assert_array_equal(back, data)
    assert (axes[1].o, axes[1].d) == (time.o, round(time.d, 6))
    assert side("headers.rsf")[0, 39] & 0xFFFF == round(time.d * 1e6)


@pytest.mark.parametrize("time", [Axis(70000, 0.00125, 0.001), Axis(10, 100, 1 / 48000)])
def test_revision_2_and_the_scalar_hold_the_rest(time):
    data = np.resize(DATA, (2, time.n))
    given_input(data, time, starttime="2020-03-01T13:00:07.25+01:00")
    assert ("rounded to 21 us" in write("a.sgy")) == (time.n == 10)
    assert_array_equal(by_segyio("a.sgy")[0], data)
    back = read("a.sgy")[1][1]
    assert (back.n, back.o, back.d) == pytest.approx((time.n, time.o, time.d), rel=1e-12)
    assert tsingy.read_keys("out.rsf")["starttime"] == "2020-03-01T12:00:07.250000Z"


@pytest.mark.parametrize(
    "across",
    [
        [Axis(2, 7, 2, "Shot"), Axis(3, -12.25, 12.5, "Offset", "m")],
        [Axis(2, 100, 2, "Inline"), Axis(3, 5, 1, "Crossline")],
        [Axis(2, 40, 1, "CDP"), Axis(3, 300, -100, "Offset", "ft")],
    ],
)
def test_labelled_axes_come_back(across):
    given_input(DATA.reshape(2, 3, 10), across=across)
    write("a.sgy")
    assert read("a.sgy", f"key={across[0].label}")[1] == (*across, TIME)
    assert_array_equal([trace.data for trace in obspy.read("a.sgy")], DATA)


def test_offsets_become_full_metres_and_a_plain_cube_has_lines():
    given_input(across=[Axis(6, 0, 0.025, "Offset", "km")], half="y")
    write("a.sgy")
    assert by_segyio("a.sgy", "offset")[1] == [0, 50, 100, 150, 200, 250]
    given_input(DATA.reshape(2, 3, 10), across=[Axis(2), Axis(3)])
    tsingy.write("offset.rsf", [9.6] * 6)
    write("a.sgy", "offset=offset.rsf")
    assert_array_equal(segyio.tools.cube("a.sgy"), DATA.reshape(2, 3, 10))
    assert by_segyio("a.sgy", "offset")[1] == [10] * 6


def test_a_new_time_axis_changes_only_its_words():
    read(segy(cdp=range(6), mute=40), "tfile=headers.rsf")
    given_input(DATA[:, :4], Axis(4, 0.0025, 0.004))
    write("a.sgy", "tfile=headers.rsf")
    _, *words = by_segyio("a.sgy", "ns", "dt", "delrt", "mute", "cdp")
    assert [column[-1] for column in words] == [4, 4000, 25, 400, 5]  # tenths of a millisecond
    assert read("a.sgy")[1][1] == Axis(4, 0.0025, 0.004, "Time", "s")


def test_headers_of_another_survey_or_order_are_not_taken_unasked():
    read(segy(cdp=range(6), mute=40), "tfile=headers.rsf")
    header = Path("out.rsf").read_text()
    Path("reversed.rsf").write_text(header + "o2=5 d2=-1")
    assert "no longer fits" in write("a.sgy", source="reversed.rsf")
    Path("first.rsf").write_text(header)
    read(segy(cdp=range(6), mute=80), "tfile=headers.rsf")
    assert "no longer fits" in write("a.sgy", source="first.rsf")
    assert by_segyio("a.sgy", "mute")[1] == [0] * 6


def test_missing_samples():
    data = np.where([[1], [0], [0]], np.nan, DATA[:3])
    data[1, 3] = np.nan
    given_input(data)
    assert "written as NaN" in write("a.sgy")
    tsingy.write("mask.rsf", [1, 1, 0])
    write("a.sgy", "encoding=ibm", "gaps=linear", "mask=mask.rsf")
    back, kinds = by_segyio("a.sgy", "trid")
    assert_array_equal(back, DATA[:3] * [[0], [1], [0]])
    assert kinds == [2, 1, 2]


def test_a_textual_header_of_the_users():
    given_input()
    Path("text.txt").write_text("C 1 Durée\r\nC 2 $5\r\n", "utf-16")
    write("a.sgy", "hfile=text.txt")
    assert Path("a.sgy").read_bytes()[:160].decode("cp037") == f"{'C 1 Durée':80}{'C 2 $5':80}"


@pytest.mark.parametrize(
    ("setting", "words", "cause"),
    [
        ({"time": Axis(10, 0, 0.1)}, "", "65535 microseconds"),
        ({"time": Axis(10, 0, 1e-8)}, "", "65535 microseconds"),
        ({"time": Axis(10, 100.004, 0.002)}, "", "32767 ms"),
        ({"time": Axis(10, 40, 0.002)}, "format=su", "32767 ms"),
        (
            {"data": np.ones((1, 70000)), "time": Axis(70000, 0, 0.002)},
            "format=su",
            "65535 samples",
        ),
        ({"data": DATA * 1000}, "encoding=int16", "39000, but int16 holds -32768 to 32767"),
        ({"data": np.where(DATA, DATA, np.nan)}, "encoding=ibm", "NaN"),
        ({"data": np.where(DATA, DATA, np.inf)}, "encoding=ibm", "infinite"),
        ({"data": DATA * 1j}, "", "complex"),
        ({"across": [Axis(6, 3e9, 1, "CDP")]}, "", "cdp holds -2147483648 to 2147483647"),
        ({"starttime": "yesterday"}, "", "starttime=yesterday"),
        ({}, "tfile=in.rsf", "needs 91 x 6"),
        ({}, "offset=in.rsf", "one value a trace"),
        ({}, "format=su encoding=ibm", "only IEEE"),
        ({}, "id=A.B.C.D", "id= does not apply"),
    ],
)
def test_what_cannot_be_held_is_named_and_the_old_file_stays(setting, words, cause):
    given_input(**setting)
    Path("a.sgy").write_text("old")
    assert cause in refusal(WRITE, "file=a.sgy", *words.split(), stdin="in.rsf")
    assert Path("a.sgy").read_text() == "old"
    assert sorted(os.listdir()) == ["a.sgy", "in.rsf", "in.rsf@", "out.rsf"]
