"""Job.map: blocks, tiles, side files, outputs and notices."""

from typing import NamedTuple

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tsingy
from support import in_process, refusal
from tsingy import Axis
from tsingy.dsp._method import method
from tsingy.dsp._samples import recorded
from tsingy.dsp._tiles import Tiling
from tsingy.program import _blocks, program

DATA = np.random.default_rng(0).random((2, 9, 11, 13), "f4")


def run(body, check=in_process):
    @program
    def main(job):
        """A test."""
        body(job, job.input())

    return check(main, stdin="in.rsf")


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch, own_folder):
    monkeypatch.setattr(_blocks, "BLOCK_SAMPLES", 100)
    tsingy.write("in.rsf", DATA)


@pytest.mark.parametrize(
    ("by", "shape"),
    [("traces", (1, 7, 13)), ("panels", (1, 11, 13)), ("volumes", (1, 9, 11, 13))],
)
def test_blocks_hold_whole_units(by, shape):
    shapes = []
    assert (
        run(lambda job, data: job.map(lambda b: shapes.append(b.shape) or b, data, by=by))[0] == 0
    )
    assert max(shapes) == shape
    assert_array_equal(tsingy.read("out.rsf")[0], DATA)


class Pair(NamedTuple):
    same: np.ndarray
    negated: np.ndarray


@pytest.mark.parametrize("results", [lambda b: Pair(b, -b), lambda b: {"negated": -b}])
def test_outputs_by_name(results):
    run(lambda job, data: job.map(results, data, {"same": None, "negated": job.output(data)}))
    assert_array_equal(tsingy.read("out.rsf")[0], -DATA)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda block: block[..., 1:], "fewer samples than its output"),
        (lambda block: np.array([block, block]), "more samples than its output"),
        (lambda block: None, "gives no array"),
        (lambda block: 1j * block, "complex"),
    ],
)
def test_a_result_that_does_not_fit_its_output(function, cause):
    assert cause in run(lambda job, data: job.map(function, data), refusal)


@pytest.mark.parametrize("shape", [(11,), (2, 9, 11), (198,)])
def test_offsets_of_one_gather_or_of_all(shape):
    offsets = np.arange(np.prod(shape)).reshape(shape)
    tsingy.write("o.rsf", offsets)

    def added(block, offsets):
        return block + offsets[..., None]

    run(lambda job, data: job.map(added, data, offsets=job.offsets("o.rsf", data)))
    expected = DATA + np.resize(offsets, DATA.shape[:-1])[..., None]
    assert_allclose(tsingy.read("out.rsf")[0], expected, rtol=1e-6)


@pytest.mark.parametrize("fade", [False, True])
def test_tiles_give_the_whole_result_and_count_each_missing_sample_once(fade):
    mask, largest = np.ones(DATA.shape[:-1]), []
    mask[:, 3:6, 5] = 0
    tsingy.write("mask.rsf", mask)

    @method(tiling=lambda shape, side: Tiling((side, side, side), (2, 2, 2), fade))
    def rates(volumes, *, mask, side):
        largest.append(volumes.size)
        volumes = np.nan_to_num(recorded(volumes, mask))
        return np.stack(np.gradient(volumes, axis=(1, 2)), 1) * (1 + 1j)

    def body(job, data):
        axes = [*data.axes[:3], Axis(2), data.axes[3]]
        output = job.output(data, axes=axes, complex_samples=True)
        side = job.side("mask", "mask.rsf", data, per_trace=True)
        job.map(rates, data, output, by="volumes", mask=side, side=5)

    status, (line,) = run(body)
    assert (status, max(largest) < DATA[0].size / 2) == (0, True)
    assert "bridged 78 missing samples" in line
    expected = np.stack(np.gradient(DATA * mask[..., None], axis=(1, 2)), 1) * (1 + 1j)
    assert_allclose(tsingy.read("out.rsf")[0], expected, atol=1e-6)


def test_each_keeps_the_order_and_the_notices():
    def body(job, data):
        found = job.each(
            lambda panel, mask: recorded(panel, mask).shape, job.sections(data), mask=[0] * 11
        )
        with job.file("shapes.txt") as file:
            file.write(repr(list(found)).encode())

    status, (line,) = run(body)
    assert (status, f"bridged {DATA.size} missing" in line) == (0, True)
    with open("shapes.txt") as file:
        assert file.read() == repr([(11, 13)] * 18)
