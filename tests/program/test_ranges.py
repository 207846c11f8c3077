"""Threads and forks that read and write their own ranges of the program's files."""

import os
from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import fails, succeeds
from tsingy.io._extent import Extent
from tsingy.program._ranges import Range, Task, bundles

DATA = np.random.default_rng(0).standard_normal((60, 200, 400), "f4")
ENVELOPE = "sfrobhilbert method=fft nthreads=2"


@pytest.mark.parametrize("stored", ["native_float", "xdr_float"])
def test_files_and_pipes_in_any_mix_hold_the_functions_results(stored):
    data = DATA.copy()
    data[::20, 3, 7] = np.nan
    data.astype(">f4" if stored == "xdr_float" else "f4").tofile("in.bin")
    Path("in.rsf").write_text(f"n1=400 d1=0.004 n2=200 n3=60 data_format={stored} in=in.bin")
    said = succeeds(f"{ENVELOPE} spectrum=spectrum.rsf < in.rsf > filed.rsf")
    assert "bridged 3 missing" in said
    assert succeeds(f"{ENVELOPE} phase=phase.rsf < in.rsf | cat > piped.rsf") == said
    names = {"filed": "envelope", "piped": "envelope", "spectrum": "spectrum", "phase": "phase"}
    with pytest.warns(UserWarning, match="bridged"):
        expected = tsingy.hilbert.attributes(data, names, dt=0.004, method="fft")
    for name, values in expected.items():
        np.testing.assert_array_equal(tsingy.read(f"{name}.rsf")[0], values)


def test_an_output_that_cannot_grow_is_one_line_and_leaves_nothing():
    tsingy.write("in.rsf", DATA)
    line = fails(f"ulimit -f 15000; {ENVELOPE} < in.rsf > out.rsf")
    assert "cannot write" in line
    assert "out.rsf@" in line
    assert sorted(os.listdir()) == ["in.rsf", "in.rsf@", "out.rsf"]


def test_a_file_that_shrinks_is_named():
    DATA[0].tofile("in.bin")
    with open("in.bin", "rb") as file:
        beyond = Range(Extent("in.bin", 4, "f4", DATA[0].shape), file.fileno(), "in.rsf")
        with pytest.raises(tsingy.TsingyError, match=r"in\.rsf was cut short"):
            beyond.read()


@pytest.mark.parametrize("carries", [False, True])
def test_bundles_keep_the_order_and_are_small_at_both_ends(carries):
    tasks = [Task({"number": k}, {}, 1 << 18, carries) for k in range(100)]
    found = list(bundles(tasks, 100 << 18, 2))
    assert [task for bundle in found for task in bundle] == tasks
    sizes = list(map(len, found))
    assert (sizes[:4], sizes[-4:], max(sizes)) == ([1] * 4, [1] * 4, 1 if carries else 4)
