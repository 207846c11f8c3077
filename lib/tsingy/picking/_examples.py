"""Drawing a fixed number of training examples from a survey of any size."""

from dataclasses import dataclass

import numpy as np

from tsingy._notices import notice
from tsingy._types import Array
from tsingy.picking._features import channels, layout, stretched
from tsingy.picking._memory import fingerprints, waveforms
from tsingy.picking._paper import on_horizon
from tsingy.picking._recipe import Recipe
from tsingy.picking._section import Section, live_traces

_PER_PICK = 5  # examples in a draw: on the horizon, beside it, near, far and anywhere
_MOST_DRAWS = 100  # of one pick
_MOST_EXACT = 20_000  # examples of the exact SVM, whose kernel matrix then takes 3.2 GB
_STRETCH = 0.2  # the deviation of log thickness, so that unseen thicknesses are learnt too
_REUSE = 3  # draws of a trace, each stretched differently
_BESIDE, _NEAR, _FAR = 4, 12, 30  # samples: the same reflector, the next ones, the same interval
_ERROR = 2.6  # samples, beyond which an interpreter's pick is on another lobe
_TRACE_SAMPLES = 5  # samples of whole traces that a network gets for each example
_BATCH_TRACES = 32  # whose channels exist at once
_MANY_SECTIONS = 50  # beyond which a stretch of each is varied enough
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
    paper: bool
    groups: Array | None = None  # for each feature, the kind of channel that it is from

    def targets(self, gaps: Array) -> Array:
        """What to learn at `gaps`: the paper's labels, or our `closeness`."""
        return on_horizon(gaps).astype("f4") if self.paper else closeness(gaps)


def closeness(gaps: Array) -> Array:
    """The target of learning: 1 on a horizon, and high as far as an interpreter may err."""
    plateau, peak = np.exp(-np.square((gaps / _ERROR) ** 2)), np.exp(-0.5 * gaps**2)
    return np.asarray(np.nan_to_num(0.7 * plateau + 0.3 * peak), "f4")


def quotas(counts: Array, recipe: Recipe, samples: int) -> tuple[Array, Array]:
    """The draws (sections, horizons) for `counts` of picks, and each section's whole traces."""
    totals = counts.sum(axis=0)
    exact = recipe.paper and recipe.classifier == "svm"
    examples = min(recipe.examples, _MOST_EXACT) if exact else recipe.examples
    draws = np.minimum(examples / (_PER_PICK * totals.size), _MOST_DRAWS * totals)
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


def _on_dead_traces(picks: int) -> str | None:
    return f"ignored {picks} picks on dead traces" if picks else None


def draw(
    task: tuple[int, Array, Array, Array, int], recipe: Recipe, among: int
) -> dict[str, Array]:
    """The examples of one section `among` so many that have picks.

    `task` is its number, its samples, its picks (horizons, traces) in samples, and its `quotas`.
    """
    number, samples, picks, draws, whole = task
    alive = live_traces(samples)
    notice(_on_dead_traces, picks=int(np.isfinite(picks[:, ~alive]).sum()))
    picks, length = picks[:, alive], samples.shape[1]
    known = np.isfinite(picks)
    draws = draws * known.any(axis=1)
    picked = known.any(axis=0)
    result = {"prints": fingerprints(samples[alive][picked]), "tied": picks[:, picked].T}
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
    distinct = max(draws.max() // (1 if recipe.paper else _REUSE), 1)
    chosen = [order[row[order]][:distinct] for row in known]
    traces = np.concatenate([np.resize(*pair) for pair in zip(chosen, draws, strict=True)])
    centres = np.rint(picks[np.repeat(np.arange(len(picks)), draws), traces])
    count = traces.size
    beside = rng.integers(1, _BESIDE + 1, count) * rng.choice([-1, 1], count)
    around = [0 * centres, beside, rng.normal(0, _NEAR, count), rng.normal(0, _FAR, count)]
    times = np.concatenate([*(centres + around), rng.integers(0, length, count)]).round()
    if recipe.paper:  # it takes the strata's samples evenly
        times[count:] = rng.integers(0, length, times.size - count)
    inside = (times >= 0) & (times < length)
    times, traces = times[inside], np.tile(traces, _PER_PICK)[inside]
    columns, used = layout(recipe), np.unique(traces)
    rows = np.empty((times.size, columns.shape[1] + 1), "f4")
    for first in range(0, used.size, _BATCH_TRACES):
        batch = used[first : first + _BATCH_TRACES]
        mine = np.isin(traces, batch)
        stretches = rng.normal(0, 0 if recipe.paper else _STRETCH, (mine.sum(), 2))
        places = np.searchsorted(batch, traces[mine])
        planes = channels(section, batch, recipe)
        rows[mine] = stretched(planes, columns, places, times[mine], stretches)
    result |= {"rows": rows, "gaps": (times - picks[:, traces]).T.astype("f4")}
    if not recipe.paper:
        owners = np.repeat(np.arange(len(picks)), [each.size for each in chosen])
        where = np.concatenate([np.sort(each) for each in chosen])
        result["waves"] = waveforms(section.balanced, where, picks[owners, where])
        result["owners"] = owners
    if whole:
        batch = order[known[:, order].any(axis=0)][:whole]
        result["planes"] = channels(section, batch, recipe).transpose(1, 0, 2)
        result["picks"] = picks[:, batch].T
    return result
