"""Hot loops: compiled by Numba once, then loaded without it.

Importing Numba and waking its cache takes longer than most runs of a program. So a `kernel` is
compiled to a C function, its machine code is stored, and later runs load that through llvmlite
alone and call it by ctypes, which also releases the GIL.

The price is that a kernel is plain C in Python's spelling: it takes C-contiguous arrays, ints and
floats, returns nothing, and may not allocate. The functions that it calls are marked
`helper`. ``NUMBA_DISABLE_JIT=1`` runs kernels as Python, for debugging.
"""

import contextlib
import ctypes
import functools
import hashlib
import os
import sys
import threading
import types
from collections.abc import Callable, Iterator
from typing import Any, ParamSpec, TypeVar

import numpy as np

from tsingy import __version__

_P = ParamSpec("_P")
_F = TypeVar("_F", bound=Callable[..., Any])
_Signature = tuple[tuple[str, int], ...]  # each argument's type code, and its axes (0 for a number)

_OPTIONS = {
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},  # NaN and infinity keep their meaning
    "_nrt": False,
}
_SUCCESS = (0, -2)  # returned a value, returned None
_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_lock = threading.Lock()
_unregistered: list[Callable[..., Any]] = []
_engines: list[Any] = []  # they own the loaded code


def helper(function: _F) -> _F:
    """Mark a function that kernels call."""
    _unregistered.append(function)
    return function


