import gc
import os
import runpy

import numpy as np
import pytest

import tsingy
from support import SCALE
from tsingy._process import keep_blas_to_one_thread, keep_freed_memory

keep_blas_to_one_thread()  # as in the programs; the tests run side by side already
keep_freed_memory()
gc.set_threshold(50_000, 20, 20)  # the extras leave millions of objects to search for garbage
for _name in ("TSINGY_DATA", "RSFROOT"):  # tests leave the folder that these are relative to
    if os.environ.get(_name):
        os.environ[_name] = os.path.abspath(os.environ[_name])


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Every test works in an empty folder, with no data path of the user's."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DATAPATH", "./")


@pytest.fixture(scope="session")
def sfscale():
    """The frame's test program, for `support.in_process`."""
    return runpy.run_path(SCALE[1])["main"]


@pytest.fixture
def small_cube(own_folder):
    """Writes in.rsf, 5 x 3 x 2, and gives its samples."""
    data = np.arange(1, 31, dtype="f4").reshape(2, 3, 5)
    time = tsingy.Axis(5, 0.1, 0.004, "Two-way time", "s")
    tsingy.write("in.rsf", data, [tsingy.Axis(2), tsingy.Axis(3, 100, 25, "Offset", "m"), time])
    return data
