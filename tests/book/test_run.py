"""run.py, with a shell script in the place of the environment's Python."""

import importlib.util
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PYTHON = """#!/bin/sh
[ "$3" = install ] || exit 0
[ -e offline ] && { echo "ERROR: No matching distribution"; echo more; exit 1; }
echo "$6" >> installs
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "run.py").write_text((ROOT / "run.py").read_text())
    (tmp_path / "pyproject.toml").write_text("first")
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def installs(run, monkeypatch):
    def make_venv():
        run.PYTHON.parent.mkdir(parents=True, exist_ok=True)
        run.PYTHON.write_text(PYTHON)
        run.PYTHON.chmod(0o755)

    monkeypatch.setattr(run, "make_venv", make_venv)
    return lambda: Path("installs").read_text().split()


def test_it_installs_only_for_a_new_need(run, installs):
    for targets in ([], ["test"], ["lint"], ["lint"], []):
        run.prepare(targets)
    assert installs() == [".[cluster,ml,test]", ".[cluster,dev,ml,test]"]
    Path("pyproject.toml").write_text("second")
    run.prepare([])
    assert len(installs()) == 3


def test_a_broken_environment_is_made_again(run, installs):
    run.prepare([])
    run.PYTHON.unlink()
    run.prepare([])
    assert len(installs()) == 2


def test_a_failed_install_is_one_line_and_is_tried_again(run, installs):
    Path("offline").touch()
    with pytest.raises(SystemExit, match=r"^run.py: pip failed \(ERROR: No matching.*log$"):
        run.main([])
    Path("offline").unlink()
    run.prepare([])
    assert installs() == [".[cluster,ml,test]"]


def test_an_old_python_is_named(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("sys.version_info", (3, 9, 1))
        with pytest.raises(SystemExit, match=r"Python 3\.9; use 3\.11"):
            run.main([])


def test_a_python_without_venv_is_named(run, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("importlib.util.find_spec", lambda name: None)
        with pytest.raises(SystemExit, match="python3-venv"):
            run.main([])
