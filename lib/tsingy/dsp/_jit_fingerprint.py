"""All in a function that its machine code depends on: a kernel inlines and freezes what it uses.

Only kinds of value that are known here get a fingerprint. None is trusted to describe itself, since
a repr may hide or cut its contents.
"""

import dis
import enum
import functools
import struct
import sys
import types
from typing import Any

import numpy as np

# Their versions are in the key, so a name is enough for what they define.
_VERSIONED = ("builtins", "math", "cmath", "operator", "_operator", "numpy", "numba")
_COPIED_BYTES = 10**6  # of a larger or a strided array, Numba compiles in the address
_ABSENT = object()


class Opaque(Exception):
    """A value whose effect on machine code cannot be told."""


class Fingerprint:
    """`text` changes with anything that `function` can reach; `functions` are those on the way."""

    def __init__(self, function: Any) -> None:
        self.functions: list[types.FunctionType] = []
        self._modules: list[types.ModuleType] = []
        self._names: set[str] = set()
        parts = [self._of(function)]
        # A module can be passed around, so any name in any of the code may be read from it.
        read: set[tuple[int, str]] = set()
        while unread := {(i, n) for i in range(len(self._modules)) for n in self._names} - read:
            read |= unread
            for index, name in sorted(unread):
                if (value := _attribute(self._modules[index], name)) is not _ABSENT:
                    parts.append((index, name, self._of(value)))
        self.text = repr(parts)

    def _of(self, value: Any) -> Any:
        """Nested tuples of strings, bytes and small integers, whose repr is whole."""
        kind = type(value)
        if value is None or value is Ellipsis or kind in (bool, str, bytes):
            return repr(value)
        if kind is int:
            return hex(value)
        if kind in (float, complex):
            return kind.__name__, struct.pack("dd", value.real, value.imag)
        if kind is tuple:
            return "tuple", *map(self._of, value)
        if kind is frozenset:
            return "frozenset", *sorted(repr(self._of(member)) for member in value)
        if kind in (slice, range):
            return kind.__name__, self._of((value.start, value.stop, value.step))
        if isinstance(value, enum.Enum):
            return self._of(kind), value.name
        if isinstance(value, tuple):
            return self._of(kind), *map(self._of, value)
        if kind is np.ndarray or isinstance(value, np.generic):
            if not value.flags.forc or value.nbytes > _COPIED_BYTES:
                raise Opaque
            layout = self._of(value.dtype), value.shape, value.strides
            return kind.__name__, layout, value.tobytes()
        if isinstance(value, np.dtype):
            if value.hasobject or value.names or value.subdtype:
                raise Opaque
            return "dtype", value.str
        if isinstance(value, types.ModuleType):
            if value not in self._modules:
                self._modules.append(value)
            return "module", value.__name__, self._modules.index(value)
        if name := _versioned_name(value):
            return "versioned", name
        if kind is types.FunctionType:
            return self._function(value)
        if isinstance(value, type):
            return self._class(value)
        raise Opaque

    def _function(self, function: Any) -> Any:
        if function in self.functions:
            return "function", self.functions.index(function)
        self.functions.append(function)
        try:
            cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        except ValueError:  # not yet assigned
            raise Opaque from None
        keywords = tuple((function.__kwdefaults__ or {}).items())
        scope = function.__builtins__ | function.__globals__
        bound = self._of((function.__defaults__, keywords, cells))
        return "function", self._code(function.__code__, scope), bound

    def _code(self, code: types.CodeType, scope: dict[str, Any]) -> Any:
        self._names.update(code.co_names, (c for c in code.co_consts if isinstance(c, str)))
        constants = [
            self._code(constant, scope) if type(constant) is types.CodeType else self._of(constant)
            for constant in code.co_consts
        ]
        used = [(name, self._of(scope.get(name, _ABSENT))) for name in _globals(code)]
        arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags
        names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
        return code.co_code, code.co_exceptiontable, arguments, names, constants, used

    def _class(self, kind: Any) -> Any:
        if issubclass(kind, enum.Enum):
            members = tuple((name, member.value) for name, member in kind.__members__.items())
            return "enum", kind.__qualname__, issubclass(kind, int), self._of(members)
        if issubclass(kind, tuple) and hasattr(kind, "_fields"):
            make = kind.__new__
            fields = kind._fields, make.__code__.co_varnames, make.__defaults__
            return "named tuple", kind.__qualname__, self._of(fields)
        raise Opaque


@functools.cache
def _globals(code: types.CodeType) -> list[str]:
    """The globals that `code` reads. Its other names are attributes."""
    instructions = dis.get_instructions(code)
    return sorted({step.argval for step in instructions if step.opname == "LOAD_GLOBAL"})


def _attribute(module: types.ModuleType, name: str) -> Any:
    if module.__name__.partition(".")[0] not in _VERSIONED:
        return getattr(module, name, _ABSENT)
    value = vars(module).get(name)
    return value if type(value) in (int, float) else _ABSENT


def _versioned_name(value: Any) -> str | None:
    """The full name of a function or class of Python, NumPy or Numba."""
    home = "numpy" if isinstance(value, np.ufunc) else getattr(value, "__module__", None)
    name = getattr(value, "__name__", None)
    if not (isinstance(home, str) and isinstance(name, str)):
        return None
    known = home.partition(".")[0] in _VERSIONED
    return f"{home}.{name}" if known and getattr(sys.modules.get(home), name, 0) is value else None
