"""RSF as a lazy xarray backend: ``xarray.open_dataarray("x.rsf", chunks=...)``."""

import contextlib
import math
import os
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import xarray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from tsingy._types import Array
from tsingy.dsp._coordinates import RSF_AXIS, STAGGER
from tsingy.io._axis import Axis
from tsingy.io._extent import Extent
from tsingy.io._header import Header
from tsingy.io._reader import Reader
from tsingy.io._slope_grid import grid_of

# xarray's options for NetCDF's encodings, of which RSF has none.
_DECODERS = {
    "mask_and_scale", "decode_times", "decode_timedelta", "decode_coords", "use_cftime",
    "concat_characters",
}  # fmt: skip


class _Samples(BackendArray):  # type: ignore[misc]
    """The samples in an extent. Only those asked for are read."""

    def __init__(self, extent: Extent) -> None:
        self._extent = extent
        self.shape, self.dtype = extent.shape, np.dtype(extent.stored).newbyteorder("=")

    def _take(self, key: tuple[Any, ...]) -> Array:
        # NumPy would move the axis of a list to the front, if a slice parts it from an integer.
        basic = tuple(slice(None) if isinstance(part, np.ndarray) else part for part in key)
        lists = (part if isinstance(part, np.ndarray) else slice(None) for part in key)
        kept = [part for part, own in zip(lists, key, strict=True) if not isinstance(own, Integral)]
        return np.array(self._extent.mapped()[basic][tuple(kept)], self.dtype)

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.OUTER_1VECTOR
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._take)


class _Lazy(indexing.LazilyIndexedArray):  # type: ignore[misc]
    """xarray's own transposition lists every index, and then fails to select a single sample."""

    __slots__ = ()

    def transpose(self, order: Sequence[int]) -> "_Lazy":
        return _Lazy(_Transposed(self, order))


class _Transposed(BackendArray):  # type: ignore[misc]
    def __init__(self, array: _Lazy, order: Sequence[int]) -> None:
        self._array, self._order = array, order
        self.shape, self.dtype = tuple(array.shape[axis] for axis in order), array.dtype

    def _take(self, key: tuple[Any, ...]) -> Array:
        own = indexing.OuterIndexer(tuple(key[place] for place in np.argsort(self._order)))
        kept = [
            a for a, part in zip(self._order, key, strict=True) if not isinstance(part, Integral)
        ]
        return np.asarray(self._array.oindex[own]).transpose(np.argsort(np.argsort(kept)))

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._take)


def _names(axes: tuple[Axis, ...]) -> list[str]:
    """Each axis's label, or ``axis1``, ``axis2``, ... where that is empty or not its own."""
    labels, numbered = [axis.label for axis in axes], [f"axis{n + 1}" for n in range(len(axes))]
    return [
        label if label and labels.count(label) == 1 and label not in numbered else number
        for number, label in zip(numbered, labels, strict=True)
    ]


def _attributes(header: Header, number: int, name: str) -> dict[str, str | int]:
    """What the methods need to know of an axis, whatever becomes of its place in the array."""
    axis, half = header.axis(number), header.half_offsets() if number == 2 else None
    attributes: dict[str, str | int] = {
        "units": axis.unit,
        "long_name": axis.label if axis.label != name else "",
        "half": "" if half is None else "ny"[half],
        RSF_AXIS: number,
    }
    return {key: value for key, value in attributes.items() if value}


def _stagger(header: Header, axes: tuple[Axis, ...], names: list[str]) -> dict[str, Any]:
    """What ``CDPtype`` adds to each gather's offsets, as a coordinate that follows a selection."""
    period = header.number("CDPtype", 1)
    if period <= 1 or len(axes) < 3 or STAGGER in names:
        return {}
    shape = [axis.n for axis in axes[:1:-1]]
    numbers = np.arange(math.prod(shape)).reshape(shape)
    return {STAGGER: (names[:1:-1], axes[1].d * (numbers % period) / period)}


class RsfBackend(BackendEntrypoint):  # type: ignore[misc]
    """Opens an RSF file as one variable, with RSF's axis 1 last."""

    description = "Madagascar's RSF files"
    open_dataset_parameters = ("filename_or_obj", "drop_variables")

    def guess_can_open(self, filename_or_obj: Any) -> bool:
        """By the name's ending."""
        named = isinstance(filename_or_obj, str | os.PathLike)
        return named and os.fspath(filename_or_obj).lower().endswith(".rsf")

    def open_dataset(
        self,
        filename_or_obj: Any,
        *,
        drop_variables: str | Iterable[str] | None = None,
        **decoders: Any,
    ) -> Any:
        """Read the header. Only samples stored as text are read at once."""
        for name in decoders.keys() - _DECODERS:
            raise TypeError(f"RSF files are opened with no option {name}")
        with contextlib.closing(Reader(os.path.expanduser(filename_or_obj))) as reader:
            shape = tuple(axis.n for axis in reversed(reader.axes))
            if extent := reader.extent(shape):
                samples: Any = _Lazy(_Samples(extent))
            else:
                samples = reader.read(reader.size).reshape(shape)
        names, header = _names(reader.axes), reader.header
        coordinates: dict[str, Any] = {
            name: (name, axis.values, _attributes(header, number, name))
            for number, (name, axis) in enumerate(zip(names, reader.axes, strict=True), 1)
        }
        coordinates |= _stagger(header, reader.axes, names)
        described = {"long_name": header.get("label"), "units": header.get("unit")}
        described["grid"] = grid_of(header) or ""
        variable = names[::-1], samples, {key: text for key, text in described.items() if text}
        own = next(name for name in ("samples", "data", "rsf data") if name not in names)
        dataset = xarray.Dataset({own: variable}, coordinates)
        dataset = dataset.drop_vars(drop_variables or [], errors="ignore")
        dataset.set_close(_nothing_open)
        return dataset


def _nothing_open() -> None:
    """No file is held open between reads, but `xarray.open_mfdataset` calls a closer."""
