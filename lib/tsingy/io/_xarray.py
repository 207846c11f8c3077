"""RSF as a lazy xarray backend: ``xarray.open_dataarray("x.rsf", chunks=...)``."""

import contextlib
import os
from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray
from xarray.backends import BackendArray, BackendEntrypoint
from xarray.core import indexing

from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._extent import Extent
from tsingy.io._reader import Reader


class _Samples(BackendArray):  # type: ignore[misc]
    """The samples in an extent. Only those asked for are read."""

    def __init__(self, extent: Extent) -> None:
        self._extent = extent
        self.shape, self.dtype = extent.shape, np.dtype(extent.stored).newbyteorder("=")

    def _take(self, key: tuple[Any, ...]) -> Array:
        return np.array(self._extent.mapped()[key], self.dtype)

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.OUTER_1VECTOR
        return indexing.explicit_indexing_adapter(key, self.shape, support, self._take)


def _names(axes: tuple[Axis, ...]) -> list[str]:
    """Each axis's label, or ``axis1``, ``axis2``, ... where that is empty or not its own."""
    labels = [axis.label for axis in axes]
    return [
        label if label and labels.count(label) == 1 else f"axis{number}"
        for number, label in enumerate(labels, 1)
    ]


class RsfBackend(BackendEntrypoint):  # type: ignore[misc]
    """Opens an RSF file as one variable, with RSF's axis 1 last."""

    description = "Madagascar's RSF files"
    open_dataset_parameters = ("filename_or_obj", "drop_variables")

    def guess_can_open(self, filename_or_obj: Any) -> bool:
        """By the name's ending."""
        named = isinstance(filename_or_obj, str | os.PathLike)
        return named and os.fspath(filename_or_obj).lower().endswith(".rsf")

    def open_dataset(
        self, filename_or_obj: Any, *, drop_variables: str | Iterable[str] | None = None
    ) -> Any:
        """Read the header. Only samples stored as text are read at once."""
        with contextlib.closing(Reader(os.fspath(filename_or_obj))) as reader:
            shape = tuple(axis.n for axis in reversed(reader.axes))
            if extent := reader.extent(shape):
                samples = indexing.LazilyIndexedArray(_Samples(extent))
            else:
                samples = reader.read(reader.size).reshape(shape)
        names = _names(reader.axes)
        coordinates = {
            name: (name, axis.values, {"units": axis.unit} if axis.unit else {})
            for name, axis in zip(names, reader.axes, strict=True)
        }
        described = {"long_name": reader.header.get("label"), "units": reader.header.get("unit")}
        variable = names[::-1], samples, {key: text for key, text in described.items() if text}
        dataset = xarray.Dataset({"samples": variable}, coordinates)
        return dataset.drop_vars(drop_variables or [], errors="ignore")
