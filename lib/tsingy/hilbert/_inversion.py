"""The weighted inversion of one live run of samples, under an autoregressive prior.

Only the suspects, the samples with a weight below 1, are unknowns. With Q the prior's inverse
covariance and D their precisions as data, they solve (Q_ss + D) x_s = D y_s - Q_st y_t, where t
are the trusted samples. The matrix is banded, so the cost is linear in the number of suspects.
"""

from tsingy._types import Array
from tsingy.dsp._jit import helper
from tsingy.hilbert._prior import ORDER, precision

BAND = 2 * ORDER + 1  # two suspects this near can both touch one sample
_SHADOW = 3  # farther than this from a suspect, a sample is predicted almost as well as ever


@helper
def _reach(suspects: Array, k: int, distance: int) -> int:
    """How many later suspects lie within `distance` samples of suspect `k`."""
    count = 0
    while k + count + 1 < suspects.size and suspects[k + count + 1] - suspects[k] <= distance:
        count += 1
    return count


@helper
def _pull(signal: Array, i: int, products: Array, row: Array) -> float:
    """Element `i` of Q times `signal`. `row` is a row of Q away from the ends."""
    length, total = signal.size, 0.0
    if ORDER <= i < length - ORDER:
        near = signal[i - ORDER :]
        for j in range(BAND):
            total += row[j] * near[j]
    else:
        for j in range(max(0, i - ORDER), min(length, i + ORDER + 1)):
            total += precision(products, length, i, j) * signal[j]
    return total


@helper
def solve(
    data: Array,
    signal: Array,
    suspects: Array,
    trust: Array,
    products: Array,
    row: Array,
    factors: Array,
    covariance: Array,
) -> None:
    """Estimate `signal` at `suspects`, whose precisions as data are in `trust`, by sample.

    Leaves their posterior covariance in ``covariance[k, later - k]``, by Takahashi's recurrence.
    """
    count, length = suspects.size, data.size
    right = ORDER + 1  # the column of `factors` that holds the right-hand side
    for i in range(length):
        signal[i] = data[i]
    for i in suspects:
        signal[i] = 0.0
    for k in range(count):
        i = suspects[k]
        for step in range(_reach(suspects, k, ORDER) + 1):
            factors[k, step] = precision(products, length, i, suspects[k + step])
        factors[k, 0] += trust[i]
        factors[k, right] = trust[i] * data[i] - _pull(signal, i, products, row)
    for k in range(count):
        reach = _reach(suspects, k, ORDER)
        pivot = 1.0 / factors[k, 0]
        for step in range(1, reach + 1):
            ratio = factors[k, step] * pivot
            for further in range(step, reach + 1):
                factors[k + step, further - step] -= ratio * factors[k, further]
            factors[k + step, right] -= ratio * factors[k, right]
            factors[k, step] = ratio
        factors[k, 0] = pivot
    for k in range(count - 1, -1, -1):
        reach = _reach(suspects, k, ORDER)
        value = factors[k, right] * factors[k, 0]
        for step in range(1, reach + 1):
            value -= factors[k, step] * signal[suspects[k + step]]
        signal[suspects[k]] = value
        for other in range(_reach(suspects, k, BAND - 1), -1, -1):
            total = 0.0 if other else factors[k, 0]
            for step in range(1, reach + 1):
                total -= factors[k, step] * covariance[k + min(step, other), abs(other - step)]
            covariance[k, other] = total


@helper
def _left_out_precision(
    i: int, first: int, length: int, suspects: Array, products: Array, covariance: Array
) -> float:
    """How well the others predict trusted sample `i`. No suspect before `first` touches it."""
    whole = precision(products, length, i, i)
    total = whole
    k = first
    while k < suspects.size and suspects[k] <= i + ORDER:
        link = precision(products, length, i, suspects[k])
        shared = link * covariance[k, 0]
        for earlier in range(first, k):
            other = precision(products, length, i, suspects[earlier])
            shared += 2.0 * other * covariance[earlier, k - earlier]
        total -= link * shared
        k += 1
    return max(total, 1e-9 * whole)


@helper
def score(
    pulls: Array,
    suspects: Array,
    products: Array,
    covariance: Array,
    sharpness: Array,
    scores: Array,
) -> None:
    """For each trusted sample, the precision of its prediction by all the others, and its score.

    Its leave-one-out residual is pull / sharpness. Its score, pull^2 / sharpness, is the energy
    that distrusting it would take out of the innovations.
    """
    length = pulls.size
    usual = products[0, -1]
    for i in range(length):
        sharpness[i] = usual
    for i in range(ORDER):
        sharpness[i] = sharpness[length - 1 - i] = precision(products, length, i, i)
    first, done = 0, -1
    for k in range(suspects.size):
        j = suspects[k]
        following = suspects[k + 1] if k + 1 < suspects.size else length
        for i in range(max(j - _SHADOW, done + 1), min(j + _SHADOW + 1, following)):
            while suspects[first] < i - ORDER:
                first += 1
            if i != j:
                sharpness[i] = _left_out_precision(i, first, length, suspects, products, covariance)
            done = i
    for i in range(length):
        scores[i] = pulls[i] * pulls[i] / sharpness[i]
    for i in suspects:
        scores[i] = 0.0


@helper
def whiten(signal: Array, whiteners: Array, innovations: Array, pulls: Array) -> None:
    """The innovations A x, and the pulls Q x = A'A x. `innovations` has ORDER samples to spare."""
    length = signal.size
    taps = whiteners[ORDER]
    later = innovations[ORDER:]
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
        pulls[i] = total
    for i in range(ORDER):  # the first samples have shorter filters
        total = 0.0
        for j in range(i + 1):
            total += whiteners[i, j] * signal[i - j]
        innovations[i] = total
        for j in range(i + 1):
            pulls[i - j] += whiteners[i, j] * total
