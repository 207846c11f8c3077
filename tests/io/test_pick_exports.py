"""Interpretation systems' exports, made here from their layouts, and what we write for them."""

from pathlib import Path

import numpy as np
import pytest

import tsingy
from field_support import READ, segy
from support import in_process
from tsingy import Axis, TsingyError
from tsingy.io import format_picks, read_picks
from tsingy.io.field._words import WIDTHS

TIME = Axis(501, 0, 0.004, "Time", "s")
LINES = [Axis(3, 100, 2, "Inline"), Axis(4, 12300, 1, "Crossline")]
INLINES, CROSSLINES = np.meshgrid(LINES[0].values, LINES[1].values, indexing="ij")
PLACES = 600_000.25 + 6_100_000j + np.exp(0.4j) * 12.5 * (CROSSLINES - 12300 + 1j * (INLINES - 100))
MS = 500.25 + 8 * np.arange(12).reshape(3, 4)


@pytest.fixture(autouse=True)
def survey(own_folder):
    tsingy.write("s.rsf", np.zeros((3, 4, 501)), [*LINES, TIME])
    words, number = np.zeros((3, 4, len(WIDTHS)), "<i4"), list(WIDTHS).index
    words[..., number("scalco")] = -100
    words[..., number("cdpx")], words[..., number("cdpy")] = 100 * PLACES.real, 100 * PLACES.imag
    words.tofile("t.bin")
    Path("t.rsf").write_text(f"n1={len(WIDTHS)} n2=4 n3=3 data_format=native_int in=t.bin")


def export(row, before="", after=""):
    columns = INLINES.astype(int), CROSSLINES.astype(int), PLACES.real, PLACES.imag, MS
    points = [
        dict(zip("icxyz", each, strict=True)) for each in zip(*map(np.ravel, columns), strict=True)
    ]
    return (
        before + "".join(row.format(**each, s=each["z"] / 1000) + "\n" for each in points) + after
    )


def read(text, like="s.rsf", **options):
    Path("p.txt").write_text(text)
    return read_picks("p.txt", like, **options)


PROFILE = (
    "PROFILE Top Chalk        TYPE 1  4    3d_ci7m.ifdf     m  ms\nSNAPPING PARAMETERS 5 0 1\n"
)
CARD = "{x:16.8E}{y:16.8E}  0 14{z:9.2f}{c:10.2f}{c:10.2f}{c:5d}-5.3956040E+03 I{i:7d} XX"
PETREL = "# Unit in depth: m\nVERSION 1\nBEGIN HEADER\nX\nY\nZ\nFLOAT,TWT auto\nEND HEADER\n"
WITH_LINES = {
    "opendtect": export(
        "{i}\t{c}\t{z}\t0.8", '# "Inline"\t"Crossline"\t"Z"\t"Tracking Order"\n# - -\n'
    ),
    "opendtect numbered": export(
        "{i}\t{c}\t{z}\t1", "# 1: Inline\n# 2: Crossline\n# 3: Z\n# 4: Seed\n"
    ),
    "opendtect bulk": export('"Top Chalk"\t{i}\t{c}\t{z}', '# "Inline"\t"Crossline"\t"Z"\n'),
    "opendtect bare": export('"Top Chalk"\t{x:.2f}\t{y:.2f}\t{i}\t{c}\t{z}'),
    "opendtect iesx": export(CARD + "\n\t{z}\nEOD", PROFILE).replace("EOD\n", "EOD"),
    "iesx": export(CARD, PROFILE, "EOD\n"),
    "charisma": export("INLINE : {i:6d} XLINE : {c:6d} {x:15.5f} {y:15.5f} {z:12.5f}"),
    "charisma terse": export("INLINE-{i}\t{c}\t{x:.1f}\t{y:.1f}\t-{z}"),
    "kingdom": export("{x:.2f},{y:.2f},{i}.0,{c}.0,{s}"),
    "kingdom headed": export("{x:.2f} {y:.2f} {i} {c} {s} 0.5", "X Y Line Trace Time Amplitude\n"),
    "seisworks": export("{i} {c} {x:.2f} {y:.2f} {z}"),
    "depth beside": export("{i} {c} 450 {z}", "Inline Crossline Depth(m) TWT(ms)\n"),
    "z beside": export("{i},{c},450,{z},1800", "Inline,Crossline,Z,TWT,Vint (m/s)\n"),
    "attributes beside": export("{i} {c} 0.5 {z} 900", "il xl top_amp Top_Chalk TopDepth\n"),
}
ON_THE_MAP = {
    "opendtect": export("{x:.2f}\t{y:.2f}\t{z}"),
    "petrel": export("{x:.2f} {y:.2f} -450.0 -{z}", PETREL),
    "earthvision": export(
        "{x} {y} {z} 1", "# Field: 1 x\n# Field: 2 y\n# Field: 3 z ms\n# Field: 4 row\n"
    ),
    "charisma without lines": export("INLINE : 0 XLINE : 0 {x} {y} {z}"),
    "iesx of 2-d lines": export("{x:16.8E}{y:16.8E}  1 14{z:9.2f} 7.00 9.00 3     2 L{i}", PROFILE),
}


