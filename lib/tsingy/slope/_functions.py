"""Slopes and automatic NMO as plain functions of arrays."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._labelled import labelled
from tsingy.dsp._missing import warn_of_missing
from tsingy.dsp._samples import as_array, real_samples
from tsingy.slope._anmo import Flattener
from tsingy.slope._estimate import Estimator
from tsingy.slope._tiles import tiles

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def estimate(samples: Array, estimator: Estimator) -> list[Array]:
    """The slope, and the correlation if it is wanted, of checked `samples`."""
    estimator.check(samples.shape)
    outer, inner = samples.shape[: -estimator.dim], samples.shape[-estimator.dim :]
    volumes = samples.reshape(-1, *(1, *inner)[-3:])
    fields = np.zeros(
        (1 + estimator.correlation, len(volumes), estimator.dim - 1, *volumes.shape[1:]), np.float32
    )
    pieces = list(tiles(volumes.shape[1:], estimator.radii, estimator.dim))
    for number, volume in enumerate(volumes):
        for tile in pieces:
            result = estimator(np.ascontiguousarray(volume[tile.region]))
            place: tuple[Any, ...] = ..., *tile.region
            fields[:, number][place] += tile.weighted(result) if pieces[1:] else result
    shape = samples.shape if estimator.dim == 2 else (*outer, 2, *inner)
    return [field.reshape(shape) for field in fields]


@labelled
def local_slope(
    panels: "ArrayLike",
    *,
    rect1: int = 10,
    rect2: int = 10,
    rect3: int | None = None,
    method: str = "tls",
    dim: int = 2,
    mask: "ArrayLike | None" = None,
    order: int = 2,
    niter: int = 5,
) -> Array:
    """The slope p of the plane wave that fits du/dx + p du/dt = 0 around each sample.

    Parameters
    ----------
    panels
        Shape (..., traces, samples), or (..., lines, traces, samples) for ``dim=3``.
    rect1, rect2, rect3
        Triangle radii along time, traces and lines. `rect3` is `rect2` unless given.
    method
        ``"tls"``, or the paper's ``"hc"``, ``"hilbert"``, ``"fourier"`` or ``"pwd"``.
    dim
        3 also smooths across lines, and gives the slopes along traces and along lines.
    mask
        Zero at missing samples; one value a sample or one a trace. NaN is missing too.
    order, niter
        For ``"pwd"``: a filter of 2 order + 1 points, and the number of Gauss-Newton steps.

    Returns
    -------
    Float32 in samples per trace, positive where time grows with trace. It has the input's shape,
    with an axis of length 2 before the lines for ``dim=3``.

    References
    ----------
    Liu et al., 2024, https://doi.org/10.15446/esrj.v28n1.112425
    """
    estimator = Estimator(radii_of(rect1, rect2, rect3, dim), method, dim, order, niter)
    return estimate(real_samples(panels, mask), estimator)[0]


@labelled
def correlation(
    panels: "ArrayLike",
    *,
    rect1: int = 10,
    rect2: int = 10,
    rect3: int | None = None,
    dim: int = 2,
    mask: "ArrayLike | None" = None,
) -> Array:
    """C = abs(sum Hx Ht) / sqrt(sum Hx^2 sum Ht^2) for the Riesz pair H: Liu et al.'s eq. 7.

    It runs from 0 for noise, and for flat events, to 1 for a clean dipping plane wave. The
    arguments and the result's shape are those of `local_slope`.
    """
    estimator = Estimator(radii_of(rect1, rect2, rect3, dim), dim=dim, correlation=True)
    return estimate(real_samples(panels, mask), estimator)[1]


def radii_of(rect1: int, rect2: int, rect3: int | None, dim: int) -> tuple[int, int, int]:
    """The radii in the order of a volume's axes."""
    return (1 if dim == 2 else rect2 if rect3 is None else rect3), rect2, rect1


class Moveout(NamedTuple):
    """The results of `anmo`. Velocities are in units of offset per second."""

    flat: Array
    slope: Array
    vel: Array
    vstack: Array
    vint: Array


def flatten(
    gathers: Array, offsets: Array, dip: Array | None, flattener: Flattener, names: tuple[str, ...]
) -> dict[str, Array]:
    """Run `flattener` over checked `gathers`; `offsets` broadcast to one a trace."""
    outer = gathers.shape[:-2]
    offsets = np.broadcast_to(offsets, gathers.shape[:-1]).astype(float)
    found = [
        flattener(gathers[index], offsets[index], None if dip is None else dip[index], names)
        for index in np.ndindex(outer)
    ]
    return {
        name: np.array([one[name] for one in found]).reshape(*outer, *first.shape)
        for name, first in found[0].items()
    }


def _checked(
    gathers: "ArrayLike", offsets: "ArrayLike", dip: "ArrayLike | None", dt: float, start: float
) -> tuple[Array, Array, Array | None]:
    samples, distances = warn_of_missing(real_samples(gathers)), as_array(offsets).astype(float)
    slopes = None if dip is None else real_samples(dip)
    if samples.ndim < 2 or samples.shape[-2] < 2:
        raise TsingyError(f"the data have shape {samples.shape}; a gather needs at least 2 traces")
    if distances.shape not in (samples.shape[:-1], samples.shape[-2:-1]):
        raise TsingyError(f"{distances.shape} offsets for {samples.shape} data; give one a trace")
    if slopes is not None and slopes.shape != samples.shape:
        raise TsingyError(f"dip has shape {slopes.shape} but the data {samples.shape}; match them")
    if not (0 < dt < math.inf and math.isfinite(start)):
        raise TsingyError(f"dt={dt}, start={start}; give a positive interval and a finite start")
    return samples, distances, slopes


@labelled
def anmo(
    gathers: "ArrayLike",
    offsets: "ArrayLike",
    *,
    dt: float,
    start: float = 0.0,
    dip: "ArrayLike | None" = None,
    rect1: int = 10,
    rect2: int = 10,
    mute: bool = True,
    stretch: float = 0.2,
    method: str = "event",
) -> Moveout:
    """Flatten CMP gathers by t0 = sqrt(t^2 - t p x), with no velocity picking.

    Parameters
    ----------
    gathers
        Shape (..., traces, samples). NaN samples are bridged.
    offsets
        Signed full offsets: one for each trace of a gather, or of every gather.
    dt, start
        The sampling interval and the first sample's time, in seconds.
    dip
        Slopes as `local_slope` gives them. By default they are estimated, with `rect1` and `rect2`.
    mute, stretch
        Mute where the slopes are invalid, or where dt/dt0 falls below `stretch`.
    method
        ``"event"`` averages the velocity along each event; ``"point"`` takes each sample alone.

    Returns
    -------
    Moveout
        `flat`, `slope` and the NMO velocity `vel` have the input's shape. `vstack`, one weighted
        v(t0), and `vint`, its Dix interval velocity, have one trace a gather.
    """
    checked = _checked(gathers, offsets, dip, dt, start)
    flattener = Flattener(dt, start / dt, rect1, rect2, mute, stretch, method=method)
    return Moveout(**flatten(*checked, flattener, Moveout._fields))


@labelled
def inverse_anmo(
    flat: "ArrayLike",
    offsets: "ArrayLike",
    dip: "ArrayLike",
    *,
    dt: float,
    start: float = 0.0,
    method: str = "event",
) -> Array:
    """Put the moveout back into `flat` gathers, given the `dip` and `method` that `anmo` used."""
    checked = _checked(flat, offsets, dip, dt, start)
    return flatten(*checked, Flattener(dt, start / dt, inverse=True, method=method), ())["flat"]
