"""Slopes between traces, as Madagascar's plane-wave programs use them.

Most of this runs without Madagascar, on a painter in NumPy and on what sfdip was measured to do.
The tests that need Madagascar hold both to the real programs.
"""

import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tsingy
from support import environment, fails, madagascar, rms, succeeds
from tsingy.slope import local_slope
from tsingy.synthetic._growth_folds import growth_folds
from tsingy.synthetic._slopes import with_noise

CHAPTER = runpy.run_path(str(Path(__file__).parents[2] / "book/madagascar/slopes.py"))
PANEL, VOLUME = (80, 200), (16, 24, 110)
# `painting_error` of Madagascar 4.3's sfdip order=2 rect1=10 rect2=5 rect3=5, by shape and dB.
SFDIP = {(PANEL, 6): 1.003, (PANEL, 0): 3.861, (VOLUME, 6): 0.661}


def carried(values, slopes):
    """`values`, moved to the next trace by delays that are filed at their halfway times."""
    time = np.arange(values.size)
    return np.interp(time, time + slopes / 2, np.interp(time - slopes / 2, time, values))


def painted(slopes):
    """Sample numbers of the first trace, spread down the first crossline and then along lines."""
    inline, crossline = slopes if slopes.ndim == 4 else (slopes[None], None)
    places = np.empty(inline.shape)
    places[0, 0] = np.arange(inline.shape[-1])
    for line, trace in list(np.ndindex(inline.shape[:2]))[1:]:
        before, along = ((line, trace - 1), inline) if trace else ((line - 1, 0), crossline)
        places[line, trace] = carried(places[before], along[before])
    return places if slopes.ndim == 4 else places[0]


def painting_error(slopes, truth):
    return rms((painted(slopes) - truth)[(truth > 30) & (truth < truth.shape[-1] - 30)])


def case(shape, decibels):
    clean, truth = growth_folds(shape, 60)
    return with_noise(clean, decibels), truth


@pytest.mark.parametrize(("shape", "decibels"), SFDIP)
def test_painting_in_noise_is_better_than_with_sfdip(shape, decibels):
    data, truth = case(shape, decibels)
    slopes = local_slope(data, rect2=5, dim=len(shape), grid="between")
    assert painting_error(slopes, truth) < 0.7 * SFDIP[shape, decibels]


@pytest.mark.parametrize("shape", [PANEL, VOLUME])
def test_on_clean_folds_only_slopes_between_traces_paint_true(shape):
    data, truth = growth_folds(shape, 60)
    between, on = (
        painting_error(local_slope(data, rect2=5, dim=len(shape), grid=grid), truth)
        for grid in ("between", "trace")
    )
    assert between < 0.08 < 0.3 < on


def test_n4_chooses_the_slopes_as_in_sfdip():
    data = case((6, 8, 40), 20)[0]
    tsingy.write("in.rsf", [data, -data])
    both = local_slope(data, dim=3, grid="between")
    for n4, wanted in enumerate([*both, both]):
        assert not succeeds(f"sfslopehc grid=between n4={n4} < in.rsf > out.rsf")
        assert_allclose(tsingy.read("out.rsf")[0], [wanted] * 2, atol=1e-5)
    assert tsingy.read_keys("out.rsf")["grid"] == "between"
    tsingy.write("in.rsf", data[0])
    succeeds("sfslopehc n4=2 < in.rsf > out.rsf")
    assert_array_equal(tsingy.read("out.rsf")[0], local_slope(data[0]))
    assert "axis 3" in fails("sfslopehc n4=1 < in.rsf > out.rsf")


@pytest.mark.parametrize(("shape", "decibels"), SFDIP)
def test_the_recorded_errors_and_the_painter_are_madagascars(shape, decibels):
    madagascar("sfdip")
    data, truth = case(shape, decibels)
    tsingy.write("in.rsf", data)
    succeeds("sfdip order=2 rect1=10 rect2=5 rect3=5 < in.rsf > dip.rsf")
    slopes = tsingy.read("dip.rsf")[0]
    assert painting_error(slopes, truth) == pytest.approx(SFDIP[shape, decibels], rel=0.02)
    if shape == PANEL:
        succeeds("sfpwpaint order=2 < dip.rsf > painted.rsf")
        assert painting_error(slopes, tsingy.read("painted.rsf")[0]) < 0.2 * SFDIP[shape, decibels]


@pytest.mark.parametrize("shape", [PANEL, (12, 20, 100)])
def test_their_programs_do_better_with_our_slopes_in_noise(shape, monkeypatch):
    madagascar("sfpwpaint")
    monkeypatch.setenv("PATH", environment()["PATH"])
    monkeypatch.delitem(CHAPTER["ESTIMATORS"], "trace")
    found = CHAPTER["scores"](shape, 60, 3, 5)
    ratios = {task: found["between"][task] / found["sfdip"][task] for task in found["sfdip"]}
    assert ratios["paint"] < 0.7
    assert max(ratios.values()) < 1
