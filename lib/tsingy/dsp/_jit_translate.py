"""Numba as a translator alone, from Python to LLVM's language.

Left to itself, Numba optimises and assembles every function on the way, each with a copy of all
that it calls, and spends most of its time on that. A kernel is optimised once, as a whole.
"""

import contextlib
import functools
import re
import types
from collections.abc import Iterator
from typing import Any

_FOR_PYTHON = "_ZN7cpython"  # the start of a wrapper's name, through which Python calls a function
_NO_COUNTING = """
define void @NRT_incref(ptr %array) alwaysinline { ret void }
define void @NRT_decref(ptr %array) alwaysinline { ret void }
"""


@functools.cache
def _unbuilt(base: Any) -> Any:
    """Numba's library of code, which is built only if Python can call it."""

    class Unbuilt(base):  # type: ignore[misc]
        _codegen: Any
        skipped = False

        def _optimize_functions(self, module: Any) -> None:
            module.data_layout = self._codegen._data_layout

        def _optimize_final_module(self) -> None:
            names = (function.name for function in self._final_module.functions)
            self.skipped = not any(name.startswith(_FOR_PYTHON) for name in names)
            if not self.skipped:
                super()._optimize_final_module()

        def _finalize_final_module(self) -> None:
            if not self.skipped:
                super()._finalize_final_module()
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            self._ensure_finalized()
            if not self.skipped:
                return int(super().get_pointer_to_function(name))
            self._codegen = _without_addresses(self._codegen)
            return 0

    return Unbuilt


def _without_addresses(codegen: Any) -> Any:
    """`codegen`, for a library that has no place in memory to note its environment at."""
    return types.SimpleNamespace(_data_layout=codegen._data_layout, set_env=lambda *_: None)


@contextlib.contextmanager
def translating() -> Iterator[None]:
    """Within this, Numba translates a ``cfunc`` and what it calls, and cannot run them."""
    from numba.core.compiler_lock import global_compiler_lock
    from numba.core.registry import cpu_target

    with global_compiler_lock:
        cpu_target.target_context.refresh()  # builds Numba's own run-time library
        codegen = cpu_target.target_context.codegen()
        usual = codegen._library_class
        codegen._library_class = _unbuilt(usual)
        try:
            yield
        finally:
            codegen._library_class = usual


def without_overlap(code: str, name: str) -> str:
    """`code`, in which the function `name` knows that its arrays share no memory.

    LLVM then vectorises a loop without testing for that each time, and without a second version.
    """
    return re.sub(
        rf'(?m)^define [^@]*@"?{re.escape(name)}"?\(.*',
        lambda head: head[0].replace("ptr %arg.", "ptr noalias %arg."),
        code,
    )


def drop_counting(module: Any) -> None:
    """Count no references to arrays in `module`: a kernel owns none."""
    import llvmlite.binding as llvm

    for function in module.functions:
        if function.name in ("NRT_incref", "NRT_decref") and not function.is_declaration:
            function.linkage = "linkonce_odr"  # gives way to the definition below
    nothing = llvm.parse_assembly(_NO_COUNTING)
    nothing.triple, nothing.data_layout = module.triple, module.data_layout
    module.link_in(nothing)
