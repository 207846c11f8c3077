import os
import runpy
import shlex
import sys
import tempfile
import threading
from pathlib import Path

import llvmlite.binding as llvm
import numba
import numpy as np
import pytest

from support import succeeds
from tsingy.dsp import _jit, _jit_cache, _jit_key, _jit_native, _jit_numba, _mutes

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
    monkeypatch.delattr(_jit_native, "machine_code")
    monkeypatch.delattr(_jit_numba, "plain")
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
    monkeypatch.setattr(_jit_cache, "_PACKAGE", "file")
    monkeypatch.setenv("XDG_CACHE_HOME", home)
    monkeypatch.setattr(tempfile, "gettempdir", lambda: "tmp")
    _jit_cache.store("k", b"code")
    assert _jit_cache.fetch("k") == b"code"
    assert [path.parts[0] for path in Path().rglob("k")] == [folder]


def test_a_strided_array_is_refused():
    with pytest.raises(TypeError, match="C-contiguous"):
        _jit.kernel(add)(np.zeros(6)[::2], 1, 1.0)


SOURCE = """
from typing import NamedTuple
from tsingy.dsp._jit import helper, kernel

class Pair(NamedTuple):
    {}: float
    {}: float

@helper
def share(pair):
    return pair.high / pair.low

@kernel
def divide(values, whole, part, result):
    for i in range(whole):
        result[i] = share(Pair(values[0, i], part))
"""


def made(*fields):
    """A new kernel, as a new process would make it."""
    Path("loops.py").write_text(SOURCE.format(*fields or ("high", "low")))
    return runpy.run_path("loops.py", run_name=__name__)["divide"]


def divided(divide, by=4.0, count=2):
    values, result = np.array([[1, 8]], "f4"), np.zeros(2)
    values.flags.writeable = False
    divide(values, np.int32(count), by, result)
    return result.tolist()


def entries():
    return sorted(path.suffix for path in Path("cache").glob("*.*"))


@pytest.fixture
def cache(monkeypatch):
    monkeypatch.setenv("TSINGY_CACHE", os.path.abspath("cache"))
    monkeypatch.delenv("TSINGY_KERNELS", raising=False)
    yield
    Path(".numba_config.yaml").unlink(missing_ok=True)
    monkeypatch.undo()
    _jit_numba.configuration()
    _jit_native.check.cache_clear()
    _jit_numba._helper_options.cache_clear()


@pytest.mark.parametrize("route", ["native", "numba"])
def test_swapped_fields_are_compiled_again(cache, monkeypatch, route):
    monkeypatch.setenv("TSINGY_KERNELS", route)
    assert divided(made("high", "low")) == [0.25, 2]
    assert divided(made("low", "high")) == [4, 0.5]
    assert len(entries()) == 2


def gone(*_, **__):
    raise AttributeError("not in this version")


def with_swapped_shapes(monkeypatch):
    link = _jit_native.link

    def swapping(*arguments):
        loop = link(*arguments)
        return lambda table, *rest: loop(table.reshape(table.shape[::-1]), *rest)

    monkeypatch.setattr(_jit_native, "link", swapping)


def with_another_argument(monkeypatch):
    c_types = _jit_native._c_types
    monkeypatch.setattr(_jit_native, "_c_types", lambda signature: c_types(signature)[1:])


BREAKS = {
    "no cfunc": lambda patch: patch.setattr(numba, "cfunc", gone),
    "no linker": lambda patch: patch.setattr(llvm.ObjectFileRef, "from_data", gone),
    "other calling convention": with_another_argument,
    "wrong numbers": with_swapped_shapes,
    "other statuses": lambda patch: patch.setattr(_jit_native, "_SUCCESS", range(-9, 9)),
}


@pytest.mark.parametrize("fault", BREAKS)
def test_a_broken_loader_gives_way_to_plain_numba(cache, monkeypatch, fault):
    _jit_native.check.cache_clear()
    BREAKS[fault](monkeypatch)
    divide = made()
    assert divided(divide) == [0.25, 2]
    assert divided(divide, by=0.0) == [np.inf, np.inf]  # NumPy's error model, not Python's
    assert entries() == [".py"]


def test_an_option_that_numba_refuses_is_left_out(cache, monkeypatch):
    monkeypatch.setitem(_jit_numba._HELPER_OPTIONS, "_withdrawn", True)
    _jit_numba._helper_options.cache_clear()
    assert divided(made()) == [0.25, 2]


