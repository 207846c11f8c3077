"""A sample's weight, from its leave-one-out residual and the scale of its surroundings."""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._autoregression import ORDER
from tsingy.dsp._jit import helper
from tsingy.hilbert._inversion_kernels import Run, q_entry

CELL = 8  # samples; local scales are sums over cells, which no far spike can spoil by rounding
SIDE = 4  # cells on each side that make up a local scale
# The rows of `Run.cells`. The first two have SIDE zeros at each end.
ENERGY, COUNT = 0, 1  # of the innovations, and of the sound samples
LEVEL, PEAK, MARKED = (
    2,
    3,
    4,
)  # the mean energy around, the top score, and 1 if it may hold outliers
_NEAR = 8  # samples on each side in which a spike must explain the gradient
_LOUDER_SIDE = 0.75  # of that side's variance is the least, so that an onset is judged by its coda
_LEAST_SIZE = 3.0  # of outliers, in local deviations; smaller ones could not be told from signal
_ONSET = 0.7  # a sample this far below its prediction may be the quiet before a first break
_MOST_WIDENING = 50.0  # so that overwhelming evidence wins, even on a strong arrival
_FREEDOM = 40  # of Student's t, since a local scale is itself an estimate


class OutlierModel(NamedTuple):
    """What outliers are expected: their fraction, their Cauchy scale, and three guards.

    The guards protect sharp arrivals, and are strong where outliers are rare.
    """

    rate: float
    size: float
    misfit_guard: float  # the local variance is at least this times `misfit_variance`
    transient_guard: float  # the share of a transient's height that a residual may reach
    onset_guard: float  # widens the variance just before an arrival


@helper
def local_variance(cells: Array, i: int, share: float) -> float:
    """The innovations' variance around sample `i`, without the `share` of energy that it causes."""
    before = count_before = 0.0
    own = np.uint64(i) // np.uint64(CELL) + np.uint64(SIDE)
    after, count_after = cells[ENERGY, own], cells[COUNT, own] - 1
    for step in range(np.uint64(1), np.uint64(SIDE + 1)):
        before += cells[ENERGY, own - step]
        after += cells[ENERGY, own + step]
        count_before += cells[COUNT, own - step]
        count_after += cells[COUNT, own + step]
    after = max(after - share, 1e-13 * (before + after))
    louder_side = max(before / max(count_before, 2.0 * CELL), after / max(count_after, 2.0 * CELL))
    return max((before + after) / max(count_before + count_after, 1.0), _LOUDER_SIDE * louder_side)


@helper
def misfit_variance(
    gradient: Array, products: Array, row: Array, i: int, excess: float, next_excess: float
) -> float:
    """The variance of the gradient near `i`, with these excesses off samples `i` and ``i + 1``.

    Removing a spike makes its neighbours predictable. Blunting a sharp arrival does not.
    """
    length = gradient.size
    following = min(i + 1, length - 1)
    left, expected = 0.0, 0.0
    if ORDER + _NEAR <= i < length - ORDER - _NEAR:  # where Q is Toeplitz
        for k in range(2 * _NEAR + 1):
            rest = gradient[np.uint64(i - _NEAR + k)] - excess * row[ORDER - _NEAR + k]
            rest -= next_excess * row[ORDER - _NEAR - 1 + k]
            left += (_NEAR + 1 - abs(k - _NEAR)) * (k != _NEAR) * rest * rest
        return float(left / (_NEAR * (_NEAR + 1) * row[ORDER]))
    for k in range(max(0, i - _NEAR), min(length, i + _NEAR + 1)):
        rest = gradient[k] - excess * q_entry(products, length, i, k)
        rest -= next_excess * q_entry(products, length, following, k)
        nearness = (_NEAR + 1 - abs(k - i)) * (k != i)
        left += nearness * rest * rest
        expected += nearness * q_entry(products, length, k, k)
    return left / expected


@helper
def innovation_variance(
    run: Run, model: OutlierModel, i: int, share: float, excess: float, next_excess: float
) -> float:
    """The local scale s^2 at sample `i`; the arguments are those of the two functions above."""
    variance = local_variance(run.cells, i, share)
    if model.misfit_guard > 0:
        misfit = misfit_variance(run.gradient, run.products, run.row, i, excess, next_excess)
        variance = max(variance, model.misfit_guard * misfit)
    return variance


@helper
def guarded(
    model: OutlierModel, sample: float, transient: float, residual: float, variance: float
) -> float:
    """The `variance` of a `sample`'s residual, widened where real arrivals are likely."""
    if abs(sample) < _ONSET * abs(sample - residual):
        variance *= model.onset_guard
    allowance = (model.transient_guard * transient) ** 2
    return float(variance + min(allowance, _MOST_WIDENING * variance) + 1e-200)


def least_outlier(rate: float, weight: float) -> float:
    """The squared residual, in variances, below which `weight_of` cannot fall to `weight`."""
    odds = weight / (1 - weight) * rate / (1 - rate) * np.sqrt(2 / np.pi) / _LEAST_SIZE
    return float(_FREEDOM * max(odds ** (-2 / (_FREEDOM + 1)) - 1, 0))


@helper
def weight_of(model: OutlierModel, residual: float, variance: float) -> float:
    """Steiner's weight e^2 / (e^2 + r^2), as far as the sample is likely to be an outlier.

    The dihesion e is the residual's own standard deviation. It cannot collapse as Steiner's
    iteration does, since no sample helps to predict itself.
    """
    square = residual * residual
    size = max(model.size, _LEAST_SIZE * np.sqrt(variance))
    outlier = model.rate * size / (np.pi * (size * size + square))
    tail = 1.0 + square / (_FREEDOM * variance)
    sound = (1.0 - model.rate) / (np.sqrt(2.0 * np.pi * variance * tail) * tail ** (_FREEDOM // 2))
    probability = outlier / (outlier + sound + 1e-300)
    return float(1.0 - probability + probability * variance / (variance + square))
