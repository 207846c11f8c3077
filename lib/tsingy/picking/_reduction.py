"""From features to a classifier's inputs: standard units, and LDA (eqs. 16 to 23)."""

from collections.abc import Mapping

import numpy as np

from tsingy._types import Array
from tsingy.picking._recipe import Recipe


def discriminants(rows: Array, classes: Array, dims: int, shrinkage: float) -> Array:
    """The projection (dims, features) of centred `rows`, each of unit variance.

    Fisher's directions come first, best first. There is one fewer than there are classes, so the
    rest are the principal components of what those leave unexplained.
    """
    total = (rows.T @ rows).astype(float) / len(rows)
    members = [classes == each for each in np.unique(classes)]
    means = np.array([rows[m].mean(axis=0, dtype=float) * np.sqrt(m.mean()) for m in members])
    within = total - means.T @ means
    ridge = max(shrinkage, 1e-6) * max(np.trace(within) / len(total), 1e-6)
    whiten = np.linalg.inv(
        np.linalg.cholesky((1 - shrinkage) * within + ridge * np.eye(len(total)))
    )
    fisher = np.linalg.svd(means @ whiten.T, full_matrices=False)[2][: len(means) - 1] @ whiten
    shared = fisher @ total
    explained = shared.T @ np.linalg.pinv(shared @ fisher.T) @ fisher
    principal = np.linalg.eigh(total - explained @ total)[1].T[::-1]
    axes = np.vstack([fisher, principal - principal @ explained])[: min(dims, len(total))]
    axes *= np.sign(axes[np.arange(len(axes)), np.abs(axes).argmax(axis=1)])[:, None]
    return np.asarray(axes / np.sqrt(np.sum(axes @ total * axes, axis=1) + 1e-9)[:, None], "f4")


def fit_reduction(rows: Array, gaps: Array, recipe: Recipe) -> dict[str, Array]:
    """Each feature's mean and scale, and the projection of all but time."""
    mean, scale = rows.mean(axis=0, dtype=float), np.maximum(rows.std(axis=0, dtype=float), 1e-3)
    mean, scale = mean.astype("f4"), scale.astype("f4")
    on = np.abs(gaps) <= 0.5
    classes = np.where(on.any(axis=1), on.argmax(axis=1) + 1, 0)  # the paper's labels
    standard = (rows[:, :-1] - mean[:-1]) / scale[:-1]
    projection = discriminants(standard, classes, recipe.dims or gaps.shape[1], recipe.shrinkage)
    return {"mean": mean, "scale": scale, "projection": projection}


def reduced(features: Array, arrays: Mapping[str, Array], *, lda: bool, time: bool) -> Array:
    """The inputs for `features`, whose first axis runs over the features. It is overwritten."""
    lines = features.reshape(len(features), -1)
    lines -= arrays["mean"][:, None]
    lines /= arrays["scale"][:, None]
    if lda:
        lines = np.vstack([arrays["projection"] @ lines[:-1], lines[-1:]])
    return lines[: None if time else -1].reshape(-1, *features.shape[1:])
