import os
from pathlib import Path

import numpy as np
import pytest
import segyio
from numpy.testing import assert_array_equal

from support import data_file
from tsingy import Axis, TsingyError
from tsingy.io import _segy
from tsingy.io._field import open_recording

DATA = np.arange(60, dtype="f4").reshape(6, 10) - 20


def make(fields=None, interval=2000, binary=(), path="line.dat"):
    segyio.tools.from_array2D(path, DATA, dt=2000)
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        file.bin.update({3217: interval, 3255: 1, **dict(binary)})
        for index in range(len(DATA)):
            values = {37: 0, 117: interval, 189: 0, 193: 0, **(fields or {})}
            file.header[index] = {k: int(np.resize(v, 6)[index]) for k, v in values.items()}
    return path


def load(path):
    with open_recording(str(path)) as recording:
        return np.concatenate(list(recording.blocks)), recording


@pytest.mark.parametrize(
    ("fields", "axis"),
    [
        ({37: range(-50, 100, 25), 21: range(6)}, Axis(6, -50, 25, "Offset", "m")),
        ({193: range(12, 0, -2), 189: 7}, Axis(6, 12, -2, "Crossline")),
        ({21: range(5, 11)}, Axis(6, 5, 1, "CDP")),
        ({21: [1, 2, 3, 4, 5, 7]}, Axis(6, 1, 1, "Trace")),
    ],
)
def test_samples_and_axes_across_blocks(monkeypatch, fields, axis):
    monkeypatch.setattr(_segy, "_HEADER_BLOCK", 4)
    monkeypatch.setattr(_segy, "BLOCK_SAMPLES", 40)
    with open_recording(make({109: -100, **fields})) as recording:
        blocks = list(recording.blocks)
    assert [len(block) for block in blocks] == [4, 2]
    assert_array_equal(np.concatenate(blocks), DATA)
    assert recording.axes == (Axis(10, -0.1, 0.002, "Time", "s"), axis)
    assert recording.keys == ({"half": "n"} if axis.label == "Offset" else {})


@pytest.mark.parametrize("order", ["msb", "lsb"])
@pytest.mark.parametrize("code", [1, 2, 5, 8])
def test_sample_formats_and_byte_orders(code, order):
    data, recording = load(data_file(f"segy/Format{code}{order}.sgy"))
    with segyio.open(data_file(f"segy/Format{code}msb.sgy"), ignore_geometry=True) as file:
        assert_array_equal(data, file.trace.raw[:])
    assert recording.axes[0] == Axis(75, 0.004, 0.004, "Time", "s")


def test_a_scaled_delay():
    assert load(data_file("segy/delay-scalar.sgy"))[1].axes[0].o == 1


def test_the_binary_header_gives_the_length():
    assert load(data_file("field/viking_small.segy"))[0].shape == (480, 600)


def test_the_interval_comes_from_either_header():
    assert load(make({117: 500}, interval=0))[1].axes[0].d == 0.0005
    recording = load(make({117: 500}))[1]
    assert recording.axes[0].d == 0.002
    assert "500 us" in recording.remarks[0]


@pytest.mark.parametrize(
    ("faults", "cause"),
    [
        ({"interval": 0}, "no sampling interval"),
        ({"fields": {109: [0, 0, 0, 8, 8, 8]}}, "8 on trace 4"),
        ({"binary": {3225: 4}}, "sample format 4"),
        ({"binary": {3221: 0}}, "0 samples"),
    ],
)
def test_a_bad_header_is_named(faults, cause):
    with pytest.raises(TsingyError, match=cause):
        load(make(**faults))


@pytest.mark.parametrize(
    ("path", "size", "expected"), [("a.dat", 5279, 5280), ("a", 3600, 3880), ("a.SGY", 99, 3600)]
)
def test_a_truncated_file_gives_the_bytes(path, size, expected):
    os.truncate(make(path=path), size)
    with pytest.raises(TsingyError, match=f"truncated.* expected {expected} bytes.* found {size}"):
        load(path)
    assert Path(path).stat().st_size == size
