"""Field files, picks and velocities. For whole RSF files, see `tsingy.read` and `tsingy.write`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tsingy.io._picks import format_picks, read_picks
    from tsingy.io._velocities import format_velocities
    from tsingy.io.field._field import FieldData, read_field

__all__ = ["FieldData", "format_picks", "format_velocities", "read_field", "read_picks"]
_HOMES = {
    "FieldData": "field._field",
    "format_velocities": "_velocities",
    "read_field": "field._field",
}


def __getattr__(name: str) -> Any:  # every program loads this package, and few need picks
    if name in __all__:
        home = _HOMES.get(name, "_picks")
        return getattr(import_module(f"tsingy.io.{home}"), name)
    raise AttributeError(f"module 'tsingy.io' has no attribute {name!r}")
