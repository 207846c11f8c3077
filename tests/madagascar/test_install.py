"""Installing, on a stand-in for Madagascar that has only the files that it touches."""

import os
import sys
from pathlib import Path

import pytest

import tsingy
from support import shell, succeeds
from tsingy._madagascar._install import install, uninstall
from tsingy._madagascar._root import find_root

TOP = Path(__file__).parents[2]
NAMES = {f"sf{path.stem[1:]}" for path in TOP.glob("user/M*.py")}


@pytest.fixture
def root(tmp_path):
    top = tmp_path / "my rsf; $HOME's"
    package = top / "lib/python3.9/dist-packages/rsf"
    package.mkdir(parents=True)
    (package / "prog.py").write_text("import rsf.doc")
    (top / "bin").mkdir()
    (top / "bin/sfin").write_text("theirs")
    return find_root(str(top))


def contents(root):
    return {path: path.is_file() and path.read_bytes() for path in root.folder.rglob("*")}


def test_it_can_be_repeated_and_undone(root, monkeypatch):
    monkeypatch.setenv("RSFROOT", str(root.folder))
    before = contents(root)
    succeeds("tsingy install")
    once = contents(root)
    assert set(os.listdir(root.bin)) == {"sfin", *NAMES}
    (root.bin / "sfretired").write_bytes((root.bin / "sffigure").read_bytes())
    succeeds(f"cd '{TOP}' && '{sys.executable}' -m SCons -Q install")
    assert contents(root) == once
    succeeds("tsingy uninstall")
    assert contents(root) == before


def test_madagascars_own_programs_are_left_alone(root):
    (root.bin / "sffigure").write_text("theirs")
    (root.packages[0] / "sfuser.py").write_text("rsf.doc.progs['sfobspyread']=unbuilt")
    before = contents(root)
    lines = list(install(root))
    assert [line.split()[2] for line in lines[:-1]] == ["sffigure:", "sfobspyread:"]
    assert (root.bin / "sffigure").read_text() == "theirs"
    assert "'sffigure'" not in (root.packages[0] / "sftsingy.py").read_text()
    list(uninstall(root))
    assert contents(root) == before


def test_a_program_needs_no_environment(root, small_cube):
    list(install(root))
    os.symlink(root.bin / "sfobspywrite", "program")
    Path("numpy.py").write_text("raise SystemExit('shadowed')")
    succeeds("env -i ./program < in.rsf 'file=a b.su' && sfobspyread 'a b.su' > out.rsf")
    assert tsingy.read("out.rsf")[0].tolist() == small_cube.reshape(6, 5).tolist()


@pytest.mark.parametrize(("setting", "cause"), [("", "is not set"), (".", "no rsf/prog.py")])
def test_a_missing_madagascar_is_named(setting, cause):
    done = shell(f"RSFROOT={setting} tsingy install")
    assert (done.returncode, cause in done.stderr, len(done.stderr.splitlines())) == (1, True, 1)