def test_the_fallback_is_cached_and_survives_damage(cache, monkeypatch):
    monkeypatch.setattr(_jit_native, "check", gone)
    assert divided(made()) == [0.25, 2]
    with monkeypatch.context() as patch:
        patch.setattr(numba.core.dispatcher._FunctionCompiler, "compile", gone)
        assert divided(made()) == [0.25, 2]
    (stored,) = Path("cache").rglob("*.nbc")
    stored.write_bytes(stored.read_bytes()[:100])
    assert divided(made()) == [0.25, 2]


def test_native_only_shows_the_fault(cache, monkeypatch):
    monkeypatch.setenv("TSINGY_KERNELS", "native")
    monkeypatch.setattr(numba, "cfunc", gone)
    with pytest.raises(AttributeError, match="not in this version"):
        divided(made())


@pytest.mark.parametrize("route", ["native", "numba"])
def test_a_kernel_releases_the_gil(cache, monkeypatch, route):
    @_jit.kernel
    def wait(flags, patience):
        flags[0] = 1
        for turn in range(patience):
            flags[2 + turn % flags[0]] += 1  # a store that may alias makes it read again
            if flags[1]:
                return
        flags[0] = 2

    monkeypatch.setenv("TSINGY_KERNELS", route)
    flags = np.zeros(3, "i8")
    thread = threading.Thread(target=wait, args=(flags, 1 << 32))
    thread.start()
    while thread.is_alive() and not flags[0]:
        thread.join(0.01)
    flags[1] = 1
    thread.join()
    assert flags[0] == 1


def test_a_table_that_numba_keeps_by_address_is_not_cached(cache):
    table = np.arange(200_000.0)

    @_jit.kernel
    def look_up(index, result):
        result[0] = table[index]

    look_up(7, result := np.zeros(1))
    assert (result[0], entries()) == (7, [])


def test_code_that_numba_froze_earlier_is_not_kept_under_a_new_name(cache):
    scope = {"STEP": 1, "__name__": __name__}
    exec("def step(): return STEP\ndef walk(at): at[0] += step()", scope)
    _jit.helper(scope["step"])
    _jit.kernel(scope["walk"])(np.zeros(1))
    scope["STEP"] = 2
    _jit.kernel(scope["walk"])(np.zeros(1))
    assert entries() == [".kernel"]


def test_versions_and_settings_are_in_the_name(cache, monkeypatch):
    import llvmlite

    _jit.helper(add)
    names = [_jit_key.cache_name(add, ())]
    for change in [
        lambda patch: patch.setattr(numba, "__version__", "0.1"),
        lambda patch: patch.setattr(llvmlite, "__version__", "0.1"),
        lambda patch: patch.setattr(np, "__version__", "0.1"),
        lambda patch: patch.setenv("NUMBA_BOUNDSCHECK", "1"),
        lambda patch: patch.setenv("NUMBA_CPU_NAME", "generic"),
        lambda patch: patch.setenv("NUMBA_CPU_FEATURES", "-avx2"),
        lambda patch: patch.setattr(numba.config, "LOOP_VECTORIZE", 0),
        lambda patch: Path(".numba_config.yaml").write_text("boundscheck: 0"),
    ]:
        with monkeypatch.context() as patch:
            change(patch)
            names.append(_jit_key.cache_name(add, ()))
        _jit_numba.configuration()
    assert None not in names
    assert len(set(names)) == len(names)


@pytest.mark.parametrize("source", ["environment", "file"])
def test_bounds_checks_reach_a_kernel_that_was_cached_without(cache, monkeypatch, source):
    assert divided(made()) == [0.25, 2]
    if source == "file":
        pytest.importorskip("yaml")
        Path(".numba_config.yaml").write_text("boundscheck: 1")
    else:
        monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    with pytest.raises(IndexError):
        divided(made(), count=3)


def test_the_file_can_disable_compilation(cache):
    pytest.importorskip("yaml")
    Path(".numba_config.yaml").write_text("disable_jit: 1")
    _jit._say_disabled.cache_clear()
    with pytest.warns(UserWarning, match="disable_jit in .numba_config.yaml") as caught:
        assert (divided(made()), divided(made()), entries()) == ([0.25, 2], [0.25, 2], [])
    assert len(caught) == 1


def test_the_named_processor_is_compiled_for(cache, monkeypatch):
    if not llvm.get_host_cpu_features().get("avx"):
        pytest.skip("needs a processor with AVX")
    module = llvm.parse_assembly(
        "define double @f(double %x) {%y = fadd double %x, %x ret double %y}"
    )
    assert "vaddsd" in _jit_native._chosen_machine().emit_assembly(module)
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    assert "vaddsd" not in _jit_native._chosen_machine().emit_assembly(module)
    monkeypatch.setenv("NUMBA_CPU_FEATURES", "+avx")
    assert "vaddsd" in _jit_native._chosen_machine().emit_assembly(module)
