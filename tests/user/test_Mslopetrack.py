"""sfslopetrack, as users run it."""

from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import in_process, madagascar, refusal, succeeds
from tsingy import Axis
from tsingy._launch import _load
from tsingy.io import read_picks
from tsingy.synthetic import faulted_cube

main = _load("slopetrack").main
CUBE, SAMPLES = faulted_cube((28, 40, 160), horizons=2, snr=10)
TRUE = 1000 + 4 * SAMPLES
AXES = Axis(28, 100, 2, "Inline"), Axis(40, 300, 1, "Crossline"), Axis(160, 1000, 4, "Time", "ms")


@pytest.fixture(autouse=True)
def survey():
    tsingy.write("in.rsf", CUBE, AXES)
    Path("seeds.txt").write_text(f"110 318 {TRUE[5, 0, 18]} Top\n110 318 {TRUE[5, 1, 18]} Base\n")


def run(*words, stdin="in.rsf"):
    assert in_process(main, *words, stdin=stdin) == (0, [])
    return tsingy.read("out.rsf")[0]


def test_seeds_give_picks_text_confidence_and_a_flat_cube():
    more = "confidence=c.rsf", "text=p.txt", "flat=f.rsf", "datum=Base"
    picks = run("dim=3", "seeds=seeds.txt", *more)
    assert np.mean(np.abs(picks - TRUE) <= 4) > 0.95
    assert tsingy.read_keys("out.rsf")["horizons"] == "Top,Base"
    np.testing.assert_allclose(1000 * read_picks("p.txt", "in.rsf")[0], picks, atol=0.01)
    assert tsingy.read("c.rsf")[0].mean() > 0.7
    level = tsingy.read("f.rsf")[0][..., round(float(SAMPLES[5, 1, 18]))]
    assert abs(level.mean()) > 2 * level.std()


def test_a_pipe_gives_what_a_file_gives():
    succeeds("sfslopetrack < in.rsf dim=3 seeds=seeds.txt > a.rsf")
    Path("packed").write_bytes(
        Path("in.rsf").read_bytes() + b'\nin="stdin"\n\x0c\x0c\x04' + CUBE.tobytes()
    )
    succeeds("cat packed | sfslopetrack dim=3 seeds=seeds.txt > b.rsf")
    np.testing.assert_array_equal(tsingy.read("a.rsf")[0], tsingy.read("b.rsf")[0])


def test_each_cube_of_a_fourth_axis_has_its_own_seeds():
    tsingy.write("two.rsf", np.stack([CUBE, -CUBE]), (Axis(2), *AXES))
    seeds = np.full((2, *TRUE.shape), np.nan)
    seeds[:, 5, :, 18] = TRUE[5, :, 18]
    tsingy.write("seeds.rsf", seeds)
    assert np.mean(np.abs(run("dim=3", "seeds=seeds.rsf", stdin="two.rsf") - TRUE) <= 4) > 0.95


def test_an_attribute_is_read_along_finished_picks():
    tsingy.write("clock.rsf", np.broadcast_to(2 * AXES[2].values, CUBE.shape), AXES)
    tsingy.write("picks.rsf", TRUE)
    np.testing.assert_allclose(run("picks=picks.rsf", stdin="clock.rsf"), 2 * TRUE, rtol=1e-6)


def test_madagascar_flattens_and_contours_geologic_time():
    iwarp, contour = madagascar("sfiwarp"), madagascar("sfcontour")
    assert (np.diff(run("dim=3", "flat=ours.rsf")) > 0).all()
    succeeds(f"{iwarp} warp=out.rsf < in.rsf > theirs.rsf && {contour} < out.rsf > lines.vpl")
    ours, theirs = (tsingy.read(name)[0][..., 40:120] for name in ("ours.rsf", "theirs.rsf"))
    assert np.corrcoef(ours.ravel(), theirs.ravel())[0, 1] > 0.98
    assert ours.mean(axis=(0, 1)).std() > 0.85 * ours.std()


@pytest.mark.parametrize(
    ("seeds", "words", "line"),
    [
        ("110 999 1200 A", "", "999"),
        ("110 318 9200 A", "", "9200"),
        (
            "110 318 1200 A\n110 318 1300 B\n112 301 1400 A\n112 301 1300 B",
            "",
            "A above horizon B at line 110, trace 318, but below it at line 112, trace 301",
        ),
        ("110 318 1200 A", "datum=B", "choose one of A"),
        ("110 318 1200 A", "picks=bad.txt", "give one of them"),
        ("110 318 1200 A\n110 318 1300 B", "text=t layout=charisma", "one horizon"),
    ],
)
def test_bad_seeds_get_one_line(seeds, words, line):
    Path("bad.txt").write_text(seeds)
    assert line in refusal(main, "dim=3", "seeds=bad.txt", *words.split(), stdin="in.rsf")
