"""Scaled Hermite functions, and how many of them a window needs.

M functions of scale a fill an ellipse of the time-frequency plane, whose half-axes are
R = sqrt(2 M a) and F = sqrt(2 M / a) / (2 pi). Here times are in samples, and a band is a
fraction of Nyquist.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from tsingy._types import Array

_NEGLIGIBLE = 1e-7  # of an eigenvalue; those of the combinations inside the window are near 1
_HUGE = 1e100


class Basis(NamedTuple):
    """The first `size` functions of scale `scale`, in samples squared, on `length` samples."""

    length: int
    size: int
    scale: float


def hermite_functions(points: Array, count: int) -> Array:
    """The orthonormal h_0 to h_(count - 1), as columns, by the normalised recurrence."""
    values = np.empty((count, len(points)))
    # The Gaussian is kept apart as a logarithm: it underflows where high orders still swing.
    logs = -0.5 * points**2
    before, present = np.zeros(len(points)), np.full(len(points), np.pi**-0.25)
    for n in range(count):
        values[n] = present * np.exp(logs)
        following = math.sqrt(2 / (n + 1)) * points * present - math.sqrt(n / (n + 1)) * before
        shrink = np.where(np.abs(following) > _HUGE, _HUGE, 1.0)
        before, present, logs = present / shrink, following / shrink, logs + np.log(shrink)
    return values.T


def basis_for(
    length: int, band: float, size: int | None = None, scale: float | None = None, reach: float = 1
) -> Basis:
    """The basis for a window and a band, with the `size` or `scale` that the user has set.

    R is `reach` windows; at 1, the band hardly narrows at the window's ends. That takes M = pi R F.
    F lies a little above the band, since the functions fade toward the ellipse's rim.
    """
    reach, top = reach * length, 0.5 * band * (1.2 if band >= 1 else 1.05)
    if scale is None and size is None:
        size = math.ceil(np.pi * reach * top)
        return Basis(length, size, size / (2 * (np.pi * top) ** 2))
    if scale is None:
        assert size is not None
        return Basis(length, size, max(size / (2 * (np.pi * top) ** 2), 0.18 * length**2 / size))
    if size is None:  # the smallest ellipse that holds the window's corners
        size = math.ceil(length**2 / (8 * scale) + 2 * scale * (np.pi * top) ** 2) + 4
    return Basis(length, size, scale)


@functools.lru_cache(maxsize=128)
def jacobian(basis: Basis) -> Array:
    """G_kn = a^(-1/4) h_n(t_k / sqrt(a)), rotated so that its columns are orthogonal.

    The rotation changes no damped least-squares fit, and drops the combinations of functions
    that lie outside the window.
    """
    times = np.arange(basis.length) - (basis.length - 1) / 2
    functions = hermite_functions(times / math.sqrt(basis.scale), basis.size) / basis.scale**0.25
    vectors, sizes, _ = np.linalg.svd(functions, full_matrices=False)
    kept = sizes**2 > _NEGLIGIBLE * sizes[0] ** 2
    return np.ascontiguousarray(vectors[:, kept] * sizes[kept])
