"""Velocity analysis and NMO along a line, as a stream.

Each gather passes three stages: it is scanned; it is picked and refined; it is corrected. Between
stages a window slides along the line, and hands each gather what its neighbours found. So nothing
is computed twice, memory does not grow with the line, and no result depends on who did the work.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._interpolate import linear
from tsingy.dsp._samples import bridged
from tsingy.moveout._correct import corrected, interval_velocity, stacking_ratio
from tsingy.moveout._events import measured, pooled, refined, through
from tsingy.moveout._gather import Analytic, Gather, analytic, live_rows
from tsingy.moveout._layers import fitted, onset, uncertainty
from tsingy.moveout._path import bounds, picked
from tsingy.moveout._residual import residual_delays
from tsingy.moveout._scan import STEP, Outline, Scan, agreement, mean, outline, scanned
from tsingy.moveout._settings import Settings

Each = Callable[..., Iterator[Any]]  # each(function, items, **options), as `Job.each`
FUNCTIONS = ("vstack", "vint", "vnmo", "eta", "confidence", "stack")  # one trace a gather
_SURE = 0.01  # the standard deviation of ln v at which the confidence is one half
_FINAL_STEPS = 2


class _Found(NamedTuple):
    """What one gather's `outline` and scan, or later its layers and measures, offer the others."""

    outline: Outline
    evidence: Any


class _State(NamedTuple):
    """What is known of one gather so far."""

    gather: Gather
    analytic: Analytic | None = None
    found: _Found | None = None
    scan: Scan | None = None  # the one that was picked, if it is wanted


_Window = tuple[_State, list[tuple[_Found, float]]]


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
    states = each(_pick, _windows(states, settings.rect3), settings=settings, names=names)
    return each(_correct, _windows(states, settings.rect3), settings=settings, names=names)


def _windows(states: Iterable[_State], radius: int) -> Iterator[_Window]:
    """Each state, and what was found within `radius` of it, with triangle weights."""
    waiting: deque[tuple[int, _State]] = deque()
    finds: deque[tuple[int, _Found | None]] = deque(maxlen=2 * int(radius) - 1)

    def window() -> _Window:
        middle, state = waiting.popleft()
        weighted = ((found, 1 - abs(number - middle) / radius) for number, found in finds)
        return state, [(found, weight) for found, weight in weighted if found and weight > 0]

    for number, state in enumerate(states):
        waiting.append((number, state))
        finds.append((number, state.found))
        if len(waiting) == radius:
            yield window()
    while waiting:
        yield window()


def _agreeing(own: _Found | None, window: list[tuple[_Found, float]]) -> list[tuple[Any, float]]:
    """The evidence that a gather may use. With no `own` to judge by, it takes all."""
    weighted = (
        (evidence, weight * (agreement(own.outline, shape) if own else 1))
        for (shape, evidence), weight in window
        if evidence is not None
    )
    return [(evidence, weight) for evidence, weight in weighted if weight]


def _scan(gather: Gather, settings: Settings) -> _State:
    if (traces := analytic(gather, settings)) is None:
        return _State(gather)
    scan = scanned(traces, settings)
    return _State(gather, traces, _Found(outline(scan), scan))


def _pick(window: _Window, settings: Settings, names: Collection[str]) -> _State:
    (gather, traces, found, _), neighbours = window
    if traces is None or found is None:
        return _State(gather)
    scan = mean(found.evidence, _agreeing(found, neighbours))
    picks = picked(scan, traces, settings, gather.guide)
    found = _Found(found.outline, picks and refined(traces, through(picks, settings), settings))
    return _State(gather, traces, found, scan if "scan" in names else None)


def _correct(window: _Window, settings: Settings, names: Collection[str]) -> Result:
    (gather, traces, own, scan), neighbours = window
    rows, times = live_rows(gather) if traces is None else traces.rows, settings.times
    # A gather that was measured judges its neighbours by that, in `pooled`, and not by its scan.
    if not (agreeing := _agreeing(None if own and own.evidence else own, neighbours)):
        return Result(_unmeasured(gather, rows, settings, names), scan, measured=False)

    # The gather itself has the greatest weight. If it was not measured, its nearest stands in.
    layers, measures = pooled(max(agreeing, key=lambda pair: pair[1])[0], agreeing)
    layers = fitted(layers, measures, settings, _FINAL_STEPS)
    free, etas = layers.at(np.maximum(times, onset(measures, settings)))
    distances = np.array([0, np.inf]) if traces is None else traces.distances
    gaps = np.log(stacking_ratio(layers, distances, settings))
    # Bounds hold both velocities. Where they draw the two together, eta shrinks with the gap.
    logs, stacking = np.clip([free, free + gaps], *bounds(settings, gather.guide, times))
    moved, delays = stacking - free - gaps, None
    etas *= np.minimum((np.abs(stacking - logs) + 1e-9) / (np.abs(gaps) + 1e-9), 1)
    if traces is not None:
        events = measured(traces, layers, settings)
        delays = residual_delays(traces, gather.offsets[rows], events, settings)
    if delays is not None:
        delays *= np.maximum(1 - np.abs(moved) / STEP, 0)  # slopes must not undo the bounds
    vnmo, period = np.exp(logs), settings.cell if traces is None else traces.period
    found = corrected(gather, rows, (vnmo, etas), delays, period, settings, names)
    found |= {"vnmo": vnmo / settings.dt, "vstack": np.exp(stacking) / settings.dt, "eta": etas}
    if "vint" in names:
        found["vint"] = interval_velocity(found["vstack"], settings)
    if "confidence" in names:
        errors = np.interp(times, settings.centres, uncertainty(layers, measures, settings))
        found["confidence"] = 1 / (1 + (errors**2 + moved**2) / _SURE**2)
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
        return found | corrected(gather, rows, curves, None, settings.cell, settings, names)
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
