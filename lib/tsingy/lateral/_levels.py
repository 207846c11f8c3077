"""What power a trace may be expected to have, by the power of its neighbours."""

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
    levels = _ranked(powers, starts, width, max(1, _RANK * width // _WINDOW))
    return levels[np.arange(traces) // _STRIDE]


def median(powers: Array) -> Array:
    """Along axis 0, which is short; of an even number, the upper middle one."""
    return np.asarray(_ranked(powers, np.zeros(1, int), len(powers), len(powers) // 2 + 1)[0])


def _ranked(powers: Array, starts: Array, width: int, rank: int) -> Array:
    """For `width` rows from each of the `starts`, the greatest of the `rank` lowest values."""
    lowest = np.empty((rank + 1, powers[0].size), np.float32)
    levels = np.empty((starts.size, *powers.shape[1:]), np.float32)
    flat = levels.reshape(starts.size, -1)
    _kernels.rank_in_windows(powers.reshape(len(powers), -1), starts, width, lowest, flat)
    return levels


def continuing(powers: Array, length: int) -> Array:
    """Of `powers` (traces, frames), what continues over `length` traces along some path.

    A path may move by a frame from one trace to the next, so steep events and bright spots keep
    their power, while a burst falls to the level around it. This is the path opening of Heijmans,
    Buckley and Talbot (2005).
    """
    length, (traces, frames) = min(length, len(powers)), powers.shape
    # In one row, with zeros between traces and at its ends, every step is contiguous.
    row = np.zeros((traces + 4, frames + 1), np.float32)
    row[2:-2, :frames] = powers
    paths, result = np.zeros((2, length, row.size), np.float32), np.zeros_like(row)
    _kernels.open_paths(row.reshape(-1), frames + 1, paths, result.reshape(-1))
    return result[2:-2, :frames]
