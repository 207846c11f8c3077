"""How much later than their paths the reflections lie, as dip and slow statics make them.

Both estimates take the slices along the paths and the power of their errors, and sum a slope across
the traces. Slant stacks find it under ground roll, and the phase from trace to trace refines it.
"""

import numpy as np

from tsingy._types import Array
from tsingy.borga._ground_roll_kernels import add_phase_steps
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._slices import power

_GROUP = 24  # traces in a slant stack; groups overlap by half
_STEEPEST = 0.2  # periods a trace. A stack of that slope counts for half
_STACKED_BAND = 2.5  # times the median frequency, where the steepest slope is aliased
_STACK_RADII = 2, 1, 4  # groups, slopes and frames
_PHASE_RADII = 16, 2  # traces and frames
_PHASE_PRIOR = 0.3  # the signal-to-noise ratio at which half of a measured slope is believed


def _summed(slopes: Array) -> Array:
    return np.pad(np.cumsum(slopes, axis=0), [(1, 0), (0, 0)])


def by_stacks(slices: Array, errors: Array, omega: Array, period: float) -> Array:
    """From the strongest slant stack of each group of traces."""
    count = np.count_nonzero(omega * period <= 2 * np.pi * _STACKED_BAND)
    level = slices[:, :count] / np.sqrt(errors[:, :count])
    level /= np.sqrt(triangle(power(level).mean(axis=(0, 1)), 2) + TINY)
    traces, group = len(level), min(_GROUP, len(level))
    starts = np.linspace(0, traces - group, round(2 * traces / group) - 1).round().astype(int)
    steps = round(4 * group * _STEEPEST)  # a quarter of a period across the group
    slants = np.linspace(-1, 1, 2 * steps + 1, dtype=np.float32)
    slopes = _STEEPEST * period * slants
    delays = np.exp(1j * omega[:count, None, None] * slopes[:, None] * np.arange(group))
    delays, level = delays.astype(np.complex64), level.swapaxes(0, 1)
    stacks = np.array([power(delays @ level[:, x : x + group]).sum(axis=0) for x in starts])
    stacks = smoothed(stacks, _STACK_RADII) / (1 + slants[:, None] ** 2)
    stacks[:, steps] += TINY  # silent frames stay flat
    best, between = slopes[stacks.argmax(axis=1)], np.arange(traces - 1)
    spread = np.array([np.interp(between, starts + group / 2 - 1, frame) for frame in best.T])
    return _summed(triangle(spread.T, 3))


def by_phases(slices: Array, errors: Array, omega: Array, period: float) -> Array:
    """From the turn of the phase between neighbours, as far as it stands above their errors."""
    sums = np.zeros((2, len(slices) - 1, slices.shape[2]), np.float32)
    add_phase_steps(slices, errors, omega, sums)
    turned, certainty = smoothed(sums, _PHASE_RADII)
    return _summed(turned / (certainty + _PHASE_PRIOR * (2 * np.pi / period) ** 2))
