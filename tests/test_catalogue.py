"""Programs from another package: that of docs/extending.md, built and installed by pip."""

import functools
import hashlib
import http.server
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import tsingy
from outsider import BALANCE, CHAPTER, PYPROJECT, PYTHON, assert_holds, write_input
from support import fails, madagascar, shell, succeeds
from tsingy._madagascar._root import environment, find_root, mirror

FAULTY = """
broken = "mytools.broken:main"
quits = "mytools.quits"
plain = "mytools.balance:balance"
vague = "mytools.vague:main"
slopehc = "mytools.balance:main"
sfin = "mytools.balance:main"
two-words = "mytools.balance:main"
"""
MODULES = {
    "__init__": "",
    "balance": BALANCE,
    "broken": "import absent_package",
    "quits": "raise SystemExit(3)",
    "vague": BALANCE.replace("rect1: int", "rect1: complex"),
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    pytest.importorskip("setuptools", reason="needs the dev extra")
    top = tmp_path_factory.mktemp("plugin")
    (top / "source/mytools").mkdir(parents=True)
    for name, text in MODULES.items():
        (top / f"source/mytools/{name}.py").write_text(text)
    group = '[project.entry-points."tsingy.programs"]'
    (top / "source/pyproject.toml").write_text(PYPROJECT.replace(group, group + FAULTY))
    offline = "--no-index --no-deps --no-build-isolation --no-cache-dir --disable-pip-version-check"
    succeeds(f"cd '{top}' && {PYTHON} -m pip install -q {offline} --target site ./source")
    return top / "site"


@pytest.fixture
def site(built, own_folder, monkeypatch):
    """The installed package, on the path, beside a stand-in for Madagascar."""
    shutil.copytree(built, "site")
    monkeypatch.setenv("PYTHONPATH", "site")
    Path("root/bin").mkdir(parents=True)
    Path("root/bin/sfin").write_text("#!/bin/sh\necho theirs")
    Path("root/bin/sfin").chmod(0o755)
    Path("root/lib/rsf").mkdir(parents=True)
    Path("root/lib/rsf/prog.py").touch()
    return Path("site").absolute()


def test_its_own_script_runs_on_threads_and_on_dask(site):
    signs = write_input()
    assert succeeds("site/bin/sfbalance < in.rsf > out.rsf") == ""
    assert_holds("out.rsf", signs)
    pytest.importorskip("distributed", reason="needs the cluster extra")
    succeeds("tsingy install root")
    assert succeeds("env -i root/bin/sfbalance scheduler=local nthreads=1 < in.rsf > far.rsf") == ""
    assert_holds("far.rsf", signs)


def test_install_adds_it_and_gives_each_fault_one_line(site):
    (site / "torn-1.dist-info").mkdir()
    (site / "torn-1.dist-info/METADATA").write_text("Name: torn\nVersion: 1")
    (site / "torn-1.dist-info/entry_points.txt").write_text("[tsingy.programs]\nno equals sign")
    done = shell("tsingy install root")
    assert (done.returncode, done.stderr) == (0, "")
    causes = [
        "a package in",
        "sfslopehc of mytools 1.0: Tsingy has a program of that name",
        "sftwo-words of mytools 1.0: a name holds only",
        "sfbroken: cannot load mytools.broken:main of mytools 1.0: ModuleNotFoundError",
        "sfplain: cannot load mytools.balance:balance of mytools 1.0: it is not marked @program",
        "sfquits: cannot load mytools.quits of mytools 1.0: SystemExit(3)",
        "sfvague: cannot load mytools.vague:main of mytools 1.0: cannot understand the parameter",
        "sfin: Madagascar has a program of that name",
    ]
    assert "kernels are ready" in done.stdout.splitlines()[-1]
    for line, cause in zip(done.stdout.splitlines()[:-2], causes, strict=True):
        assert line.startswith(f"Left out {cause}")
    signs = write_input()
    succeeds("env -i root/bin/sfbalance < in.rsf > out.rsf")
    assert_holds("out.rsf", signs)
    assert "mytools" not in Path("root/bin/sfslopehc").read_text()
    shutil.rmtree(site / "mytools")
    assert "cannot load mytools.balance:main" in fails("root/bin/sfbalance < in.rsf")
    succeeds("tsingy uninstall root")
    assert os.listdir("root/bin") == ["sfin"]


def test_it_has_a_page(site):
    succeeds("tsingy pages manual")
    assert "| `rect1=` | int | 50 |" in Path("manual/sfbalance.md").read_text()
    assert "mytools" not in Path("manual/sfslopehc.md").read_text()


def test_sfdoc_knows_it(site):
    madagascar("sfdoc")
    root = mirror(find_root(), Path("mirror").absolute())
    succeeds("tsingy install mirror")
    done = subprocess.run(
        [sys.executable, root.bin / "sfdoc", "sfbalance"],
        env=environment(root) | {"PAGER": "cat"},
        capture_output=True,
        text=True,
    )
    assert "Divide each trace by its smoothed magnitude" in done.stdout, done.stderr


def test_our_programs_do_not_look_for_plugins(site):
    imported = succeeds("PYTHONPROFILEIMPORTTIME=1 sfslopehc --help")
    assert "tsingy.program" in imported
    assert "importlib.metadata" not in imported
    assert "tsingy._catalogue" not in imported


@pytest.fixture
def served(own_folder, monkeypatch):
    """The address of the folder www, on a loopback server."""
    Path("www").mkdir()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setenv("XDG_CACHE_HOME", os.path.abspath("cache"))
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory="www")
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_the_chapter_builds_and_follows_the_package(site, served):
    signs = write_input().reshape(6, 99)
    axes = [tsingy.Axis(6), tsingy.Axis(99, 0, 0.004)]
    tsingy.write("shot.rsf", 5 * signs, axes)
    succeeds("sfobspywrite file=www/shot.su < shot.rsf")
    digits = hashlib.sha256(Path("www/shot.su").read_bytes()).hexdigest()
    chapter = CHAPTER.replace("https://example.org", served).replace(
        "DIGITS FROM sha256sum", digits
    )
    chapter += 'Flow("own", "shot", "./Mbalance.py")\nFlow("which.txt", None, "in")\n'
    Path("SConstruct").write_text(chapter)
    Path("Mbalance.py").write_text(BALANCE)
    scons = f"RSFROOT=root {PYTHON} -m SCons -Q"
    assert succeeds(f"{scons} book build/own.rsf build/which.txt").count("Left out sfin ") == 1
    assert_holds("build/balanced.rsf", signs)
    assert_holds("build/own.rsf", signs)
    assert Path("build/which.txt").read_text() == "theirs\n"
    assert Path("Fig/balanced.png").stat().st_size
    (site / "mytools/balance.py").write_text(BALANCE.replace("return traces", "return -traces"))
    succeeds(f"{scons} build/balanced.rsf")
    assert_holds("build/balanced.rsf", -signs)
