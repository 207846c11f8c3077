"""Data read along horizons: as maps, or flattened."""

from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_positive
from tsingy.dsp._interpolate import resample
from tsingy.dsp._method import method
from tsingy.dsp._samples import bridged, real_samples, recorded, unit_scales

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@method
def along(
    attribute: "ArrayLike",
    times: "ArrayLike",
    *,
    dt: float,
    t0: float = 0.0,
    cycle: float | None = None,
) -> Array:
    """The values of any `attribute` on horizons, by cubic interpolation.

    Parameters
    ----------
    attribute
        Shape (..., traces, samples).
    times
        Shape (..., horizons, traces), as from `track`. The result has this shape, and is NaN where
        a time is NaN or outside the trace, or the attribute is missing.
    dt, t0
        The attribute's sampling interval and first time.
    cycle
        For an attribute that wraps, the length of its range: 2π for a phase in radians.

    Examples
    --------
    >>> along([[0, 10, 20, 30], [0, 20, 40, 60]], [[1.5, 1.25]], dt=1).tolist()
    [[15.0, 25.0]]
    """
    check_positive(dt=dt, cycle=cycle)
    values, given = real_samples(attribute), real_samples(times).astype(float)
    if given.ndim < 2 or (*given.shape[:-2], given.shape[-1]) != values.shape[:-1]:
        raise TsingyError(
            f"the times have shape {given.shape} and the attribute {values.shape}; "
            "give (..., horizons, traces) and (..., traces, samples)"
        )
    places, last = ((given - t0) / dt).swapaxes(-1, -2), values.shape[-1] - 1
    inside = (places > -0.501) & (places < last + 0.501)
    u, whole = np.modf(np.where(inside, places, 0).clip(0, last))
    taps = [(whole.astype(int) + lag).clip(0, last) for lag in (-1, 0, 1, 2)]
    near = np.array([np.take_along_axis(values, tap, -1) for tap in taps], float)
    a, b, c, d = np.unwrap(near, axis=0, period=cycle) if cycle else near
    result = b + u / 2 * (c - a + u * (2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)))
    if cycle:
        result = (result + cycle / 2) % cycle - cycle / 2
    else:  # an envelope stays positive
        result = np.where((near >= 0).all(axis=0), np.maximum(result, 0), result)
    return np.where(inside, result, np.nan).swapaxes(-1, -2).astype(values.dtype)


@method
def flatten(
    data: "ArrayLike",
    on: "ArrayLike",
    *,
    dt: float,
    t0: float = 0.0,
    level: float | None = None,
    mask: "ArrayLike | None" = None,
) -> Array:
    """`data` (..., traces, samples), shifted in time so that layers are level.

    Parameters
    ----------
    on
        Geologic time, of the shape of `data`, which levels every layer. Or one horizon, of shape
        (..., traces); a trace on which it is NaN becomes zero.
    dt, t0
        The sampling interval and the first sample's time, of the input and of the result.
    level
        The time to which one horizon is moved; by default its median.
    mask
        Zero at missing samples; one value a sample or one a trace. NaN is missing too.

    Examples
    --------
    >>> import numpy as np
    >>> spikes = np.eye(20)[[8, 10, 12]]
    >>> flatten(spikes, [8, 10, 12], dt=1).argmax(axis=1).tolist()
    [10, 10, 10]
    """
    check_positive(dt=dt)
    samples, guide = recorded(data, mask), (real_samples(on).astype(float) - t0) / dt
    index = np.arange(samples.shape[-1], dtype=float)
    traces = bridged(samples.reshape(-1, index.size))
    if guide.shape == samples.shape:
        ages = guide.reshape(traces.shape)
        if not np.all(np.diff(ages) >= 0):
            raise TsingyError("geologic time must rise down every trace, with no NaN")
        ends = ages[:, :1] - 1, ages[:, -1:] + 1  # a sample beyond, where the result is zero
        wider = np.arange(-1, index.size + 1)
        places = np.array(
            [np.interp(index, age, wider) for age in np.hstack([ends[0], ages, ends[1]])]
        )
    elif guide.shape == samples.shape[:-1]:
        known = guide[np.isfinite(guide)]
        datum = (level - t0) / dt if level is not None else np.median(known) if known.size else 0
        places = index + (guide.reshape(-1, 1) - datum)
    else:
        raise TsingyError(
            f"the data have shape {samples.shape}, and cannot be flattened on {guide.shape}; "
            "give geologic time of their shape, or one horizon's time on each trace"
        )
    scales = unit_scales(traces)
    flat = resample((traces / scales).astype(np.float32), places.astype(np.float32)) * scales
    return np.asarray(flat.reshape(samples.shape), samples.dtype)
