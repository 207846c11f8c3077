"""The velocity scan of a gather, and its mean with the scans of neighbours that agree with it.

Along the hyperbola t^2 = t0^2 + x^2 / v^2, n analytic samples a have the semblance
s = |sum a|^2 / (n sum |a|^2) (Taner and Koehler, 1969). Gaussian noise exceeds s with probability
(1 - s)^(n - 1), so the scan holds the surprise -(n - 1) ln(1 - s), less its mean in noise, 1. That
compares fairly between folds. It holds for any fixed amplitudes along offset, and ours grow.
At a time where an amplitude that reverses with offset stacks better
than those do at any velocity, it is used instead (as in Sarkar et al., 2002).

All gathers take their trials from one lattice, v = exp(k STEP), so that their scans can be added.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.moveout._gather import Analytic
from tsingy.moveout._scan_kernels import scan_cells
from tsingy.moveout._settings import Settings

STEP = 0.0135  # in ln v. At the stretch limit after 1 s, that is a third of a period at 25 Hz.
# Without bounds the trials follow from the geometry: the farthest offset over the velocity runs
# between these multiples of the record's length. So no unit is assumed.
_SLOWEST, _FASTEST = 1.6, 0.009
_CHANCE = 3.0  # a surprise that noise seldom reaches in a cell of one gather's scan
_FAINT = 1.0  # the energy of the outline of one peak that barely beats it
# Correlations between outlines: with velocities 2% apart, and nine gathers apart on a field line.
_UNRELATED, _RELATED = 0.1, 0.3


class Scan(NamedTuple):
    """`values` for each cell and trial. The first trial is number `first` of the lattice."""

    first: int
    values: Array

    @property
    def logs(self) -> Array:
        """The ln v of each trial."""
        return np.asarray(STEP * (self.first + np.arange(self.values.shape[1])))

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


class Outline(NamedTuple):
    """`flanks` of unit energy. `doubt` nears 1 where there is next to nothing to disagree about."""

    flanks: Scan
    doubt: float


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
    curves = count * gather.looks.shape[1]
    room = np.empty(curves, np.uint32), np.empty((2, count), int), np.empty((9, curves), np.float32)
    scan_cells(
        gather.values, shares.astype(np.float32), moments, gather.looks, settings.origin, last,
        farthest / np.exp(scan.logs), gather.period, *room, scan.values,
    )  # fmt: skip
    return Scan(first, triangle(scan.values, 1.5, axis=0))


def outline(scan: Scan) -> Outline:
    """The flanks of the peaks that beat chance, spread in time, since dip moves them.

    Flanks, the derivative by velocity, cease to correlate when peaks differ by half their width.
    """
    peaks = np.maximum(scan.values[:-1:2] + scan.values[1::2] - 2 * _CHANCE, 0)
    peaks *= peaks / (peaks.max(axis=1, keepdims=True) + _CHANCE)  # which leaves out side lobes
    flanks = np.diff(triangle(peaks, 2.5, axis=0)[::2])
    size = float(np.vdot(flanks, flanks))
    return Outline(Scan(scan.first, flanks / (math.sqrt(size) or 1)), _FAINT / (_FAINT + size))


def agreement(own: Outline, other: Outline) -> float:
    """From 0 to 1: how far a gather with the outline `own` may take evidence from the `other`."""
    correlation = float(np.vdot(own.flanks.values, other.flanks.on(own.flanks))) + own.doubt
    return min(max((correlation - _UNRELATED) / (_RELATED - _UNRELATED), 0), 1)


def mean(own: Scan, window: Sequence[tuple[Scan, float]]) -> Scan:
    """The weighted mean of the scans in `window`, on the trials of `own`."""
    total, part = np.zeros_like(own.values), np.empty_like(own.values)
    count = sum(weight for _, weight in window)
    for scan, weight in window:
        total += np.multiply(scan.on(own), np.float32(weight / count), out=part)
    return Scan(own.first, total)
