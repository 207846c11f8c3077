"""Automatic NMO of any number of gathers."""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._method import method
from tsingy.dsp._samples import as_array, real_samples, recorded
from tsingy.dsp._threads import in_parallel
from tsingy.slope._flatten import VELOCITIES, Flattener

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Moveout(NamedTuple):
    """The results of `anmo`. Velocities are in units of offset per second."""

    flat: Array
    slope: Array
    vel: Array
    vstack: Array
    vint: Array


@method(aliases={"start": "t0"})
def anmo(
    gathers: "ArrayLike",
    offsets: "ArrayLike",
    *,
    dt: float,
    t0: float = 0.0,
    dip: "ArrayLike | None" = None,
    rect1: int = 10,
    rect2: int = 10,
    mute: bool = True,
    stretch: float = 0.2,
    method: str = "event",
    half: bool = False,
    outputs: Collection[str] = Moveout._fields,
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Moveout:
    """Flatten CMP gathers, moving time t at offset x to sqrt(t^2 - t p x), with no picking.

    Parameters
    ----------
    gathers, mask
        Shape (..., traces, samples). Samples that are NaN, or zero in `mask`, are bridged.
    offsets, half
        Signed, for each trace of a gather or of every gather. With `half` they are half offsets.
    dt, t0
        The sampling interval and the first sample's time, in seconds.
    dip
        Slopes as `local_slope` gives them. By default they are estimated, with `rect1` and `rect2`.
    mute, stretch
        Mute where the slopes are invalid, or where dt/dt0 falls below `stretch`.
    method
        ``"event"`` averages the velocity along each event; ``"point"`` takes each sample alone.
        ``"paper"`` is Liu et al.'s: their slopes, each sample alone, no unfolding and no mute.
    outputs
        The results to compute, besides `flat`. The others are empty.

    Returns
    -------
    Moveout
        `flat`, `slope` and the NMO velocity `vel` have the input's shape. `vstack`, one weighted
        velocity for each time, and `vint`, its Dix interval velocity, have one trace a gather.
    """
    for name in outputs:
        check_choice("outputs", name, Moveout._fields)
    flattener = Flattener(dt, _origin(dt, t0), rect1, rect2, mute, stretch, method=method)
    return _each(flattener, recorded(gathers, mask), offsets, half, dip, set(outputs), nthreads)


@method(aliases={"start": "t0"})
def inverse_anmo(
    flat: "ArrayLike",
    offsets: "ArrayLike",
    dip: "ArrayLike",
    *,
    dt: float,
    t0: float = 0.0,
    method: str = "event",
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Array:
    """Put the moveout back into `flat` gathers, given the `dip` and `method` that `anmo` used."""
    flattener = Flattener(dt, _origin(dt, t0), inverse=True, method=method)
    return _each(flattener, recorded(flat, mask), offsets, False, dip, set(), nthreads).flat


def _origin(dt: float, t0: float) -> float:
    if not (0 < dt < math.inf and math.isfinite(t0)):
        raise TsingyError(f"dt={dt}, t0={t0}; give a positive interval and a finite first time")
    return t0 / dt


def _no_moveout(gathers: int) -> str | None:
    return f"{gathers} gathers show no moveout, so their velocities are 0" if gathers else None


def _each(
    flattener: Flattener, samples: Array, offsets: "ArrayLike", half: bool,
    dip: "ArrayLike | None", names: set[str], nthreads: int,
) -> Moveout:  # fmt: skip
    x, slopes = as_array(offsets) * (1.0 + half), None if dip is None else real_samples(dip)
    if samples.ndim < 2 or samples.shape[-2] < 2:
        raise TsingyError(f"the data have shape {samples.shape}; a gather needs at least 2 traces")
    if x.shape not in (samples.shape[:-1], samples.shape[-2:-1]):
        raise TsingyError(f"{x.shape} offsets for {samples.shape} data; give one a trace")
    if slopes is not None and slopes.shape != samples.shape:
        raise TsingyError(f"dip has shape {slopes.shape} but the data {samples.shape}; match them")
    outer, x = samples.shape[:-2], np.broadcast_to(x, samples.shape[:-1]).astype(float)
    found = in_parallel(
        lambda at: flattener(samples[at], x[at], None if slopes is None else slopes[at], names),
        np.ndindex(outer),
        nthreads,
    )
    for name in sorted(names.intersection(VELOCITIES))[:1]:
        notice(_no_moveout, gathers=sum(not one[name].any() for one in found))
    results = dict.fromkeys(Moveout._fields, np.empty(0, samples.dtype))
    for name, first in found[0].items():
        parts = np.array([one[name] for one in found], samples.dtype)
        results[name] = parts.reshape(*outer, *first.shape)
    return Moveout(**results)
