"""Every program's frequencies follow the unit of axis 1, and are labelled to match."""

import numpy as np
import pytest

import tsingy
from support import in_process
from tsingy import Axis
from tsingy._catalogue import ours

PROGRAMS = {each.name: each for each in ours()}
# An axis, and the unit and the value of a frequency of 1/8 cycle a sample on it.
CASES = [
    (Axis(128, 0, 4, "Time", "millisecond"), "Hz", 31.25),
    (Axis(128, 0, 4, "TWT (ms)"), "Hz", 31.25),
    (Axis(128, 0, 0.25, "Time", "nsec"), "Hz", 5e8),
    (Axis(128, 1000, 5, "Depth", "Metres"), "1/m", 0.025),
    (Axis(128, 1000, 10, "Depth [feet]"), "1/ft", 0.0125),
]


def run(command, axis, stdin="in.rsf"):
    time = np.arange(axis.n)
    tsingy.write(
        "in.rsf", np.cos(np.pi / 4 * time) * np.hanning(axis.n), [axis], keys={"unit": "V"}
    )
    name, *words = command.split()
    assert in_process(PROGRAMS[name], *words, stdin=stdin) == (0, [])
    return *tsingy.read("out.rsf"), tsingy.read_keys("out.rsf")


@pytest.mark.parametrize(("axis", "unit", "frequency"), CASES)
class TestFrequencies:
    def test_as_values(self, axis, unit, frequency):
        # The second is the centroid of a broad picture, and runs 17% high on a tone.
        for command, off in [
            ("sfrobhilbert attr=freq method=fft", 0.01),
            ("sfgabor attr=freq", 0.2),
        ]:
            values, axes, keys = run(command, axis)
            assert (keys["unit"], axes) == (unit, (axis,))
            assert values[64] == pytest.approx(frequency, rel=off)

    def test_as_an_axis(self, axis, unit, frequency):
        for command in ("sfborga kind=envelope", "sfgabor attr=spectrogram"):
            values, (found, _), _ = run(command, axis)
            assert found.unit == unit
            assert found.values[values[:, 64].argmax()] == pytest.approx(frequency, rel=0.1)

    def test_there_and_back(self, axis, unit, frequency):
        run("sfrobhilbert method=fft spectrum=spectrum.rsf", axis)
        spectrum, (found,) = tsingy.read("spectrum.rsf")
        assert (found.unit, found.values[abs(spectrum).argmax()]) == (
            unit,
            pytest.approx(frequency),
        )
        run("sfminphase phase=phase.rsf", axis)
        assert tsingy.read("phase.rsf")[1] == (found,)
        tsingy.write("amplitude.rsf", abs(spectrum), [found])
        (back,) = run("sfminphase", axis, "amplitude.rsf")[1]
        assert (back.d, back.unit) == (pytest.approx(axis.dt), unit[2:] or "s")


def test_compound_units_follow_the_axis():
    for name, unit in [("accel", "1/m/m"), ("sweetness", "V/sqrt(1/m)")]:
        assert run(f"sfrobhilbert method=fft attr={name}", CASES[3][0])[2]["unit"] == unit


def test_a_missing_unit_is_one_line():
    tsingy.write("in.rsf", np.ones(64), [Axis(64, 0, 4)])
    words = "attr=freq", "method=fft", "spectrum=s.rsf"
    status, (line,) = in_process(PROGRAMS["sfrobhilbert"], *words, stdin="in.rsf")
    assert (status, "step of 4 is taken as seconds; set unit1=" in line) == (0, True)


def test_a_lone_inline_keeps_its_number_behind_a_new_axis():
    tsingy.write(
        "in.rsf", np.ones((1, 2, 64)), [Axis(1, 120, 1, "Inline"), Axis(2), Axis(64, 0, 0.004)]
    )
    assert in_process(PROGRAMS["sfborga"], stdin="in.rsf") == (0, [])
    keys = tsingy.read_keys("out.rsf")
    assert [keys[key] for key in ("n3", "n4", "o4", "label4")] == ["2", "1", "120", "Inline"]
