"""Where in a scan the multiples of the sea floor lie.

A reflector that reverberates shows its own multiple, at twice its time and at its own velocity.
Only then does it predict a peg-leg of every peak: the times of the two add, and so do their t v^2.
Without such a multiple, slow events are the primaries of slow rock.
"""

import math

import numpy as np

from tsingy._types import Array
from tsingy.moveout._path_kernels import echoes
from tsingy.moveout._scan import Scan
from tsingy.moveout._settings import Settings

_SHORTEST = 3  # periods. A multiple that follows sooner has its primary's velocity, near enough.
_HEARD = 0.15  # the least evidence, out of 1, of both a reflector and its multiple
_CLEAR = 0.5  # of the best such pair's evidence: what marks the first one
_ECHO = 2.5  # a multiple's evidence over its source's: it is later, so it keeps more traces


def multiples(
    scan: Scan, evidence: Array, path: Array, period: float, settings: Settings
) -> Array | None:
    """The `evidence` to expect of multiples, or None if no reflector on the `path` has one."""
    sharp = np.maximum(evidence - evidence[:, -1:], 0)  # what needs no moveout predicts no velocity
    cells, near = np.arange(path.size), np.arange(-1, 2)
    delays = np.round(settings.centres / settings.cell - 0.01).astype(int)
    cells = cells[(settings.centres > _SHORTEST * period) & (cells + delays < path.size - 1)]
    rows = (cells + delays[cells])[:, None, None] + near[:, None]
    trials = np.clip(path[cells, None, None] + near, 0, scan.logs.size - 1)
    pairs = np.minimum(sharp[cells, path[cells]], sharp[rows, trials].max(axis=(1, 2), initial=0))
    if pairs.max(initial=0) < _HEARD:
        return None
    wavelet = cells[np.argmax(pairs >= _CLEAR * pairs.max()) :][:3]
    first = wavelet[scan.values[wavelet, path[wavelet]].argmax()]
    delay, echo = int(delays[first]), np.zeros_like(evidence)
    mean = delay * settings.cell * np.exp(2 * scan.logs[path[first]])
    reach = math.ceil(period / settings.cell)
    echoes(_ECHO * sharp, settings.centres, scan.logs, delay, mean, reach, echo)
    return echo
