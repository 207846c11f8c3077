"""The weighted inversion of one live run of samples, under an autoregressive prior.

Only the outliers, the samples with a weight below 1, are unknowns. With Q the prior's inverse
covariance and D their precisions as data, they solve (Q_oo + D) x_o = D y_o - Q_os y_s, where s
are the sound samples. The matrix is banded, so the cost is linear in the number of outliers.

Small functions take the arrays that they need, and not a `Run`, which is slow to compile.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._autoregression import ORDER
from tsingy.dsp._jit import helper

BAND = 2 * ORDER + 1  # two outliers this near can both touch one sample
_NEAR = 3  # farther than this from an outlier, a sample is predicted almost as well as ever


class Run(NamedTuple):
    """One live run of data y, and what the present estimate x of its signal implies."""

    data: Array
    signal: Array
    weights: Array
    transients: Array  # by how much the neighbours of each sample exceed the local level
    data_precision: Array  # D
    gradient: Array  # Q x
    precision: Array  # of each sound sample's prediction by all the others
    scores: Array  # the energy that the innovations would lose, if the sample were an outlier
    cells: Array  # rows with a value for each cell: see `_weight_kernels`
    covariance: Array  # of x at the k-th outlier and a later one, at [k, later - k]
    products: Array  # see `Prior`
    row: Array  # of Q, away from the ends


@helper
def q_entry(products: Array, length: int, i: int, j: int) -> float:
    """An entry of Q for a run of this `length`, by Gohberg and Semencul's formula."""
    early, late = min(i, j), max(i, j)
    lag = late - early
    if lag > ORDER:
        return 0.0
    if early >= ORDER and late < length - ORDER:
        return float(products[lag, ORDER + 1])
    head = products[lag, min(early + 1, ORDER + 1)]
    return float(head + products[lag, min(length - late, ORDER + 1)] - products[lag, ORDER + 1])


@helper
def _reach(outliers: Array, k: int, distance: int) -> int:
    """How many later outliers lie within `distance` samples of outlier `k`."""
    count = 0
    while k + count + 1 < outliers.size and outliers[k + count + 1] - outliers[k] <= distance:
        count += 1
    return count


@helper
def _gradient_at(signal: Array, i: int, products: Array, row: Array) -> float:
    """Element `i` of Q x."""
    length, total = signal.size, 0.0
    if ORDER <= i < length - ORDER:
        for j in range(BAND):
            total += row[j] * signal[np.uint64(i - ORDER + j)]
    else:
        for j in range(max(0, i - ORDER), min(length, i + ORDER + 1)):
            total += q_entry(products, length, i, j) * signal[j]
    return total


@helper
def solve(run: Run, outliers: Array, factors: Array) -> None:
    """Estimate x at the `outliers` by LDL' `factors`, and its covariance by Takahashi's rule."""
    data, signal, covariance, count = run.data, run.signal, run.covariance, outliers.size
    right = ORDER + 1  # the column of `factors` that holds the right-hand side
    for i in range(data.size):
        signal[i] = data[i]
    for k in range(count):
        signal[outliers[k]] = 0.0
    for k in range(count):
        i = outliers[k]
        own = run.data_precision[i]
        for step in range(_reach(outliers, k, ORDER) + 1):
            factors[k, step] = q_entry(run.products, data.size, i, outliers[k + step])
        factors[k, 0] += own
        factors[k, right] = own * data[i] - _gradient_at(signal, i, run.products, run.row)
    for k in range(count):
        reach = _reach(outliers, k, ORDER)
        pivot = 1.0 / factors[k, 0]
        for step in range(1, reach + 1):
            ratio = factors[k, step] * pivot
            for further in range(step, reach + 1):
                factors[k + step, further - step] -= ratio * factors[k, further]
            factors[k + step, right] -= ratio * factors[k, right]
            factors[k, step] = ratio
        factors[k, 0] = pivot
    for k in range(count - 1, -1, -1):
        reach = _reach(outliers, k, ORDER)
        value = factors[k, right] * factors[k, 0]
        for step in range(1, reach + 1):
            value -= factors[k, step] * signal[outliers[k + step]]
        signal[outliers[k]] = value
        for other in range(_reach(outliers, k, BAND - 1), -1, -1):
            total = 0.0 if other else factors[k, 0]
            for step in range(1, reach + 1):
                total -= factors[k, step] * covariance[k + min(step, other), abs(other - step)]
            covariance[k, other] = total


@helper
def _left_out_precision(
    products: Array, length: int, covariance: Array, outliers: Array, i: int, first: int
) -> float:
    """How well the others predict sound sample `i`. No outlier before `first` touches it."""
    whole = q_entry(products, length, i, i)
    total, k = whole, first
    while k < outliers.size and outliers[k] <= i + ORDER:
        link = q_entry(products, length, i, outliers[k])
        shared = link * covariance[k, 0]
        for earlier in range(first, k):
            other = q_entry(products, length, i, outliers[earlier])
            shared += 2.0 * other * covariance[earlier, k - earlier]
        total -= link * shared
        k += 1
    return max(total, 1e-9 * whole)


@helper
def score(run: Run, outliers: Array) -> None:
    """Each sound sample's precision and score. Its leave-one-out residual is Q x / precision."""
    length, precision, products = run.data.size, run.precision, run.products
    for i in range(length):
        precision[i], run.scores[i] = run.row[ORDER], run.gradient[i] ** 2 / run.row[ORDER]
    for i in range(ORDER):
        end = length - 1 - i
        precision[i] = precision[end] = q_entry(products, length, i, i)
        run.scores[i] = run.gradient[i] ** 2 / precision[i]
        run.scores[end] = run.gradient[end] ** 2 / precision[end]
    first, done = 0, -1
    for k in range(outliers.size):
        j = outliers[k]
        following = outliers[k + 1] if k + 1 < outliers.size else length
        for i in range(max(j - _NEAR, done + 1), min(j + _NEAR + 1, following)):
            while outliers[first] < i - ORDER:
                first += 1
            if i != j:
                precision[i] = _left_out_precision(
                    products, length, run.covariance, outliers, i, first
                )
            run.scores[i], done = 0.0 if i == j else run.gradient[i] ** 2 / precision[i], i


@helper
def whiten(run: Run, whiteners: Array, innovations: Array) -> None:
    """The `innovations` A x, with ORDER samples to spare, and the gradient Q x = A'A x."""
    signal, gradient, length = run.signal, run.gradient, run.data.size
    for i in range(length - ORDER):
        total = 0.0
        for j in range(ORDER + 1):
            total += whiteners[ORDER, ORDER - j] * signal[i + j]
        innovations[i + ORDER] = total
    for i in range(ORDER):
        innovations[i] = innovations[length + i] = 0.0
    for i in range(length):
        total = 0.0
        for j in range(ORDER + 1):
            total += whiteners[ORDER, j] * innovations[i + j]
        gradient[i] = total
    for i in range(ORDER):  # the first samples have shorter filters
        total = 0.0
        for j in range(i + 1):
            total += whiteners[i, j] * signal[i - j]
        innovations[i] = total
        for j in range(i + 1):
            gradient[i - j] += whiteners[i, j] * total
