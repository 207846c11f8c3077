from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import in_process, refusal, succeeds
from surveys import SAMPLING, TIME, UNSEEN, model, write_sections
from tsingy import Axis, picking
from tsingy._launch import _load
from tsingy.io import read_picks

SFGABORPICK = _load("gaborpick").main
DATA = UNSEEN[0] * (np.arange(80) >= 4)[:, None]


@pytest.fixture(autouse=True)
def sections(own_folder):
    write_sections("in.rsf", DATA)
    tsingy.write("truth.rsf", UNSEEN[1])
    Path("m").write_bytes(model().to_bytes())


def run(*words):
    status, lines = in_process(SFGABORPICK, "model=m", *words, stdin="in.rsf")
    assert status == 0, lines
    return lines


@pytest.mark.parametrize(("path", "threads"), [("continuous", 1), ("continuous", 3), ("trace", 2)])
def test_picks_and_confidence_are_the_librarys(path, threads):
    succeeds(
        f"sfgaborpick < in.rsf model=m confidence=c.rsf path={path} nthreads={threads} > p.rsf"
    )
    expected = picking.pick(DATA, model(), **SAMPLING, path=path)
    times, axes = tsingy.read("p.rsf")
    assert axes == (
        Axis(2, 100, 10, "Inline"),
        Axis(3, 1, 1, "Horizon"),
        Axis(80, 800, 2, "Crossline"),
    )
    np.testing.assert_allclose(times, expected.times, rtol=1e-6)
    np.testing.assert_allclose(tsingy.read("c.rsf")[0], expected.confidence, atol=1e-6)
    assert np.isnan(times[..., :4]).all()


def test_the_report_scores_each_horizon():
    lines = run("truth=truth.rsf")
    errors = (tsingy.read("out.rsf")[0] - UNSEEN[1])[:, 1, 4:] / TIME.d
    expected = [2, 152, 8, np.sqrt(np.mean(errors**2))]
    expected += [100 * np.mean(np.abs(errors.round()) < n) for n in range(1, 6)]
    np.testing.assert_allclose(np.array(lines[3].split(), float), expected, atol=0.051)
    assert run("truth=truth.rsf", "report=r.txt") == []
    assert Path("r.txt").read_text().splitlines() == lines


def test_data_in_milliseconds_get_picks_and_text_in_milliseconds():
    write_sections("in.rsf", DATA, Axis(160, 600, 4, "Time", "ms"))
    run("text=p.txt")
    times = tsingy.read("out.rsf")[0]
    np.testing.assert_allclose(times, 1000 * picking.pick(DATA, model(), **SAMPLING).times)
    text = Path("p.txt").read_text().splitlines()
    assert text[:2] == ["# section trace time(ms) horizon", f"100 808 {times[0, 0, 4]:g} 1"]
    Path("third.txt").write_text("\n".join([text[0], *(row for row in text if row.endswith(" 3"))]))
    assert run("truth=third.txt")[4].split()[:5] == ["3", "152", "0", "0.00", "100.0"]


def test_sections_may_lie_on_several_axes():
    tsingy.write("in.rsf", DATA[[[0, 1], [1, 0]]], [Axis(2), Axis(2), Axis(80), TIME])
    run()
    times = tsingy.read("out.rsf")[0]
    assert times.shape == (2, 2, 3, 80)
    np.testing.assert_array_equal(times[0], times[1, ::-1])


def test_bad_input_is_named():
    def cause(*words):
        return refusal(SFGABORPICK, "model=m", *words, stdin="in.rsf")

    assert "give truth=" in cause("report=r")
    assert "both read and written" in cause("text=m")
    Path("top.txt").write_text("top 100 800 0.7\n")
    assert "has the horizons top, but the model 1, 2, 3" in cause("truth=top.txt")
    write_sections("in.rsf", DATA, replace(TIME, d=0.002))
    assert "d1=0.002, but the model with n1=160 o1=0.6 d1=0.004" in cause()
    Path("m").write_bytes(model().to_bytes()[:-1])
    assert "model=m: the model is damaged" in cause()


def test_a_cube_is_tied_through_its_seeds_and_exported():
    Path("seed.txt").write_text(f"il xl time horizon\n110 880 {UNSEEN[1][1, 1, 40]:.5f} 2\n")
    assert run("dim=3", "seeds=seed.txt", "text=p.txt", "layout=iesx") == []
    seeds = np.full(UNSEEN[1].shape, np.nan)
    seeds[1, 1, 40] = round(UNSEEN[1][1, 1, 40], 5)
    expected = picking.pick(DATA, model(), **SAMPLING, dim=3, seeds=seeds).times
    np.testing.assert_allclose(tsingy.read("out.rsf")[0], expected, rtol=1e-6)
    np.testing.assert_allclose(read_picks("p.txt", "in.rsf")[0], expected, atol=1e-5)
    assert "one horizon" in refusal(
        SFGABORPICK, "model=m", "text=p", "layout=charisma", stdin="in.rsf"
    )
