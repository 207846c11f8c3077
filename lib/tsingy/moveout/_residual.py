"""The moveout that a velocity function leaves, from the slopes that remain in the flat gather.

Neighbouring traces are stacked in groups, and each group is correlated with the fitted event over
a few periods. The phase between one group's correlation and the next is the residual slope, and
its sum from the nearest offset outward is the delay. So zero-offset times never move.

A delay turns a correlation, but does not change its size. Noise and crossing events do both alike,
so the scatter of the sizes shows how much of the phases' scatter is chance. The delays are shrunk
by the Wiener gain that follows, and are dropped where they do not exceed chance.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._interpolate import linear
from tsingy.dsp._smooth import triangle
from tsingy.moveout._events import Events
from tsingy.moveout._gather import Analytic
from tsingy.moveout._settings import Settings

_FEWEST_GROUPS = 6  # the event's phase and its two amplitudes use up three
_CHANCE = 4.0  # the ratio of the two scatters that noise seldom reaches
_POOLED = 4  # times rect1: the radius over which they are compared
_FAINT = 8.0  # a group's signal-to-noise ratio in energy, at which its delay counts half


def residual_delays(
    gather: Analytic, offsets: Array, events: Events, settings: Settings
) -> Array | None:
    """The delay of each sample of the live traces, whose signed `offsets` are given, or None."""
    count = min(max(_FEWEST_GROUPS, round(2 * offsets.size / settings.rect2)), offsets.size)
    members = np.zeros((count, offsets.size), np.float32)
    groups = np.arange(offsets.size) * count // offsets.size
    members[groups, np.argsort(offsets, kind="stable")] = 1
    looks = gather.looks.ravel()
    step = settings.cell / gather.looks.shape[1]
    radius = max(2 * settings.rect1 / step, 1)
    sums: Array = events.products.reshape(-1, offsets.size) @ members.T
    sums = sums.reshape(looks.size, -1) / events.noise[:, None].astype(np.float32)
    real, imag, energy = (radius * triangle(sums, radius, axis=0).T).reshape(3, count, -1)

    weights = energy / (energy + _FAINT)
    phases = np.arctan2(imag, real)
    sizes = np.hypot(real, imag) / (energy + 1e-30)
    sizes -= np.sum(energy * sizes, axis=0) / (energy.sum(axis=0) + 1e-30)
    scatters = np.sum((weights * np.array([phases, sizes])) ** 2, axis=1)
    turning, chance = triangle(scatters, _POOLED * radius)
    gains = np.maximum(1 - (_CHANCE * chance / (turning + 1e-30)) ** 2, 0)
    if not gains.any():
        return None

    centres = members @ offsets / members.sum(axis=1)
    nearest = int(np.abs(centres).argmin())
    slopes = (np.diff(phases, axis=0) + np.pi) % (2 * np.pi) - np.pi
    slopes *= np.minimum(weights[1:], weights[:-1])
    turns = np.cumsum(np.vstack([np.zeros_like(looks), slopes]), axis=0)
    delays = triangle((turns[nearest] - turns) * gains / events.frequencies, radius)

    # Between the groups a delay is a straight line, and it ends at zero offset with none.
    knots = np.where(np.arange(count) == nearest, 0, centres) + 1e-9 * np.ptp(offsets) * np.arange(
        count
    )
    below = np.clip(np.searchsorted(knots, offsets) - 1, 0, count - 2)
    parts = np.clip((offsets - knots[below]) / np.diff(knots)[below], -0.5, 1.5)[:, None]
    parts[offsets == 0] = (below != nearest)[offsets == 0, None]
    delays = delays[below] + parts * np.diff(delays, axis=0)[below]
    return linear(delays.astype(np.float32), (settings.times - looks[0]) / step)
