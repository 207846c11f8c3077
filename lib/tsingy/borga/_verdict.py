"""Whether what would be removed is ground roll, or reflections whose moveout was misjudged.

Two things mark ground roll, whatever the moveout. It is lower in frequency than what stays. Or it
differs from trace to trace as much at the source as farther out, where a reflection would flatten.
Steep dips on sparse traces do that too, but they are unscattered and have the reflections' pitch.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._slices import power

_LOW_PITCH = 0.65  # of the mean frequency of what stays
_SAME_PITCH = 0.13  # the logarithm of that ratio, within which both may have one wavelet
_SCATTER, _PAIRS = 0.22, 4  # what a body wave stays under, over this radius; field records have 0.3
_FLATTENING = 0.85  # of the roughness farther out: misjudged reflections have up to 0.8
_STEEPNESS = 0.3  # of the roughness of a wave that runs along the cone's edge
_NOTABLE = 0.3  # of the energy in the cone
_OVERWHELMING = 0.75  # likewise, for slow waves that are as steady as ambient noise
_NEAR = 8  # traces, or one in so many, are near the source
_FAINT = 1e-4  # of the mean power; weaker places have less say


def is_ground_roll(
    removed: Array,
    slices: Array,
    omega: Array,
    distances: Array,
    edge: Array,
    later: Array,
    transient: bool,
) -> bool:
    """Judge the `removed` part of `slices`. Both are zero before the cone's `edge`.

    The frames `later` than each trace's first arrival hold no direct wave, which is rough too.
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

    weights = weights[1:] * (later[1:] & later[:-1])[:, None]
    pairs = removed[1:] * removed[:-1].conj() * weights
    sizes = ((powers[1:] + powers[:-1]) * weights).sum(axis=(1, 2)) / 2 + TINY
    count = min(max(_NEAR, len(pairs) // _NEAR), len(pairs) // 2)
    near, far = map(np.sort, np.split(np.argsort(distances[1:], kind="stable"), [count]))
    # Roughness is 0 for a flat event, and scatter for one of any slope. Noise has 1 of each.
    rough, rough_far = (1 - pairs[rows].real.sum() / sizes[rows].sum() for rows in (near, far))
    scatter = 1 - np.abs(triangle(pairs[near], _PAIRS, 0)).sum() / sizes[near].sum()
    if abs(np.log(gone / kept)) < _SAME_PITCH and scatter < _SCATTER:
        return False
    turn = min(gone * np.median(np.abs(np.diff(edge))), np.pi / 2)
    least = max(_FLATTENING * rough_far, _STEEPNESS * (1 - np.cos(turn)))
    return bool(share > _NOTABLE and rough > least)
