"""sffigure as a command."""

import runpy
from pathlib import Path

import numpy as np
import pytest

import tsingy
from support import fails, succeeds

SECTION = np.random.default_rng(2).normal(size=(8, 30))

main = runpy.run_path(str(Path(__file__).parents[2] / "user" / "Mfigure.py"))["main"]


def test_a_pipe_with_no_environment_gives_a_quiet_png():
    tsingy.write("a.rsf", SECTION, packed=True)
    assert succeeds('cat a.rsf | env -i "$(command -v sffigure)" dpi=30 | cat > out') == ""
    assert Path("out").read_bytes().startswith(b"\x89PNG")


def test_standard_input_comes_before_the_named_files():
    tsingy.write("a.rsf", SECTION, packed=True)
    tsingy.write("b.rsf", SECTION)
    succeeds("cat a.rsf | sffigure b.rsf > out.svg")
    drawing = Path("out.svg").read_text(encoding="utf-8")
    assert drawing.index("<!-- input -->") < drawing.index("<!-- b -->")


def test_a_cut_pipe_leaves_the_old_figure():
    tsingy.write("a.rsf", [SECTION, SECTION], packed=True)
    Path("old.png").write_text("old")
    assert "too short" in fails("head -c -8 a.rsf | sffigure slices=0 file=old.png")
    assert Path("old.png").read_text() == "old"


@pytest.mark.parametrize(("form", "mark"), [("png", b"PNG"), ("pdf", b"%PDF"), ("svg", b"<svg")])
def test_the_bytes_do_not_depend_on_the_date(form, mark, monkeypatch):
    tsingy.write("a.rsf", SECTION)
    for name, date in [("one", "1000000000"), ("two", "1500000000")]:
        monkeypatch.setenv("SOURCE_DATE_EPOCH", date)
        assert main.run(["a.rsf", f"file={name}.{form}", "dpi=30"]) == 0
    assert mark in Path(f"one.{form}").read_bytes()[:300]
    assert Path(f"one.{form}").read_bytes() == Path(f"two.{form}").read_bytes()
