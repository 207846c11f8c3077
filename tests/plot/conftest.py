import runpy
import shlex
from pathlib import Path

import pytest
from matplotlib.figure import Figure

import tsingy
from tsingy.plot import _inputs

main = runpy.run_path(str(Path(__file__).parents[2] / "user" / "Mfigure.py"))["main"]


@pytest.fixture
def rsf():
    """Write ``name.rsf``, with further header words."""

    def write(name, data, *axes, keys=""):
        tsingy.write(f"{name}.rsf", data, axes or None)
        with open(f"{name}.rsf", "a", encoding="utf-8") as header:
            header.write(f"\n{keys}\n")

    return write


@pytest.fixture
def run(monkeypatch, capfd):
    """Run sffigure in this process, and return its status and its lines of standard error."""
    monkeypatch.setattr(_inputs, "_standard_input_has_data", lambda: False)

    def call(words):
        status = main.run(["file=figure.png", "dpi=40", *shlex.split(words)])
        return status, capfd.readouterr().err.splitlines()

    return call


@pytest.fixture
def draw(run, monkeypatch):
    """Run a command that must work, with one warning or none, and return its Figure."""
    figures, save = [], Figure.savefig

    def remember(figure, *arguments, **keywords):
        figures.append(figure)
        save(figure, *arguments, **keywords)

    monkeypatch.setattr(Figure, "savefig", remember)

    def call(words, warns=None):
        status, lines = run(words)
        assert status == 0, lines
        assert [warns in line for line in lines] == [True] if warns else not lines, lines
        return figures[-1]

    return call


@pytest.fixture
def refuses(run):
    """Run a command that must fail and leave no figure, and return its one line."""

    def call(words):
        status, (line,) = run(words)
        assert status == 1
        assert not Path("figure.png").exists()
        return line

    return call
