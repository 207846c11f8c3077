"""Preconditioned conjugate gradients, on a batch of systems at once.

SciPy's solver takes one system at a time, and importing it takes longer than most runs.
"""

from collections.abc import Callable

import numpy as np

from tsingy._types import Array

Operator = Callable[[Array], Array]


def conjugate_gradients(
    operator: Operator,
    right: Array,
    iterations: int,
    *,
    precondition: Operator = np.asarray,
    tolerance: float = 0.0,
    shaping: bool = False,
) -> Array:
    """The x for which A x = `right`, with A the symmetric, positive `operator`.

    Each row of the last axis is a system of its own, whose result does not depend on the others.
    Steps start from zero: to improve a guess, give its residual, and add the result to it.
    `precondition` is P, which is near the inverse of A. A system stops once its residual r has
    sqrt(r P r) below `tolerance` times the first. With `shaping`, the system is (A + 1/P) x =
    `right`, and P is never inverted: this is Fomel's (2007) shaping regularisation.
    """
    solution, residual = np.zeros_like(right), right.copy()
    direction = np.array(precondition(residual))
    rough = right.copy() if shaping else right  # P times it is the direction
    size = _dot(residual, direction)
    least = tolerance**2 * size
    for left in reversed(range(iterations)):
        image = operator(direction) + rough if shaping else operator(direction)
        step = _ratio(size * (size > least), _dot(direction, image))
        solution += step * direction
        if not (left and step.any()):
            break
        residual -= step * image
        scaled = precondition(residual)
        last, size = size, _dot(residual, scaled)
        turn = _ratio(size, last) * (step > 0)
        direction = scaled + turn * direction
        if shaping:
            rough = residual + turn * rough
    return solution


def _dot(one: Array, other: Array) -> Array:
    return np.asarray(np.vecdot(one, other).real[..., None])


def _ratio(above: Array, below: Array) -> Array:
    return np.asarray(np.divide(above, below, out=np.zeros_like(above), where=below > 0))
