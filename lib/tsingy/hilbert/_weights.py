"""A sample's weight, from its leave-one-out residual and the scale of its surroundings."""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper
from tsingy.hilbert._prior import precision

CELL = 8  # samples; local scales are sums over cells, which no far spike can spoil by rounding
SIDE = 4  # cells on each side that make up a local scale
_NEAR = 8  # samples on each side in which a spike must explain the pulls
_MOST_WIDENING = 50.0  # so that overwhelming evidence wins, even on a strong arrival
_FREEDOM = 40.0  # of Student's t, since a local scale is itself an estimate


class Run(NamedTuple):
    """One live run, and what the present estimate of its signal implies."""

    data: Array
    transients: Array
    weights: Array
    trust: Array  # the precision that each suspect has as a datum
    pulls: Array  # the prior's inverse covariance times the signal
    energies: Array  # of the innovations, by cell
    counts: Array  # of the samples that are trusted, by cell
    products: Array  # see `Prior`


class Outliers(NamedTuple):
    """What outliers are expected: their fraction, their Cauchy scale, and three guards.

    The guards protect sharp arrivals, and are strong where outliers are rare.
    """

    rate: float
    size: float
    leftover_guard: float
    transient_guard: float
    growth_guard: float


@helper
def total(cells: Array, first: int, stop: int) -> float:
    """The sum of ``cells[first:stop]``."""
    result = 0.0
    for cell in range(first, stop):
        result += cells[cell]
    return result


@helper
def local_variance(run: Run, i: int, share: float) -> float:
    """The innovations' variance around sample `i`, without the `share` of energy that it causes."""
    cell = i // CELL
    first, stop = max(0, cell - SIDE), min(run.energies.size, cell + SIDE + 1)
    before, after = total(run.energies, first, cell), total(run.energies, cell, stop)
    count_before, count_after = total(run.counts, first, cell), total(run.counts, cell, stop) - 1
    after = max(after - share, 1e-13 * (before + after))
    louder_side = max(before / max(count_before, 2.0 * CELL), after / max(count_after, 2.0 * CELL))
    return max((before + after) / max(count_before + count_after, 1.0), 0.75 * louder_side)


@helper
def leftover_variance(run: Run, i: int, excess: float, next_excess: float) -> float:
    """The variance of the pulls near `i`, with these excesses off samples `i` and ``i + 1``.

    Taking a spike away leaves its neighbours at peace. Blunting a sharp arrival does not.
    """
    length = run.data.size
    following = min(i + 1, length - 1)
    left, expected = 0.0, 0.0
    for k in range(max(0, i - _NEAR), min(length, i + _NEAR + 1)):
        pull = run.pulls[k] - excess * precision(run.products, length, i, k)
        pull -= next_excess * precision(run.products, length, following, k)
        nearness = (_NEAR + 1 - abs(k - i)) * (k != i)
        left += nearness * pull * pull
        expected += nearness * precision(run.products, length, k, k)
    return left / expected


@helper
def guarded(run: Run, outliers: Outliers, i: int, residual: float, variance: float) -> float:
    """The `variance` of sample `i`'s residual, widened where real arrivals are likely."""
    if abs(run.data[i]) < 0.7 * abs(run.data[i] - residual):  # as just before a first break
        variance *= outliers.growth_guard
    allowance = (outliers.transient_guard * run.transients[i]) ** 2
    return float(variance + min(allowance, _MOST_WIDENING * variance) + 1e-200)


@helper
def weight_of(outliers: Outliers, residual: float, variance: float) -> float:
    """Steiner's weight e^2 / (e^2 + r^2), as far as the sample is likely to be an outlier.

    The dihesion e is the residual's own standard deviation. It cannot collapse as Steiner's
    iteration does, since no sample helps to predict itself.
    """
    square = residual * residual
    size = max(outliers.size, 3.0 * np.sqrt(variance))
    bad = outliers.rate * size / (np.pi * (size * size + square))
    good = (1.0 + square / (_FREEDOM * variance)) ** (-0.5 * (_FREEDOM + 1.0))
    good *= (1.0 - outliers.rate) / np.sqrt(2.0 * np.pi * variance)
    chance = bad / (bad + good + 1e-300)
    return float(1.0 - chance + chance * variance / (variance + square))