@pytest.mark.parametrize("kind", WITH_LINES)
def test_an_export_reads_unaided(kind):
    times, names = read(WITH_LINES[kind])
    np.testing.assert_allclose(times, MS[:, None] / 1000, rtol=1e-6)
    assert names == ["Top_Chalk" if "Chalk" in WITH_LINES[kind] else "1"]


@pytest.mark.parametrize("kind", WITH_LINES)
def test_an_export_lands_on_a_cube_of_crosslines(kind):
    tsingy.write("turned.rsf", np.zeros((4, 3, 501)), [*LINES[::-1], TIME])
    np.testing.assert_allclose(read(WITH_LINES[kind], "turned.rsf")[0][:, 0], MS.T / 1000, 1e-6)


@pytest.mark.parametrize("kind", ON_THE_MAP)
def test_x_and_y_are_placed_by_the_trace_headers(kind):
    times, _ = read(ON_THE_MAP[kind], tfile="t.rsf")
    np.testing.assert_allclose(times, MS[:, None] / 1000, rtol=1e-6)
    with pytest.raises(TsingyError, match=r"tfile=|names section 0"):
        read(ON_THE_MAP[kind])


def test_a_bin_takes_its_nearest_point_and_one_outside_is_named():
    x, y = PLACES[1, 2].real, PLACES[1, 2].imag
    text = f"{x + 4} {y} 600\n{x + 1} {y} 700\n{x} {y - 3} 800\n{x + 900} {y} 900\n"
    times, _ = read(text, tfile="t.rsf", skip=True)
    assert (times[1, 0, 2], np.isfinite(times).sum()) == (pytest.approx(0.7), 1)
    with pytest.raises(TsingyError, match=r"line 4 of p\.txt has X=.* from the nearest trace"):
        read(text, tfile="t.rsf")
    with pytest.raises(TsingyError, match="another time"):
        read(f"{x} {y} 600\n{x} {y} 700\n", tfile="t.rsf")


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        (export("{i}\t{c}\t{z}\t0.8\t845"), "column 3 is taken as the picks"),
        (export("{x} {y} {i} {c} {s} 0.3"), "column 5 is taken as the picks"),
        (export("{i} {c} 0.8 {z}", "il xl fit top_twt\n"), "passed over fit"),
        (export("{x} {y} -{z}", PETREL.replace("FLOAT,TWT auto\n", "")), "whether Z is a time"),
    ],
)
def test_a_guess_is_named(text, guess):
    with pytest.warns(UserWarning, match=guess):
        times, _ = read(text, tfile="t.rsf")
    np.testing.assert_allclose(times, MS[:, None] / 1000, rtol=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (export("{i} {c} {z}", "Inline Crossline Depth\n"), "has depths, in its column Depth"),
        (export("{i} {c} {z}", "# il xl Z(ft)\n"), "has depths"),
        (export("{i} {c} {z}", "il xl Top(m)\n"), "has depths"),
        (export(CARD, PROFILE.replace("ms", "m")), "has depths"),
        (export("{i} {c} {z}", "il xl Velocity\n"), "no column of p.txt is a time"),
        (export("{i}\t{c}\t0.5", '# "Inline"\t"Crossline"\t"Correlation"\n'), "has no time"),
        (export("{i}\t{c}\t1\t{z}"), "has 4 columns"),
        (export("{x} {y} L7 {c} {z}"), "has 5 columns"),
        (export("{i} {c} {z} {s}", "il xl top(ms) base(s)\n"), "mixes ms and s"),
        (export(CARD, PROFILE, "6.0E+05 oops\n"), "line 15 of p.txt is no IESX record"),
        ("".join(f"p{k} 100 12300 0.5\n" for k in range(1001)), "names 1001 horizons"),
        ("1 " * 20_000, "has 40000 characters"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_no_time_never_becomes_a_horizon(text, cause):
    with pytest.raises(TsingyError, match=cause):
        read(text, tfile="t.rsf")


def test_depths_suit_data_in_depth_in_any_unit():
    tsingy.write("z.rsf", np.zeros((3, 4, 501)), [*LINES, Axis(501, 0, 5, "Depth", "m")])
    depths, _ = read(export("{i} {c} 300 {z}", "il xl TWT Depth(ft)\n"), "z.rsf")
    np.testing.assert_allclose(depths[:, 0], 0.3048 * MS, rtol=1e-6)
    with pytest.raises(TsingyError, match="has times"):
        read(export("{i} {c} {z}", "il xl TWT\n"), "z.rsf")


@pytest.mark.parametrize("layout", ["table", "iesx", "charisma"])
@pytest.mark.parametrize("tfile", [None, "t.rsf"])
@pytest.mark.parametrize(
    "axis", [TIME, Axis(501, 200, 4, "TWT", "msec"), Axis(501, 9, 5, "Z", "ft")]
)
def test_what_is_written_reads_back(layout, tfile, axis):
    tsingy.write("s.rsf", np.zeros((3, 4, 501)), [*LINES, axis])
    names, rng = ["top", "base"][: 1 if layout == "charisma" else 2], np.random.default_rng(0)
    times = axis.t0 + axis.dt * rng.uniform(0, 500, (3, len(names), 4))
    times[1, 0, 2] = np.nan
    found, again = read(format_picks(times, "s.rsf", names, layout=layout, tfile=tfile))
    np.testing.assert_allclose(found, times, atol=0.002 * axis.dt)
    assert again == (["1"] if layout == "charisma" else names)


def test_written_fields_stand_where_importers_look():
    times, x, y = MS[:, None] / 1000, PLACES[2, 3].real, PLACES[2, 3].imag
    card = format_picks(times, "s.rsf", ["top"], layout="iesx", tfile="t.rsf").splitlines()[-2]
    fields = [card[a:b] for a, b in [(0, 16), (16, 32), (38, 47), (67, 72), (88, 95)]]
    np.testing.assert_allclose(np.array(fields, float), [x, y, 588.25, 12303, 104], 0, 0.02)
    row = format_picks(times[2], "s.rsf", ["top"], first=2, tfile="t.rsf").splitlines()[-1].split()
    assert row[:4] == ["104", "12303", "0.58825", "top"]
    np.testing.assert_allclose(np.array(row[4:], float), [x, y], 0, 0.02)
    tsingy.write("turned.rsf", np.zeros((4, 3, 501)), [*LINES[::-1], TIME])
    last = format_picks(times.T, "turned.rsf", ["top"], layout="charisma").splitlines()[-1]
    assert last.split()[:6] == ["INLINE", ":", "104", "XLINE", ":", "12303"]


def test_what_cannot_be_written_is_named():
    times = np.full((3, 2, 4), 0.5)
    with pytest.raises(TsingyError, match="holds one horizon"):
        format_picks(times, "s.rsf", "ab", layout="charisma")
    with pytest.raises(TsingyError, match="all sections at once"):
        format_picks(times[0], "s.rsf", "ab", layout="iesx")
    tsingy.write("cut.rsf", np.zeros((2, 4, 501)), [Axis(2), LINES[1], TIME])
    with pytest.raises(TsingyError, match="for each of 8 traces"):
        format_picks(times[:2], "cut.rsf", "ab", tfile="t.rsf")


def test_another_surveys_headers_are_refused():
    for name, mark in [("s.rsf", 1), ("t.rsf", 2)]:
        Path(name).write_text(f"{Path(name).read_text()} geometryid={mark}\n")
    with pytest.raises(TsingyError, match=r"tfile=t\.rsf comes from data with another geometry"):
        read(ON_THE_MAP["opendtect"], tfile="t.rsf")


def surveyed(places, **words):
    """Reads a SEG-Y file of the survey, with its line numbers at these `places`."""
    path = segy(data=np.ones((12, 501), "f4"), scalco=-100, **words)
    options = [f"file={path}", "tfile=t.rsf", *places.split()]
    assert in_process(READ, *options, stdout="s.rsf")[0] == 0


def whole(values):
    return np.rint(values).astype(int).ravel().tolist()


@pytest.mark.parametrize(
    ("places", "names"),
    [
        ("ilbyte=9 xlbyte=21", "fldr cdp cdpx cdpy"),
        ("ilbyte=181 xlbyte=185", "cdpx cdpy sx sy"),
        ("ilbyte=73 xlbyte=77", "sx sy gx gy"),
    ],
)
def test_line_numbers_in_other_bytes_are_never_taken_for_x_and_y(places, names):
    values = INLINES, CROSSLINES, 100 * PLACES.real, 100 * PLACES.imag
    surveyed(places, **dict(zip(names.split(), map(whole, values), strict=True)))
    for text in ON_THE_MAP["opendtect"], WITH_LINES["charisma"]:
        np.testing.assert_allclose(read(text, tfile="t.rsf")[0], MS[:, None] / 1000, rtol=1e-6)
    row = format_picks(MS[:, None] / 1000, "s.rsf", ["top"], tfile="t.rsf").split()[-6:]
    assert row[:2] == ["104", "12303"]
    assert abs(complex(*map(float, row[4:])) - PLACES[2, 3]) < 0.02


def test_headers_without_x_and_y_are_named():
    surveyed("ilbyte=181 xlbyte=185", cdpx=whole(INLINES), cdpy=whole(CROSSLINES))
    with pytest.raises(TsingyError, match="has no X and Y"):
        read(ON_THE_MAP["opendtect"], tfile="t.rsf")
    with pytest.warns(UserWarning, match="has no X and Y"):
        text = format_picks(MS[:, None] / 1000, "s.rsf", ["top"], tfile="t.rsf")
    assert text.split()[-2:] == ["0", "0"]
