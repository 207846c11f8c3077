"""The benchmark's bookkeeping. Nothing here depends on how fast anything is."""

from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

from support import rms
from tsingy import TsingyError
from tsingy.synthetic._gathers import hyperbolic_gathers


@pytest.fixture
def harness(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2])
    return import_module("book.speed.harness")


def test_commands_take_turns_and_a_shared_peer_runs_once(harness, tmp_path):
    a, b, peer, copy = (f"printf {letter} >> order" for letter in "abpc")
    races = [harness.Race("", ours, "", peer, floor=copy) for ours in (a, b)]
    assert set(harness.time_races(races, tmp_path, 2)) == {a, b, peer, copy}
    assert Path("order").read_text() == "apcb" * 3


def test_a_command_that_fails_gets_no_time(harness, tmp_path):
    with pytest.raises(TsingyError, match="failed: broken"):
        harness.time_once("(echo broken >&2; exit 1) | cat", tmp_path)


def test_the_table_gives_ratios_and_verdicts(harness):
    report = import_module("book.speed.report")
    timings = [harness.Timing(seconds, 10, 1.5) for seconds in (2, 8, 0.5, 3.2)]
    outcomes = [report.Outcome(harness.Race("a", "", "b", "", t), *timings) for t in (4, 6)]
    _, met, missed = report.table(outcomes)
    assert met == ["a", "b", "1.5", "2.5", "4.0", "4, met", "4.0", "10"]
    assert missed[5] == "6, missed"


def test_only_our_programs_are_held_to_one_thread(harness):
    race = harness.Race("", "sfslopehc dim=3 < a | sfpwpaint | sfgaborpick", "", "")
    assert race.alone == "sfslopehc nthreads=1 dim=3 < a | sfpwpaint | sfgaborpick nthreads=1"


def test_the_gathers_have_the_stated_moveout_noise_and_spikes():
    (single,) = hyperbolic_gathers(1, events=1, noise=0)
    arrival = np.hypot(0.3, 10 * np.arange(201) / 1680)
    assert np.abs(np.abs(single).argmax(axis=1) * 0.004 - arrival).max() < 0.0021
    clean, noisy = hyperbolic_gathers(2, noise=0), hyperbolic_gathers(2)
    assert rms(noisy - clean) / rms(clean) == pytest.approx(0.05, rel=0.02)
    assert np.mean(hyperbolic_gathers(2, spikes=0.01) != noisy) == pytest.approx(0.01, rel=0.1)
