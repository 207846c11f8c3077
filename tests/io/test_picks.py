from pathlib import Path

import numpy as np
import pytest

import tsingy
from tsingy import Axis, TsingyError
from tsingy.io import format_picks, read_picks

TIME = Axis(501, 0, 0.004, "Time", "s")
EXPECTED = [[[125, np.nan, np.nan]], [[np.nan, np.nan, 300.5]]]
PLAIN = "100 800 0.5\n110 804 1.202\n"


def survey(section="Inline", trace="Crossline"):
    axes = [Axis(2, 100, 10, section), Axis(3, 800, 2, trace), TIME]
    tsingy.write("survey.rsf", np.zeros((2, 3, 501)), axes)
    return "survey.rsf"


def read(text, *labels, **options):
    """The picks in samples, and their names."""
    Path("p.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
    times, names = read_picks("p.txt", survey(*labels), **options)
    return times / TIME.d, names


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "100,800,500\r\n110,804,1202",
        "100;800;0,5\r110;804;1,202\r",
        "100\t800\t0,5\n\n110\t804\t1,202\n",
        "100 800 0,5\n110 804 1,202\n",
        "100, 800, 5e2 # sure\n 110 | 804 | 1202.0\n",
        '"100","800","500.0"\n"110","804","1,202.0"\n,,\n',
        "# Top\n! 2 picks\n% by inline\n" + PLAIN + "EOD\n",
        PLAIN + "100 802 -999.25\n100 804 1e30\n110 800 NaN\n110,802,\n0 0 null\n",
        "Export of 2024\nXline,Inline,X,Y,TWT (ms)\n800,100,6e5,7e6,500\n804,110,6e5,7e6,1202\n",
        "# time [s] trace_no section\n0.5 800 100\n1.202 804 110\n",
        ("# Überschiebung\n" + PLAIN).encode("cp1252"),
        *(PLAIN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        PLAIN.replace(" ", "\u00a0"),
    ],
)
def test_every_spelling_gives_the_same_picks(text):
    picks, names = read(text)
    np.testing.assert_allclose(picks, EXPECTED, rtol=1e-6)
    assert names == ["1"]


@pytest.mark.parametrize(
    ("text", "options", "names"),
    [
        ('"Top Chalk" 100 800 500\nBase 100 800 800\n', {}, ["Top_Chalk", "Base"]),
        ("section,trace,top,base\n100,800,0.5,0.8\n100,802,,\n", {}, ["top", "base"]),
        ("section trace horizon time\n100 800 10 0.8\n100 800 9 0.5\n", {}, ["9", "10"]),
        ("100 800 7 0.5 0.8\n", {"columns": "section,trace,-,time,time"}, ["1", "2"]),
        ("a 100 800 -500\nb 100 800 -800\nB 100 802 0\n", {"tunit": "-ms", "null": 0}, ["a", "b"]),
        ("a 100 800 .5\nb 100 800 .8\nB 105 800 .9\n", {"skip": True}, ["a", "b"]),
    ],
)
def test_several_horizons_share_a_file(text, options, names):
    picks, found = read(text, **options)
    assert (found, picks[0, :, 0].tolist(), np.isfinite(picks).sum()) == (names, [125, 200], 2)


def test_the_datas_labels_say_which_way_the_sections_run():
    picks, _ = read("iline xline z\n800 100 500\n804 110 1202\n", "Crossline", "Inline")
    np.testing.assert_allclose(picks, EXPECTED, rtol=1e-6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN + "100 802 9.5\n", "line 3 of p.txt has a pick at 9.5 s, outside"),
        ("100 800 5\n", "at 5 s, outside"),
        ("100 800 2500\n", "at 2500 ms, outside"),
        (PLAIN + "100 801 0.5\n", "line 3 of p.txt names trace 801"),
        ("0 800 0.5\n", "names section 0"),
        (PLAIN + "100 800 0.6\n", "line 1 .* another time"),
        (PLAIN + "100 802 o.5\n", "line 3 of p.txt has 'o.5' for its time"),
        ("section trace time name\n100 800 o.5 a\n100 802 0.5 a\n", "line 2 of p.txt has 'o.5'"),
        (PLAIN + "100 802\n", "line 3 of p.txt lacks a column"),
        (PLAIN + "100,802,0,5\n", "line 3 of p.txt has over 3 columns"),
        ("100 800 1 500\n", "has 4 columns; add a heading"),
        ("800 0.5\n", "no section column"),
        ("# nothing\n", "no picks"),
        (b"PK\3\4\0\0\1", "binary"),
    ],
)
def test_a_mistake_is_named_with_its_line(text, cause):
    with pytest.raises(TsingyError, match=cause):
        read(text)


@pytest.mark.parametrize("unit", ["s", "ms"])
def test_written_text_reads_back(unit):
    picks = np.random.default_rng(0).uniform(0, 500, (2, 2, 3))
    picks[1, 0, 1] = np.nan
    lines = [
        format_picks(TIME.d * each, survey(), ["top", "base"], tunit=unit, first=k)
        for k, each in enumerate(picks)
    ]
    assert "".join(lines) == format_picks(TIME.d * picks, survey(), ["top", "base"], tunit=unit)
    found, names = read("".join(lines))
    np.testing.assert_allclose(found, picks, atol=1e-3)
    assert names == ["top", "base"]
