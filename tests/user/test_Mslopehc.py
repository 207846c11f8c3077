import numpy as np
import pytest

import tsingy
from support import data_file, fails, madagascar, rms, succeeds
from tsingy.dsp._method import tiling_of
from tsingy.slope import correlation, local_slope
from tsingy.synthetic._slopes import cmp_gather, folds, layers, with_noise


def test_panels_equal_the_functions_and_nans_are_reported():
    cube = with_noise(np.array([folds().data[:50]] * 3), 3)
    cube[1, 5, 70] = np.nan
    tsingy.write("in.rsf", cube)
    report = succeeds("sfslopehc < in.rsf rect1=7 rect2=4 coh=coh.rsf nthreads=3 > out.rsf")
    assert "1 missing sample" in report
    for name, function in [("out", local_slope), ("coh", correlation)]:
        np.testing.assert_allclose(
            tsingy.read(f"{name}.rsf")[0], function(cube, rect1=7, rect2=4), atol=1e-5
        )


def test_a_piped_volume_goes_through_tiles_without_seams():
    lines, traces = np.arange(130)[:, None], np.arange(272)
    volume = layers(12 * np.sin(lines / 15) + 0.5 * traces, 0.0 * lines * traces, samples=120).data
    assert len(tiling_of(local_slope)(volume.shape, dim=3, rect2=4).tiles(volume.shape)) > 1
    mask = np.ones((130, 272))
    volume[60, 70], mask[60, 70] = 1e5, 0
    tsingy.write("in.rsf", volume, packed=True)
    tsingy.write("mask.rsf", mask)
    succeeds("cat in.rsf | sfslopehc dim=3 rect2=4 mask=mask.rsf > out.rsf")
    (inline, crossline), axes = tsingy.read("out.rsf")
    assert [axis.n for axis in axes] == [2, 130, 272, 120]
    assert np.abs(inline - 0.5)[..., 10:-10].max() < 0.02
    assert np.abs(crossline - 0.8 * np.cos(lines / 15)[..., None])[5:-5, :, 10:-10].max() < 0.02


def test_signs_and_units_are_those_of_sfdip():
    gather, theirs = (tsingy.read(data_file(f"rsf/{n}.rsf"))[0] for n in ("cmp", "cmp_sfdip"))
    events = np.abs(gather) > 0.3 * gather.max()
    assert rms((local_slope(gather) - theirs)[events]) < 0.05 * rms(theirs[events])


@pytest.mark.parametrize(
    ("model", "decibels", "radius", "times"),
    [
        (cmp_gather, 0, 10, 2.5),
        (cmp_gather, -5, 10, 2.5),
        (folds, 0, 5, 1.5),
        (cmp_gather, 200, 10, 1 / 1.6),
    ],
)
def test_it_is_more_accurate_than_sfdip(model, decibels, radius, times):
    madagascar("sfdip")
    truth, radii = model(), f"rect1={radius} rect2={radius}"
    tsingy.write("in.rsf", with_noise(truth.data, decibels, seed=3))
    succeeds(f"sfslopehc < in.rsf {radii} > a.rsf && sfdip < in.rsf {radii} order=2 > b.rsf")
    assert times * truth.error(tsingy.read("a.rsf")[0]) <= truth.error(tsingy.read("b.rsf")[0])


@pytest.mark.parametrize(("shape", "words"), [((50,), ""), ((9, 50), "dim=3")])
def test_too_few_axes_are_named(shape, words):
    tsingy.write("in.rsf", np.ones(shape))
    assert "has length 1" in fails(f"sfslopehc < in.rsf {words} > out.rsf")


def test_the_papers_method_is_the_plain_hc():
    panel = with_noise(folds().data[:30], 10)
    tsingy.write("in.rsf", panel)
    succeeds("sfslopehc < in.rsf method=paper > a.rsf")
    succeeds("sfslopehc < in.rsf method=hc plain=y > b.rsf")
    for name in "ab":
        np.testing.assert_array_equal(
            tsingy.read(f"{name}.rsf")[0], local_slope(panel, method="paper")
        )
