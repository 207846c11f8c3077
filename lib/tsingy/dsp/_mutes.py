"""Telling mutes and dead traces from data."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

SHORTEST_LIVE = 5  # a shorter run of non-zero samples among zeros is a spike, not a recording
SHORTEST_MUTE = 8  # inside a trace; a shorter run of zeros may be a coincidence of integer data


@helper
def _mark_stretch(trace: Array, first: int, stop: int, muted: Array) -> None:
    """Mute the stretch between two live runs if it is long enough and mostly zero."""
    zeros = 0
    for i in range(first, stop):
        zeros += trace[i] == 0
    at_end = first == 0 or stop == trace.size
    if 2 * zeros > stop - first and zeros >= (2 if at_end else SHORTEST_MUTE):
        muted[first:stop] = True


@kernel
def _mark(traces: Array, muted: Array) -> None:
    for row in range(traces.shape[0]):
        trace = traces[row]
        stretch, run = 0, 0  # where the last live run ended; the length of the present run
        for i in range(trace.size):
            run = run + 1 if trace[i] != 0 else 0
            if run == SHORTEST_LIVE:
                _mark_stretch(trace, stretch, i + 1 - run, muted[row])
            if run >= SHORTEST_LIVE:
                stretch = i + 1
        _mark_stretch(trace, stretch, trace.size, muted[row])


def mutes(traces: Array, *, spikes: bool = False) -> Array:
    """True at the zeros of mutes and dead traces (time last). A series of lone spikes has no mute.

    With `spikes`, lone non-zero samples are taken for noise, and are muted with the zeros around.
    """
    muted = np.zeros(traces.shape, bool)
    if not traces.all():
        length = traces.shape[-1]
        _mark(np.ascontiguousarray(traces).reshape(-1, length), muted.reshape(-1, length))
        if not spikes:
            muted &= ~(muted.all(axis=-1, keepdims=True) & traces.any(axis=-1, keepdims=True))
            muted &= traces == 0
    return muted
