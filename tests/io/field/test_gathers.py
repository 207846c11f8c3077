import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import tsingy
from field_support import DATA, READ, read, segy, side
from support import data_file, refusal
from tsingy import Axis
from tsingy.io.field import _survey

SIDES = "mask=mask.rsf", "offset=offset.rsf", "tfile=headers.rsf"


def test_uneven_midpoint_gathers_are_sorted_and_padded():
    path = segy(cdp=[7, 5, 7, 5, 7, 8], offset=[310, 90, 100, 45, 205, 60], trid=[1, 1, 1, 1, 1, 2])
    data, axes, said = read(path, "key=cdp", *SIDES)
    order = np.array([[3, 1, -1], [-1, -1, -1], [2, 4, 0], [5, -1, -1]])
    assert axes[:2] == (Axis(4, 5, 1, "CDP"), Axis(3, 1, 1, "Trace"))
    assert_array_equal(data, DATA[order] * (order >= 0)[..., None])
    assert side("offset.rsf").tolist() == [[45, 90, 0], [0, 0, 0], [100, 205, 310], [60, 0, 0]]
    assert_array_equal(side("mask.rsf").all(axis=-1), (order >= 0) & (order != 5))
    assert_array_equal(side("headers.rsf")[..., 11], side("offset.rsf"))
    assert tsingy.read_keys("out.rsf")["half"] == "n"
    assert "6 zero traces pad" in said


def test_a_missing_trace_keeps_its_place_on_the_offset_axis():
    path = segy(DATA[:5], ep=[1, 1, 1, 2, 2], offset=[300, 200, 100, 300, 100])
    data, axes, _ = read(path, "key=shot", *SIDES)
    assert axes[:2] == (Axis(2, 1, 1, "Shot"), Axis(3, 300, -100, "Offset", "m"))
    assert_array_equal(data[1], [DATA[3], np.zeros(10), DATA[4]])
    assert side("offset.rsf").tolist() == [[300, 200, 100]] * 2


def test_a_split_spread_with_unsigned_offsets_keeps_its_order():
    data = read(segy(fldr=4, offset=[30, 20, 10, 10, 20, 30]), "key=shot")[0]
    assert_array_equal(data, DATA)


def test_a_coordinate_key_is_scaled_and_a_sparse_key_counts():
    path = segy(sx=[125, 250, 375], scalco=-10, fldr=[1, 2, 900])
    assert read(path, "key=sx")[1][0] == Axis(3, 12.5, 12.5, "Source X", "m")
    _, axes, said = read(path, "key=fldr")
    assert (axes[0], "does not step evenly" in said) == (Axis(3, 1, 1, "Gather"), True)


def test_prestack_lines_give_four_axes():
    path = segy(
        np.arange(8.0)[:, None], iline=[1, 3], xline=[5, 5, 6, 6], offset=[9] * 4 + [19] * 4
    )
    data, axes, _ = read(path, "key=inline")
    assert [axis.label for axis in axes] == ["Inline", "Crossline", "Offset", "Time"]
    assert data[..., 0].tolist() == [[[0, 4], [2, 6]], [[1, 5], [3, 7]]]


@settings(database=None, deadline=None, max_examples=25)
@given(st.permutations(range(12)), st.integers(10, 12))
def test_a_cube_is_the_same_in_any_trace_order(order, kept):
    cells = np.array(order[:kept])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_survey, "HEADER_BLOCK", 5)
        path = segy(1.0 + cells[:, None], iline=10 + 2 * (cells // 4), xline=cells % 4)
        data, axes, _ = read(path, "key=inline")
    assert axes[:2] == (Axis(3, 10, 2, "Inline"), Axis(4, 0, 1, "Crossline"))
    assert data.ravel().tolist() == [cell + 1 if cell in cells else 0 for cell in range(12)]


def test_real_shots_and_a_real_cube_with_holes():
    axes = read(data_file("field/viking_small.segy"), "key=shot")[1]
    assert axes[:2] == (Axis(4, 3, 1, "Shot"), Axis(120, -3237, 25, "Offset", "m"))
    whole = read(data_file("segy/f3.sgy"))[0].reshape(23, 18, 75)
    holed = read(data_file("segy/f3-withdead.sgy"), "key=inline", "mask=mask.rsf")[0]
    assert side("mask.rsf").sum() == 239 * 75
    assert_array_equal(holed, whole * side("mask.rsf"))


@pytest.mark.parametrize("key", ["depth", "cdp,cdp", ""])
def test_an_unknown_key_is_named(key):
    assert f"key={key} is unknown" in refusal(READ, f"file={segy()}", f"key={key}")


def test_coordinates_beyond_any_grid_count_gathers():
    _, axes, said = read(segy(sx=[-(2**31), 2**31 - 1], scalco=32767), "key=sx")
    assert (axes[0], len(said.splitlines())) == (Axis(2, 1, 1, "Gather"), 1)
