from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import data_file, fails, madagascar, rms, succeeds
from tsingy import Axis
from tsingy.synthetic._slopes import (
    DT,
    VELOCITIES,
    cmp_gather,
    residual_moveout,
    semblance,
    with_noise,
)

TIME, OFFSET = Axis(751, 0, DT, "Time", "s"), Axis(201, 0, 10, "Offset", "m")
EVENTS = np.arange(125, 626, 100)


@pytest.fixture
def gathers():
    data = with_noise(np.array([cmp_gather().data] * 2), 20)
    tsingy.write("in.rsf", data, [Axis(2, 0, 5), OFFSET, TIME])
    return data


@pytest.mark.parametrize(
    ("header", "words", "factor"),
    [("", "", 2), ("half=n", "", 1), ("half=n", "half=y", 2), ("", "half=n offset=x.rsf", 0.001)],
)
def test_velocities_follow_half_and_the_offsets(gathers, header, words, factor):
    Path("in.rsf").write_text(Path("in.rsf").read_text() + header)
    tsingy.write("x.rsf", OFFSET.values / 1000)
    outputs = "vel=v.rsf vstack=s.rsf vint=i.rsf"
    said = succeeds(f"sfanmo < in.rsf method=event {words} {outputs} > out.rsf")
    assert not said if header or words else "taken as half" in said
    vel, vstack, vint, flat = (tsingy.read(f"{name}.rsf")[0] for name in ("v", "s", "i", "out"))
    assert (vel.shape, vstack.shape, vint.shape) == (gathers.shape, (2, 751), (2, 751))
    np.testing.assert_allclose(vstack[1, EVENTS] / factor, VELOCITIES, rtol=0.005)
    np.testing.assert_allclose(vel[1, 100, EVENTS] / factor, VELOCITIES, rtol=0.005)
    assert vint[1, 375] / factor == pytest.approx(np.sqrt(2200**2 + 1.5 * 2 * 2200 * 500), rel=0.03)
    assert residual_moveout(flat[1]) < 0.3


def test_given_slopes_flatten_and_unflatten(gathers):
    succeeds(
        "sfslopehc < in.rsf > dip.rsf && sfanmo < in.rsf dip=dip.rsf > flat.rsf"
        " && sfanmo < flat.rsf dip=dip.rsf inv=y > back.rsf"
    )
    assert residual_moveout(tsingy.read("flat.rsf")[0][0]) < 0.3
    assert rms(tsingy.read("back.rsf")[0] - gathers) < 0.07 * rms(gathers)


def test_sfnmo_accepts_the_velocities(gathers):
    madagascar("sfnmo")
    succeeds(
        "sfanmo < in.rsf half=n method=event vstack=v.rsf > flat.rsf"
        " && sfnmo < in.rsf half=n str=0.1 velocity=v.rsf > nmo.rsf"
    )
    assert residual_moveout(tsingy.read("nmo.rsf")[0][0]) < 0.5


def test_a_marine_shot_stacks_better_than_after_sfpnmo():
    madagascar("sfpnmo")
    succeeds(
        f"sfobspyread file={data_file('field/viking_small.segy')} key=shot | sfwindow n3=1 > in.rsf"
        " && sfdip < in.rsf rect1=40 rect2=20 order=2 niter=10 > dip.rsf"
        " && sfpnmo < in.rsf dip=dip.rsf half=n vel=v.rsf > theirs.rsf"
        " && sfanmo < in.rsf method=event > ours.rsf"
    )
    assert semblance(tsingy.read("ours.rsf")[0]) > semblance(tsingy.read("theirs.rsf")[0])


def test_an_irregular_aliased_land_gather_stacks_well():
    succeeds(
        f"sfobspyread file={data_file('field/cdp700.su')} offset=x.rsf > in.rsf"
        " && sfanmo < in.rsf offset=x.rsf > out.rsf"
    )
    assert semblance(tsingy.read("out.rsf")[0]) > 4 * semblance(tsingy.read("in.rsf")[0])


@pytest.mark.parametrize(
    ("header", "words", "cause"),
    [
        ("", "dip=small.rsf", "same shape"),
        ("", "offset=small.rsf", "201 offsets"),
        ("", "inv=y", "needs dip="),
        ("label2=Inline", "", "cannot be offset"),
        ("unit2=Hz", "", "cannot be offset"),
        ("d2=0", "", "cannot be offset"),
        ("n1=150951 n2=1", "", "cannot be offset"),
        ("half=maybe", "", "give y or n"),
    ],
)
def test_bad_input_is_named(gathers, header, words, cause):
    Path("in.rsf").write_text(Path("in.rsf").read_text() + header)
    tsingy.write("small.rsf", np.zeros((3, 4)))
    assert cause in fails(f"sfanmo < in.rsf {words} > out.rsf")


def test_the_papers_method_is_the_functions(gathers):
    succeeds("sfanmo < in.rsf method=paper > out.rsf")
    expected = tsingy.slope.anmo(gathers, OFFSET.values, dt=DT, method="paper", half=True).flat
    np.testing.assert_array_equal(tsingy.read("out.rsf")[0], expected)
