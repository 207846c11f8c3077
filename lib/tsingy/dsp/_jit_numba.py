"""Kernels in Numba's hands: the options that they are compiled with, and the plain way to run."""

import contextlib
import functools
import os
import sys
import types
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from tsingy.dsp import _jit_cache

Loop = Callable[..., None]
Signature = tuple[tuple[str, int], ...]  # each argument's type code, and its axes (0 for a number)

OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},  # NaN and infinity keep their meaning
}
# For speed alone, and so left out if Numba refuses them: no calls, no counting of references, and
# no wrapper for C.
_HELPER_OPTIONS: dict[str, Any] = {"forceinline": True, "_nrt": False, "no_cfunc_wrapper": True}

marked: set[Callable[..., Any]] = set()
_unregistered: list[Callable[..., Any]] = []


def mark(function: Callable[..., Any]) -> None:
    """Let compiled code call `function`. Numba hears of it only when it has to compile."""
    if function not in marked:
        marked.add(function)
        _unregistered.append(function)


def configuration() -> Any:
    """Numba's settings, as its next compilation will see them."""
    import numba

    with contextlib.suppress(AttributeError):
        numba.config.reload_config()
    return numba.config


@functools.cache
def _helper_options() -> dict[str, Any]:
    import numba
    from numba.extending import register_jitable

    try:
        trial = register_jitable(**OPTIONS, **_HELPER_OPTIONS)(lambda: None)
        numba.cfunc("void()")(lambda: trial())
    except Exception:
        return OPTIONS
    return OPTIONS | _HELPER_OPTIONS


def register_helpers() -> None:
    """Tell Numba of every marked function."""
    from numba.extending import register_jitable

    while _unregistered:
        register_jitable(**_helper_options())(_unregistered.pop())


def plain(function: Loop, signature: Signature, name: str | None) -> Loop:
    """`function`, through Numba's public interface, and cached under `name` if it has one.

    Numba's cache watches only the file of the function that it is given. So it is given one in a
    file called `name`, which changes with all that the kernel depends on.
    """
    import numba

    register_helpers()
    kinds = [(numba.from_dtype(np.dtype(kind)), axes) for kind, axes in signature]
    typed = numba.void(*(numba.types.Array(k, axes, "C") if axes else k for k, axes in kinds))
    arguments = ", ".join(f"a{index}" for index in range(len(signature)))
    source = f"def entry({arguments}):\n    function({arguments})\n"

    def build(path: str | None) -> Any:
        module = types.ModuleType(f"tsingy_kernel_{name if path else os.urandom(8).hex()}")
        vars(module)["function"] = function
        sys.modules[module.__name__] = module
        exec(compile(source, os.path.abspath(path) if path else "<kernel>", "exec"), vars(module))
        return numba.njit(typed, nogil=True, cache=bool(path), **OPTIONS)(module.entry)

    compiled = None
    file = f"{name}.py"
    if name and (path := _jit_cache.find(file) or _jit_cache.write(file, source.encode())):
        # A cache that is damaged or cannot be written is no reason to stop.
        with contextlib.suppress(Exception), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Cannot cache")
            compiled = build(path)
    entry = build(None) if compiled is None else compiled
    return lambda *values: entry(*map(_ordinary, values))


def _ordinary(value: Any) -> Any:
    """An array as a writable ndarray on the same memory: to Numba, any other is another type."""
    if not isinstance(value, np.ndarray) or (type(value) is np.ndarray and value.flags.writeable):
        return value
    interface = value.__array_interface__ | {"data": (value.ctypes.data, False)}
    return np.asarray(types.SimpleNamespace(__array_interface__=interface, owner=value))
