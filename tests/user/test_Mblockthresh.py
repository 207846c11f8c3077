import numpy as np
import pytest

import tsingy
from support import fails, succeeds
from tsingy.denoise import block_threshold
from tsingy.synthetic._traces import distances, six_layers, with_paper_noise


@pytest.fixture
def layers():
    rng = np.random.default_rng(0)
    truth = six_layers(rng)
    noisy = with_paper_noise(rng, truth)[0].astype("f4")
    tsingy.write("in.rsf", noisy, [tsingy.Axis(8), tsingy.Axis(401, -1000, 5, "Time", "ms")])
    return noisy, truth


def test_it_equals_the_function_and_writes_what_it_removed(layers):
    noisy, _ = layers
    succeeds("sfblockthresh < in.rsf tnoise1=-0.9 kurtosis=n noise=noise.rsf > out.rsf")
    expected = block_threshold(noisy, dt=0.005, t0=-1, noise=(-1, -0.9), kurtosis=False)
    np.testing.assert_array_equal(tsingy.read("out.rsf")[0], expected)
    np.testing.assert_array_equal(tsingy.read("noise.rsf")[0], noisy - expected)


def test_the_papers_chain(layers):
    assert not succeeds(
        "sfrobhilbert < in.rsf method=hermite attr=signal | sfblockthresh"
        " | sfrobhilbert method=hermite attr=cosphase signal=signal.rsf > out.rsf"
    )
    assert distances(tsingy.read("signal.rsf")[0], layers[1])[1] < 0.2


def test_a_window_outside_the_trace_is_refused(layers):
    assert "run from -1 to 1 s" in fails("sfblockthresh < in.rsf tnoise0=3 tnoise1=4 > out.rsf")


def test_the_published_method_with_a_mask(layers):
    noisy, mask = layers[0], np.arange(8) != 2
    tsingy.write("mask.rsf", mask.astype("f4"))
    said = succeeds("sfblockthresh < in.rsf method=paper mask=mask.rsf noise=noise.rsf > out.rsf")
    assert "401 missing" in said
    expected = block_threshold(noisy * mask[:, None], method="paper")
    np.testing.assert_array_equal(tsingy.read("out.rsf")[0], expected)
    np.testing.assert_array_equal(tsingy.read("noise.rsf")[0], noisy * mask[:, None] - expected)
