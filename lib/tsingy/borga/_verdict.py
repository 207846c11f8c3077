"""Whether what would be removed is ground roll, or reflections whose moveout was misjudged.

Two things mark ground roll, whatever the moveout. It is lower in frequency than what stays. Or it
differs from trace to trace as much at the source as farther out, where a reflection would flatten.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._slices import power

_LOW_PITCH = 0.65  # of the mean frequency of what stays
_FLATTENING = 0.85  # of the roughness farther out: misjudged reflections have up to 0.8
_STEEPNESS = 0.3  # of the roughness of a wave that runs along the cone's edge
_NOTABLE = 0.3  # of the energy in the cone
_OVERWHELMING = 0.75  # likewise, for slow waves that are as steady as ambient noise
_NEAR = 8  # traces, or one in so many, are near the source
_FAINT = 1e-4  # of the mean power; weaker places have less say


def is_ground_roll(
    removed: Array, slices: Array, omega: Array, distances: Array, edge: Array, transient: bool
) -> bool:
    """Judge the `removed` part of `slices`. Both are zero before the cone's `edge`.

    `transient` says that slow waves stand out from those of other times and traces.
    """
    powers, totals = power(removed), power(slices).sum(axis=1)
    share = powers.sum() / (totals.sum() + TINY)
    if not share > (0 if transient else _OVERWHELMING):
        return False
    weights = (1 / (triangle(totals, 3, 0) + _FAINT * totals.mean() + TINY))[:, None]
    spectra = (powers * weights).sum(axis=2), (power(slices - removed) * weights).sum(axis=2)
    gone, kept = (np.average(omega, weights=np.sqrt(part.sum(axis=0)) + TINY) for part in spectra)
    if gone < _LOW_PITCH * kept:
        return True

    # Roughness is 0 for a flat event, and 1 for unrelated traces.
    steps = (power(np.diff(removed, axis=0)) * weights[1:]).sum(axis=(1, 2))
    sizes = ((powers[1:] + powers[:-1]) * weights[1:]).sum(axis=(1, 2))
    count = min(max(_NEAR, len(steps) // _NEAR), len(steps) // 2)
    near, far = (
        steps[rows].sum() / (sizes[rows].sum() + TINY)
        for rows in np.split(np.argsort(distances[1:], kind="stable"), [count])
    )
    turn = min(gone * np.median(np.abs(np.diff(edge))), np.pi / 2)
    return bool(share > _NOTABLE and near > max(_FLATTENING * far, _STEEPNESS * (1 - np.cos(turn))))
