import os
from pathlib import Path

import numpy as np
import pytest
import segyio
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import tsingy
from field_support import DATA, READ, read, segy, side, su_bytes
from support import in_process, refusal
from tsingy import Axis
from tsingy.io.field import _recording, _survey

REVISION_2 = {3501: ("B", 2)}
NOISE = np.random.default_rng(1).standard_normal((8, 300)).astype("f4")


@pytest.mark.parametrize(
    ("words", "axis"),
    [
        ({"offset": range(-50, 100, 25), "cdp": range(6)}, Axis(6, -50, 25, "Offset", "m")),
        ({"xline": range(12, 0, -2), "iline": 7}, Axis(6, 12, -2, "Crossline")),
        ({"cdp": range(5, 11)}, Axis(6, 5, 1, "CDP")),
        ({"cdp": [1, 2, 3, 4, 5, 7]}, Axis(6, 1, 1, "Trace")),
        ({"sx": 50, "gx": range(100, 250, 25), "scalco": -10}, Axis(6, 5, 2.5, "Offset", "m")),
        ({"gx": range(1, 7), "scalco": 10}, Axis(6, 10, 10, "Offset", "m")),
        (
            {"offset": [0, 12, 25, 38, 50, 62], "gx": range(0, 750, 125), "scalco": -10},
            Axis(6, 0, 12.5, "Offset", "m"),
        ),
    ],
)
def test_samples_and_axes_across_blocks(monkeypatch, words, axis):
    monkeypatch.setattr(_survey, "HEADER_BLOCK", 4)
    monkeypatch.setattr(_recording, "BLOCK_SAMPLES", 280)
    data, axes, said = read(segy(delrt=-100, **words))
    assert_array_equal(data, DATA)
    assert (axes, said) == ((axis, Axis(10, -0.1, 0.002, "Time", "s")), "")
    assert tsingy.read_keys("out.rsf").get("half") == ("n" if axis.label == "Offset" else None)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("code", "kind"),
    [(2, "i4"), (3, "i2"), (6, "f8"), (8, "i1"), (9, "i8"), (10, "u4"), (11, "u2"), (16, "u1")],
)
def test_sample_types(order, code, kind):
    truth = DATA + 200 if kind[0] == "u" else DATA
    assert_array_equal(read(segy(truth, order=order, binary={3225: code}, kind=kind))[0], truth)


@pytest.mark.parametrize(("order", "name"), [(">", "big"), ("<", "little")])
def test_three_byte_integers(order, name):
    values = [-(2**23), -1, 70000]
    raw = [list(b"".join(value.to_bytes(3, name, signed=True) for value in values))]
    path = segy(raw, order=order, binary={3225: 7, 3221: 3}, kind="u1", ns=3)
    assert read(path)[0].tolist() == values


def test_ibm_floats_that_are_tiny_or_not_normalised():
    words = [[0xC276A000, 0x42010000, 0x46000003, 0x00000000, 0x40000000, 0x21100000]]
    path = segy(words, binary={3225: 1}, kind="u4")
    assert read(path, "encoding=ibm")[0].tolist() == [-118.625, 1, 3, 0, 0, 2.0**-128]
    segy([[0x7F100000]], binary={3225: 1}, kind="u4")
    assert "beyond single precision" in refusal(READ, f"file={path}")


@pytest.mark.parametrize("scale", [1e-9, 1, 3e4])
@pytest.mark.parametrize("truth", [NOISE, np.cumsum(NOISE, axis=1)], ids=["white", "red"])
def test_floats_under_the_wrong_code_are_read_right_and_named(truth, scale):
    truth = truth * np.float32(scale)
    data, _, said = read(segy(truth, binary={3225: 1}))
    assert_array_equal(data, truth)
    assert "declares IBM floats but holds IEEE" in said
    assert not np.allclose(read("line.dat", "encoding=ibm")[0], truth, atol=0)
    assert read(segy(truth))[2] == ""
    segyio.tools.from_array2D("ibm.sgy", truth.copy())
    assert read("ibm.sgy")[2] == ""
    with open("ibm.sgy", "r+b") as file:
        file.seek(3225)
        file.write(b"\5")
    data, _, said = read("ibm.sgy")
    assert_allclose(data, truth, rtol=1e-6)
    assert "declares IEEE floats but holds IBM" in said


