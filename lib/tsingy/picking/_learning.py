"""Training, as tasks for whoever runs them: each section's examples, then a classifier's parts."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._threads import in_parallel
from tsingy.picking._classifiers import installed
from tsingy.picking._examples import Examples, draw, quotas
from tsingy.picking._features import fit_reduction, groups, layout, reduced
from tsingy.picking._horizons import describe_horizons
from tsingy.picking._memory import remember
from tsingy.picking._model import Model, inputs
from tsingy.picking._paper import on_horizon
from tsingy.picking._recipe import Recipe

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
_SHORTEST_TRACE = 16  # samples: a couple of periods
_TIME_JITTER = 0.03  # of the trace: time may hint at a horizon, but must not identify it


def on_threads(threads: int, work: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    """`in_parallel`, with only a few of the `items` in memory."""
    rest = iter(items)
    while batch := list(itertools.islice(rest, 4 * threads - 3)):
        yield from in_parallel(work, batch, threads)


def _semblances(rows: Array, gaps: Array, columns: Array) -> Array:
    """How alike the waveforms on each horizon are, from 0 to 1."""
    waves = rows[:, :-1][:, (columns[0] == 0) & (np.abs(columns[1]) <= 3)]
    groups = [waves[on_horizon(gap)] for gap in gaps.T]
    return np.array([np.mean(g.mean(axis=0) ** 2) / (np.mean(g**2) + 1e-12) for g in groups])


def _examples(
    found: dict[str, Array], arrays: dict[str, Array], recipe: Recipe, samples: int
) -> Examples:
    """The classifier's inputs: whole traces for the network, and otherwise single samples."""
    if recipe.classifier == "drsn":
        rows = np.array([inputs(each[:, None], arrays, recipe)[:, 0] for each in found["planes"]])
        gaps = (np.arange(samples) - found["picks"][..., None]).astype("f4")
        return Examples(rows, gaps, np.isfinite(gaps), recipe.paper)
    rows, gaps, (first, stop) = found["rows"], found["gaps"], arrays["bands"].T
    usable = np.isfinite(gaps) & (rows[:, -1:] >= first) & (rows[:, -1:] < stop)
    rows[:, -1] += np.random.default_rng(recipe.seed).normal(0, _TIME_JITTER * samples, len(rows))
    values = reduced(rows.T, arrays, lda=recipe.lda, time=recipe.time)
    kinds = None if recipe.lda or not recipe.context else groups(recipe)
    return Examples(np.ascontiguousarray(values.T), gaps, usable, recipe.paper, kinds)


def _gather(results: Iterable[Mapping[str, Array]], names: Sequence[str]) -> dict[str, Array]:
    """All sections' examples together, once every horizon is seen to have some."""
    pieces: dict[str, list[Array]] = {}
    for result in results:
        for key, values in result.items():
            pieces.setdefault(key, []).append(values)
    found = {key: np.concatenate(pieces.pop(key)) for key in list(pieces)}
    for number, name in enumerate(names):
        if "gaps" not in found or not on_horizon(found["gaps"][:, number]).any():
            raise TsingyError(f"horizon {name} is picked on dead traces only; pick live ones")
    return found


def _fit(fit: Callable[..., Any], examples: Examples, seed: int, turn: int, task: Any) -> Any:
    part, state = task
    return fit(examples, part, seed, turn, state) if turn else fit(examples, part, seed)


def learn(
    sections: Iterable[Array],
    picks: Sequence[Array],
    names: Sequence[str],
    axis: tuple[int, float, float],
    recipe: Recipe,
    mapper: Mapper,
    advance: Callable[[float], object],
) -> Model:
    """A model of `picks`, which are (horizons, traces) in samples for each of `sections`.

    `axis` is the number of samples, their origin and their interval. `mapper` and `advance` are
    `train`'s ``mapper`` and ``progress``.
    """
    classifier, samples = installed(recipe), axis[0]
    if samples < _SHORTEST_TRACE:
        raise TsingyError(f"the traces have {samples} samples; give at least {_SHORTEST_TRACE}")
    counts = np.array([np.isfinite(each).sum(axis=1) for each in picks])
    for empty in np.flatnonzero(counts.sum(axis=0) == 0).tolist():
        raise TsingyError(f"horizon {names[empty]} has no picks; pick it, or leave it out")
    if recipe.examples < 50 * len(names):
        raise TsingyError(f"examples={recipe.examples} is too few; give 50 or more a horizon")

    def run(work: Callable[[Any], Any], tasks: Iterable[Any], total: int) -> Iterator[Any]:
        for result in mapper(work, tasks):
            advance(0.5 / total)  # the examples are one half of the work, and the classifier one
            yield result

    plan = zip(range(len(picks)), sections, picks, *quotas(counts, recipe, samples), strict=True)
    tasks, picked = (task for task in plan if counts[task[0]].any()), int(counts.any(axis=1).sum())
    found = _gather(run(partial(draw, recipe=recipe, among=picked), tasks, picked), names)
    arrays = {"columns": layout(recipe)} | fit_reduction(found["rows"], found["gaps"], recipe)
    semblances = _semblances(found["rows"], found["gaps"], arrays["columns"])
    arrays |= describe_horizons(np.hstack(picks), names, samples, semblances, time=recipe.time)
    if not recipe.paper:
        arrays |= remember(found, time=recipe.time)
    examples = _examples(found, arrays, recipe, samples)
    del found
    states: list[Mapping[str, Array]] = [{}] * (classifier.parts or len(names))
    for turn in range(classifier.rounds):
        work = partial(_fit, classifier.fit, examples, recipe.seed, turn)
        states = list(run(work, [*enumerate(states)], len(states) * classifier.rounds))
    arrays |= {f"{k}/{name}": v for k, state in enumerate(states) for name, v in state.items()}
    return Model(tuple(names), *axis, recipe, arrays)
