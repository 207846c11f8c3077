"""sfslopefilter, as users run it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import tsingy
from support import in_process, madagascar, refusal, succeeds
from tsingy._launch import _load
from tsingy.slope import _filter, fill, smooth
from tsingy.synthetic._sections import layered, with_like_noise
from tsingy.synthetic._shots import decibels

main = _load("slopefilter").main
LINES, TRACES, _ = np.indices((12, 40, 100))
CLEAN = layered(0.8 * TRACES - 0.4 * LINES)
NOISY = with_like_noise(CLEAN, 3)
MASK = (TRACES[..., 0] % 3 > 0).astype("f4")


@pytest.fixture(autouse=True)
def files():
    tsingy.write("in.rsf", NOISY)
    tsingy.write("mask.rsf", MASK)


def run(*words):
    assert in_process(main, *words, stdin="in.rsf") == (0, [])
    return tsingy.read("out.rsf")[0]


def test_signal_and_noise_add_up_to_the_input():
    signal = run("noise=noise.rsf")
    assert_array_equal(signal, smooth(NOISY))
    assert_allclose(signal + tsingy.read("noise.rsf")[0], NOISY, atol=1e-6)


def test_stripes_reach_the_method():
    assert_array_equal(run("stripes=y"), smooth(NOISY, stripes=True))


def test_volumes_go_in_the_functions_tiles(monkeypatch):
    monkeypatch.setitem(_filter._TILES, 3, ((12, 32, 100), (2, 4, 8)))
    assert_allclose(run("dim=3", "nthreads=2"), smooth(NOISY, dim=3), atol=1e-6)
    result = run("dim=3", "mode=fill", "mask=mask.rsf")
    assert_array_equal(result, fill(NOISY, dim=3, mask=MASK))
    assert result[MASK > 0].tobytes() == NOISY[MASK > 0].tobytes()


@pytest.mark.parametrize("dim", [2, 3])
def test_it_follows_our_slopes(dim):
    slopes = _load("slopehc").main
    assert in_process(slopes, f"dim={dim}", stdin="in.rsf", stdout="dip.rsf")[0] == 0
    result = run("dip=dip.rsf", f"dim={dim}")
    assert_array_equal(result, smooth(NOISY, dip=tsingy.read("dip.rsf")[0], dim=dim))
    assert decibels(result, CLEAN) > 10


def test_it_follows_madagascars_slopes():
    madagascar("sfdip")
    succeeds("sfdip rect1=10 rect2=10 rect3=5 order=2 < in.rsf > dip.rsf")
    assert decibels(run("dip=dip.rsf", "dim=3"), CLEAN) > 13


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("mode=median", "smooth, fill"),
        ("dim=1", "dim"),
        ("mode=fill noise=noise.rsf", "noise= is for mode=smooth"),
        ("mode=fill stripes=y", "stripes= is for mode=smooth"),
        ("dip=short.rsf", "dip=short.rsf"),
        ("mask=short.rsf", "mask=short.rsf"),
        ("dip=in.rsf dim=3", "both slopes"),
        ("dip=absent.rsf", "absent.rsf"),
    ],
)
def test_a_mistake_gets_one_line(words, cause):
    tsingy.write("short.rsf", NOISY[:, 1:])
    assert cause in refusal(main, *words.split(), stdin="in.rsf")
