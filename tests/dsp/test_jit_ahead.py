import ast
import contextlib
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

import tsingy
from support import SCRIPTS, succeeds
from tsingy.dsp import _jit, _jit_ahead, _jit_cache, _jit_key, _jit_list
from tsingy.synthetic import hyperbolic_gathers

pytestmark = pytest.mark.skipif(
    "NUMBA_DISABLE_JIT" in os.environ, reason="kernels are not compiled"
)
LIB = Path(__file__).parents[2] / "lib"
MUTES = "import numpy; from tsingy.dsp._mutes import mutes; mutes(numpy.zeros(9, 'f4'))"


def test_the_list_has_exactly_the_kernels_in_the_source():
    marked = {
        (".".join(path.relative_to(LIB).with_suffix("").parts), node.name)
        for path in LIB.rglob("*.py")
        for node in ast.parse(path.read_text()).body
        if "kernel" in map(ast.unparse, getattr(node, "decorator_list", ()))
    }
    assert {(entry.module, entry.name) for entry in _jit_list.entries()} == marked


@pytest.mark.parametrize(
    "command",
    [
        *("sfrobhilbert", "sfslopehc", "sfanmo", "sfslopefilter", "sfslopetrack", "sfblockthresh"),
        *(f"sfborga mode={mode}" for mode in ("transform", "denoise", "separate", "whiten")),
    ],
)
def test_a_program_loads_only_what_is_listed(command):
    gathers = hyperbolic_gathers(1, traces=40, samples=300, spikes=0.01)
    tsingy.write(
        "in.rsf", gathers, [tsingy.Axis(1), tsingy.Axis(40, 0, 10), tsingy.Axis(300, 0, 0.004)]
    )
    succeeds(f"touch log; TSINGY_KERNEL_LOG=log {command} < in.rsf > out.rsf")
    lines = (LIB / "tsingy/dsp/kernels.tsv").read_text().splitlines()
    listed = {"\t".join(line.split()[:3]) for line in lines}
    assert set(Path("log").read_text().splitlines()) <= listed


def test_after_tsingy_compile_a_program_needs_no_numba():
    succeeds("tsingy compile")
    tsingy.write("in.rsf", hyperbolic_gathers(1, traces=20, samples=200, spikes=0.01))
    script = "import sys; from tsingy._launch import launch; import tsingy.dsp._jit_key as key; "
    script += "key._installed_version(); sys.modules['numba'] = None; launch('slopehc')"
    succeeds(f'"{sys.executable}" -c "{script}" < in.rsf > out.rsf')
    assert np.isfinite(tsingy.read("out.rsf")[0]).all()


def test_tsingy_compile_stores_bytecode_that_python_would_not():
    succeeds("PYTHONDONTWRITEBYTECODE=1 PYTHONPYCACHEPREFIX=$PWD/stored tsingy compile")
    names = {path.name.partition(".")[0] for path in Path("stored").rglob("*.pyc")}
    assert {"Mslopehc", "_tls"} <= names


def test_a_program_that_waits_for_a_kernel_compiles_another(monkeypatch):
    @_jit.kernel
    def wanted(values):
        values[0] = 1

    monkeypatch.setenv("TSINGY_CACHE", "cache")
    others, other = [], _jit_list.entries()[0]
    monkeypatch.setattr(_jit_list, "call_for_help", lambda: None)
    monkeypatch.setattr(_jit_list, "needed", lambda: [other, other])
    with contextlib.ExitStack() as held:
        held.enter_context(_jit_cache.turn(_jit_key.cache_name(wanted.__wrapped__, (("d", 1),))))
        monkeypatch.setattr(_jit, "prepare", lambda f, _: (others.append(f), held.close()))
        wanted(values := np.zeros(1))
    assert (others, values[0]) == ([other.function()], 1)


def test_kernels_that_cannot_be_kept_are_named(monkeypatch):
    Path("file").touch()
    monkeypatch.setenv("TSINGY_CACHE", "file/cache")
    monkeypatch.setattr(_jit_ahead, "builder", lambda: [SCRIPTS / "python", "-c", ""])
    with pytest.raises(tsingy.TsingyError, match="name one in TSINGY_CACHE"):
        _jit_ahead.compile_all()


def test_processes_that_start_together_compile_once(monkeypatch):
    monkeypatch.setenv("TSINGY_CACHE", os.path.abspath("cache"))
    script = f"{MUTES}; import sys; print('numba' in sys.modules)"
    command = [sys.executable, "-c", script]
    processes = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(3)]
    assert sorted(one.communicate()[0].strip() for one in processes) == ["False", "False", "True"]
    assert [path.suffix for path in Path("cache").iterdir()] == [".kernel"]


def test_a_turn_is_refused_only_while_another_holds_it(monkeypatch):
    monkeypatch.setenv("TSINGY_CACHE", "cache")
    with _jit_cache.turn("k") as first, _jit_cache.turn("k", wait=False) as second:
        assert (first, second) == (True, False)
    with _jit_cache.turn("k", wait=False) as third:
        assert third


def test_a_users_own_numba_can_call_what_a_kernel_called(monkeypatch):
    @_jit.kernel
    def total(values):
        values[0] = np.sum(values)

    monkeypatch.setenv("TSINGY_CACHE", "cache")
    total(values := np.array([1.0, 7.0, 3.0]))
    assert values[0] == numba.njit(lambda x: np.sum(x))(np.array([4.0, 7.0])) == 11
