"""Hot loops: compiled by Numba once, then loaded without it.

Importing Numba and waking its cache takes longer than most runs of a program. So a `kernel` is
compiled to a C function, its machine code is stored, and later runs load that through llvmlite
alone and call it by ctypes, which also releases the GIL. That leans on Numba's internals: wherever
it fails, plain Numba runs the kernel instead.

The price is that a kernel is plain C in Python's spelling: it takes C-contiguous arrays, ints and
floats, returns nothing, and may not allocate. An array that it writes shares no memory with another
argument. The functions that it calls are marked `helper`. As
in Numba, the globals that they read are constants, frozen when a process first uses them.

``NUMBA_DISABLE_JIT=1`` runs kernels as Python, for debugging. ``TSINGY_KERNELS=numba`` always uses
plain Numba, and ``TSINGY_KERNELS=native`` raises the error that would have led to it.
"""

import contextlib
import functools
import gc
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import Any, ParamSpec, TypeVar

import numpy as np

from tsingy.dsp import _jit_cache, _jit_key, _jit_list, _jit_native, _jit_numba
from tsingy.dsp._jit_numba import Loop, Signature

_P = ParamSpec("_P")
_F = TypeVar("_F", bound=Callable[..., Any])

_lock = threading.Lock()


def helper(function: _F) -> _F:
    """Mark a function that kernels call."""
    _jit_numba.mark(function)
    return function


def kernel(function: Callable[_P, None]) -> Callable[_P, None]:
    """Compile `function` for each combination of argument types that it is called with."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return function
    helper(function)
    loaded: dict[Signature, Loop] = {}

    @functools.wraps(function)
    def call(*arguments: _P.args, **keywords: _P.kwargs) -> None:
        if keywords:
            raise TypeError("a kernel takes its arguments by position")
        signature, values = _typed(arguments)
        if signature not in loaded:
            with _lock:
                if signature not in loaded:
                    loaded[signature] = _load(function, signature)
        loaded[signature](*values)

    return call


def _typed(arguments: tuple[Any, ...]) -> tuple[Signature, list[Any]]:
    """The signature of a call, and its arguments with every number an int or a float."""
    signature = []
    values: list[Any] = []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            if not (argument.flags.c_contiguous and argument.dtype.isnative and argument.ndim):
                raise TypeError("a kernel takes C-contiguous arrays in native byte order")
            signature.append((argument.dtype.char, argument.ndim))
            values.append(argument)
        elif isinstance(argument, int | np.integer):
            signature.append(("l", 0))
            values.append(int(argument))
        else:
            signature.append(("d", 0))
            values.append(float(argument))
    return tuple(signature), values


def prepare(function: Loop, signature: Signature) -> None:
    """Compile `function` for later runs, unless another process is at it."""
    name = _jit_key.cache_name(function, signature)
    with _jit_cache.turn(name, wait=False) as ours:
        if ours and not _stored(function, signature, name):
            _compile(function, signature, name)


def _load(function: Loop, signature: Signature) -> Loop:
    """The stored machine code, else new machine code, else plain Numba's."""
    _jit_list.log(function, signature)
    name = _jit_key.cache_name(function, signature)
    if loop := _stored(function, signature, name):
        return loop
    if os.environ.get("TSINGY_KERNELS") != "numba" and not _jit_cache.find(f"{name}.py"):
        _jit_list.call_for_help()
    later = _jit_list.needed()
    while True:  # while another process is at this kernel, compile those that come after it
        with _jit_cache.turn(name, wait=not later) as ours:
            if ours:
                return _stored(function, signature, name) or _compile(function, signature, name)
        entry = later.pop(0)
        prepare(entry.function(), entry.signature)


def _stored(function: Loop, signature: Signature, name: str | None) -> Loop | None:
    route = os.environ.get("TSINGY_KERNELS")
    try:
        if route != "numba" and name and (code := _jit_cache.fetch(f"{name}.kernel")):
            return _jit_native.link(code, signature, function.__name__)
    except Exception:
        if route == "native":
            raise
    return None


@contextlib.contextmanager
def _without_collection() -> Iterator[None]:
    """Numba makes so many lasting objects that searching them for garbage slows it down."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@_without_collection()
def _compile(function: Loop, signature: Signature, name: str | None) -> Loop:
    route = os.environ.get("TSINGY_KERNELS")
    config = _jit_numba.configuration()
    if config.DISABLE_JIT:
        _say_disabled()
        return function
    if not _jit_key.as_first_compiled(function):
        name = None
    # Only plain Numba can say which exception a failed check of bounds raised.
    wanted = route != "numba" and not config.BOUNDSCHECK
    if wanted and (route == "native" or not (name and _jit_cache.find(f"{name}.py"))):
        _tell(f"compiling {function.__module__}, once")
        try:
            _jit_native.check()
            code = _jit_native.machine_code(function, signature)
            loop = _jit_native.link(code, signature, function.__name__)
        except Exception as error:
            if route == "native":
                raise
            _tell(f"using plain Numba, which starts slower, after {type(error).__name__}")
        else:
            if name:
                _jit_cache.store(f"{name}.kernel", code)
            return loop
    # The file that this leaves spares later runs the attempt above, so a forced run has its own.
    return _jit_numba.plain(function, signature, name and (name if wanted else f"{name}_asked"))


@functools.cache
def _say_disabled() -> None:
    """Once: a file left in the working folder is a cause that nobody would suspect."""
    warnings.warn(
        "disable_jit in .numba_config.yaml makes kernels run as Python, which is far slower; "
        "remove it from that file",
        stacklevel=1,
    )


def _tell(message: str) -> None:
    if os.isatty(2):
        print(f"tsingy: {message}", file=sys.stderr)
