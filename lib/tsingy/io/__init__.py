"""Horizon picks in files. For whole RSF files, see `tsingy.read` and `tsingy.write`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tsingy.io._picks import format_picks, read_picks

__all__ = ["format_picks", "read_picks"]


def __getattr__(name: str) -> Any:  # every program loads this package, and few need picks
    if name in __all__:
        return getattr(import_module("tsingy.io._picks"), name)
    raise AttributeError(f"module 'tsingy.io' has no attribute {name!r}")