def test_honest_floats_that_resemble_the_other_kind_are_believed():
    layers = (np.where(np.arange(300) < 150, 1980, 2400) + 10 * NOISE).astype("f4")
    assert_array_equal(read(segy(layers))[0], layers)
    muted = np.where(np.arange(300) < 40, 0x40000000, 0x41100000 + 4099 * np.arange(300))
    assert read(segy([muted] * 4, binary={3225: 1}, kind="u4"))[2] == ""


def test_counts_stored_as_unnormalised_ibm_stay_ibm():
    counts = np.rint(3000 * np.cumsum(NOISE, axis=1)).astype(int)
    words = 0x46000000 | np.abs(counts) | (counts < 0) << 31
    assert_array_equal(read(segy(words, binary={3225: 1}, kind="u4"))[0], counts)


@pytest.mark.parametrize("text", ["cp037", "ascii"])
@pytest.mark.parametrize("count", [1, -1])
def test_textual_headers(text, count):
    more = "((SEG: EndText))".ljust(3200).encode(text)
    data = read(segy(text=text, more=more, binary={3505: ("h", count)}), "hfile=text.txt")[0]
    assert_array_equal(data, DATA)
    assert Path("text.txt").read_text().split() == ["C", "1", "A", "SURVEY", "((SEG:", "EndText))"]


def test_revision_2():
    long = np.arange(140000, dtype="f4").reshape(2, -1)
    words = {3269: ("I", 70000), 3273: ("d", 20.5), 3507: ("I", 1), 3529: ("i", 1), 3217: 0}
    segy(long, binary=REVISION_2 | words, extension=bytes(240), dt=0)
    with open("line.dat", "ab") as file:
        file.write(b" " * 3200)
    data, axes, _ = read("line.dat")
    assert_array_equal(data, long)
    assert axes[1].d == 20.5e-6
    path = segy(binary=REVISION_2 | {3513: ("Q", 8)})
    assert "expected 5840 bytes for 8 traces, found 5280" in refusal(READ, f"file={path}")


@pytest.mark.parametrize("shape", [(2, 40000), (40000, 2)])
def test_more_than_32767_samples_or_traces(shape):
    truth = np.arange(80000, dtype="f4").reshape(shape)
    segy(truth[:1], binary={3217: 50000}, dt=50000)
    start = Path("line.dat").read_bytes()[:3840]
    traces = (start[3600:] + row.tobytes() for row in truth.astype(">f4"))
    Path("line.dat").write_bytes(start[:3600] + b"".join(traces))
    data, axes, _ = read("line.dat")
    assert_array_equal(data, truth)
    assert axes[1].d == 0.05


@pytest.mark.parametrize(
    "fault",
    [
        {"binary": {3221: 0}}, {"binary": {3221: 80}}, {"ns": 1500}, {"ns": 0}, {"dt": 0},
        {"binary": {3217: 0}}, {"binary": {3505: 1}}, {"binary": {3505: 12000}},
        {"year": 1984, "day": 0}, {"tscalar": 20},
        {"binary": REVISION_2 | {3273: ("d", 1e-310)}},
    ],
    ids=str,
)  # fmt: skip
def test_one_false_word_is_outvoted(fault):
    data, axes, said = read(segy(delrt=8, **fault))
    assert_array_equal(data, DATA)
    assert (axes[1], said) == (Axis(10, 0.008, 0.002, "Time", "s"), "")
    assert "starttime" not in tsingy.read_keys("out.rsf")


def test_a_doubtful_interval_is_named_and_can_be_given():
    assert "500 us" in read(segy(dt=500))[2]
    assert "no sampling interval" in refusal(READ, f"file={segy(binary={3217: 0}, dt=0)}")
    assert read("line.dat", "d1=0.004")[1][1].d == 0.004
    assert "trace 2 of line.dat at 250 Hz" in refusal(READ, f"file={segy(dt=[2000, 4000])}")


