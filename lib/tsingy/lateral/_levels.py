"""What power a trace may be expected to have, by the power of its neighbours."""

import itertools

import numpy as np

from tsingy._types import Array
from tsingy.lateral import _kernels

# Of 21 traces the tenth weakest is a clean one, even where groups of noisy traces run together.
_WINDOW, _RANK = 21, 10
_STRIDE = 5  # traces that share a window


def usual(powers: Array) -> Array:
    """The running median along axis 0, a little low. Near an end, the window stays inside."""
    traces = len(powers)
    width = min(_WINDOW, traces)
    starts = np.clip(
        np.arange(_STRIDE // 2, traces + _STRIDE // 2, _STRIDE) - width // 2, 0, traces - width
    )
    lowest = np.empty((max(1, _RANK * width // _WINDOW) + 1, powers[0].size), np.float32)
    levels = np.empty((starts.size, *powers.shape[1:]), np.float32)
    flat = levels.reshape(starts.size, -1)
    _kernels.rank_in_windows(powers.reshape(traces, -1), starts, width, lowest, flat)
    return levels[np.arange(traces) // _STRIDE]


def continuing(powers: Array, length: int) -> Array:
    """Of `powers` (traces, frames), what continues over `length` traces along some path.

    A path may move by a frame from one trace to the next, so steep events and bright spots keep
    their power, while a burst falls to the level around it. This is the path opening of Heijmans,
    Buckley and Talbot (2005).
    """
    length, (traces, frames) = min(length, len(powers)), powers.shape
    # In one row, with a zero between traces that no path crosses, every step is contiguous.
    row = np.zeros((traces, frames + 1), np.float32)
    row[:, :frames] = powers
    before = _reaching(row.reshape(-1), frames + 1, length)
    after = _reaching(row.reshape(-1)[::-1].copy(), frames + 1, length)[::-1, ::-1]
    return np.asarray(np.minimum(before, after).max(axis=0).reshape(row.shape)[:, :frames])


def _reaching(powers: Array, step: int, length: int) -> Array:
    """For paths of 1 to `length` traces that end at each place: the best one's weakest power."""
    paths = np.zeros((length, 1 + powers.size), np.float32)
    paths[0, 1:], count = powers, powers.size - step
    for shorter, longer in itertools.pairwise(paths):
        best = np.maximum(
            np.maximum(shorter[:count], shorter[2 : count + 2]), shorter[1 : count + 1]
        )
        np.minimum(best, powers[step:], out=longer[1 + step :])
    return paths[:, 1:]