def kernel(function: Callable[_P, None]) -> Callable[_P, None]:
    """Compile `function` for each combination of argument types that it is called with."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return function
    helper(function)
    loaded: dict[_Signature, Callable[..., int]] = {}

    @functools.wraps(function)
    def call(*arguments: _P.args, **keywords: _P.kwargs) -> None:
        if keywords:
            raise TypeError("a kernel takes its arguments by position")
        signature, values = _flatten(arguments)
        if signature not in loaded:
            with _lock:
                if signature not in loaded:
                    loaded[signature] = _load(function, signature)
        # Numba's calling convention: room for a result and an exception, and a status in return.
        room = ctypes.c_void_p(), ctypes.c_void_p()
        if loaded[signature](*map(ctypes.byref, room), *values) not in _SUCCESS:
            raise RuntimeError(f"kernel {function.__name__} failed; NUMBA_DISABLE_JIT=1 shows why")

    return call


def _flatten(arguments: tuple[Any, ...]) -> tuple[_Signature, list[float]]:
    """The signature of a call, and its C arguments: an array is an address and a shape."""
    signature, values = [], []
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            if not (argument.flags.c_contiguous and argument.dtype.isnative and argument.ndim):
                raise TypeError("a kernel takes C-contiguous arrays in native byte order")
            signature.append((argument.dtype.char, argument.ndim))
            values += [argument.ctypes.data, *argument.shape]
        elif isinstance(argument, int | np.integer):
            signature.append(("l", 0))
            values.append(int(argument))
        else:
            signature.append(("d", 0))
            values.append(float(argument))
    return tuple(signature), values


def _load(function: Callable[..., None], signature: _Signature) -> Callable[..., int]:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    processor = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        *processor, opt=3, jit=True
    )
    compiler = __version__, llvm.llvm_version_info
    recipe = _fingerprint(function, {}), signature, processor, compiler
    name = f"{function.__name__}-{hashlib.sha256(repr(recipe).encode()).hexdigest()[:20]}.kernel"
    code = _fetch(name)
    if code is None:
        if os.isatty(2):
            print(f"tsingy: compiling {function.__module__}, once", file=sys.stderr)
        code = machine.emit_object(_compile(function, signature, machine))
        _store(name, code)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    c_types: list[Any] = [ctypes.c_void_p] * 2
    for kind, axes in signature:
        number = ctypes.c_int64 if kind == "l" else ctypes.c_double
        c_types += [ctypes.c_void_p] + [ctypes.c_int64] * axes if axes else [number]
    return ctypes.CFUNCTYPE(ctypes.c_int32, *c_types)(engine.get_function_address("tsingy_kernel"))


def _compile(function: Callable[..., None], signature: _Signature, machine: Any) -> Any:
    """The LLVM module of a C function, ``tsingy_kernel``, that calls `function`."""
    import llvmlite.binding as llvm
    import numba
    from numba.extending import register_jitable

    while _unregistered:
        register_jitable(forceinline=True, **_OPTIONS)(_unregistered.pop())
    names, c_types, passed = [], [], []
    for index, (kind, axes) in enumerate(signature):
        number = numba.from_dtype(np.dtype(kind))
        shape = [f"n{index}_{axis}" for axis in range(axes)]
        names += [f"a{index}", *shape]
        c_types += [numba.types.CPointer(number)] + [numba.int64] * axes if axes else [number]
        passed.append(f"carray(a{index}, ({', '.join(shape)},))" if axes else f"a{index}")
    scope = {"function": function, "carray": numba.carray, "__name__": __name__}
    entry = eval(f"lambda {', '.join(names)}: function({', '.join(passed)})", scope)
    compiled = numba.cfunc(numba.void(*c_types), **_OPTIONS | {"_nrt": True})(entry)  # for carray
    module = llvm.parse_assembly(compiled.inspect_llvm())
    # Keep what the entry needs, and drop Numba's wrapper, which reports errors through Python.
    module.get_function(compiled.native_name.removeprefix("cfunc.")).name = "tsingy_kernel"
    for symbol in [*module.functions, *module.global_variables]:
        if not symbol.is_declaration and not symbol.name.startswith("llvm."):
            symbol.linkage = "external" if symbol.name == "tsingy_kernel" else "internal"
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=1))
    builder.getModulePassManager().run(module, builder)
    needed = [f.name for f in module.functions if f.is_declaration]
    if foreign := [name for name in needed if name.startswith(("numba_", "NRT_", "Py"))]:
        raise RuntimeError(f"kernel {function.__name__} needs Numba at run time, for {foreign}")
    return module


def _fingerprint(value: Any, scope: dict[str, Any]) -> Any:
    """All that machine code depends on: a kernel inlines its helpers and freezes its constants."""
    if isinstance(value, types.FunctionType):
        return _fingerprint(value.__code__, value.__globals__), value.__defaults__
    if isinstance(value, types.CodeType):
        used = [*value.co_consts, *(scope[name] for name in value.co_names if name in scope)]
        return value.co_code, value.co_names, [_fingerprint(part, scope) for part in used]
    if isinstance(value, types.ModuleType):
        return value.__name__
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    return value


def _cache_folders() -> Iterator[str]:
    """Where machine code may be kept, best first. The later ones serve a read-only install."""
    if chosen := os.environ.get("TSINGY_CACHE"):
        yield chosen
        return
    yield os.path.join(_PACKAGE, "__pycache__")
    yield os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "tsingy")
    import tempfile

    shared = os.path.join(tempfile.gettempdir(), f"tsingy-{os.getuid()}")
    with contextlib.suppress(OSError):
        os.makedirs(shared, 0o700, exist_ok=True)
        status = os.lstat(shared)
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:  # its files get executed
            yield shared


def _fetch(name: str) -> bytes | None:
    for folder in _cache_folders():
        with contextlib.suppress(OSError), open(os.path.join(folder, name), "rb") as file:
            checksum, code = file.read(32), file.read()
            if hashlib.sha256(code).digest() == checksum:
                return code
    return None


def _store(name: str, code: bytes) -> None:
    """Keep `code` in the first folder that takes it. Without one, the next run compiles again."""
    for folder in _cache_folders():
        path = os.path.join(folder, name)
        with contextlib.suppress(OSError):
            os.makedirs(folder, exist_ok=True)
            with open(f"{path}.{os.getpid()}", "wb") as file:
                file.write(hashlib.sha256(code).digest() + code)
            os.replace(file.name, path)
            return
