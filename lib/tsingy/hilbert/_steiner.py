"""Iteratively reweighted least squares with Cauchy-Steiner weights, on many windows at once."""

import numpy as np

from tsingy._types import Array

_MOST_ROUNDS = 12
_SETTLED = 0.05  # the largest change of a weight that ends a window's iteration
_MATRIX_ROOM = 1 << 18  # numbers in one batch of weighted Jacobians


def dihesion(residuals: Array, live: Array, floor: Array, steps: int, start: Array) -> Array:
    """Steiner's scale e of each row's `live` residuals, as a column.

    The iteration e^2 <- 3 sum(r^2 s) / sum(s), s = (e^2 + r^2)^-2, collapses to zero when a sixth
    of the residuals vanish, so it is held at the positive `floor`. It takes `steps` from `start`.
    """
    squares = np.square(residuals / floor)
    scale = np.square(start / floor)
    for _ in range(steps):
        shares = live * np.square(scale / (scale + squares))
        total = np.maximum(shares.sum(axis=1, keepdims=True), 1e-300)
        scale = np.maximum(3 * np.vecdot(shares, squares)[:, None] / total, 1)
    return np.asarray(floor * np.sqrt(scale))


def _weighted_fit(design: Array, data: Array, weights: Array, damping: Array) -> Array:
    """The coefficients B of (G'WG + damping) B = G'W u (eq. 14), for every row of `data`."""
    rank = design.shape[1]
    right = (weights * data) @ design
    step = max(1, _MATRIX_ROOM // design.size)
    for first in range(0, len(data), step):
        rows = slice(first, first + step)
        normal = design.T @ (weights[rows, :, None] * design)
        normal.reshape(-1, rank * rank)[:, :: rank + 1] += damping[rows]
        right[rows] = np.linalg.solve(normal, right[rows, :, None])[..., 0]
    return np.asarray(right)


def invert(
    design: Array, data: Array, live: Array, floor: Array, damping: Array, guess: Array | None
) -> tuple[Array, Array]:
    """The coefficients that fit each row of `data`, and the weights w = e^2 / (e^2 + r^2).

    The columns of `design` are orthogonal. `floor`, the least dihesion, and `damping` are
    columns. The first weights come from a `guess` of the fit, or else from least squares,
    with the dihesion at Steiner's upper bound: sqrt(3) / 2 times the residuals' range.
    """
    coefficients = data @ design / (np.square(design).sum(axis=0) + damping)
    used, weights, scale = np.full(data.shape, np.inf), np.empty(data.shape), floor.copy()
    if guess is None:
        guess = coefficients @ design.T
        scale = np.maximum(np.sqrt(3) / 2 * np.ptp(data - guess, axis=1, keepdims=True), floor)
    rows, residuals = np.arange(len(data)), data - guess
    for remaining in range(_MOST_ROUNDS, -1, -1):
        scale[rows] = dihesion(residuals, live[rows], floor[rows], 2, scale[rows])
        weights[rows] = live[rows] / (1 + np.square(residuals / scale[rows]))
        rows = rows[np.abs(weights[rows] - used[rows]).max(axis=1) > _SETTLED]
        if not (rows.size and remaining):
            break
        used[rows] = weights[rows]
        coefficients[rows] = _weighted_fit(design, data[rows], used[rows], damping[rows])
        residuals = data[rows] - coefficients[rows] @ design.T
    return coefficients, weights
