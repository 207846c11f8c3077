"""Support vector machines with the kernel K(x, y) = exp(-|x - y|² / 2n), for n standard features.

Each horizon has a machine that tells it from all else, with the margin Σ w_i K(x_i, x) + b. The
exact machines, which are the paper's, sum over their support vectors. Ours sum over a few random
landmarks instead (Nyström's approximation), and pick several times faster.
"""

from collections.abc import Mapping

import numpy as np

from tsingy._types import Array
from tsingy.picking._examples import Examples

_LANDMARKS = 512  # each costs one product with every sample that is picked
_MOST_ROWS = 6000  # for one approximate machine
_PENALTY = 3  # C, the price of an example inside the margin


def _gaussian(landmarks: Array, lines: Array) -> Array:
    """exp(-|landmark - sample|² / 2 features), as (landmarks, samples)."""
    exponent = landmarks @ lines
    exponent -= 0.5 * np.einsum("ij,ij->i", landmarks, landmarks)[:, None]
    exponent -= 0.5 * np.einsum("ij,ij->j", lines, lines)
    exponent /= len(lines)
    return np.asarray(np.exp(exponent.clip(-30, 0, out=exponent), out=exponent))


def _to_log_odds(weights: Array, margins: Array, on: Array) -> None:
    """Platt's scaling of a machine's `weights`, the last of which is b."""
    from sklearn.linear_model import LogisticRegression

    platt = LogisticRegression().fit(margins[:, None], on)
    weights *= platt.coef_[0, 0]
    weights[-1] += platt.intercept_[0]


def fit(examples: Examples, part: int, seed: int) -> dict[str, Array]:
    """The machine of horizon `part`. All have the same landmarks, which the first one keeps."""
    from sklearn.svm import LinearSVC

    rng = np.random.default_rng(seed)
    count = min(_LANDMARKS, len(examples.rows) // 12 + 16)
    landmarks = examples.rows[rng.permutation(len(examples.rows))[:count]]
    values, vectors = np.linalg.eigh(_gaussian(landmarks, landmarks.T).astype(float))
    whiten = vectors / np.sqrt(np.maximum(values, 1e-3))
    chosen = rng.permutation(np.flatnonzero(examples.usable[:, part]))[:_MOST_ROWS]
    mapped = _gaussian(landmarks, examples.rows[chosen].T).T @ whiten
    on = np.abs(examples.gaps[chosen, part]) <= 1
    machine = LinearSVC(C=_PENALTY, dual=False, tol=1e-3, random_state=seed).fit(mapped, on)
    weights = np.append(whiten @ machine.coef_[0], machine.intercept_)
    _to_log_odds(weights, machine.decision_function(mapped), on)
    return {"weights": weights.astype("f4")} | ({} if part else {"landmarks": landmarks})


def logits(parts: list[Mapping[str, Array]], inputs: Array, bands: Array) -> Array:
    """Every machine's log-odds, doubled: its margins understate how far apart the classes are."""
    weights = np.array([part["weights"] for part in parts])
    kernel = _gaussian(parts[0]["landmarks"], inputs.reshape(len(inputs), -1))
    sums = weights[:, :-1] @ kernel + weights[:, -1:]
    return np.asarray(2 * sums.reshape(len(bands), *inputs.shape[1:]))


def fit_exact(examples: Examples, part: int, seed: int) -> dict[str, Array]:
    """Every horizon's exact machine, on one kernel matrix."""
    from sklearn.svm import SVC

    rows, gaps = examples.rows, examples.gaps
    kernel = np.empty((len(rows), len(rows)))
    for block in np.array_split(np.arange(len(rows)), 16):  # spares a second matrix
        kernel[block] = _gaussian(rows[block], rows.T)
    weights = np.zeros((gaps.shape[1], len(rows) + 1))
    for own, gap in zip(weights, gaps.T, strict=True):
        on, known = examples.targets(gap), np.flatnonzero(np.isfinite(gap))
        square = kernel if known.size == len(rows) else kernel[np.ix_(known, known)]
        machine = SVC(C=_PENALTY, kernel="precomputed").fit(square, on[known])
        own[known[machine.support_]], own[-1] = machine.dual_coef_[0], machine.intercept_[0]
        _to_log_odds(own, (kernel @ own[:-1] + own[-1])[known], on[known])
    used = weights[:, :-1].any(axis=0)
    return {"vectors": rows[used], "weights": weights[:, np.append(used, True)].astype("f4")}


def exact_logits(parts: list[Mapping[str, Array]], inputs: Array, bands: Array) -> Array:
    """Every exact machine's log-odds."""
    vectors, weights = parts[0]["vectors"], parts[0]["weights"]
    sums = weights[:, :-1] @ _gaussian(vectors, inputs.reshape(len(inputs), -1)) + weights[:, -1:]
    return np.asarray(sums.reshape(len(bands), *inputs.shape[1:]))
