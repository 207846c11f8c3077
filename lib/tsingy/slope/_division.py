"""Division with shaping regularisation (Fomel 2007)."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import smoothed
from tsingy.slope._window import Radii, background

_ITERATIONS = 20


def _dot(one: Array, other: Array) -> float:
    return float(np.sum(one * other, dtype=float))


def divide(numerator: Array, denominator: Array, radii: Radii) -> Array:
    """The smooth q for which ``denominator * q`` is near `numerator`. No denominator is negative.

    With S the triangle and the denominator D scaled to a mean of 1, conjugate gradients solve
    (1 + S (D - 1)) (q - b) = S (n - D b). The smooth background b is what remains in quiet zones.
    """
    mean = float(denominator.mean())
    if not mean > 0:
        return np.zeros_like(numerator)
    weights, data = denominator / mean, numerator / mean
    ones = np.ones_like(data)
    quotient = background(data, ones, radii) / (background(weights, ones, radii) + 1e-20)
    residual = data - weights * quotient
    # The search direction is S times `rough`, so S is never inverted.
    rough, direction, last = np.zeros_like(data), np.zeros_like(data), np.inf
    for _ in range(_ITERATIONS):
        smooth = smoothed(residual, radii)
        size = _dot(residual, smooth)
        if not size > 1e-14 * data.size:
            break
        rough, direction = residual + size / last * rough, smooth + size / last * direction
        image = rough + (weights - 1) * direction
        curvature, last = _dot(direction, image), size
        if not curvature > 0:
            break
        quotient += size / curvature * direction
        residual -= size / curvature * image
    return np.asarray(quotient)
