import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


class Book:
    """A book under the project's top SConstruct, in a folder with an awkward name."""

    def __init__(self, top):
        self.top = top
        top.mkdir()
        shutil.copy(ROOT / "SConstruct", top)

    def write(self, name, text):
        path = self.top / "book" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.name == "SConstruct":
            text = f"from tsingy.book import *\n{text}"
        path.write_text(text)
        path.chmod(0o755)
        return path

    def scons(self, *words, folder=".", status=0):
        command = [sys.executable, "-B", "-m", "SCons", "-Q", "-j2", *words]
        done = subprocess.run(command, cwd=self.top / folder, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return (done.stdout + done.stderr).splitlines()

    def steps(self, *words, folder="."):
        """The commands that a build ran."""
        return [line for line in self.scons(*words, folder=folder) if line[:3] in ("a: ", "b: ")]

    def gallery(self):
        return (self.top / "build" / "index.html").read_text()


@pytest.fixture
def book(tmp_path):
    return Book(tmp_path / "my book; $HOME & (it's)")


@pytest.fixture(autouse=True)
def closed_port(monkeypatch):
    """Downloads go to a loopback port that refuses them."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{held.getsockname()[1]}"
        monkeypatch.setenv("TSINGY_MIRROR", url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.delenv("TSINGY_DATA", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("HOME", str(tmp_path))
