import sys

import numpy as np
import pytest

import tsingy
from support import in_process, refusal, succeeds
from tsingy import Axis, borga
from tsingy._launch import _load
from tsingy.borga import _gathers
from tsingy.synthetic._shots import band_noise, decibels, flat_gather, ground_roll, reflection_shot

MAIN = _load("borga").main
AXES = [Axis(2), Axis(150, 10, 10, "Offset", "m"), Axis(201, 100, 4, "Time", "ms")]


@pytest.fixture
def cube():
    rng = np.random.default_rng(0)
    clean = flat_gather(rng, AXES[1].values, 201, 0.004, events=30)
    noises = [band_noise(rng, clean, 0.004, [n, 49, 50, 100], [20] * 4) for n in (0, 77)]
    data = np.float32([clean + noise for noise in noises])
    tsingy.write("in.rsf", data, AXES)
    return data


def run(*words, stdin="in.rsf", stdout="out.rsf"):
    status, lines = in_process(MAIN, *words, stdin=stdin, stdout=stdout)
    assert status == 0, lines
    return (*tsingy.read(stdout), lines)


@pytest.mark.parametrize("kind", ["real", "complex"])
def test_the_round_trip_through_a_pipe(cube, kind):
    assert not succeeds(f"sfborga < in.rsf kind={kind} | sfborga inv=y > out.rsf")
    data, axes = tsingy.read("out.rsf")
    np.testing.assert_allclose(data, cube, atol=3e-7 * np.abs(cube).max())
    assert list(axes) == AXES


@pytest.mark.parametrize(
    ("word", "axis", "warnings"),
    [
        ("flo=100", Axis(6, 100, 5, "Frequency", "Hz"), 0),
        ("freqs=12,40", Axis(2, 12, 28, "Frequency", "Hz"), 0),
        ("freqs=10,20,45", Axis(3, label="Slice"), 1),
    ],
)
def test_chosen_slices_have_a_true_axis_and_their_inverse_warns(cube, word, axis, warnings):
    _, axes, lines = run(word)
    assert (list(axes), len(lines)) == ([*AXES[:2], axis, AXES[2]], warnings)
    (line,) = run("inv=y", stdin="out.rsf", stdout="back.rsf")[2]
    assert "incomplete" in line


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("mode", ["denoise", "separate", "whiten"])
@pytest.mark.filterwarnings("ignore:found no ground roll")
def test_applications_equal_the_functions(cube, mode, threads):
    found = run(f"mode={mode}", "noise=noise.rsf", f"nthreads={threads}")[0]
    expected = getattr(borga, mode)(cube, dt=0.004)
    np.testing.assert_array_equal(found, expected[0] if mode == "separate" else expected)
    np.testing.assert_allclose(found + tsingy.read("noise.rsf")[0], cube, atol=1e-5)


@pytest.mark.parametrize("gathers", [1, 2])
def test_a_large_gather_goes_through_in_tiles_with_its_offsets(cube, monkeypatch, gathers):
    offsets = np.cumsum(np.random.default_rng(1).uniform(9, 11, (gathers, 150)), 1).astype("f4")
    tsingy.write("offset.rsf", offsets)
    whole = borga.denoise(cube, dt=0.004, offset=offsets)
    monkeypatch.setattr(_gathers, "_TILE_SAMPLES", 50 * 201)
    monkeypatch.setattr(_gathers, "_TILE_TRACES", 50)
    assert len(_gathers.tiling((1, 150, 201)).tiles((1, 150, 201))) == 3
    tiled = run("mode=denoise", "offset=offset.rsf")[0]
    np.testing.assert_array_equal(tiled, borga.denoise(cube, dt=0.004, offset=offsets))
    assert decibels(tiled, whole) > 40


@pytest.mark.parametrize("mode", ["transform", "denoise", "separate", "whiten"])
def test_missing_samples_and_idle_keys_are_reported(cube, mode):
    cube[0, 3, 9], cube[1] = np.nan, 0
    tsingy.write("in.rsf", cube, AXES)
    words = [
        "perc=9" if mode == "whiten" else "stab=1",
        *["method=envelope"] * (mode == "separate"),
    ]
    data, _, (idle, missing) = run(f"mode={mode}", *words)
    assert "no effect" in idle
    assert "1 missing sample" in missing
    assert np.isfinite(data).all()
    assert not data[1].any()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("fwidth=1 finc=9", "too sparse"),
        ("mode=denoise fwidth=1 finc=9", "too sparse"),
        ("mode=whiten fhi=200", "past Nyquist"),
        ("mode=whiten inv=y", "no inverse"),
        ("noise=noise.rsf", "belongs to"),
        ("freqs=ten", "give frequencies"),
        ("mode=denoise offset=offset.rsf", "offset=offset.rsf is 7 but"),
    ],
)
def test_refusals(cube, words, cause):
    tsingy.write("offset.rsf", np.arange(7.0))
    assert cause in refusal(MAIN, *words.split(), stdin="in.rsf")


def test_envelopes_cannot_be_inverted(cube):
    run("kind=envelope", "freqs=30", stdout="envelope.rsf")
    assert "no phase" in refusal(MAIN, "inv=y", stdin="envelope.rsf")


def test_the_manual_loads_no_heavy_library():
    imports = succeeds(f"{sys.executable} -X importtime $(command -v sfborga) --help")
    assert "tsingy.borga" in imports
    assert not any(f" {name}" in imports for name in ("scipy", "numba", "llvmlite"))


@pytest.mark.parametrize("mode", ["transform", "denoise", "separate", "whiten"])
def test_every_mode_has_the_published_method_and_a_mask(cube, mode):
    cube, mask = cube[0, :20], np.arange(20) != 3
    tsingy.write("in.rsf", cube, [Axis(20), AXES[2]])
    tsingy.write("mask.rsf", mask.astype("f4"))
    found, _, (line,) = run(f"mode={mode}", "method=paper", "mask=mask.rsf")
    assert "201 missing" in line
    with pytest.warns(UserWarning, match="201 missing"):
        expected = getattr(borga, mode)(cube, dt=0.004, method="paper", mask=mask)
    np.testing.assert_array_equal(found, expected[0] if isinstance(expected, tuple) else expected)


def test_separate_reads_offsets_and_time_zero_and_says_what_it_left():
    offsets, time = Axis(48, 40, 20, "Offset", "m"), Axis(600, -100, 4, "Time", "ms")
    clean = reflection_shot(np.random.default_rng(0), offsets.values, 575, 0.004)
    gathers = np.float32([clean + ground_roll(clean, offsets.values, 0.004), clean])
    gathers = np.pad(gathers, [(0, 0), (0, 0), (25, 0)])
    tsingy.write("in.rsf", gathers, [Axis(2), offsets, time])
    found, _, (line,) = run("mode=separate", "vmax=1100", "fhi=40")
    assert "no ground roll in 1 of 2 gathers" in line
    known = {"dt": 0.004, "t0": -0.1, "offsets": offsets.values, "vmax": 1100, "fhi": 40}
    assert decibels(found[0], borga.separate(gathers[0], **known)[0]) > 80
    assert decibels(found[0], gathers[1]) > 5
    np.testing.assert_array_equal(found[1], gathers[1])
