"""Random forests and boosted trees: trained by their libraries, kept and run as plain arrays."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from tsingy._types import Array
from tsingy.picking._examples import Examples
from tsingy.picking._kernels import descend

_MOST_ROWS = 30_000  # for one horizon, which bounds the time of training
_LEAST_VOTE = 0.002  # keeps the odds of a unanimous forest finite


def _own(examples: Examples, horizon: int, seed: int) -> tuple[Array, Array]:
    """The rows that tell of one horizon, and their targets."""
    usable = np.flatnonzero(examples.usable[:, horizon])
    chosen = np.random.default_rng([seed, horizon]).permutation(usable)[:_MOST_ROWS]
    return examples.rows[chosen], examples.targets(examples.gaps[chosen, horizon])


def _joined(trees: Iterable[tuple[Any, Any, Any, Any, Any]]) -> dict[str, Array]:
    """One table of nodes. A leaf is its own child, and a sample above `values` goes right."""
    links, values, roots = [], [], [0]
    for feature, left, right, threshold, leaf in trees:
        inner, own = np.asarray(left) >= 0, np.arange(len(left))
        children = [np.where(inner, child, own) + roots[-1] for child in (left, right)]
        links.append(np.column_stack([*children, np.where(inner, feature, 0)]))
        values.append(np.where(inner, threshold, leaf))
        roots.append(roots[-1] + len(left))
    return {
        "links": np.concatenate(links).astype("i4"),
        "values": np.concatenate(values).astype("f4"),
        "roots": np.array(roots[:-1], "i4"),
    }


def from_forest(forest: Any) -> dict[str, Array]:
    """The table of a scikit-learn regression forest; its trees' sum is the prediction."""
    trees = [estimator.tree_ for estimator in forest.estimators_]
    return _joined(
        (t.feature, t.children_left, t.children_right, t.threshold, t.value.ravel() / len(trees))
        for t in trees
    )


def from_booster(booster: Any) -> dict[str, Array]:
    """The table of an XGBoost model with a base score of 1/2; its trees' sum is the margin."""
    trees = json.loads(booster.save_raw("json"))["learner"]["gradient_booster"]["model"]["trees"]
    splits = [np.array(tree["split_conditions"], "f4") for tree in trees]
    below = [np.nextafter(split, np.float32(-np.inf)) for split in splits]  # equals go right there
    return _joined(
        (tree["split_indices"], tree["left_children"], tree["right_children"], threshold, leaf)
        for tree, threshold, leaf in zip(trees, below, splits, strict=True)
    )


def fit_forest(examples: Examples, part: int, seed: int) -> dict[str, Array]:
    """A random forest that tells horizon `part` from all else."""
    from sklearn.ensemble import RandomForestRegressor

    small = {"max_depth": 14, "min_samples_leaf": 4, "max_samples": 0.4}  # as it is stored whole
    forest = RandomForestRegressor(32, max_features="sqrt", random_state=seed, **small)
    return from_forest(forest.fit(*_own(examples, part, seed)))


def fit_booster(examples: Examples, part: int, seed: int) -> dict[str, Array]:
    """Boosted trees that tell horizon `part` from all else."""
    import xgboost

    options = {"objective": "binary:logistic", "base_score": 0.5, "max_depth": 5, "eta": 0.25}
    options |= {"colsample_bynode": 0.3, "max_bin": 32, "nthread": 1, "seed": seed}
    table = xgboost.DMatrix(*_own(examples, part, seed), nthread=1)
    return from_booster(xgboost.train(options, table, 60))


def tree_sums(table: Mapping[str, Array], lines: Array) -> Array:
    """The sum of the leaves that each column of `lines` (features, samples) reaches."""
    links, values, roots = table["links"], table["values"], table["roots"]
    # The kernel checks no index, and would never leave a cycle.
    children, nodes = links[:, :2], np.arange(values.size)[:, None]
    if not (
        links.shape == (*values.shape, 3)
        and links.dtype == roots.dtype == np.int32
        and np.all((nodes <= children) & (children < values.size))
        and np.all((links[:, 2] >= 0) & (links[:, 2] < len(lines)))
        and np.all((roots >= 0) & (roots < values.size))
    ):
        raise ValueError("the trees are malformed")
    sums = np.zeros(lines.shape[1], "f4")
    descend(np.ascontiguousarray(lines), links, values, roots.ravel(), np.empty(64, int), sums)
    return sums


def booster_logits(parts: list[Mapping[str, Array]], inputs: Array, bands: Array) -> Array:
    """Each horizon's margins, within its band."""
    result = np.zeros((len(bands), *inputs.shape[1:]), "f4")
    for table, (first, stop), sums in zip(parts, bands, result, strict=True):
        lines = inputs[..., first:stop].reshape(len(inputs), -1)
        sums[:, first:stop] = tree_sums(table, lines).reshape(len(sums), -1)
    return result


def forest_logits(parts: list[Mapping[str, Array]], inputs: Array, bands: Array) -> Array:
    """The log-odds of each forest's vote, doubled: a mean of many trees understates them."""
    votes = booster_logits(parts, inputs, bands).clip(0, 1)
    return np.asarray(2 * np.log((votes + _LEAST_VOTE) / (1 + _LEAST_VOTE - votes)))
