"""sfanmo's default method: its files, and Madagascar's conventions."""

from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import data_file, fails, madagascar, succeeds
from tsingy import Axis
from tsingy.synthetic._layered import DT, Earth
from tsingy.synthetic._slopes import cmp_gather

EARTH, TIME, OFFSET = Earth(1), Axis(1001, 0, DT, "Time", "s"), Axis(24, 100, 120, "Offset", "m")


def write_line(header="half=n", stagger=1):
    spreads = OFFSET.values + OFFSET.d * (np.arange(4)[:, None] % stagger) / stagger
    gathers = np.array([EARTH.gather(x, 10, k) for k, x in enumerate(spreads)])
    tsingy.write("in.rsf", gathers, [Axis(4, 601, 1, "CDP"), OFFSET, TIME])
    add("in.rsf", header)
    return gathers, spreads


def add(name, words):
    Path(name).write_text(f"{Path(name).read_text()} {words}\n")


def error():
    return EARTH.velocity_error(tsingy.read("v.rsf")[0])


def test_every_output_is_the_functions():
    gathers = write_line()[0]
    gathers[0] = np.random.default_rng(0).standard_normal(gathers[0].shape)
    tsingy.write("in.rsf", gathers, [Axis(4, 601, 1, "CDP"), OFFSET, TIME])
    names = ["stack", "vstack", "vint", "vnmo", "eta", "confidence", "scan", "vel", "slope"]
    words = " ".join(f"{name}={name}.rsf" for name in names)
    said = succeeds(f"sfanmo < in.rsf half=n rect3=1 nthreads=2 {words} text=v.txt > flat.rsf")
    assert "1 gathers show no moveout" in said
    with pytest.warns(UserWarning, match="no moveout"):
        expected = tsingy.slope.anmo(gathers, OFFSET.values, dt=DT, rect3=1, outputs=names)
    for name in ["flat", *names]:
        np.testing.assert_array_equal(tsingy.read(f"{name}.rsf")[0], getattr(expected, name))
    np.testing.assert_allclose(tsingy.read("scan.rsf")[1][1].values, expected.trials)
    assert tsingy.read_keys("vstack.rsf")["unit"] == "m/s"
    *picks, numbers = (line.split("=") for line in Path("v.txt").read_text().splitlines())
    assert numbers == ["cdp", "602,603,604"]
    assert [key for key, _ in picks] == ["tnmo", "vnmo"] * 3
    times, velocities = (np.array(values.split(","), float) for _, values in picks[:2])
    np.testing.assert_allclose(np.interp(TIME.values, times, velocities), expected.vstack[1], 4e-3)


@pytest.mark.parametrize(("header", "words"), [("CDPtype=4", ""), ("", "CDPtype=4")])
def test_staggered_gathers(header, words):
    write_line(f"half=n {header}", stagger=4)
    assert not succeeds(f"sfanmo < in.rsf {words} vstack=v.rsf > out.rsf")
    assert error() < 0.003


def test_a_flat_list_of_offsets_says_that_they_are_full():
    tsingy.write("x.rsf", write_line("", stagger=4)[1].ravel())
    add("x.rsf", "half=n")
    assert not succeeds("sfanmo < in.rsf offset=x.rsf vstack=v.rsf > out.rsf")
    assert error() < 0.003


@pytest.mark.parametrize(
    ("header", "guess"), [("", "taken as half"), ("half=n d3=15 unit3=m", "or CDPtype=4")]
)
def test_a_guess_is_named_in_one_line(header, guess):
    write_line(header)
    (line,) = succeeds("sfanmo < in.rsf vstack=v.rsf > out.rsf").splitlines()
    assert guess in line


def test_a_guide_on_another_time_axis():
    write_line()
    tsingy.write("g.rsf", np.array([1400.0, 1500]), [Axis(2, 0, 4000, "Time", "ms")])
    succeeds("sfanmo < in.rsf guide=g.rsf tolerance=0.01 vstack=v.rsf > out.rsf")
    ratios = tsingy.read("v.rsf")[0] / (1400 + 25 * TIME.values)
    np.testing.assert_allclose(ratios, 1, atol=0.0101)
    tsingy.write("g.rsf", np.ones((3, 2)), [Axis(3), Axis(2, 0, 4, "Time", "s")])
    assert "give 1, or 4" in fails("sfanmo < in.rsf guide=g.rsf > out.rsf")


@pytest.mark.parametrize(("header", "scale"), [("", 1), ("d1=4 unit1=ms", 0.001)])
def test_the_manuals_sfnmo_command_flattens(header, scale):
    madagascar("sfnmo")
    write_line(f"half=n {header}")
    succeeds(
        f"sfanmo < in.rsf vstack=v.rsf > out.rsf && sfscale < v.rsf dscale={scale} > w.rsf"
        " && sfnmo < in.rsf half=n CDPtype=1 velocity=w.rsf | sfstack > stack.rsf"
    )
    assert EARTH.likeness(tsingy.read("stack.rsf")[0][3]) > 0.94


def test_sfdips_slopes_are_taken_between_traces():
    madagascar("sfdip")
    gather = cmp_gather(20.0 * np.arange(30), 200).data
    tsingy.write("in.rsf", gather, [Axis(30, 0, 20, "Offset", "m"), Axis(200, 0, DT)])
    succeeds("sfdip < in.rsf rect1=10 rect2=2 order=2 > dip.rsf")
    errors = []
    for words in ("", "grid=trace"):
        add("dip.rsf", words)
        succeeds("sfanmo < in.rsf half=n dip=dip.rsf vstack=v.rsf > out.rsf")
        errors.append(abs(tsingy.read("v.rsf")[0][125] / 1700 - 1))
    assert errors[0] < 0.007 < 0.012 < errors[1]


def test_a_raw_marine_line_has_steady_and_plausible_velocities():
    succeeds(
        f"sfobspyread file={data_file('field/cdp601to610.su')} key=cdp offset=x.rsf > in.rsf"
        " && sfanmo < in.rsf offset=x.rsf vstack=v.rsf vint=i.rsf stack=s.rsf > out.rsf"
    )
    vstack, vint, stack = (tsingy.read(f"{name}.rsf")[0] for name in "vis")
    assert np.sqrt(np.mean(np.diff(np.log(vstack), axis=0) ** 2)) < 0.003
    assert 1400 < vint.min() < vint.max() < 6000
    assert np.diag(np.corrcoef(stack), 1).mean() > 0.9


def test_a_third_of_its_fold_gives_the_same_velocities():
    succeeds(f"sfobspyread file={data_file('field/cdp601to610.su')} key=cdp offset=x.rsf > in.rsf")
    gathers, offsets = tsingy.read("in.rsf")[0], tsingy.read("x.rsf")[0].reshape(10, 30)
    thinned = ([one[k, k % 3 :: 3] for k in range(10)] for one in (gathers, offsets))
    full, third = (
        tsingy.slope.anmo(*one, dt=0.008).vstack for one in ((gathers, offsets), thinned)
    )
    np.testing.assert_allclose(third[:, 100:500], full[:, 100:500], rtol=0.05)


def test_a_marine_shot_is_picked_on_the_fast_side_of_its_multiples():
    succeeds(
        f"sfobspyread file={data_file('field/viking_small.segy')} key=shot offset=x.rsf"
        " | sfanmo offset=x.rsf vstack=v.rsf > out.rsf"
    )
    velocities = tsingy.read("v.rsf")[0]
    assert (velocities[:, 275:] > 1700).all()  # the multiples stay below 1650 m/s
    assert (velocities[:, 475] < 2300).all()
