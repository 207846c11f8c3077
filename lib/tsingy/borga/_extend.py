"""Carrying traces on past their ends and into their mutes, by linear prediction.

An abrupt end is a broadband click, which would drown the weak slices near it.
"""

from tsingy._types import Array
from tsingy.borga._baseband import Baseband
from tsingy.dsp._autoregression import extend


def extended(grid: Baseband, traces: Array, live: Array) -> Array:
    """`traces` (2-D), which are zero where not `live`, padded and predicted into every gap."""
    padded = grid.padded(traces)
    extend(padded, grid.padded(live) > 0, grid.margin)
    return padded
