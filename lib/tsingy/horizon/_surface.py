"""One surface over a grid of traces, by least squares (Wu and Fomel, 2018).

The surface t minimises

    Σ w(i) (t(i) - pick(i))²  +  Σ v(i, j) (t(j) - t(i) - step(i, j))²

over the traces i and their next neighbours j along each axis. The normal equations are a weighted
Laplacian plus a diagonal. Conjugate gradients solve them, preconditioned by a multigrid cycle that
merges traces 2 by 2, so that one pick reaches across a survey in a few dozen steps. SciPy's sparse
factorisation would take longer to import than this takes to run, and its memory is not linear.
"""

from collections.abc import Sequence

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import summed
from tsingy.dsp._solve import conjugate_gradients

_COARSEST = 100  # cells, which are solved for directly
_DAMPING = 0.8  # of Jacobi's step: the best for a five-point Laplacian
_OVERSHOOT = 1.6  # merged cells are up to twice too stiff, so their correction is too small
_MOST_STEPS = 300
# For each axis, the first and the second trace of every pair of neighbours.
PAIRS = ((np.s_[:-1, :], np.s_[1:, :]), (np.s_[:, :-1], np.s_[:, 1:]))


class _Grid:
    """The normal equations for `weights` and `links`, and those of every coarser grid."""

    def __init__(self, weights: Array, links: Sequence[Array]) -> None:
        self.links, self.diagonal = links, weights.copy()
        for link, (one, other) in zip(links, PAIRS, strict=True):
            self.diagonal[one] += link
            self.diagonal[other] += link
        self.relax = _DAMPING / np.where(self.diagonal > 0, self.diagonal, np.inf)
        self.coarser = None
        if weights.size > _COARSEST:
            between = summed(links[0][1::2], (1, 2)), summed(links[1][:, 1::2], (2, 1))
            self.coarser = _Grid(summed(weights, (2, 2)), between)
        else:
            matrix, index = np.diag(self.diagonal.ravel()), np.arange(weights.size)
            index = index.reshape(weights.shape)
            for link, (one, other) in zip(links, PAIRS, strict=True):
                matrix[index[one], index[other]] = matrix[index[other], index[one]] = -link
            empty = self.diagonal.ravel() == 0
            self.inverse = np.linalg.inv(matrix + np.diag(empty))

    def times(self, surface: Array) -> Array:
        result: Array = self.diagonal * surface
        for link, (one, other) in zip(self.links, PAIRS, strict=True):
            result[one] -= link * surface[other]
            result[other] -= link * surface[one]
        return result

    def cycle(self, right: Array) -> Array:
        """Nearly the solution for `right`, by a symmetric operator."""
        if self.coarser is None:
            return np.asarray(self.inverse @ right.ravel()).reshape(right.shape)
        surface: Array = self.relax * right
        coarse = _OVERSHOOT * self.coarser.cycle(summed(right - self.times(surface), (2, 2)))
        surface += coarse.repeat(2, 0).repeat(2, 1)[: right.shape[0], : right.shape[1]]
        surface += self.relax * (right - self.times(surface))
        return surface


def _anchored(picked: Array, links: Sequence[Array]) -> Array:
    """The traces that a chain of links joins to a pick."""
    runs = []
    for axis, link in enumerate(links):
        starts = np.insert(link.swapaxes(axis, 1) == 0, 0, True, axis=1)
        runs.append(starts.cumsum().reshape(starts.shape).swapaxes(axis, 1))
    reached, count = picked, -1
    while count < (count := int(reached.sum())) < reached.size:
        for run in runs:
            touched = np.zeros(run.size + 1, bool)
            touched[run[reached]] = True
            reached = touched[run]
    return reached


def _known(values: Array, weights: Array | float) -> tuple[Array, Array]:
    """Both in double precision, and zero where either is missing."""
    known = np.isfinite(values) & (np.asarray(weights) > 0)
    return np.where(known, values, 0).astype(float), np.where(known, weights, 0).astype(float)


def fit_surface(
    picks: Array,
    weights: Array | float,
    steps: Sequence[Array],
    step_weights: Sequence[Array | float],
    *,
    tolerance: float = 1e-6,
) -> Array:
    """The surface, of shape (lines, traces), that best fits `picks` and `steps`.

    Parameters
    ----------
    picks, weights
        Times of shape (lines, traces), and their inverse variances. NaN, or a weight of zero, is
        no pick. A weight of 1e6 times the others holds the surface to a pick.
    steps, step_weights
        Two arrays each: what ``np.diff(surface, axis=0)`` and ``np.diff(surface, axis=1)`` should
        be, and the inverse variances. NaN, or a weight of zero, cuts the link, as at a fault.
    tolerance
        The share of the first misfit at which to stop.

    Returns
    -------
    NaN in holes: on traces that no chain of links joins to a pick.
    """
    picks, weights = _known(picks, weights)
    steps, links = zip(*map(_known, steps, step_weights), strict=True)
    inside = _anchored(weights > 0, links)
    if not inside.any():
        return np.full(picks.shape, np.nan)
    links = tuple(link * inside[one] for link, (one, _) in zip(links, PAIRS, strict=True))
    # Starting on the picks keeps heavy weights out of the misfit that the tolerance refers to.
    start = np.where(weights > 0, picks, picks[weights > 0].mean())
    right = np.zeros(picks.shape)
    for axis, (one, other) in enumerate(PAIRS):
        pull = links[axis] * (steps[axis] - np.diff(start, axis=axis))
        right[one] -= pull
        right[other] += pull
    grid, shape = _Grid(weights, links), picks.shape
    change = conjugate_gradients(
        lambda surface: grid.times(surface.reshape(shape)).ravel(),
        right.ravel(),
        _MOST_STEPS,
        precondition=lambda residual: grid.cycle(residual.reshape(shape)).ravel(),
        tolerance=tolerance,
    )
    return np.where(inside, start + change.reshape(shape), np.nan)
