"""Whole RSF files as NumPy arrays."""

import contextlib
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy._units import NotSeconds
from tsingy.io._axis import Axis
from tsingy.io._header import MAX_AXES, Header
from tsingy.io._paths import binary_name, configured_datapath
from tsingy.io._pending import writing
from tsingy.io._reader import Reader, as_float32
from tsingy.io._writer import Writer

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def read(path: str | os.PathLike[str]) -> tuple[Array, tuple[Axis, ...]]:
    """Read an RSF file of any format, packed or not.

    Returns
    -------
    data
        The samples in their stored type, with RSF's axis 1 last. Slow axes of length 1 are dropped.
    axes
        In the array's order: ``axes[-1]`` is RSF's axis 1. Its ``o`` and ``d`` are the header's
        numbers, and its ``t0`` and ``dt`` are what the methods take.

    Examples
    --------
    >>> import tsingy
    >>> tsingy.write("two.rsf", [[1, 2, 3], [4, 5, 6]])
    >>> data, axes = tsingy.read("two.rsf")
    >>> data.shape, axes[-1].n
    ((2, 3), 3)
    """
    with contextlib.closing(Reader(os.path.expanduser(path))) as reader:
        axes = tuple(map(_marked, reversed(reader.axes)))
        return reader.read(reader.size).reshape([axis.n for axis in axes]), axes


def _marked(axis: Axis) -> Axis:
    if axis.dt == axis.d:
        return axis
    return replace(axis, o=axis.o and NotSeconds(axis.o), d=NotSeconds(axis.d))


def read_keys(path: str | os.PathLike[str]) -> dict[str, str]:
    """Every key of an RSF file's header, such as ``half`` or ``starttime``, with its last value.

    Examples
    --------
    >>> import tsingy
    >>> tsingy.write("trace.rsf", [1, 2, 3], keys={"half": False})
    >>> tsingy.read_keys("trace.rsf")["half"]
    'n'
    """
    with contextlib.closing(Reader(os.path.expanduser(path))) as reader:
        return reader.header.keys()


def write(
    path: str | os.PathLike[str],
    data: "ArrayLike",
    axes: Sequence[Axis] | None = None,
    *,
    keys: Mapping[str, str | float] | None = None,
    packed: bool = False,
) -> None:
    """Write an array as ``native_float`` or ``native_complex`` RSF.

    Parameters
    ----------
    path
        The header. The binary goes to the data path if one is set, else beside the header.
    data
        The last axis becomes RSF's axis 1. Masked samples are written as NaN.
    axes
        One for each axis of `data`, in the array's order. By default they count samples.
    keys
        Further keys for the header, such as ``{"half": "n"}``. Booleans are written as y and n.
    packed
        Put the samples in the header's own file.

    Examples
    --------
    >>> import tsingy
    >>> tsingy.write("trace.rsf", [1, 2, 3], [tsingy.Axis(3, 0, 4, "Time", "ms")])
    >>> tsingy.read("trace.rsf")[1][-1].dt
    0.004
    """
    path = os.path.expanduser(path)
    samples = np.atleast_1d(np.asarray(data))
    if samples.dtype.kind not in "biufc":
        raise TsingyError(f"cannot write samples of type {samples.dtype}; give numbers")
    if samples.ndim > MAX_AXES or not samples.size:
        raise TsingyError(f"cannot write shape {samples.shape}: RSF holds 1 to 9 axes, none empty")
    if np.ma.isMaskedArray(data):
        samples = np.where(np.ma.getmaskarray(data), np.nan, samples)
    axes = [Axis(n) for n in samples.shape] if axes is None else axes
    lengths = tuple(axis.n for axis in axes)
    if lengths != samples.shape:
        raise TsingyError(
            f"the axes have lengths {lengths} but the data have shape {samples.shape}; "
            "list the axes in the array's order, time last"
        )
    beside = os.path.join(os.path.dirname(path) or os.curdir, "")
    with writing(path):
        binary = None if packed else binary_name(path, configured_datapath() or beside)
    writer = Writer(
        path,
        binary,
        axes[::-1],
        parent=Header(),
        program="tsingy.write",
        keys=dict(map(_checked, (keys or {}).items())),
        complex_samples=samples.dtype.kind == "c",
    )
    try:
        writer.write(as_float32(samples, "the array"))
        writer.commit()
    finally:
        writer.discard()


def _checked(pair: tuple[str, str | float]) -> tuple[str, str | float]:
    key, value = pair
    if not re.fullmatch(r"[\w.-]+", key):
        raise TsingyError(f"{key!r} cannot be a header's key; use letters, digits and _")
    if re.fullmatch(r"(n|o|d|label|unit)\d+|in|esize|data_format", key):
        raise TsingyError(f"{key}= comes from the data and their axes; leave it out of keys")
    return key, "ny"[int(value)] if isinstance(value, bool | np.bool_) else value
