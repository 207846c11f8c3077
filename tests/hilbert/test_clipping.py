import numpy as np
import obspy
import pytest
import segyio

from support import data_file
from tsingy import TsingyError
from tsingy.hilbert import attribute
from tsingy.hilbert._clipping import clipped
from tsingy.synthetic import ricker
from tsingy.synthetic._traces import gain_in_db, reflections

DENSE = reflections(np.random.default_rng(0), (12, 400), 0.004, 20, dense=True)


def gain(clean):
    level = np.percentile(np.abs(clean), 98)
    cut = clean.clip(-level, level)
    restored = attribute(cut, "signal", declip=True)
    assert (np.abs(restored[cut != clean]) > 0.999 * level).all()
    return gain_in_db(cut, restored, clean)


def test_reflections_and_an_earthquake_are_restored():
    assert gain(DENSE) > 30
    assert gain(np.array([trace.data for trace in obspy.read()])) > 3


def test_penobscot_below_its_sea_floor_is_restored():
    with segyio.open(data_file("field/penobscot_xl1155.sgy"), ignore_geometry=True) as file:
        assert gain(file.trace.raw[200:240][:, 200:]) > 15


def test_clipping_is_told_whatever_each_traces_gain():
    cut = DENSE.clip(-DENSE.std(), DENSE.std())
    with pytest.warns(UserWarning, match=f"^{np.sum(cut != DENSE)} samples are clipped; declip=y"):
        attribute(cut * np.arange(1, 13)[:, None])


@pytest.mark.parametrize(
    "traces",
    [
        DENSE,
        np.round(4 * DENSE / DENSE.std()),
        np.round(20 * np.sin(np.arange(2000) / 30))[None],
        np.tile(ricker(0.004 * np.arange(-49.5, 50), 20), (30, 1)),
        np.ones((3, 50)),
    ],
    ids=["floats", "few bits", "a rounded sine", "equal wavelets", "constants"],
)
def test_what_is_not_clipped(traces):
    assert clipped(traces) is None


def test_only_the_robust_method_declips():
    with pytest.raises(TsingyError, match="use method=robust"):
        attribute(DENSE, method="fft", declip=True)
