"""Support vector machines with a Gaussian kernel, in Nyström's approximation."""

from collections.abc import Mapping

import numpy as np

from tsingy._types import Array
from tsingy.picking._examples import Examples

_LANDMARKS = 512
_MOST_ROWS = 6000


def _likeness(landmarks: Array, lines: Array) -> Array:
    """exp(-|landmark - sample|² / 2 features), as (landmarks, samples)."""
    exponent = landmarks @ lines
    exponent -= 0.5 * np.einsum("ij,ij->i", landmarks, landmarks)[:, None]
    exponent -= 0.5 * np.einsum("ij,ij->j", lines, lines)
    exponent /= len(lines)
    return np.asarray(np.exp(exponent.clip(-30, 0, out=exponent), out=exponent))


def fit(examples: Examples, part: int, seed: int) -> dict[str, Array]:
    """A machine that tells horizon `part` from all else, with Platt's scaling to log-odds.

    All horizons have the same landmarks, which the first one keeps.
    """
    from sklearn.linear_model import LogisticRegression
    from sklearn.svm import LinearSVC

    rng = np.random.default_rng(seed)
    count = min(_LANDMARKS, len(examples.rows) // 12 + 16)
    landmarks = examples.rows[rng.permutation(len(examples.rows))[:count]]
    values, vectors = np.linalg.eigh(_likeness(landmarks, landmarks.T).astype(float))
    whiten = vectors / np.sqrt(np.maximum(values, 1e-3))
    chosen = rng.permutation(np.flatnonzero(examples.usable[:, part]))[:_MOST_ROWS]
    mapped = _likeness(landmarks, examples.rows[chosen].T).T @ whiten
    on = np.abs(examples.gaps[chosen, part]) <= 1
    machine = LinearSVC(C=3, dual=False, tol=1e-3, random_state=seed).fit(mapped, on)
    platt = LogisticRegression().fit(machine.decision_function(mapped)[:, None], on)
    weights = platt.coef_[0, 0] * np.append(whiten @ machine.coef_[0], machine.intercept_)
    weights[-1] += platt.intercept_[0]
    return {"weights": weights.astype("f4")} | ({} if part else {"landmarks": landmarks})


def logits(parts: list[Mapping[str, Array]], inputs: Array, bands: Array) -> Array:
    """Every machine's log-odds, doubled: its margins understate how far apart the classes are."""
    weights = np.array([part["weights"] for part in parts])
    likeness = _likeness(parts[0]["landmarks"], inputs.reshape(len(inputs), -1))
    sums = weights[:, :-1] @ likeness + weights[:, -1:]
    return np.asarray(2 * sums.reshape(len(bands), *inputs.shape[1:]))
