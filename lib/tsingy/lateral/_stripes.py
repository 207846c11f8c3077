"""Common-mode noise: the stripes that a DAS interrogator adds to all its channels at once.

Channel x records g[x] c[t] beside its signal. The waveform c starts as the median over channels,
which neither erratic channels nor passing events move. Each gain g is then the channel's
least-squares fit to c, drawn toward 1 as far as the channel's other contents make it uncertain.
An event that is flat across most channels cannot be told from a stripe.
"""

import numpy as np

from tsingy._types import Array
from tsingy.lateral._kernels import TINY


def common_mode(panel: Array, live: Array) -> Array:
    """The stripes in the `live` samples of `panel`, whose peak is near 1."""
    counts = np.count_nonzero(live, axis=0)
    ordered = np.sort(np.where(live, panel, np.inf), axis=0)
    middle = np.take_along_axis(ordered, np.array([np.maximum(counts - 1, 0), counts]) // 2, 0)
    waveform = np.where(counts > 0, middle.mean(axis=0), 0) * live
    rest, energies = panel - waveform, np.square(waveform).sum(axis=1) + TINY
    excess = (rest * waveform).sum(axis=1) / energies
    doubt = np.square(rest).sum(axis=1) / (energies * np.maximum(live.sum(axis=1), 1))
    scatter = np.median(np.square(excess[live.any(axis=1)]))  # of the gains themselves
    gains = 1 + excess * scatter / (scatter + doubt + TINY)
    return np.asarray(gains[:, None] * waveform, np.float32)
