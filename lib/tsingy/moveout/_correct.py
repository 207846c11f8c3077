"""NMO of one gather along its velocity function, with the mute and everything that is output."""

from collections.abc import Collection

import numpy as np

from tsingy._types import Array
from tsingy.dsp._interpolate import resample
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged
from tsingy.dsp._smooth import triangle
from tsingy.moveout._event_kernels import arrival, moveout_map
from tsingy.moveout._gather import Gather
from tsingy.moveout._layers import Layers
from tsingy.moveout._scan_kernels import STRETCH
from tsingy.moveout._settings import Settings

# A trace comes out of its mute over at least _TAPER periods, and over this share of the stretches
# that are kept. A sharp edge would let the crossing events that it cuts into the stack.
_TAPER, _RAMP = 2.0, 0.4
_SLOWEST_INTERVAL = 0.5  # of the stacking velocity, where the user's bounds have bent that


def stacking_ratio(layers: Layers, distances: Array, settings: Settings) -> Array:
    """The velocity of the hyperbola that best fits the measured part of each curve, over vnmo."""
    t0 = np.maximum(settings.centres, 1)
    logs, eta = layers.at(t0)
    velocity = np.exp(logs)
    reach = np.sqrt(np.maximum(np.minimum(STRETCH * t0, settings.times[-1]) ** 2 - t0**2, 1))
    farthest = np.minimum(distances[-1] / velocity, reach)
    nearest = np.minimum(distances[0] / velocity, farthest / 2)
    moveouts = np.linspace(nearest, farthest, 12) ** 2
    squares = arrival(t0, moveouts, eta) ** 2
    weights = 1 / squares  # so that errors in time count alike
    moveouts -= np.sum(weights * moveouts, axis=0) / weights.sum(axis=0)
    gradients = np.sum(weights * moveouts * squares, 0) / np.sum(weights * moveouts**2, 0)
    return np.asarray(np.interp(settings.times, t0, triangle(gradients**-0.5, 4)))


def interval_velocity(velocity: Array, settings: Settings) -> Array:
    """By Dix: the root of d(t0 v^2) / dt0."""
    squares = triangle(np.gradient(settings.times * velocity**2), 2 * settings.cell)
    return np.asarray(np.sqrt(np.maximum(squares, (_SLOWEST_INTERVAL * velocity) ** 2)))


def corrected(
    gather: Gather, rows: Array, curves: tuple[Array, Array], delays: Array | None,
    period: float, settings: Settings, names: Collection[str],
) -> dict[str, Array]:  # fmt: skip
    """``flat``, and any of ``stack``, ``vel`` and ``slope`` in `names`.

    `curves` are the NMO velocity and eta at each time, and `delays` belong to the live `rows`.
    The wavelet's `period` is in samples.
    """
    traces, offsets, t0 = bridged(gather.traces[rows]), gather.offsets[rows], settings.times
    places = np.zeros(traces.shape, np.float32) if delays is None else delays
    weights = np.empty_like(places)
    stretch, ramp = settings.stretch if settings.mute else -1.0, _RAMP * (1 - settings.stretch)
    table = np.array([t0, curves[0] ** -2.0, curves[1]], np.float32)
    moveout_map(offsets, table, float(stretch), ramp + 1e-3, _TAPER * period, places, weights)
    if (silent := mutes(traces)).any():
        nearest = np.clip(places + 0.5, 0, t0.size - 1).astype(np.int32)
        nearest += t0.size * np.arange(rows.size, dtype=np.int32)[:, None]
        weights *= ~silent.ravel()[nearest]
    found = {"flat": np.zeros(gather.traces.shape, np.float32)}
    flat = resample(traces.astype(np.float32, copy=False), places)
    flat *= weights
    found["flat"][rows] = flat
    if "stack" in names:
        found["stack"] = flat.sum(axis=0) / np.maximum(weights.sum(axis=0), 1)
    if "vel" in names:
        found["vel"] = np.tile(curves[0] / settings.dt, (len(gather.traces), 1))
        found["vel"][rows] *= _velocity_ratios(places + settings.origin, offsets, curves[0], t0)
    if "slope" in names:
        found["slope"] = np.zeros_like(found["flat"])
    if "slope" in names and rows.size > 1:
        found["slope"][rows] = _slopes(places + settings.origin, offsets, curves[0], t0)
    return found


def _velocity_ratios(times: Array, offsets: Array, vnmo: Array, t0: Array) -> Array:
    """x / sqrt(t^2 - t0^2) over `vnmo`. Where the moveout is under a sample, it tends to 1."""
    t0 = np.maximum(t0, 0)
    hyperbolic, floor = (offsets[:, None] / vnmo) ** 2, 2 * t0 + 1
    return np.asarray(
        np.clip((np.maximum(times**2 - t0**2, 0) + floor) / (hyperbolic + floor), 0.25, 4) ** -0.5
    )


def _slopes(times: Array, offsets: Array, vnmo: Array, t0: Array) -> Array:
    """The slopes of the curves at each recorded sample, in samples per trace in order of offset."""
    order = np.argsort(offsets, kind="stable")
    offsets, times = offsets[order], np.maximum(times[order], 1e-3)
    steps = np.gradient(offsets)[:, None]
    # The hyperbola's part is exact, even at the ends of the spread and across its gaps.
    left = np.gradient(times**2 - (offsets[:, None] / vnmo) ** 2, axis=0)
    dips = (left / 2 + offsets[:, None] * steps / vnmo**2) / times
    times = np.minimum.accumulate(times[:, ::-1], axis=1)[:, ::-1]
    slopes = np.empty_like(times)
    slopes[order] = [np.interp(t0, *pair) for pair in zip(times, dips, strict=True)]
    return slopes
