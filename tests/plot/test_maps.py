"""Horizons as maps."""

import numpy as np

from tsingy import Axis

AXES = Axis(4, 100, 1, "Inline"), Axis(2, 1, 1, "Horizon"), Axis(5, 300, 2, "Crossline")
PICKS = 1 + np.arange(40).reshape(4, 2, 5) / 100


def test_each_horizon_is_a_map_with_its_name_and_contours(rsf, draw):
    picks = PICKS.copy()
    picks[3, 1, 0] = np.nan
    rsf("picks", picks, *AXES, keys="horizons=Top,Base label=Time unit=s")
    top, base = draw("picks.rsf scalebar=n").axes
    assert (top.get_title(), base.get_title()) == ("Top", "Base")
    assert (top.get_xlabel(), top.get_ylabel()) == ("Crossline", "Inline")
    assert (base.get_xlim(), base.get_ylim()) == ((299, 309), (99.5, 103.5))
    assert len(base.collections) == 1
    for axes, gaps in ((top, []), (base, [[3, 0]])):
        green = (axes.images[0].get_array()[..., :3] == [0x7F, 0xE0, 0xA8]).all(axis=-1)
        assert np.argwhere(green).tolist() == gaps


def test_a_file_without_names_is_a_map_if_asked_and_slices_choose_the_horizon(rsf, draw):
    rsf("values", PICKS, *AXES)
    (axes,) = draw("values.rsf type=map slices=1 scalebar=n color=gray minval=1 maxval=2").axes
    np.testing.assert_allclose(axes.images[0].get_array()[..., 0] / 255, PICKS[:, 1] - 1, atol=0.01)
    assert not axes.collections


def test_horizons_over_a_section_stay_lines(rsf, draw):
    rsf("picks", PICKS, *AXES, keys="horizons=Top,Base")
    rsf("cube", np.ones((4, 5, 9)), AXES[0], AXES[2], Axis(9, 0.9, 0.1, "Time"))
    (axes,) = draw("cube.rsf + picks.rsf slices=2 scalebar=n").axes
    np.testing.assert_allclose([line.get_ydata() for line in axes.lines], PICKS[2], rtol=1e-6)
