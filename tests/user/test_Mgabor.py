import sys
from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import SCRIPTS, in_process, refusal, shell, succeeds
from surveys import SAMPLING, TIME, UNSEEN, model, write_sections
from tsingy import Axis, gabor, picking
from tsingy._launch import _load

SFGABOR = _load("gabor").main
DATA = UNSEEN[0][:, :30]


@pytest.fixture(autouse=True)
def sections(own_folder):
    write_sections("in.rsf", DATA)
    Path("m").write_bytes(model().to_bytes())


def output(*words):
    assert in_process(SFGABOR, *words, stdin="in.rsf") == (0, [])
    return tsingy.read("out.rsf")


def test_the_responses_have_labelled_axes_on_any_number_of_threads():
    succeeds("sfgabor < in.rsf nthreads=3 > three.rsf")
    values, axes = output("nthreads=1")
    assert [axis.label for axis in axes[:2]] == ["Inline", "Crossline"]
    assert axes[2:] == (
        Axis(4, 0, 1, "Scale"),
        Axis(6, 0, 30, "Direction", "deg"),
        Axis(17, 0, 7.8125, "Frequency", "Hz"),
        TIME,
    )
    np.testing.assert_array_equal(values, gabor.responses(DATA))
    np.testing.assert_array_equal(values, tsingy.read("three.rsf")[0])


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("method=paper attr=spectrogram window=16", lambda: gabor.spectrogram(DATA, window=16)),
        (
            "scale=1 direction=5 template=8",
            lambda: gabor.responses(DATA, scale=1, direction=5, template=8),
        ),
        ("attr=freq direction=0", lambda: gabor.attribute(DATA, "freq", dt=0.004, direction=0)),
        ("model=m", lambda: picking.project(DATA, model(), **SAMPLING)),
        (
            "attr=lda model=m component=1",
            lambda: picking.project(DATA, model(), **SAMPLING)[:, :, 1],
        ),
    ],
)
def test_each_output_is_the_librarys(words, expected):
    np.testing.assert_allclose(output(*words.split())[0], expected(), rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("scale=4", "0 to 3"),
        ("attr=lda", "needs model="),
        ("attr=mean model=m", "need attr=lda"),
        ("model=m component=3", "0 to 2"),
        ("model=in.rsf", "model=in.rsf: not a Tsingy model"),
    ],
)
def test_bad_parameters_are_named(words, cause):
    assert cause in refusal(SFGABOR, *words.split(), stdin="in.rsf")


@pytest.mark.parametrize("name", ["sfgabor", "sfgabortrain", "sfgaborpick"])
def test_the_manual_loads_nothing_heavy(name):
    done = shell(f"'{sys.executable}' -X importtime '{SCRIPTS / name}' --help")
    loaded = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"scipy", "numba", "llvmlite", "sklearn", "xgboost", "torch"}
