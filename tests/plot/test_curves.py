"""Graphs."""

import numpy as np
import pytest

from tsingy import Axis


def test_files_share_a_graph_and_a_decibel_reference(rsf, draw):
    rsf("raw", [10, 1, 0], Axis(3, 5, 5, "Frequency", "Hz"), keys="label=Amplitude")
    rsf("weak", [-1, 0.1, 0.1], Axis(3, 5, 5), keys="label=Amplitude")
    (axes,) = draw("raw.rsf weak.rsf db=y dash=0,1 log1=y").axes
    np.testing.assert_allclose(axes.lines[1].get_xydata(), [[5, -20], [10, -40], [15, -40]], 1e-6)
    assert [line.get_linestyle() for line in axes.lines] == ["-", "--"]
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["raw", "weak"]
    assert (axes.get_ylabel(), axes.get_xscale()) == ("Amplitude (dB)", "log")
    assert axes.get_ylim()[0] == -100
    assert [len(axes.lines) for axes in draw("raw.rsf weak.rsf cols=1").axes] == [1, 1]


def test_complex_samples_are_points(rsf, draw):
    rsf("a", [1 + 5j, 3 + 2j])
    (line,) = draw("a.rsf symbol=o").axes[0].lines
    assert line.get_xydata().tolist() == [[1, 5], [3, 2]]
    assert (line.get_marker(), line.get_linestyle()) == ("o", "None")


def test_bars_stand_in_named_groups(rsf, draw):
    rsf("a", [[1, 2], [3, 4]])
    (axes,) = draw("a.rsf type=bar ticks1=FFT,Robust").axes
    tops = [(bar.get_center()[0], bar.get_height()) for bar in axes.patches]
    np.testing.assert_allclose(tops, [(-0.2, 1), (0.8, 2), (0.2, 3), (1.2, 4)])
    assert [text.get_text() for text in axes.get_xticklabels()] == ["FFT", "Robust"]


def test_stems_rise_from_zero(rsf, draw):
    rsf("a", [2, -3])
    stems = draw("a.rsf type=stem o1=10 d1=2").axes[0].collections[0].get_segments()
    assert np.array(stems).tolist() == [[[10, 0], [10, 2]], [[12, 0], [12, -3]]]


def test_one_sample_is_visible(rsf, draw):
    rsf("a", [7.0])
    (axes,) = draw("a.rsf").axes
    assert axes.lines[0].get_marker() == "."
    assert axes.get_ylim()[0] < 7 < axes.get_ylim()[1]


def test_a_long_trace_keeps_its_peaks_in_place(rsf, draw):
    trace = np.zeros(1_000_003, "f4")
    trace[[123_457, 900_001, 5]] = 9, -4, np.nan
    rsf("a", trace)
    x, y = draw("a.rsf").axes[0].lines[0].get_data()
    assert len(x) < 10_000
    assert (y.max(), y.min()) == (9, -4)
    assert x[[y.argmax(), y.argmin()]] == pytest.approx([123_457, 900_001], abs=250)
    x, y = draw("a.rsf min1=123400 max1=123500").axes[0].lines[0].get_data()
    assert x[y.argmax()] == 123_457


def test_labels_are_never_formulas(rsf, draw):
    rsf("a", [1, 2], keys=r'label1="$\bad{$ 5% _x^"')
    (axes,) = draw("a.rsf title=\u65f6\u95f4", warns="font lacks").axes
    assert axes.get_xlabel() == r"\$\bad{\$ 5% _x^"


def test_a_pen_without_curves_is_reported(rsf, draw):
    rsf("a", np.eye(3))
    assert draw("a.rsf symbol=o", warns="type=graph").axes[0].images
