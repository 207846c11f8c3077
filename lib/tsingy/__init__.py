"""Seismic processing methods for Madagascar's RSF format.

The public API is what ``__all__`` lists here, in the methods' packages such as `tsingy.hilbert`,
and in `tsingy.program`, `tsingy.io`, `tsingy.synthetic` and `tsingy.book`.
Everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tsingy._errors import TsingyError

if TYPE_CHECKING:
    from tsingy.io._arrays import read, read_keys, write
    from tsingy.io._axis import Axis

__version__ = "0.1.0"
__all__ = ["Axis", "TsingyError", "read", "read_keys", "write"]

# Imported on first use, so that a program can set itself up before NumPy loads.
_HOMES = {
    "Axis": "io._axis",
    "read": "io._arrays",
    "read_keys": "io._arrays",
    "write": "io._arrays",
}
_METHODS = ("borga", "denoise", "gabor", "hilbert", "horizon", "phase", "picking", "slope")


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"tsingy.{_HOMES[name]}"), name)
    if name in (*_METHODS, "io", "program", "synthetic"):
        return import_module(f"tsingy.{name}")
    raise AttributeError(f"module 'tsingy' has no attribute {name!r}")
