"""Fomel's (2002) nonlinear plane-wave destruction, with Liu et al.'s numbers of the equations."""

import math

import numpy as np

from tsingy._types import Array
from tsingy.slope._paper import Division
from tsingy.slope._riesz import Radii

_HALVINGS = 6  # of a step that does not lower the residual


def allpass(order: int) -> Array:
    """The taps of B at lags -order to order (eq. 17), each as a polynomial, highest power first."""
    taps = []
    for lag in range(-order, order + 1):
        roots = [*range(order + 1 + lag, 2 * order + 1), *range(-2 * order, lag - order)]
        tap = np.poly(roots)
        taps.append(tap / tap[-1] * math.comb(2 * order, order + lag) ** 2)
    return np.asarray(np.array(taps) / math.comb(4 * order, 2 * order))


def _residual_terms(volume: Array, live: Array, order: int) -> Array:
    """The destruction residual between neighbours (eq. 18), as a polynomial in the slope."""
    padding = [(0, 0), (0, 0), (order, order)]
    data, known = np.pad(volume, padding), np.pad(live, padding)
    samples, count = volume.shape[2], 2 * order + 1
    terms = np.zeros((count, *volume[:, 1:].shape), np.float32)
    usable = np.ones_like(terms[0])
    for index, tap in enumerate(allpass(order).astype(np.float32)):
        here = np.s_[:, :-1, count - 1 - index : count - 1 - index + samples]
        there = np.s_[:, 1:, index : index + samples]
        terms += tap[:, None, None, None] * (data[there] - data[here])
        usable *= known[there] * known[here]
    return np.asarray(terms * usable)


def _residual_and_derivative(terms: Array, slopes: Array) -> tuple[Array, Array]:
    residual, derivative = terms[0], np.zeros_like(slopes)
    for term in terms[1:]:
        residual, derivative = residual * slopes + term, derivative * slopes + residual
    return residual, derivative


def pwd_slopes(
    volume: Array, live: Array, radii: Radii, divide: Division, order: int, niter: int
) -> Array:
    """Minimise eq. 19 by Gauss-Newton steps from zero, with a filter of 2 order + 1 points."""
    terms = _residual_terms(volume, live, order)
    slopes = np.zeros_like(terms[0])
    residual, derivative = _residual_and_derivative(terms, slopes)
    for _ in range(niter):
        step = divide(-residual * derivative, derivative**2, radii)
        for _ in range(_HALVINGS):
            trial = _residual_and_derivative(terms, slopes + step)
            if np.square(trial[0], dtype=float).sum() < np.square(residual, dtype=float).sum():
                slopes, (residual, derivative) = slopes + step, trial
                break
            step /= 2
    between = np.pad(slopes, [(0, 0), (1, 1), (0, 0)], "edge")
    return np.asarray((between[:, 1:] + between[:, :-1]) / 2)
