"""Velocity analysis and NMO along a line, as a stream.

Each gather passes three stages: it is scanned; it is picked and refined; it is corrected. Between
stages a window slides along the line, and hands each gather what its neighbours found. So nothing
is computed twice, memory does not grow with the line, and no result depends on who did the work.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, NamedTuple, TypeVar

import numpy as np

from tsingy._types import Array
from tsingy.dsp._interpolate import linear
from tsingy.dsp._samples import bridged
from tsingy.moveout._correct import corrected, interval_velocity, stacking_velocity
from tsingy.moveout._events import measured, pooled, refined, through
from tsingy.moveout._gather import Analytic, Gather, analytic, live_rows
from tsingy.moveout._layers import Layers, Measures, fitted, uncertainty
from tsingy.moveout._path import bounds, picked
from tsingy.moveout._residual import residual_delays
from tsingy.moveout._scan import STEP, Scan, outline, scanned, shared
from tsingy.moveout._settings import Settings

Each = Callable[..., Iterator[Any]]  # each(function, items, **options), as `Job.each`
FUNCTIONS = ("vstack", "vint", "vnmo", "eta", "confidence", "stack")  # one trace a gather
_Item = TypeVar("_Item")
_SURE = 0.01  # the standard deviation of ln v at which the confidence is one half
_FINAL_STEPS = 2


class _State(NamedTuple):
    """What is known of one gather so far."""

    gather: Gather
    analytic: Analytic | None = None
    scans: tuple[Scan, Scan] | None = None  # the scan and its outline
    layers: Layers | None = None
    measures: Measures | None = None


class Result(NamedTuple):
    """The `arrays` of one gather by name, and its scan if that is wanted."""

    arrays: dict[str, Array]
    scan: Scan | None = None
    measured: bool = True  # its velocities come from the data


def analysed(
    gathers: Iterable[Gather], settings: Settings, names: Collection[str], each: Each
) -> Iterator[Result]:
    """``flat`` and the results in `names`, for each gather of one line."""
    states = each(_scan, gathers, settings=settings)
    windows = _windows(states, settings.rect3, lambda state: state.scans)
    states = each(_pick, windows, settings=settings, keep_scan="scan" in names)
    windows = _windows(states, settings.rect3, lambda state: state.layers and state[-2:])
    return each(_correct, windows, settings=settings, names=names)


def _windows(
    states: Iterable[_State], radius: int, part: Callable[[_State], _Item | None]
) -> Iterator[tuple[_State, list[tuple[_Item, float]]]]:
    """Each state, and the `part` of those within `radius` that have one, with triangle weights."""
    waiting: deque[tuple[int, _State]] = deque()
    parts: deque[tuple[int, _Item | None]] = deque(maxlen=2 * radius - 1)

    def window() -> tuple[_State, list[tuple[_Item, float]]]:
        middle, state = waiting.popleft()
        weighted = ((one, 1 - abs(number - middle) / radius) for number, one in parts)
        return state, [(one, weight) for one, weight in weighted if one is not None and weight > 0]

    for number, state in enumerate(states):
        waiting.append((number, state))
        parts.append((number, part(state)))
        if len(waiting) == radius:
            yield window()
    while waiting:
        yield window()


def _scan(gather: Gather, settings: Settings) -> _State:
    if (traces := analytic(gather, settings)) is None:
        return _State(gather)
    scan = scanned(traces, settings)
    return _State(gather, traces, (scan, outline(scan)))


def _pick(
    window: tuple[_State, list[tuple[tuple[Scan, Scan], float]]],
    settings: Settings,
    keep_scan: bool,
) -> _State:
    (gather, traces, scans, _, _), neighbours = window
    if traces is None or scans is None:
        return _State(gather)
    scan = shared(scans, neighbours)
    kept = (scan, scan) if keep_scan else None
    if (picks := picked(scan, traces, settings, gather.guide)) is None:
        return _State(gather, traces, kept)
    return _State(gather, traces, kept, *refined(traces, through(picks, settings), settings))


def _correct(
    window: tuple[_State, list[tuple[tuple[Layers, Measures], float]]],
    settings: Settings,
    names: Collection[str],
) -> Result:
    (gather, traces, scans, layers, measures), neighbours = window
    scan, times = scans[0] if scans else None, settings.times
    if traces is None and neighbours:  # too few traces to judge by: its nearest neighbour stands in
        layers, measures = max(neighbours, key=lambda neighbour: neighbour[1])[0]
    rows = live_rows(gather) if traces is None else traces.rows
    if layers is None or measures is None:
        return Result(_unmeasured(gather, rows, settings, names), scan, measured=False)

    measures = pooled(measures, [(one[1], weight) for one, weight in neighbours], layers)
    layers = fitted(layers, measures, settings, _FINAL_STEPS)
    free, etas = layers.at(times)
    low, high = np.exp(bounds(settings, gather.guide, times))
    vnmo, delays = np.clip(np.exp(free), low, high), None
    if traces is not None and np.allclose(vnmo, np.exp(free), rtol=STEP):
        events = measured(traces, layers, settings)
        delays = residual_delays(traces, gather.offsets[rows], events, settings)
    found = corrected(gather, rows, (vnmo, etas), delays, settings, names)
    found |= {"vnmo": vnmo / settings.dt, "eta": etas}
    if "vstack" in names or "vint" in names or "scan" in names:
        distances = np.array([0, np.inf]) if traces is None else traces.distances
        vstack = (
            np.clip(stacking_velocity(vnmo, etas, distances, settings), low, high) / settings.dt
        )
        found |= {"vstack": vstack, "vint": interval_velocity(vstack, settings)}
    if "confidence" in names:
        errors = np.interp(times, settings.centres, uncertainty(layers, measures, settings))
        found["confidence"] = 1 / (1 + (errors**2 + (np.log(vnmo) - free) ** 2) / _SURE**2)
    return Result(found, scan)


def _unmeasured(
    gather: Gather, rows: Array, settings: Settings, names: Collection[str]
) -> dict[str, Array]:
    """A gather that shows no moveout follows the guide. Without one it passes as it is."""
    found = {name: np.zeros(settings.samples) for name in FUNCTIONS}
    if gather.guide is not None:
        guide = np.clip(gather.guide, settings.vmin, settings.vmax)
        found |= {"vnmo": guide, "vstack": guide, "vint": interval_velocity(guide, settings)}
        curves = guide * settings.dt, found["eta"]
        return found | corrected(gather, rows, curves, None, settings, names)
    flat = bridged(gather.traces)
    found["stack"] = flat.sum(axis=0) / np.maximum(np.count_nonzero(flat, axis=0), 1)
    return found | {"flat": flat, "vel": np.zeros_like(flat), "slope": np.zeros_like(flat)}


def scan_image(scan: Scan | None, velocities: Array, settings: Settings) -> Array:
    """A scan at these `velocities` per second and at every sample, from 0 to 1 at its best."""
    if scan is None:
        return np.zeros((velocities.size, settings.samples), np.float32)
    values = linear(scan.values, np.log(velocities * settings.dt) / STEP - scan.first)
    values = np.sqrt(np.maximum(values, 0) / max(values.max(), 1))  # the root shows weak primaries
    return linear(
        np.ascontiguousarray(values.T), (settings.times - settings.centres[0]) / settings.cell
    )
