import os
import shlex
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from support import succeeds
from tsingy.dsp import _jit, _mutes

pytestmark = pytest.mark.skipif(
    "NUMBA_DISABLE_JIT" in os.environ, reason="kernels are not compiled"
)


def add(values, whole, part):
    for i in range(values.size):
        values[i] += whole + part


def test_a_damaged_entry_is_compiled_again_and_a_sound_one_is_not(monkeypatch):
    def run():
        values = np.arange(3.0)
        _jit.kernel(add)(values, 2, 0.5)
        return values.tolist()

    monkeypatch.setenv("TSINGY_CACHE", "cache")
    assert run() == [2.5, 3.5, 4.5]
    (entry,) = Path("cache").iterdir()
    entry.write_bytes(entry.read_bytes()[:200])
    assert run() == [2.5, 3.5, 4.5]
    monkeypatch.delattr(_jit, "_compile")
    assert run() == [2.5, 3.5, 4.5]


def test_a_cached_kernel_runs_without_numba():
    _mutes.mutes(np.zeros(9, "f4"))
    script = (
        "import sys, numpy; sys.modules['numba'] = None; from tsingy.dsp._mutes import mutes; "
        "print(mutes(numpy.zeros(9, 'f4')).sum(), file=sys.stderr)"
    )
    assert succeeds(shlex.join([sys.executable, "-c", script])) == "9\n"


@pytest.mark.parametrize(("home", "folder"), [("home", "home"), ("file", "tmp")])
def test_an_install_that_cannot_be_written_caches_elsewhere(monkeypatch, home, folder):
    Path("file").touch()  # nothing can be made under a file, even by root
    monkeypatch.delenv("TSINGY_CACHE", raising=False)
    monkeypatch.setattr(_jit, "_PACKAGE", "file")
    monkeypatch.setenv("XDG_CACHE_HOME", home)
    monkeypatch.setattr(tempfile, "gettempdir", lambda: "tmp")
    _jit._store("k", b"code")
    assert _jit._fetch("k") == b"code"
    assert [path.parts[0] for path in Path().rglob("k")] == [folder]


def test_a_strided_array_is_refused():
    with pytest.raises(TypeError, match="C-contiguous"):
        _jit.kernel(add)(np.zeros(6)[::2], 1, 1.0)


def test_a_changed_constant_in_a_helper_changes_the_fingerprint():
    scopes = [{"LIMIT": limit} for limit in (1, 1, 2)]
    for scope in scopes:
        exec("def inner(x): return x + LIMIT\ndef outer(x): return inner(x)", scope)
    first, same, other = (repr(_jit._fingerprint(scope["outer"], {})) for scope in scopes)
    assert first == same != other
