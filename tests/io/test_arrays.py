import os

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_array_equal

import tsingy
from tsingy import Axis, TsingyError

NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
LABELS = st.text("ab =#'\\$\té時\u00a0", max_size=6)


@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
@given(
    arrays(st.sampled_from(["f4", "c8"]), array_shapes(max_dims=9, max_side=2)),
    st.tuples(NUMBERS, NUMBERS, LABELS, LABELS),
    st.booleans(),
)
def test_write_then_read(data, sampling, packed):
    data = np.stack([data, data]) if data.ndim < 9 else np.concatenate([data, data])
    axes = tuple(Axis(n, *sampling) for n in data.shape)
    tsingy.write("x.rsf", data, axes, packed=packed)
    again, same = tsingy.read("x.rsf")
    assert (again.dtype, again.shape, again.tobytes()) == (data.dtype, data.shape, data.tobytes())
    assert same == axes


def test_views_integers_and_masks():
    data = np.arange(6, dtype=">i2").reshape(2, 3)
    tsingy.write("x.rsf", np.ma.masked_equal(data, 4).T)
    assert_array_equal(tsingy.read("x.rsf")[0], [[0, 3], [1, np.nan], [2, 5]])


def test_axis_values():
    assert_array_equal(Axis(3, 10, -2).values, [10, 8, 6])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("x.rsf", []), "none empty"),
        (("x.rsf", ["a"]), "give numbers"),
        (("x.rsf", np.ones([1] * 10)), "9 axes"),
        (("x.rsf", np.ones((2, 3)), [Axis(3), Axis(2)]), "time last"),
        (("x.rsf", [1e300]), "single precision"),
        (("x.rsf", [1], [Axis(1, d=np.nan)]), "finite"),
        (("nowhere/x.rsf", [1]), "create its folder"),
    ],
)
def test_a_refused_write_leaves_the_old_file(arguments, cause):
    tsingy.write("x.rsf", [7])
    with pytest.raises(TsingyError, match=cause):
        tsingy.write(*arguments)
    assert sorted(os.listdir()) == ["x.rsf", "x.rsf@"]
    assert tsingy.read("x.rsf")[0] == [7]


def test_further_keys():
    tsingy.write("x.rsf", [1.0], keys={"half": False, "fold": 24, "title": "a n1=7"})
    keys = tsingy.read_keys("x.rsf")
    assert [keys[key] for key in ("half", "fold", "title", "n1")] == ["n", "24", "a n1=7", "1"]
    for key in ("n2", "in", "a n1"):
        with pytest.raises(tsingy.TsingyError, match=key):
            tsingy.write("x.rsf", [1.0], keys={key: 3})
