"""Letting the methods take xarray's arrays, and give them back, lazily if they came so."""

import functools
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from tsingy._errors import TsingyError

_F = TypeVar("_F", bound=Callable[..., Any])
SECONDS = {"ms": 1e-3, "msec": 1e-3, "milliseconds": 1e-3, "us": 1e-6, "\u00b5s": 1e-6, "ns": 1e-9}


def _interval(array: Any) -> float | None:
    """The step of the last coordinate in seconds, if there is one."""
    time = array.coords.get(array.dims[-1]) if array.dims[-1] in array.coords else None
    if time is None or time.size < 2:
        return None
    steps = np.diff(time.values)
    steps = steps / np.timedelta64(1, "s") if steps.dtype.kind == "m" else steps
    if not np.allclose(steps, steps.mean(), rtol=1e-3, atol=0):
        raise TsingyError(f"{time.name} is not evenly sampled; resample it, with time last")
    return float(f"{steps.mean() * SECONDS.get(time.attrs.get('units', '').lower(), 1):.12g}")


def _by_panels(function: Callable[..., Any], array: Any, *rest: Any, **options: Any) -> Any:
    """`function` over the chunks of a Dask `array`, made to hold whole panels."""
    whole = max((axis for axis, length in enumerate(array.shape[:-1]) if length > 1), default=0)
    array = array.rechunk(dict.fromkeys(range(whole, array.ndim), -1))
    if array.npartitions == 1 or any(np.ndim(value) for value in options.values()):
        return function(np.asarray(array), *rest, **options)  # a mask belongs to the whole array
    first = function(np.asarray(array[(0,) * whole]), *rest, **options)  # fails early, if it fails
    if not isinstance(first, np.ndarray) or first.shape != array.shape[whole:]:
        return function(np.asarray(array), *rest, **options)
    work = functools.partial(_call, function, rest, options)
    return array.map_blocks(work, meta=np.empty((0,) * array.ndim, first.dtype))


def _call(function: Callable[..., Any], rest: Any, options: dict[str, Any], block: Any) -> Any:
    return function(block, *rest, **options)


def _relabelled(result: Any, like: Any) -> Any:
    """`result`, with the coordinates of `like` on every array in it that has that shape."""
    if isinstance(result, dict):
        return {key: _relabelled(value, like) for key, value in result.items()}
    if isinstance(result, tuple):
        parts = [_relabelled(value, like) for value in result]
        return result._make(parts) if hasattr(result, "_make") else tuple(parts)
    fits = getattr(result, "shape", None) == like.shape
    return type(like)(result, like.coords, like.dims) if fits else result


def labelled(function: _F) -> _F:
    """Let `function`, which treats panels independently, take an `xarray.DataArray` first.

    Its ``dt`` then comes from the time coordinate, and results of the input's shape get the input's
    coordinates. A single such result of a chunked array stays lazy.
    """
    code = function.__code__
    takes_interval = "dt" in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]

    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        xarray = sys.modules.get("xarray")  # whoever has such an array has imported it
        if not (xarray and arguments and isinstance(arguments[0], xarray.DataArray)):
            return function(*arguments, **options)
        array, *rest = arguments
        if takes_interval and options.get("dt") is None and (dt := _interval(array)):
            options["dt"] = dt
        if array.chunks and options.get("dim", 2) == 2 and not any(map(np.ndim, rest)):
            return _relabelled(_by_panels(call, array.data, *rest, **options), array)
        return _relabelled(function(array.values, *rest, **options), array)

    return cast(_F, call)
