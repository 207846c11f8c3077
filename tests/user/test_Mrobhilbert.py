import shutil
from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import data_file, fails, madagascar, rms, succeeds
from tsingy.hilbert import attributes, spectrum
from tsingy.synthetic._traces import reflections, with_spikes


@pytest.fixture
def cube():
    """Two panels of 300 traces, so that a panel has two groups."""
    rng = np.random.default_rng(0)
    traces = with_spikes(rng, reflections(rng, (600, 150), 0.004, 20, dense=True))
    data = traces.reshape(2, 300, 150).astype("f4")
    tsingy.write("in.rsf", data, [tsingy.Axis(2), tsingy.Axis(300), tsingy.Axis(150, 0, 0.004)])
    return data


@pytest.mark.parametrize("threads", [1, 3])
def test_several_outputs_equal_the_functions(cube, threads):
    files = "freq=freq.rsf analytic=analytic.rsf weight=weight.rsf phase=phase.rsf"
    assert not succeeds(f"sfrobhilbert < in.rsf {files} nthreads={threads} > envelope.rsf")
    names = ["envelope", "freq", "analytic", "weight", "phase"]
    for name, expected in attributes(cube, names, dt=0.004).items():
        np.testing.assert_array_equal(tsingy.read(f"{name}.rsf")[0], expected)
    assert 'cyclic="y"' in Path("phase.rsf").read_text()


def test_missing_samples_are_reported_once(cube):
    cube[0, 0, 9], cube[1, 299, 70] = np.nan, -np.inf
    mask = np.ones((2, 300))
    mask[1, 4] = 0
    tsingy.write("in.rsf", cube)
    tsingy.write("mask.rsf", mask)
    (line,) = succeeds("sfrobhilbert < in.rsf mask=mask.rsf > out.rsf").splitlines()
    assert "152 missing samples" in line
    envelope = tsingy.read("out.rsf")[0]
    assert np.isfinite(envelope).all()
    assert not envelope[1, 4].any()


def test_frequencies_are_in_hertz_when_time_is_in_milliseconds():
    tone = np.cos(2 * np.pi * 30 * 0.002 * np.arange(1000))
    tsingy.write("in.rsf", tone, [tsingy.Axis(1000, 0, 2, "Time", "ms")])
    succeeds("sfrobhilbert < in.rsf attr=freq > out.rsf")
    assert np.median(tsingy.read("out.rsf")[0]) == pytest.approx(30, abs=0.01)


def test_an_input_of_spikes_alone_draws_a_warning():
    tsingy.write("in.rsf", np.eye(100)[50])
    assert "method=fft keeps them" in succeeds("sfrobhilbert < in.rsf > out.rsf")


@pytest.mark.parametrize(
    ("words", "cause"),
    [("attr=colour", "choose one of"), ("phase=90", "angle="), ("mask=short.rsf", "same shape")],
)
def test_bad_parameters_are_named(cube, words, cause):
    tsingy.write("short.rsf", np.ones(7))
    assert cause in fails(f"sfrobhilbert < in.rsf {words} > out.rsf")


def test_the_envelope_is_madagascars_away_from_its_edge_errors():
    for name in ("cmp.rsf", "cmp.rsf@", "cmp_sfenvelope.rsf", "cmp_sfenvelope.rsf@"):
        shutil.copy(data_file(f"rsf/{name}"), name)
    succeeds("sfrobhilbert < cmp.rsf > out.rsf")
    theirs = tsingy.read("cmp_sfenvelope.rsf")[0]
    assert rms((tsingy.read("out.rsf")[0] - theirs)[:, 20:-20]) < 0.03 * rms(theirs)


def test_it_pipes_with_madagascar():
    madagascar("sfmath")
    succeeds(
        "sfmath n1=500 d1=0.004 output='exp(-20*(x1-1)^2)*cos(150*x1)' | sfrobhilbert"
        " | sfscale dscale=2 > out.rsf"
    )
    envelope, (time,) = tsingy.read("out.rsf")
    np.testing.assert_allclose(envelope, 2 * np.exp(-20 * (time.values - 1) ** 2), atol=1e-3)


def test_the_main_pipeline_runs_on_penobscot():
    line = data_file("field/penobscot_xl1155.sgy")
    assert not succeeds(f"sfobspyread file={line} | sfrobhilbert | sffigure file=envelope.png")
    assert Path("envelope.png").read_bytes().startswith(b"\x89PNG")


def test_the_hermite_method_and_its_spectrum_equal_the_functions(cube):
    cube = cube[:, :5]
    tsingy.write("in.rsf", cube, [tsingy.Axis(2), tsingy.Axis(5), tsingy.Axis(150, 0.5, 0.004)])
    assert not succeeds("sfrobhilbert < in.rsf method=hermite fmax=60 spectrum=u.rsf > out.rsf")
    expected = attributes(cube, ["envelope"], dt=0.004, method="hermite", fmax=60)["envelope"]
    np.testing.assert_array_equal(tsingy.read("out.rsf")[0], expected)
    (frequencies, spectra), (found, axes) = (
        spectrum(cube, dt=0.004, t0=0.5, fmax=60),
        tsingy.read("u.rsf"),
    )
    np.testing.assert_array_equal(found, spectra)
    np.testing.assert_allclose(axes[-1].values, frequencies)


def test_the_papers_method_equals_the_function_and_an_attribute_can_go_to_two_files(cube):
    tsingy.write("in.rsf", cube[0, :4], [tsingy.Axis(4), tsingy.Axis(150, 0, 0.004)])
    said = succeeds("sfrobhilbert < in.rsf method=paper envelope=again.rsf verb=y > out.rsf")
    expected = attributes(cube[0, :4], ["envelope", "weight"], method="paper")
    assert f"distrusted {np.sum(expected['weight'] < 0.5)} of 600 samples" in said
    for name in ("out.rsf", "again.rsf"):
        np.testing.assert_array_equal(tsingy.read(name)[0], expected["envelope"])
