"""A kernel as machine code that runs without Numba."""

import ctypes
import functools
from typing import Any

import numpy as np

from tsingy._types import Array
from tsingy.dsp import _jit_numba
from tsingy.dsp._jit_numba import Loop, Signature
from tsingy.dsp._jit_translate import drop_counting, translating, without_overlap

_ENTRY = "tsingy_kernel"
_SUCCESS = (0, -2)  # returned a value, returned None
_engines: list[Any] = []  # they own the loaded code


def _c_types(signature: Signature) -> list[Any]:
    """Room for a result and an exception, as Numba asks. An array is an address and a shape."""
    c_types: list[Any] = [ctypes.c_void_p] * 2
    for kind, axes in signature:
        number = ctypes.c_int64 if kind == "l" else ctypes.c_double
        c_types += [ctypes.c_void_p] + [ctypes.c_int64] * axes if axes else [number]
    return c_types


def _address(array: Array) -> int:
    """Of the first sample. NumPy's own way takes twice as long as a buffer's."""
    if array.flags.writeable and array.size:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
    return int(array.ctypes.data)


def _machine(processor: str = "", features: str = "") -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(processor, features, opt=3, jit=True)


def _chosen_machine() -> Any:
    """The processor that Numba's settings name, by default this one."""
    import llvmlite.binding as llvm

    config, features = _jit_numba.configuration(), llvm.get_host_cpu_features()
    if not config.ENABLE_AVX:
        features.update({name: False for name in features if name.startswith("avx")})
    return _machine(
        llvm.get_host_cpu_name() if config.CPU_NAME is None else config.CPU_NAME,
        features.flatten() if config.CPU_FEATURES is None else config.CPU_FEATURES,
    )


def link(code: bytes, signature: Signature, name: str) -> Loop:
    """Load what `machine_code` made for the kernel `name`."""
    import llvmlite.binding as llvm

    machine = _machine()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    if not (address := engine.get_function_address(_ENTRY)):
        raise RuntimeError(f"kernel {name} has no entry")
    entry = ctypes.CFUNCTYPE(ctypes.c_int32, *_c_types(signature))(address)

    def loop(*arguments: Any) -> None:
        values = []
        for argument, (_, axes) in zip(arguments, signature, strict=True):
            values += [_address(argument), *argument.shape] if axes else [argument]
        room = ctypes.c_void_p(), ctypes.c_void_p()
        if entry(*map(ctypes.byref, room), *values) not in _SUCCESS:
            raise RuntimeError(f"kernel {name} failed; NUMBA_DISABLE_JIT=1 shows why")

    return loop


def machine_code(function: Loop, signature: Signature) -> bytes:
    """An object file with one C function, which calls `function`."""
    import llvmlite.binding as llvm
    import numba

    names, c_types, passed = [], [], []
    for index, (kind, axes) in enumerate(signature):
        number = numba.from_dtype(np.dtype(kind))
        shape = [f"n{index}_{axis}" for axis in range(axes)]
        names += [f"a{index}", *shape]
        c_types += [numba.types.CPointer(number)] + [numba.int64] * axes if axes else [number]
        passed.append(f"carray(a{index}, ({', '.join(shape)},))" if axes else f"a{index}")
    scope = {"function": function, "carray": numba.carray, "__name__": __name__}
    entry = eval(f"lambda {', '.join(names)}: function({', '.join(passed)})", scope)
    with translating():
        _jit_numba.register_helpers()
        compiled = numba.cfunc(numba.void(*c_types), **_jit_numba.OPTIONS)(entry)
    name = compiled.native_name.removeprefix("cfunc.")
    module = llvm.parse_assembly(without_overlap(compiled.inspect_llvm(), name))
    drop_counting(module)
    # Keep what the entry needs, and drop Numba's wrapper, which reports errors through Python.
    module.get_function(name).name = _ENTRY
    for symbol in [*module.functions, *module.global_variables]:
        if symbol.name.startswith("numba.dynamic.globals"):
            raise RuntimeError(f"kernel {function.__name__} holds an address in this process")
        if not symbol.is_declaration and not symbol.name.startswith("llvm."):
            symbol.linkage = "external" if symbol.name == _ENTRY else "internal"
    machine = _chosen_machine()
    config = _jit_numba.configuration()
    for level in (1, int(config.OPT)):  # the first pass inlines, and drops most of the code
        options = llvm.create_pipeline_tuning_options(speed_level=level)
        options.loop_vectorization = level > 1 and bool(config.LOOP_VECTORIZE)
        options.slp_vectorization = level > 1 and bool(config.SLP_VECTORIZE)
        options.loop_unrolling = level > 1  # an unrolled loop is not vectorised later
        builder = llvm.create_pass_builder(machine, options)
        builder.getModulePassManager().run(module, builder)
    _inspect(module, signature, function.__name__)
    return bytes(machine.emit_object(module))


def _inspect(module: Any, signature: Signature, name: str) -> None:
    """Refuse code that would crash: with other arguments than `link` passes, or unknown symbols."""
    entry = module.get_function(_ENTRY)
    spelled = {ctypes.c_void_p: "ptr", ctypes.c_int64: "i64", ctypes.c_double: "double"}
    found = ["ptr" if a.type.is_pointer else str(a.type) for a in entry.arguments]
    returns_status = str(entry.global_value_type).startswith("i32 ")
    if not returns_status or found != [spelled[c_type] for c_type in _c_types(signature)]:
        raise RuntimeError(f"kernel {name} has an unknown calling convention")
    process = ctypes.CDLL(None)
    needed = [s.name for s in [*module.functions, *module.global_variables] if s.is_declaration]
    foreign = [
        symbol
        for symbol in needed
        if symbol.startswith(("numba_", "NRT_", "Py", "_Py"))
        or not (symbol.startswith("llvm.") or hasattr(process, symbol))
    ]
    if foreign:
        raise RuntimeError(f"kernel {name} needs Numba at run time, for {foreign}")


def _probe(table: Array, whole: int, part: float, result: Array) -> None:
    if whole < 0:
        raise ValueError
    result[0], result[1], result[2] = table[1, 0], whole, part
    result[3] = table.shape[0]


@functools.cache
def check() -> None:
    """Raise unless every kind of argument reaches a small kernel, and its failure comes back."""
    _jit_numba.mark(_probe)
    signature = (("f", 2), ("l", 0), ("d", 0), ("d", 1))
    probe = link(machine_code(_probe, signature), signature, "probe")
    table, result = np.arange(6, dtype="f4").reshape(2, 3), np.zeros(4)
    probe(table, 1 << 40, 0.1, result)
    if result.tolist() != [3, 1 << 40, 0.1, 2]:
        raise RuntimeError("a compiled kernel gets the wrong arguments")
    try:
        probe(table, -1, 0.1, result)
    except RuntimeError:
        return
    raise RuntimeError("a compiled kernel hides its failures")
