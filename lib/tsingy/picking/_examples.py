"""Drawing a fixed number of training examples from a survey of any size."""

from dataclasses import dataclass

import numpy as np

from tsingy._types import Array
from tsingy.picking._features import channels, layout, stretched
from tsingy.picking._recipe import Recipe
from tsingy.picking._section import Section, live_traces

_PER_PICK = 5  # examples in a draw: on the horizon, beside it, near, far and anywhere
_MOST_DRAWS = 100  # of one pick
_STRETCH = 0.2
_TRACE_SAMPLES = 5  # samples of whole traces that a network gets for each example
_BATCH_TRACES = 32
_MANY_SECTIONS = 50
_HALO = 36  # traces, beyond which a neighbour hardly counts


@dataclass(frozen=True)
class Examples:
    """What a classifier learns from. `gaps` are times from each horizon, NaN where unpicked.

    `rows` is (examples, features), with `gaps` (examples, horizons). A classifier of whole traces
    gets (traces, features, samples) and (traces, horizons, samples) instead.
    """

    rows: Array
    gaps: Array
    usable: Array  # like `gaps`: picked, and within the times that are searched


def closeness(gaps: Array) -> Array:
    """The target of learning: 1 on a horizon, and high as far as an interpreter may err."""
    plateau, peak = np.exp(-np.square((gaps / 2.6) ** 2)), np.exp(-0.5 * gaps**2)
    return np.asarray(np.nan_to_num(0.7 * plateau + 0.3 * peak), "f4")


def quotas(counts: Array, recipe: Recipe, samples: int) -> tuple[Array, Array]:
    """The draws (sections, horizons) for `counts` of picks, and each section's whole traces."""
    totals = counts.sum(axis=0)
    draws = np.minimum(recipe.examples / (_PER_PICK * totals.size), _MOST_DRAWS * totals)
    whole = max(recipe.examples * _TRACE_SAMPLES / samples, 16) * (recipe.classifier == "drsn")
    shares = np.column_stack([counts / totals * draws, counts.sum(axis=1) / totals.sum() * whole])
    rounded = np.diff(np.rint(shares.cumsum(axis=0)), axis=0, prepend=0).astype(int)
    return rounded[:, :-1], rounded[:, -1]


def _neighbourhood(known: Array, needed: int, rng: np.random.Generator) -> tuple[slice, Array]:
    """The traces to analyse, and where among all to draw.

    Each section of a large survey gives few examples, and a short stretch of it will do if every
    horizon has enough `known` picks there.
    """
    traces = np.arange(known.shape[1])
    if known.size and 2 * (needed + _HALO) < traces.size:
        centre = int(rng.choice(np.flatnonzero(known.any(axis=0))))
        inner = np.abs(traces - centre) <= needed
        if np.all(known[:, inner].sum(axis=1) >= needed):
            return slice(max(centre - needed - _HALO, 0), centre + needed + _HALO + 1), inner
    return slice(None), traces >= 0


def draw(
    samples: Array,
    picks: Array,
    draws: Array,
    whole: int,
    number: int,
    *,
    recipe: Recipe,
    among: int,
) -> dict[str, Array]:
    """The examples of section `number`, one `among` so many that have picks.

    `picks` are (horizons, traces), in samples.
    """
    alive = live_traces(samples)
    result = {"ignored": np.isfinite(picks[:, ~alive]).sum(axis=1)}
    picks, length = picks[:, alive], samples.shape[1]
    known = np.isfinite(picks)
    draws = draws * known.any(axis=1)
    if not (draws.any() or (whole and known.any())):
        return result
    rng = np.random.default_rng([recipe.seed, number])
    part = slice(None)
    if among > _MANY_SECTIONS:
        part, inner = _neighbourhood(known[draws > 0], max(draws.max(), whole), rng)
        picks = np.where(inner, picks, np.nan)[:, part]
    section, known = Section(samples, part), np.isfinite(picks)
    # Horizons share their traces as far as they can, since a trace's channels are costly.
    order = rng.permutation(picks.shape[1])
    chosen = [order[row[order]][: max(draws.max() // 3, 1)] for row in known]
    traces = np.concatenate([np.resize(*pair) for pair in zip(chosen, draws, strict=True)])
    centres = np.rint(picks[np.repeat(np.arange(len(picks)), draws), traces])
    count = traces.size
    beside = rng.integers(1, 5, count) * rng.choice([-1, 1], count)
    around = [0 * centres, beside, rng.normal(0, 12, count), rng.normal(0, 30, count)]
    times = np.concatenate([*(centres + around), rng.integers(0, length, count)]).round()
    inside = (times >= 0) & (times < length)
    times, traces = times[inside], np.tile(traces, _PER_PICK)[inside]
    columns, used = layout(recipe), np.unique(traces)
    rows = np.empty((times.size, columns.shape[1] + 1), "f4")
    for first in range(0, used.size, _BATCH_TRACES):
        batch = used[first : first + _BATCH_TRACES]
        mine = np.isin(traces, batch)
        stretches = rng.normal(0, _STRETCH, (mine.sum(), 2))
        places = np.searchsorted(batch, traces[mine])
        planes = channels(section, batch, recipe)
        rows[mine] = stretched(planes, columns, places, times[mine], stretches)
    result |= {"rows": rows, "gaps": (times - picks[:, traces]).T.astype("f4")}
    if whole:
        batch = order[known[:, order].any(axis=0)][:whole]
        result["planes"] = channels(section, batch, recipe).transpose(1, 0, 2)
        result["picks"] = picks[:, batch].T
    return result