@pytest.mark.parametrize(
    ("faults", "word", "cause"),
    [
        ({"binary": {3225: 4}}, "verb=n", "sample format 4"),
        ({"binary": {3221: 0}, "ns": 0}, "verb=n", "0 samples"),
        ({"path": "a.sgy"}, "endian=little", "check endian="),
        ({"delrt": [0, 30000]}, "verb=n", "trace 2 of line.dat at 30 s"),
        ({}, "format=seg2", "does not start as SEG-2"),
    ],
)
def test_a_bad_header_is_named(faults, word, cause):
    assert cause in refusal(READ, f"file={segy(**faults)}", word)


def test_a_blank_format_code_can_be_given():
    path = segy(binary={3225: 0}, order="<")
    assert_array_equal(read(path, "format=segy", "encoding=ieee")[0], DATA)


def test_dead_and_blank_traces_do_not_move_the_time_axis():
    timed = np.array([0, 1, 1, 0, 1, 1])
    path = segy(trid=[2, 1, 1, 0, 1, 1], delrt=8 * timed, dt=2000 * timed, ns=10 * timed)
    data, axes, said = read(path)
    assert_array_equal(data, DATA)
    assert (axes[1].o, said) == (0.008, "")


def test_unequal_delays_and_lengths_share_one_axis():
    rows = [[1, 2, 3], [4, 5], [6, 7, 8, 9]]
    data, axes, said = read(segy(rows, delrt=[4, 2, 4]), "mask=mask.rsf")
    assert data.tolist() == [[0, 1, 2, 3, 0], [4, 5, 0, 0, 0], [0, 6, 7, 8, 9]]
    assert_array_equal(side("mask.rsf"), data != 0)
    assert (axes[1].o, "differ in start or length" in said) == (0.002, True)
    assert_array_equal(np.isnan(read("line.dat")[0]), data == 0)
    os.truncate("line.dat", os.path.getsize("line.dat") - 2)
    assert read("line.dat", "salvage=y")[0].shape == (2, 4)


@pytest.mark.parametrize(
    ("path", "size", "expected"), [("a.dat", 5279, 5280), ("a", 3600, 3880), ("a.SGY", 99, 3600)]
)
def test_a_truncated_file_gives_the_bytes(path, size, expected):
    os.truncate(segy(path=path), size)
    line = refusal(READ, f"file={path}")
    assert f"truncated: expected {expected} bytes" in line
    assert f"found {size}" in line


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("length", [10, 257, 1024])  # 257 reads the same in either order
def test_su_is_recognised_without_an_ending_and_salvaged(order, length):
    truth = np.resize(NOISE, (5, length))
    Path("gather").write_bytes(su_bytes(truth, order, delrt=8, tscalar=100))
    data, axes, _ = read("gather")
    assert_array_equal(data, truth)
    assert axes[1] == Axis(length, 0.008, 0.002, "Time", "s")
    os.truncate("gather", os.path.getsize("gather") - 7)
    assert "salvage=y" in refusal(READ, "file=gather")
    data, _, said = read("gather", "salvage=y")
    assert_array_equal(data, truth[:4])
    assert "kept 4 whole traces" in said


@settings(database=None, deadline=None, max_examples=120)
@given(
    st.dictionaries(
        st.sampled_from([*range(3212, 3300), *range(3500, 3532), *range(3600, 3840)]),
        st.integers(0, 255),
        max_size=12,
    ),
    st.sampled_from([0, 2]),
    st.integers(0, 600),
)
def test_any_damage_gives_data_or_one_line(changes, revision, cut):
    raw = bytearray(Path(segy(binary={3501: ("B", revision)})).read_bytes())
    for place, value in changes.items():
        raw[place] = value
    Path("a.sgy").write_bytes(raw[: len(raw) - cut * (cut % 2)])
    status, lines = in_process(READ, "file=a.sgy", "salvage=y", "tfile=t.rsf", stdout="/dev/null")
    assert status == 0 or (len(lines) == 1 and "internal error" not in lines[0]), lines
