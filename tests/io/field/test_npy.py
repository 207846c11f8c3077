import os

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from field_support import READ, read, write
from support import data_file, refusal
from tsingy import Axis
from tsingy.io.field import _npy

CUBE = np.arange(60).reshape(3, 4, 5)


@pytest.mark.parametrize(
    "array", [CUBE, CUBE.T, CUBE.astype(">f8"), CUBE * 1j, CUBE > 9, CUBE[0, 0]], ids=range(6)
)
def test_round_trip(monkeypatch, array):
    monkeypatch.setattr(_npy, "BLOCK_SAMPLES", 12)
    np.save("a.npy", array)
    assert_array_equal(read("a.npy", "transp=y")[0], array.T)
    data, axes, _ = read("a.npy", "d1=0.003")
    assert_array_equal(data, array)
    assert axes[-1] == Axis(array.shape[-1], 0, 0.003, "Time", "s")
    write("b.npy", source="out.rsf")
    assert_array_equal(np.load("b.npy"), array)


def test_time_stored_first_draws_a_hint():
    path = data_file("field/cub4_sample.npy")
    assert "transp=y" in read(path)[2]
    assert_array_equal(read(path, "transp=y")[0], np.load(path).T.astype("f4"))


def test_several_files_and_their_faults():
    np.save("1.npy", CUBE)
    np.save("2.npy", -CUBE)
    assert_array_equal(read("?.npy")[0], [CUBE, -CUBE])
    os.truncate("2.npy", 600)
    assert "expected 608 bytes" in refusal(READ, "file=2.npy")
    assert_array_equal(read("2.npy", "salvage=y")[0], -CUBE[:2])
    assert "read them apart" in refusal(READ, "file=?.npy", "salvage=y")
    np.save("3.npy", np.array([{}]))
    assert "array of numbers" in refusal(READ, "file=3.npy")
