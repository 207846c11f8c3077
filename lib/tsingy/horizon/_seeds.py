"""Checking seeds, naming them, and keeping horizons in their order."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.horizon._cube import Cube
from tsingy.horizon._growth import Front, spread

_SURE = 0.8  # a score above which a reflector is followed without a jump, and beyond doubt
_MOST_CHECKS = 3  # seeds of a horizon that are grown alone, to see whether they reach the others
_TOUCHING = 0.01  # samples, within which two seeds are at one time


class Labels(NamedTuple):
    """What the user calls the horizons, lines and traces, and the times of the samples."""

    names: Sequence[str]
    lines: Array
    traces: Array
    t0: float
    dt: float

    def place(self, line: int, trace: int) -> str:
        return f"line {self.lines[line]:.12g}, trace {self.traces[trace]:.12g}"

    def seed(self, seeds: Array, line: int, horizon: int, trace: int) -> str:
        time = self.t0 + self.dt * seeds[line, horizon, trace]
        return f"{self.names[horizon]} at {self.place(line, trace)}, time {time:.6g}"


def check_seeds(cube: Cube, seeds: Array, labels: Labels) -> None:
    """Refuse `seeds` (lines, horizons, traces), in samples, that cannot all be honoured."""
    last = cube.shape[2] - 1
    for where in np.argwhere((seeds < -0.501) | (seeds > last + 0.501))[:1]:
        raise TsingyError(
            f"the seed of {labels.seed(seeds, *where)} is outside the data, which run from "
            f"{labels.t0:g} to {labels.t0 + last * labels.dt:g}; correct it"
        )
    for one, other in itertools.combinations(range(seeds.shape[1]), 2):
        gaps = seeds[:, other] - seeds[:, one]
        above, below = np.argwhere(gaps > _TOUCHING), np.argwhere(gaps < -_TOUCHING)
        if above.size and below.size:
            raise TsingyError(
                f"the seeds put {labels.names[one]} above {labels.names[other]} at "
                f"{labels.place(*above[0])}, but below it at {labels.place(*below[0])}; "
                "horizons cannot cross, so correct one"
            )
    for line in np.flatnonzero(np.isfinite(seeds).any(axis=(1, 2))).tolist():
        cube.line(line)
        for horizon, trace in np.argwhere(np.isfinite(seeds[line]) & ~cube.live[line])[:1].tolist():
            raise TsingyError(
                f"the seed of {labels.seed(seeds, line, horizon, trace)} is on a dead trace; "
                "move it to one that has data"
            )


def strays(cube: Cube, seeds: Array, horizon: int, period: float, labels: Labels) -> str | None:
    """A line that names two seeds, if a clear reflector through one misses the other."""
    own = seeds[:, horizon]
    unchecked = np.isfinite(own)
    for _ in range(_MOST_CHECKS):
        if unchecked.sum() < 2:
            break
        line, trace = np.argwhere(unchecked)[0]
        alone = np.full_like(own, np.nan)
        alone[line, trace] = own[line, trace]
        front = Front(cube, alone, period)
        spread(cube, [front], least=_SURE)
        for i, j in np.argwhere(np.abs(front.times - own) > 0.75 * period)[:1]:
            arrival = labels.t0 + labels.dt * front.times[i, j]
            return (
                f"the seeds of {labels.seed(seeds, line, horizon, trace)} and of "
                f"{labels.seed(seeds, i, horizon, j)} seem to be on different reflectors, since "
                f"the first leads to time {arrival:.4g} there; the picks pass through both"
            )
        unchecked &= np.isnan(front.times)
    return None


def keep_order(
    times: Array, confidence: Array, seeds: Array, period: float, labels: Labels
) -> str | None:
    """Where horizons cross, move the less confident pick onto the other, and zero its confidence.

    Their order is that of seeds on one trace, or else the one that they have on most traces.
    Returns a line that names a seed, if one has pushed a confident horizon off its reflector.
    """
    present = np.flatnonzero(np.isfinite(seeds).any(axis=(0, 2)))
    ranks = np.zeros(seeds.shape[1])
    for one, other in itertools.combinations(present, 2):
        gaps = seeds[:, other] - seeds[:, one]
        if not np.any(np.abs(gaps) > _TOUCHING):
            gaps = times[:, other] - times[:, one]
        ranks[other if np.sum(gaps > 0) >= np.sum(gaps < 0) else one] += 1
    order = present[np.argsort(ranks[present], kind="stable")]
    line, trace = np.nonzero((np.diff(times[:, order], axis=1) < 0).any(axis=1))
    places = line[:, None], order, trace[:, None]
    picks, seeded = times[places], np.isfinite(seeds[places])
    limits = np.full(picks.shape, -np.inf), np.full(picks.shape, np.inf)
    rows, levels = np.arange(len(picks)), np.arange(order.size)
    for level in np.argsort(-(confidence[places] + seeded), axis=1, kind="stable").T:
        pick = picks[rows, level].clip(limits[0][rows, level], limits[1][rows, level])
        picks[rows, level] = pick
        np.maximum(limits[0], pick[:, None], out=limits[0], where=levels > level[:, None])
        np.minimum(limits[1], pick[:, None], out=limits[1], where=levels < level[:, None])
    moves = np.abs(picks - times[places])
    pushed = (moves > period / 2) & (confidence[places] > 0.5)
    times[places], confidence[places] = picks, confidence[places] * (moves == 0)
    for row, level in np.argwhere(pushed & seeded.any(axis=1, keepdims=True)):
        for other in np.flatnonzero(seeded[row] & (picks[row] == picks[row, level])):
            return (
                f"the seed of {labels.seed(seeds, line[row], order[other], trace[row])} is on the "
                f"wrong side of {labels.names[order[level]]}; check the seeds of both"
            )
    return None
