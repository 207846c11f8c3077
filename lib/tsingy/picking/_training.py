"""Training, as tasks for whoever runs them: a section's examples, then a classifier's parts."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.picking._classifiers import installed
from tsingy.picking._examples import Examples, draw, quotas
from tsingy.picking._features import layout
from tsingy.picking._horizons import describe_horizons
from tsingy.picking._model import Model, inputs
from tsingy.picking._recipe import Recipe
from tsingy.picking._reduction import fit_reduction, reduced

Task = Mapping[str, object]
Run = Callable[[Callable[..., dict[str, Array]], Iterable[Task]], Iterable[Mapping[str, Array]]]
SHORTEST_TRACE = 16
_TIME_JITTER = 0.03  # of the trace: time may hint at a horizon, but must not identify it


def _semblances(rows: Array, gaps: Array, columns: Array) -> Array:
    """How alike the waveforms on each horizon are, from 0 to 1."""
    waves = rows[:, :-1][:, (columns[0] == 0) & (np.abs(columns[1]) <= 3)]
    groups = [waves[np.abs(gap) <= 0.5] for gap in gaps.T]
    return np.array([np.mean(g.mean(axis=0) ** 2) / (np.mean(g**2) + 1e-12) for g in groups])


def _whole_traces(
    found: Mapping[str, Array], arrays: Mapping[str, Array], recipe: Recipe
) -> Examples:
    rows = np.array([inputs(planes[:, None], arrays, recipe)[:, 0] for planes in found["planes"]])
    gaps = (np.arange(rows.shape[-1]) - found["picks"][..., None]).astype("f4")
    return Examples(rows, gaps, np.isfinite(gaps))


def _single_samples(
    found: Mapping[str, Array], arrays: Mapping[str, Array], recipe: Recipe, samples: int
) -> Examples:
    rows, gaps, (first, stop) = found["rows"], found["gaps"], arrays["bands"].T
    usable = np.isfinite(gaps) & (rows[:, -1:] >= first) & (rows[:, -1:] < stop)
    rows[:, -1] += np.random.default_rng(recipe.seed).normal(0, _TIME_JITTER * samples, len(rows))
    values = reduced(rows.T, arrays, lda=recipe.lda, time=recipe.time)
    return Examples(np.ascontiguousarray(values.T), gaps, usable)


def _gather(results: Iterable[Mapping[str, Array]], names: Sequence[str]) -> dict[str, Array]:
    """All sections' examples together, once every horizon is seen to have some."""
    pieces: dict[str, list[Array]] = {}
    for result in results:
        for key, values in result.items():
            pieces.setdefault(key, []).append(values)
    found = {key: np.concatenate(pieces.pop(key)) for key in list(pieces)}
    for number, name in enumerate(names):
        if "gaps" not in found or not np.any(np.abs(found["gaps"][:, number]) <= 0.5):
            raise TsingyError(f"horizon {name} is picked on dead traces only; pick live ones")
    if ignored := found["ignored"].sum():
        warnings.warn(f"ignored {ignored} picks on dead traces", stacklevel=2)
    return found


def learn(
    sections: Iterable[Array],
    picks: Sequence[Array],
    names: Sequence[str],
    axis: tuple[int, float, float],
    recipe: Recipe,
    run: Run,
    advance: Callable[[float], object],
) -> Model:
    """A model of `picks`, which are (horizons, traces) in samples for each of `sections`.

    `axis` is the number of samples, their origin and their interval. ``run(work, tasks)`` gives
    ``work(**task)`` in order, and `advance` is told each further share of the work.
    """
    classifier, samples = installed(recipe.classifier), axis[0]
    if samples < SHORTEST_TRACE:
        raise TsingyError(f"the traces have {samples} samples; give at least {SHORTEST_TRACE}")
    counts = np.array([np.isfinite(each).sum(axis=1) for each in picks])
    for empty in np.flatnonzero(counts.sum(axis=0) == 0).tolist():
        raise TsingyError(f"horizon {names[empty]} has no picks; pick it, or leave it out")
    if recipe.examples < 50 * len(names):
        raise TsingyError(f"examples={recipe.examples} is too few; give 50 or more a horizon")

    def counted(
        results: Iterable[Mapping[str, Array]], total: int
    ) -> Iterator[Mapping[str, Array]]:
        for result in results:
            advance(0.5 / total)
            yield result

    plan = enumerate(zip(sections, picks, *quotas(counts, recipe, samples), strict=True))
    tasks: Iterable[Task] = (
        {"samples": section, "picks": own, "draws": draws, "whole": whole, "number": number}
        for number, (section, own, draws, whole) in plan
        if counts[number].any()
    )
    picked = int(counts.any(axis=1).sum())
    results = run(partial(draw, recipe=recipe, among=picked), tasks)
    found = _gather(counted(results, picked), names)
    arrays = {"columns": layout(recipe)} | fit_reduction(found["rows"], found["gaps"], recipe)
    semblances = _semblances(found["rows"], found["gaps"], arrays["columns"])
    arrays |= describe_horizons(np.hstack(picks), names, samples, semblances, time=recipe.time)
    if recipe.classifier == "drsn":
        examples = _whole_traces(found, arrays, recipe)
    else:
        examples = _single_samples(found, arrays, recipe, samples)
    del found
    states: list[Mapping[str, Array]] = [{}] * (classifier.parts or len(names))
    for turn in range(classifier.rounds):
        tasks = [
            {"examples": examples, "part": part} | ({"turn": turn, "state": state} if turn else {})
            for part, state in enumerate(states)
        ]
        results = run(partial(classifier.fit, seed=recipe.seed), tasks)
        states = list(counted(results, len(states) * classifier.rounds))
    arrays |= {f"{k}/{name}": v for k, state in enumerate(states) for name, v in state.items()}
    return Model(tuple(names), *axis, recipe, arrays)
