"""Which slices are shown, how they are laid out, and what is refused."""

import tracemalloc

import numpy as np
import pytest

from tsingy import Axis


def test_slices_come_in_the_order_asked(rsf, draw):
    cube = np.arange(6.0)[:, None, None] + np.zeros((2, 3))
    rsf("a", cube, Axis(6, 10, 5, "Frequency", "Hz"), Axis(2), Axis(3))
    panels = draw("a.rsf slices=5,0:4:2 type=graph cols=2").axes
    assert [axes.lines[0].get_ydata()[0] for axes in panels] == [5, 0, 2]
    assert panels[0].get_title() == "Frequency = 35 Hz"
    assert panels[2].get_subplotspec().get_geometry() == (2, 2, 2, 2)


def test_a_big_cube_shows_its_middle_without_being_held(rsf, draw):
    cube = np.broadcast_to(np.arange(400, dtype="f4")[:, None, None], (400, 100, 400))
    rsf("a", cube)
    rsf("small", np.eye(3))
    draw("small.rsf")  # so that imports and fonts are not counted
    tracemalloc.start()
    axes, bar = draw("a.rsf", warns="showing slice 200").axes
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert axes.get_title() == "Slice = 200"
    assert np.mean(bar.get_ylim()) == pytest.approx(200)
    assert peak < cube.nbytes / 3


def test_thinning_is_reported(rsf, draw):
    rsf("a", np.ones((600, 4)))
    axes = draw("a.rsf type=wiggle", warns="one trace in 3").axes[0]
    assert len(axes.collections[1].get_segments()) == 200


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("type=contour", "type=contour is unknown"),
        ("clip=1,2,3", "has 3 items"),
        ("clip=-1", "above 0"),
        ("pclip=high", "finite number"),
        ("color=sunset", "color=sunset is unknown"),
        ("min1=50", "runs from 0 to 3"),
        ("min2=2 max2=1", "not below"),
        ("slices=2", "from 0 to 1"),
        ("rows=1 cols=1", "cannot hold 2"),
        ("+", "a file on each side"),
        ("d1=0", "d1=0"),
        ("type=graph log2=y", "nothing above zero"),
        ("type=graph legend=one", "1 names for 3 curves"),
        ("type=graph plotcol=7", "plotcol=7"),
        ("file=figure.jpg", "does not end in"),
        ("format=pdf", "contradicts"),
        ("file=a.rsf format=png", "both read and written"),
        ("file=nowhere/a.png", "cannot write"),
    ],
)
def test_a_bad_request_gets_one_line(rsf, refuses, words, cause):
    rsf("a", -np.ones((2, 3, 4)))
    assert cause in refuses(f"a.rsf {words}")
