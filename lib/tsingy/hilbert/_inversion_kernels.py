"""The weighted inversion of one live run of samples, under an autoregressive prior.

Only the outliers, the samples with a weight below 1, are unknowns. With Q the prior's inverse
covariance and D their precisions as data, they solve (Q_oo + D) x_o = D y_o - Q_os y_s, where s
are the sound samples. The matrix is banded, so the cost is linear in the number of outliers.
"""

from typing import NamedTuple

from tsingy._types import Array
from tsingy.dsp._autoregression import ORDER
from tsingy.dsp._jit import helper

BAND = 2 * ORDER + 1  # two outliers this near can both touch one sample
_NEAR = 3  # farther than this from a outlier, a sample is predicted almost as well as ever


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
    energies: Array  # of the innovations, by cell
    counts: Array  # of the sound samples, by cell
    covariance: Array  # of x at the k-th outlier and a later one, at [k, later - k]
    products: Array  # see `Prior`


@helper
def q_entry(run: Run, i: int, j: int) -> float:
    """An entry of Q, by Gohberg and Semencul's formula."""
    products, length, early, late = run.products, run.data.size, min(i, j), max(i, j)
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
def _gradient_at(run: Run, i: int, row: Array) -> float:
    """Element `i` of Q x. `row` is a row of Q away from the ends."""
    signal, length, total = run.signal, run.data.size, 0.0
    if ORDER <= i < length - ORDER:
        near = signal[i - ORDER :]
        for j in range(BAND):
            total += row[j] * near[j]
    else:
        for j in range(max(0, i - ORDER), min(length, i + ORDER + 1)):
            total += q_entry(run, i, j) * signal[j]
    return total


@helper
def solve(run: Run, outliers: Array, row: Array, factors: Array) -> None:
    """Estimate x at the `outliers` by LDL' `factors`, and its covariance by Takahashi's rule."""
    data, signal, covariance, count = run.data, run.signal, run.covariance, outliers.size
    right = ORDER + 1  # the column of `factors` that holds the right-hand side
    for i in range(data.size):
        signal[i] = data[i]
    for i in outliers:
        signal[i] = 0.0
    for k in range(count):
        i = outliers[k]
        for step in range(_reach(outliers, k, ORDER) + 1):
            factors[k, step] = q_entry(run, i, outliers[k + step])
        factors[k, 0] += run.data_precision[i]
        factors[k, right] = run.data_precision[i] * data[i] - _gradient_at(run, i, row)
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
def _left_out_precision(run: Run, outliers: Array, i: int, first: int) -> float:
    """How well the others predict sound sample `i`. No outlier before `first` touches it."""
    whole = q_entry(run, i, i)
    total, k = whole, first
    while k < outliers.size and outliers[k] <= i + ORDER:
        link = q_entry(run, i, outliers[k])
        shared = link * run.covariance[k, 0]
        for earlier in range(first, k):
            other = q_entry(run, i, outliers[earlier])
            shared += 2.0 * other * run.covariance[earlier, k - earlier]
        total -= link * shared
        k += 1
    return max(total, 1e-9 * whole)


@helper
def score(run: Run, outliers: Array) -> None:
    """Each sound sample's precision and score. Its leave-one-out residual is Q x / precision."""
    length, precision, usual = run.data.size, run.precision, run.products[0, -1]
    for i in range(length):
        precision[i] = usual
    for i in range(ORDER):
        precision[i] = precision[length - 1 - i] = q_entry(run, i, i)
    first, done = 0, -1
    for k in range(outliers.size):
        j = outliers[k]
        following = outliers[k + 1] if k + 1 < outliers.size else length
        for i in range(max(j - _NEAR, done + 1), min(j + _NEAR + 1, following)):
            while outliers[first] < i - ORDER:
                first += 1
            if i != j:
                precision[i] = _left_out_precision(run, outliers, i, first)
            done = i
    for i in range(length):
        run.scores[i] = run.gradient[i] ** 2 / precision[i]
    for i in outliers:
        run.scores[i] = 0.0


@helper
def whiten(run: Run, whiteners: Array, innovations: Array) -> None:
    """The `innovations` A x, with ORDER samples to spare, and the gradient Q x = A'A x."""
    signal, gradient, length = run.signal, run.gradient, run.data.size
    taps, later = whiteners[ORDER], innovations[ORDER:]
    for i in range(length - ORDER):
        total = 0.0
        for j in range(ORDER + 1):
            total += taps[ORDER - j] * signal[i + j]
        later[i] = total
    innovations[:ORDER] = 0.0
    innovations[length : length + ORDER] = 0.0
    for i in range(length):
        total = 0.0
        for j in range(ORDER + 1):
            total += taps[j] * innovations[i + j]
        gradient[i] = total
    for i in range(ORDER):  # the first samples have shorter filters
        total = 0.0
        for j in range(i + 1):
            total += whiteners[i, j] * signal[i - j]
        innovations[i] = total
        for j in range(i + 1):
            gradient[i - j] += whiteners[i, j] * total
