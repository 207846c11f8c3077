"""The velocity scan of a gather, and its mean with the scans of neighbours that agree with it.

Along the hyperbola t^2 = t0^2 + x^2 / v^2, n analytic samples a have the semblance
s = |sum a|^2 / (n sum |a|^2) (Taner and Koehler, 1969). Gaussian noise exceeds s with probability
(1 - s)^(n - 1), so the scan holds the surprise -(n - 1) ln(1 - s), less its mean in noise, 1. That
compares fairly between folds. At a time where an amplitude that reverses with offset stacks better
than an even one does at any velocity, it is used instead (as in Sarkar et al., 2002).

All gathers take their trials from one lattice, v = exp(k STEP), so that their scans can be added.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.moveout._gather import Analytic
from tsingy.moveout._kernels import scan_cells
from tsingy.moveout._settings import Settings

STEP = 0.0135  # in ln v. At the stretch limit after 1 s, that is a third of a period at 25 Hz.
# Without bounds the trials follow from the geometry: the farthest offset over the velocity runs
# between these multiples of the record's length. So no unit is assumed.
_SLOWEST, _FASTEST = 1.6, 0.009
_CHANCE = 3.0  # a surprise that noise seldom reaches in a cell of one gather's scan
_UNRELATED, _RELATED = 0.25, 0.6  # correlations between scans: chance, and surely one geology


class Scan(NamedTuple):
    """`values` for each cell and trial. The first trial is number `first` of the lattice."""

    first: int
    values: Array

    @property
    def logs(self) -> Array:
        """The ln v of each trial."""
        return STEP * (self.first + np.arange(self.values.shape[1]))

    def on(self, other: "Scan") -> Array:
        """The values at the trials of `other`, and zero at those that were not tried."""
        shift, count = other.first - self.first, other.values.shape[1]
        if not shift and count == self.values.shape[1]:
            return self.values
        values, known = np.zeros_like(other.values), self.values[:, max(shift, 0) :]
        part = values[:, max(-shift, 0) :]
        width = min(known.shape[1], part.shape[1])
        part[:, :width] = known[:, :width]
        return values


def scanned(gather: Analytic, settings: Settings) -> Scan:
    """The scan of one gather."""
    farthest, last = gather.distances[-1], settings.times[-1]
    low, high = farthest / (_SLOWEST * last), farthest / (_FASTEST * last)
    if settings.vmin:
        low = min(low, settings.vmin * settings.dt)
    if settings.vmax:
        high = max(high, settings.vmax * settings.dt)
    first, count = math.floor(math.log(low) / STEP), math.ceil(math.log(high / low) / STEP) + 2
    scan = Scan(first, np.zeros((settings.centres.size, count), np.float32))
    shares, folds = gather.distances / farthest, np.arange(1, gather.rows.size + 1)
    means = np.cumsum(shares) / folds
    moments = np.array([means, np.cumsum(shares**2) - folds * means**2 + 1e-4])
    scan_cells(
        gather.values, shares.astype(np.float32), moments, gather.looks, settings.origin, last,
        farthest / np.exp(scan.logs), gather.period, np.empty(shares.size, np.uint32),
        np.empty((2, count), np.float32), scan.values,
    )  # fmt: skip
    return Scan(first, triangle(scan.values, 1.5, axis=0))


def outline(scan: Scan) -> Scan:
    """The peaks that beat chance, spread in time, since dip moves them from gather to gather."""
    peaks = np.maximum(scan.values - _CHANCE, 0)
    peaks *= peaks / (peaks.max(axis=1, keepdims=True) + _CHANCE)  # which leaves out side lobes
    return Scan(scan.first, triangle(peaks, 3, axis=0)[::2].copy())


def shared(own: tuple[Scan, Scan], window: Sequence[tuple[tuple[Scan, Scan], float]]) -> Scan:
    """The weighted mean of the scans in `window`, as far as each outline agrees with `own`'s."""
    scan, shape = own
    size = float(np.vdot(shape.values, shape.values))
    total, count = np.zeros_like(scan.values), 0.0
    for (other, its_shape), weight in window:
        peaks = its_shape.on(shape)
        # A gather with next to no peaks of its own has nothing to disagree about.
        product, its_size = float(np.vdot(shape.values, peaks)), float(np.vdot(peaks, peaks))
        correlation = product / (math.sqrt(size * its_size) + 1e-30)
        correlation += (1 - correlation) * _CHANCE**2 / (_CHANCE**2 + size)
        share = weight * min(max((correlation - _UNRELATED) / (_RELATED - _UNRELATED), 0), 1)
        if share:
            total += np.float32(share) * other.on(scan)
            count += share
    return Scan(scan.first, total / np.float32(count))
