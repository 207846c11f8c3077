"""Clearing erratic noise out of the way of random noise, which would be misjudged beside it."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.lateral._erratic import FEWEST_TRACES, erratic_noise
from tsingy.lateral._kernels import TINY
from tsingy.lateral._levels import continuing, usual
from tsingy.lateral._slices import Slicing

_EVENT_TRACES = 9  # what continues this far is an event
# A frame's power over what continues. On stacks under random noise alone, one frame in 5000 is loud
# and none is glaring, so those are spared the search.
_LOUD, _GLARING, _COMMON = 4, 10, 0.002
_EVEN = 0.5  # of the usual power, which nine frames in ten reach on stacks but not on raw gathers


def outliers(panel: Array, slicing: Slicing) -> Array | None:
    """The erratic noise in `panel`, whose peak is near 1, or None if none stands out."""
    powers = triangle(slicing.pooled(np.square(panel)), 1.5)[:, 1:-1]
    powers = np.ascontiguousarray(powers[powers.any(axis=1)])
    if len(powers) < FEWEST_TRACES:
        return None
    ratios = powers / (continuing(powers, _EVENT_TRACES) + TINY)
    if ratios.max() < _GLARING and np.mean(ratios > _LOUD) < _COMMON:
        return None
    even = np.mean((powers < _EVEN * usual(powers))[powers > 0]) < 0.1
    erratic = erratic_noise(panel, even=bool(even))
    return None if erratic is None else erratic.noise
