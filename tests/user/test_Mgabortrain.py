import os
from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import in_process, refusal, succeeds
from surveys import SAMPLING, TRAINING, accuracy, write_sections
from tsingy import picking
from tsingy._launch import _load
from tsingy.picking import Model

SFGABORTRAIN = _load("gabortrain").main


@pytest.fixture(autouse=True)
def interpreted(own_folder):
    write_sections("in.rsf", TRAINING[0])
    tsingy.write("picks.rsf", TRAINING[1])


def test_the_model_is_the_same_from_a_pipe_and_on_any_number_of_threads():
    tsingy.write("packed.rsf", *tsingy.read("in.rsf"), packed=True)
    succeeds("sfgabortrain < in.rsf picks=picks.rsf model=a examples=4000 nthreads=1")
    said = succeeds(
        "cat packed.rsf | sfgabortrain picks=picks.rsf model=b examples=4000 nthreads=3 verb=y"
    )
    assert "learning 3 horizons from 1200 picks" in said
    assert Path("a").read_bytes() == Path("b").read_bytes()
    assert accuracy(Model.from_bytes(Path("a").read_bytes())) > 0.95


def test_training_shows_its_progress(monkeypatch):
    monkeypatch.setattr("tsingy.program._progress._QUIET_SECONDS", 0)
    words = "picks=picks.rsf", "model=m", "examples=500", "verb=y"
    assert any("%|" in line for line in in_process(SFGABORTRAIN, *words, stdin="in.rsf")[1])


def test_sparse_text_in_milliseconds_with_a_file_for_each_horizon():
    for horizon in range(3):
        rows = [
            f"{100 + 10 * line};{800 + 2 * x};{1000 * TRAINING[1][line, horizon, x]:.1f}"
            for line in range(5)
            for x in range(0, 80, 7)
        ]
        Path(f"{horizon}.csv").write_text("\n".join(rows))
    words = "picks=0.csv,1.csv,2.csv", "model=m", "examples=4000"
    assert in_process(SFGABORTRAIN, *words, stdin="in.rsf") == (0, [])
    assert accuracy(Model.from_bytes(Path("m").read_bytes())) > 0.9


@pytest.mark.parametrize(
    ("picks", "words", "cause"),
    [
        (TRAINING[1] * 1000, "model=m", "outside the data's time range of 0.6 to 1.236"),
        (TRAINING[1][:4], "model=m", "need picks of 80 traces x horizons x 5 sections"),
        (TRAINING[1] * np.nan, "model=m", "holds no picks"),
        (TRAINING[1] * [[1], [np.nan], [1]], "model=m", "horizon 2 has no picks"),
        (TRAINING[1], "model=picks.rsf@", "both read and written"),
        (TRAINING[1], "model=no/m", "cannot write no/m"),
        (TRAINING[1], "model=m picks=none.txt", "cannot read none.txt"),
    ],
)
def test_a_failure_is_named_and_keeps_the_old_model(picks, words, cause):
    tsingy.write("picks.rsf", picks)
    Path("m").write_text("old")
    assert cause in refusal(SFGABORTRAIN, "picks=picks.rsf", *words.split(), stdin="in.rsf")
    assert Path("m").read_text() == "old"
    assert not [name for name in os.listdir() if name.endswith(".partial")]


def test_the_papers_method_is_the_librarys_on_any_workers():
    pytest.importorskip("sklearn", reason="needs the extra ml: pip install '.[ml]'")
    pytest.importorskip("distributed", reason="needs the extra cluster: pip install '.[cluster]'")
    words = "picks=picks.rsf method=paper examples=2000"
    assert in_process(SFGABORTRAIN, *words.split(), "model=a", stdin="in.rsf") == (0, [])
    succeeds(f"sfgabortrain < in.rsf {words} model=b scheduler=local nthreads=1")
    assert Path("a").read_bytes() == Path("b").read_bytes()
    succeeds("sfgaborpick < in.rsf model=a method=paper > found.rsf")
    expected = picking.pick(TRAINING[0], Model.load("a"), **SAMPLING, path="trace").times
    np.testing.assert_allclose(tsingy.read("found.rsf")[0], expected, rtol=1e-6)
    assert np.mean(np.abs(expected - TRAINING[1]) < 0.01) > 0.8
