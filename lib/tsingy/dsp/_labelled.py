"""Letting the methods take xarray's arrays, and give them back, lazily if they came so."""

import functools
import inspect
import sys
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

import numpy as np

from tsingy._errors import TsingyError
from tsingy.dsp._coordinates import STAGGER, is_offset, sampling, working_order
from tsingy.dsp._stagger import on_traces

_F = TypeVar("_F", bound=Callable[..., Any])
_SIDES = ("mask", "dip", "offsets")  # arguments with one value a sample or a trace


def _by_panels(function: Callable[..., Any], array: Any, options: dict[str, Any]) -> Any:
    """`function` over the chunks of a Dask `array`, made to hold whole panels."""
    whole = max((axis for axis, length in enumerate(array.shape[:-1]) if length > 1), default=0)
    array = array.rechunk(dict.fromkeys(range(whole, array.ndim), -1))
    if array.npartitions == 1 or any(np.ndim(value) for value in options.values()):
        return function(np.asarray(array), **options)  # a mask belongs to the whole array
    first = function(np.asarray(array[(0,) * whole]), **options)  # fails early, if it fails
    if not isinstance(first, np.ndarray) or first.shape != array.shape[whole:]:
        return function(np.asarray(array), **options)
    work = functools.partial(_call, function, options)
    return array.map_blocks(work, meta=np.empty((0,) * array.ndim, first.dtype))


def _call(function: Callable[..., Any], options: dict[str, Any], block: Any) -> Any:
    return function(block, **options)


def _relabelled(result: Any, like: Any, dims: tuple[Any, ...], attributes: dict[str, str]) -> Any:
    """`result`, with the coordinates of `like`, in the order `dims`, on arrays of its shape."""
    again = functools.partial(_relabelled, like=like, dims=dims, attributes=attributes)
    if isinstance(result, dict):
        return {key: again(value) for key, value in result.items()}
    if isinstance(result, tuple):
        parts = [again(value) for value in result]
        remade = result._make(parts) if hasattr(result, "_make") else tuple(parts)
        getattr(remade, "__dict__", {}).update(getattr(result, "__dict__", {}))  # results by name
        return remade
    if getattr(result, "shape", None) != like.shape:
        return result
    return type(like)(result, like.coords, like.dims, attrs=attributes).transpose(*dims)


def _centred(dip: Any, array: Any, dim: int) -> Any:
    """Labelled slopes on the traces, if they say that they lie between them."""
    if dip.attrs.get("grid") != "between":
        return dip
    if not set(array.dims[-dim:]) <= set(dip.dims):
        raise TsingyError("dip lies between traces; give its dimensions the data's names")
    extra = [name for name in dip.dims if name not in array.dims]
    dip = dip.transpose(*(extra[:1] if dim == 3 else []), ...)
    along = [dip.get_axis_num(name) for name in array.dims[-dim:-1][::-1]]
    if dim == 2:
        return dip.copy(data=on_traces(dip.values, along[0]))
    parts = [on_traces(part, axis - 1) for part, axis in zip(dip.values, along, strict=True)]
    return dip.copy(data=np.stack(parts))


def _matched(side: Any, array: Any, dims: tuple[Any, ...], *, shared: bool) -> Any:
    """A side argument, laid out as `array`, whose caller had it in the order `dims`.

    `shared` says that the values of one panel may stand for all.
    """
    names = set(getattr(side, "dims", ()))
    renumbered = "axis1" in names and len(names) < len(dims)  # a file of one value a trace
    if names and not renumbered and (names <= set(dims) or set(dims) < names):
        for dim in names & array.indexes.keys() & side.indexes.keys():
            own = side.indexes[dim]
            if own.is_unique and (places := own.get_indexer(array.indexes[dim])).min() >= 0:
                side = side.isel({dim: places})  # the data may be a selection
        extra = [dim for dim in side.dims if dim not in dims]
        wanted = [*array.dims[:-3], *extra, *array.dims[-3:]]
        wanted = wanted if array.dims[-1] in names else wanted[:-1]
        if shared and side.dims == array.dims[-2:-1]:
            return side.values
        lacking = {dim: array.sizes[dim] for dim in wanted if dim not in names}
        return side.variable.set_dims(lacking | dict(side.sizes)).transpose(*wanted).values
    for kept in (dims, [dim for dim in dims if dim != array.dims[-1]]):
        if dims != array.dims and np.shape(side) == tuple(array.sizes[dim] for dim in kept):
            order = [kept.index(dim) for dim in array.dims if dim in kept]
            return np.transpose(np.asanyarray(side), order)
    return side


def _offset_options(array: Any, given: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """``offsets`` and ``half`` from the traces' coordinate, unless the caller has others."""
    dim = array.dims[-2] if array.ndim > 1 else None
    if "offsets" not in own or dim not in array.coords:
        return {}
    found, offsets, coordinate = {}, given.get("offsets"), array[dim]
    if offsets is None and is_offset(array, dim):
        needed = own["offsets"].default is inspect.Parameter.empty
        steps = np.diff(coordinate.values)
        if needed or not np.allclose(steps, steps[:1]):
            found["offsets"] = offsets = coordinate.values
    if offsets is None or not np.array_equal(offsets, coordinate):
        return found
    if STAGGER in array.coords:
        found["offsets"] = coordinate + array[STAGGER]
    if "half" in own and "half" not in given and "half" in coordinate.attrs:
        found["half"] = coordinate.attrs["half"] == "y"
    return found


def labelled(function: _F) -> _F:
    """Let `function`, which treats panels independently, take an `xarray.DataArray` first.

    Time may then be any dimension, and ``dt`` and ``t0`` come from its coordinate. Results of the
    input's shape get its coordinates. A single such result of a chunked array stays lazy.
    """
    own = inspect.signature(function).parameters
    positional = [name for name, each in own.items() if each.kind == each.POSITIONAL_OR_KEYWORD]

    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        xarray = sys.modules.get("xarray")  # whoever has such an array has imported it
        given = dict(zip(positional, arguments, strict=False)) | options
        sound = len(given) == len(arguments) + len(options) and positional
        array = given.pop(positional[0], None) if sound else None
        if not (xarray and isinstance(array, xarray.DataArray) and array.ndim):
            return function(*arguments, **options)
        dims, array = array.dims, array.transpose(*working_order(array, given.get("offsets")))
        if "dt" in own and (given.get("dt") is None or ("t0" in own and "t0" not in given)):
            found = sampling(array, given.get("dt"))
            given |= {key: found[key] for key in found.keys() & own if given.get(key) is None}
        given |= _offset_options(array, given, own)
        if isinstance(given.get("dip"), xarray.DataArray):
            given["dip"] = _centred(given["dip"], array, given.get("dim", 2))
        for key in given.keys() & _SIDES:
            given[key] = _matched(given[key], array, dims, shared=key == "offsets")
        if array.chunks and given.get("dim", 2) == 2:
            result = _by_panels(call, array.data, given)
        else:
            result = function(array.values, **given)
        return _relabelled(result, array, dims, {"grid": given["grid"]} if "grid" in given else {})

    return cast(_F, call)
