"""What the coordinates of an xarray array say: which dimension is time, and how it is sampled."""

import re
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._units import Unit, doubt, in_working_unit, is_depth, unit_of

RSF_AXIS = "rsf_axis"  # the attribute in which a coordinate keeps its axis's number in the file
STAGGER = "stagger"  # the coordinate that says what each gather adds to the offsets
_UNEVEN = 1e-3  # of a step


def _attribute(array: Any, dim: Any, *names: str) -> Any:
    attributes = array.coords[dim].attrs if dim in array.coords else {}
    return next((attributes[name] for name in names if name in attributes), "")


def _label(array: Any, dim: Any) -> str:
    return str(_attribute(array, dim, "long_name") or dim)


def _unit(array: Any, dim: Any) -> Unit:
    if dim in array.coords and array.coords[dim].dtype.kind in "mM":
        return unit_of("s")
    return unit_of(str(_attribute(array, dim, "units", "unit")), _label(array, dim))


def is_offset(array: Any, dim: Any) -> bool:
    """Whether the dimension is named for offset."""
    return bool(re.search("offset", f"{dim} {_label(array, dim)}", re.IGNORECASE))


def _time_dimension(array: Any) -> Any:
    """The dimension of time or depth; failing that, axis 1 of the file, or else the last."""
    named = [
        dim
        for dim in array.dims
        if _unit(array, dim).domain == "time" or is_depth(_label(array, dim))
    ]
    first = [dim for dim in array.dims if _attribute(array, dim, RSF_AXIS) == 1]
    if len(named) > 1:  # as in repeated surveys, where dates are not the traces' time
        named = [dim for dim in named if dim in first] or [
            dim for dim in named if array[dim].dtype.kind != "M"
        ]
    if len(named) > 1 and array.dims[-1] not in named:
        raise TsingyError(f"both {named[0]} and {named[1]} may be time; transpose it to be last")
    if first and _unit(array, first[0]).domain in ("frequency", "count"):
        return first[0]
    return (named or first or array.dims)[-1]


def working_order(array: Any, offsets: Any = None) -> tuple[Any, ...]:
    """The dimensions as a method takes them: time last, and before it the traces of a panel.

    If time is last already, the others keep their order. If not, they return to their file's order,
    or else offset goes next to time. Labelled `offsets` of one gather name the traces outright.
    """
    time = _time_dimension(array)
    others = [dim for dim in array.dims if dim != time]
    if time != array.dims[-1]:
        others.sort(key=lambda dim: is_offset(array, dim))
        others.sort(key=lambda dim: -(_attribute(array, dim, RSF_AXIS) or np.inf))
    others.sort(key=lambda dim: getattr(offsets, "dims", ()) == (dim,))
    return *others, time


def sampling(array: Any, dt: float | None) -> dict[str, float]:
    """``dt`` and ``t0``, as far as the last coordinate gives them. A given `dt` stands."""
    dim = array.dims[-1]
    if dim not in array.coords or array[dim].dtype.kind not in "iufmM" or array[dim].size < 2:
        return {}
    times, unit = array[dim].values, _unit(array, dim)
    if times.dtype.kind in "mM":  # dates count from the first
        times = (times - times[0] if times.dtype.kind == "M" else times) / np.timedelta64(1, "s")
    precision = np.finfo(times.dtype if times.dtype.kind == "f" else float)
    times, digits = times.astype(float), min(12, precision.precision)
    step = (times[-1] - times[0]) / (times.size - 1)
    slack = _UNEVEN * abs(step) + 2 * float(precision.eps) * np.abs(times).max()
    if dt is None and not np.abs(np.diff(times) - step).max() <= slack:
        raise TsingyError(f"{dim} is not evenly sampled; resample it, or select a slice of it")
    if step <= 0:
        if dt is not None:
            return {}
        raise TsingyError(f"{dim} does not increase; sort the array by it")
    first, step = (in_working_unit(float(f"{v:.{digits}g}"), unit) for v in (times[0], step))
    if dt is not None:  # it also gives the scale of a coordinate that is not plainly time
        return {"t0": first if unit.symbol and unit.domain == "time" else first * (dt / step)}
    if guess := doubt(step, unit):
        notice(lambda: f'{dim}: {guess}; give dt=, or set its attribute "units"')
    return {"dt": step, "t0": first}
