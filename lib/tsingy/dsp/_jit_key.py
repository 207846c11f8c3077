"""The name of a kernel in the cache: a hash of its code, its compilers and their settings."""

import contextlib
import functools
import hashlib
import os
import re
import sys
import warnings
from typing import Any

import numpy as np

from tsingy.dsp import _jit_native, _jit_numba, _jit_translate
from tsingy.dsp._jit_fingerprint import Fingerprint
from tsingy.dsp._jit_numba import Loop, Signature

_CONFIG_FILE = ".numba_config.yaml"  # Numba looks in the working folder
_IDLE_SETTINGS = ("NUMBA_NUM_THREADS", "NUMBA_CACHE_DIR")  # no code depends on them
_first_compiled: dict[Any, str | None] = {}


def cache_name(function: Loop, signature: Signature) -> str | None:
    """The name, or None for a kernel that must not be kept since something in it is unknown."""
    try:
        fingerprint = Fingerprint(function)
        recipe = fingerprint.text, signature, _compilers(), _settings()
    except Exception:  # Opaque, or a library that no longer answers as it did
        return None
    if not _jit_numba.marked.issuperset(fingerprint.functions):
        return None  # Numba has a body for that function from somewhere else
    stem = re.sub(r"\W", "", function.__name__)
    return f"{stem}_{hashlib.sha256(repr(recipe).encode()).hexdigest()[:24]}"


def as_first_compiled(function: Loop) -> bool:
    """Whether `function` and its helpers are as they were when this process first compiled them.

    Numba goes on using what it made then, which must not be kept under the name of what is now.
    """
    states = {part: _state(part) for part in _reached(function)}
    changed = [part for part, now in states.items() if _first_compiled.setdefault(part, now) != now]
    return not changed


def _reached(function: Loop) -> list[Any]:
    try:
        return Fingerprint(function).functions
    except Exception:  # it may call any of them
        return list(_jit_numba.marked)


def _state(function: Loop) -> str | None:
    try:
        return Fingerprint(function).text + repr(_settings())
    except Exception:
        return None


def _read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


def _compilers() -> Any:
    import llvmlite

    ours, *rest = _fixed()
    return ours, (sys.version, np.__version__, _numba_version(), llvmlite.__version__), *rest


@functools.cache
def _fixed() -> Any:
    """What is the same for every kernel of a process: our own compiler, LLVM and the processor."""
    import llvmlite.binding as llvm

    ours = [_read(str(module.__file__)) for module in (_jit_native, _jit_numba, _jit_translate)]
    host = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    return ours, llvm.llvm_version_info, llvm.get_process_triple(), host


def _numba_version() -> str:
    numba = sys.modules.get("numba")
    return str(numba.__version__) if numba else _installed_version()


@functools.cache
def _installed_version() -> str:
    """Numba's, without importing it, and if possible without the slow `importlib.metadata`."""
    specs = (finder.find_spec("numba", None) for finder in sys.meta_path)
    with contextlib.suppress(OSError, ImportError, StopIteration):
        folder = os.path.dirname(next(spec.origin for spec in specs if spec and spec.origin))
        if stated := re.search(rb'"version": "(.+)"', _read(os.path.join(folder, "_version.py"))):
            return stated[1].decode()
    from importlib.metadata import version

    return version("numba")


def _settings() -> Any:
    """Numba's settings: in the environment, in its file, and as changed from Python."""
    names = sorted(n for n in os.environ if n.startswith("NUMBA_") and n not in _IDLE_SETTINGS)
    file = _read(_CONFIG_FILE) if os.path.isfile(_CONFIG_FILE) else None
    return [(name, os.environ[name]) for name in names], file, _changed_settings()


def _changed_settings() -> list[tuple[str, str]]:
    if not sys.modules.get("numba"):
        return []
    config = _jit_numba.configuration()
    fresh: dict[str, Any] = {"__name__": config.__name__, "__package__": config.__package__}
    with warnings.catch_warnings(action="ignore"):  # Numba has given them already
        exec(config.__loader__.get_code(config.__name__), fresh)
    return [
        (name, repr(getattr(config, name)))
        for name, value in fresh.items()
        if name.isupper() and name not in _IDLE_SETTINGS and getattr(config, name) != value
    ]
