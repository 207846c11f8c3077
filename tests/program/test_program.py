import os

import pytest

import tsingy
from support import in_process, refusal
from tsingy.program._program import program


def test_an_unknown_key_warns_and_the_last_value_wins(sfscale, small_cube):
    status, lines = in_process(sfscale, "factor=x", "facter=5", "factor=2", stdin="in.rsf")
    assert status == 0
    assert lines == ["sfscale: warning: facter= is unknown; the nearest key is factor="]
    assert (tsingy.read("out.rsf")[0] == 2 * small_cube).all()


@pytest.mark.parametrize(
    "word", ["factor=big", "factor=10", "nthreads=-1", "scheduler=x", "verb=2", "copy=", "in.rsf"]
)
def test_a_bad_word_is_named_and_nothing_is_written(sfscale, small_cube, word):
    assert word in refusal(sfscale, word, stdin="in.rsf")
    assert sorted(os.listdir()) == ["in.rsf", "in.rsf@", "out.rsf"]
    assert not os.path.getsize("out.rsf")


def test_an_empty_input(sfscale):
    assert "standard input is empty" in refusal(sfscale)


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (MemoryError(), "out of memory"),
        (OSError(5, "Input/output error", "tape"), "tape: Input/output error"),
        (tsingy.TsingyError("two\nlines"), "two lines"),
        (ZeroDivisionError(), "internal error"),
    ],
)
def test_any_failure_in_a_worker_is_one_line_and_keeps_nothing(error, cause, monkeypatch):
    def work(item):
        raise error

    @program(synopsis="", example="")
    def main(job):
        job.output(None, "side.rsf", axes=[tsingy.Axis(1)]).write([1])
        list(job.each(work, [0]))

    monkeypatch.delenv("TSINGY_TRACEBACK", raising=False)
    status, (line,) = in_process(main)
    assert status == 1
    assert cause in line
    assert os.listdir() == ["out.rsf"]
