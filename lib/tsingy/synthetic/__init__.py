"""Data with known truth, to try the methods on."""

from tsingy.synthetic._cube import faulted_cube
from tsingy.synthetic._gathers import hyperbolic_gathers
from tsingy.synthetic._shots import ground_roll, reflection_shot
from tsingy.synthetic._survey import faulted_survey
from tsingy.synthetic._traces import ricker

__all__ = [
    "faulted_cube",
    "faulted_survey",
    "ground_roll",
    "hyperbolic_gathers",
    "reflection_shot",
    "ricker",
]
