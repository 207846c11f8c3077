"""Images, wiggles, their scales and what lies over them."""

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

from tsingy import Axis

TIME, OFFSET = Axis(50, 1.0, 0.02, "Time", "s"), Axis(20, 100, 25, "Offset", "m")
NOISE = np.random.default_rng(1).normal(size=(20, 50))


def colour_at(axes, x, y):
    """The saved PNG's colour at a point of the data."""
    picture = imread("figure.png")
    across, up = axes.figure.transFigure.inverted().transform(axes.transData.transform((x, y)))
    return picture[int((1 - up) * picture.shape[0]), int(across * picture.shape[1]), :3]


@pytest.mark.parametrize("words", ["", "log2=y", "min1=1.1 max1=1.7 min2=200"])
def test_samples_and_gaps_land_on_their_coordinates(rsf, draw, words):
    data = np.zeros((20, 50))
    data[14:17, 8:13], data[5:8, 8:13], data[5:8, 28:33], data[14:17, 28:33] = 1, -1, np.nan, np.inf
    rsf("a", data, OFFSET, TIME)
    axes = draw(f"a.rsf {words}").axes[0]
    assert colour_at(axes, 475, 1.2) == pytest.approx([1, 1, 1], abs=0.01)
    assert colour_at(axes, 250, 1.2) == pytest.approx([0, 0, 0], abs=0.01)
    assert colour_at(axes, 350, 1.4) == pytest.approx([0.5, 0.5, 0.5], abs=0.01)
    for offset in (250, 475):
        assert colour_at(axes, offset, 1.6) == pytest.approx(to_rgb("#7fe0a8"), abs=0.01)
    assert axes.yaxis_inverted()
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Offset (m)", "Time (s)")


REACH = np.percentile(abs(NOISE), 99)


@pytest.mark.parametrize(
    ("data", "words", "ends"),
    [
        (NOISE, "", (-REACH, REACH)),
        (NOISE * 1e-30, "", (-REACH * 1e-30, REACH * 1e-30)),
        (np.vstack([NOISE, np.zeros((80, 50))]), "", (-REACH, REACH)),
        (abs(NOISE), "", (0, REACH)),
        (np.linspace(1500, 4500, 1000).reshape(20, 50), "pclip=100", (1500, 4500)),
        (NOISE, "clip=2 bias=1", (-1, 3)),
        (NOISE, "clip=2 allpos=y", (0, 2)),
        (NOISE, "minval=-1", (-1, REACH)),
        (NOISE, "db=y clip=40", (-40, 0)),
        (NOISE * (1 + 1j), "part=phase", (-np.pi, np.pi)),
        (NOISE * (3 + 4j), "", (0, 5 * REACH)),
        (0 * NOISE, "", (-1, 1)),
    ],
)
def test_the_scale_suits_the_data(rsf, draw, data, words, ends):
    rsf("a", data)
    assert draw(f"a.rsf {words}").axes[1].get_ylim() == pytest.approx(ends, rel=1e-5, abs=0)


def test_phase_is_one_colour_at_both_ends_even_when_resampled(rsf, draw):
    rsf("a", np.tile([np.pi, -np.pi], (20, 1000)), keys='cyclic="y" label="Phase" unit="rad"')
    axes, bar = draw("a.rsf").axes
    assert bar.get_ylabel() == "Phase (rad)"
    assert colour_at(axes, 10, 1000).min() > 0.8  # zero phase is nearly black


def test_panels_share_a_scale_on_request(rsf, draw):
    rsf("a", NOISE)
    rsf("b", NOISE / 100)
    *_, first, second = draw("a.rsf b.rsf").axes
    assert first.get_ylim()[1] == pytest.approx(100 * second.get_ylim()[1])
    left, right, bar = draw("a.rsf b.rsf gainpanel=all pclip=100 titles='In,Out, x1'").axes
    assert bar.get_ylim()[1] == pytest.approx(abs(NOISE).max())
    assert np.ptp(right.images[0].get_array()[..., 0]) < 4
    assert (left.get_title(), right.get_title()) == ("In", "Out, x1")


def test_wiggles_swing_about_their_offsets_and_fill_their_peaks(rsf, draw):
    trace = np.sin(2 * np.pi * TIME.values)
    rsf("a", [trace, trace], Axis(2, 100, 25), TIME)
    axes = draw("a.rsf type=wiggle clip=1 zplot=0.4").axes[0]
    line = axes.collections[1].get_segments()[1]
    np.testing.assert_allclose(line, np.c_[125 + 10 * trace, TIME.values], atol=1e-5)
    assert colour_at(axes, 130, 1.25).max() == 0
    assert colour_at(axes, 120, 1.75).min() == 1


def test_picks_and_velocities_find_their_axes(rsf, draw):
    picks, offsets = np.linspace(1.2, 1.8, 20), np.linspace(150, 500, 50)
    picks[5:8] = np.nan
    rsf("a", [NOISE, NOISE], Axis(2), OFFSET, TIME)
    rsf("picks", picks, OFFSET)
    rsf("curves", [offsets, offsets + 9], Axis(2), TIME)
    horizon, curve = draw("a.rsf + picks.rsf + curves.rsf type=grey").axes[1].lines
    np.testing.assert_allclose(horizon.get_xydata(), np.c_[OFFSET.values, picks], rtol=1e-6)
    np.testing.assert_allclose(curve.get_xydata(), np.c_[offsets + 9, TIME.values], rtol=1e-6)


def test_picks_in_another_unit_are_reported(rsf, draw):
    rsf("a", NOISE, OFFSET, TIME)
    rsf("picks", np.full(20, 1500), OFFSET)
    axes = draw("a.rsf + picks.rsf", warns="nothing of picks").axes[0]
    assert axes.get_ylim() == pytest.approx((1.99, 0.99))


def test_an_attribute_tints_the_section_except_in_its_gaps(rsf, draw):
    attribute = np.ones((20, 50))
    attribute[:10] = np.nan
    rsf("a", np.zeros((20, 50)))
    rsf("b", attribute)
    axes = draw("a.rsf + b.rsf color=,bwr maxval=,1 minval=,0 alpha=0.4").axes[0]
    assert colour_at(axes, 15, 25) == pytest.approx([0.7, 0.3, 0.3], abs=0.02)
    assert colour_at(axes, 4, 25) == pytest.approx([0.5, 0.5, 0.5], abs=0.02)
