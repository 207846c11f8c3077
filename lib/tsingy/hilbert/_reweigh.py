"""Iteratively reweighted inversion: solve, weigh the suspects again, and look for new ones."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel
from tsingy.hilbert._inversion import BAND, score, solve, whiten
from tsingy.hilbert._prior import ORDER, Prior, precision
from tsingy.hilbert._weights import (
    CELL,
    SIDE,
    Outliers,
    Run,
    guarded,
    leftover_variance,
    local_variance,
    total,
    weight_of,
)

MISSING = -1.0  # the weight that marks a sample with no value
CAUTIOUS = 0.5  # the transient guard of clean data, under which outliers are always counted

_ACCUSED_BELOW = 0.85  # weights; the gap between the two keeps a sample from going in and out
_ACQUITTED_ABOVE = 0.93
_RIVALS = 3  # a spike also disturbs the scores of this many samples on each side
# Squared residuals, in units of their variance:
_NOTABLE = 4.0
_BLATANT = 16.0
_SECOND_SPIKE = 10.0
_NEGLIGIBLE = 0.3


@helper
def _variance(
    run: Run, outliers: Outliers, i: int, share: float, excess: float, next_excess: float
) -> float:
    variance = local_variance(run, i, share)
    if outliers.leftover_guard > 0:
        leftover = leftover_variance(run, i, excess, next_excess)
        variance = max(variance, outliers.leftover_guard * leftover)
    return variance


@helper
def _assign(run: Run, i: int, weight: float, sharpness: float) -> None:
    run.weights[i] = weight
    run.trust[i] = sharpness * weight / (1.0 - weight) if weight < 1.0 else 0.0


@helper
def _review(
    run: Run, outliers: Outliers, signal: Array, suspects: Array, covariance: Array, tally: Array
) -> bool:
    """Weigh the suspects again, and count the blatant ones. True if anything moved."""
    moved = False
    tally[0] = tally[1] = 0.0
    for k in range(suspects.size):
        i = suspects[k]
        old = run.weights[i]
        if old == MISSING:
            continue
        sharpness = max(1.0 / covariance[k, 0] - run.trust[i], 1e-9 * run.products[0, -1])
        residual = (run.data[i] - signal[i]) / (covariance[k, 0] * sharpness)
        excess = old * residual
        variance = _variance(run, outliers, i, sharpness * excess**2, excess, 0.0)
        variance = guarded(run, outliers, i, residual, variance / sharpness)
        weight = weight_of(outliers, residual, variance)
        # Trust returns by steps, or neighbours that excuse each other would all leave at once.
        if weight > 0.25 + 1.5 * old:
            weight, moved = 0.25 + 1.5 * old, True
        if weight > _ACQUITTED_ABOVE:
            weight = 1.0
        elif weight < 1e-4:
            weight = 0.0
        moved |= ((weight - old) * residual) ** 2 > _NEGLIGIBLE * variance
        _assign(run, i, weight, sharpness)
        if residual**2 > _BLATANT * max(variance, (CAUTIOUS * run.transients[i]) ** 2):
            tally[0] += 1.0
            tally[1] += np.log(abs(residual))
    return moved


@helper
def _accuse_pair(run: Run, outliers: Outliers, near: int, single_score: float) -> bool:
    """Distrust two adjacent samples by `near`, if they explain far more than one does.

    Two spikes of one sign pull harder on their good neighbours than on each other.
    """
    length = run.data.size
    best, i = single_score, -1
    excess = next_excess = sharpness = next_sharpness = 0.0
    for j in range(max(0, near - _RIVALS), min(length - 1, near + _RIVALS)):
        if run.weights[j] < 1.0 or run.weights[j + 1] < 1.0:
            continue
        own, link = precision(run.products, length, j, j), precision(run.products, length, j, j + 1)
        next_own = precision(run.products, length, j + 1, j + 1)
        determinant = own * next_own - link * link
        one = (next_own * run.pulls[j] - link * run.pulls[j + 1]) / determinant
        two = (own * run.pulls[j + 1] - link * run.pulls[j]) / determinant
        explained = one * run.pulls[j] + two * run.pulls[j + 1]
        if explained > best:
            best, i, excess, next_excess = explained, j, one, two
            sharpness, next_sharpness = determinant / next_own, determinant / own
    if i < 0:
        return False
    variance = _variance(run, outliers, i, best, excess, next_excess)
    if best - single_score <= _SECOND_SPIKE * variance:
        return False
    spread = guarded(run, outliers, i, excess, variance / sharpness)
    next_spread = guarded(run, outliers, i + 1, next_excess, variance / next_sharpness)
    weight = weight_of(outliers, excess, spread)
    next_weight = weight_of(outliers, next_excess, next_spread)
    if max(weight, next_weight) >= _ACCUSED_BELOW:
        return False
    _assign(run, i, weight, sharpness)
    _assign(run, i + 1, next_weight, next_sharpness)
    return True


@helper
def _accuse(run: Run, outliers: Outliers, scores: Array, sharpness: Array) -> bool:
    """Distrust the samples whose scores stand out. True if that moves anything."""
    length, cells, moved = run.data.size, run.energies.size, False
    for cell in range(cells):
        first, stop = max(0, cell - SIDE), min(cells, cell + SIDE + 1)
        notable = _NOTABLE * total(run.energies, first, stop) / ((stop - first) * CELL)
        for i in range(cell * CELL, min(length, (cell + 1) * CELL)):
            if scores[i] <= notable or run.weights[i] < 1.0:
                continue
            highest = True
            for j in range(max(0, i - _RIVALS), min(length, i + _RIVALS + 1)):
                highest &= scores[j] < scores[i] or (scores[j] == scores[i] and j >= i)
            if not highest:
                continue
            if scores[i] > 2 * notable and _accuse_pair(run, outliers, i, scores[i]):
                moved = True
                continue
            residual = run.pulls[i] / sharpness[i]
            variance = _variance(run, outliers, i, scores[i], residual, 0.0)
            variance = guarded(run, outliers, i, residual, variance / sharpness[i])
            weight = weight_of(outliers, residual, variance)
            if weight < _ACCUSED_BELOW:
                _assign(run, i, weight, sharpness[i])
                moved |= ((1.0 - weight) * residual) ** 2 > _NEGLIGIBLE * variance
    return moved


@helper
def _measure_cells(run: Run, innovations: Array, suspects: Array) -> None:
    for cell in range(run.energies.size):
        energy = 0.0
        for j in range(CELL):
            energy += innovations[cell * CELL + j] ** 2
        run.energies[cell] = energy
        run.counts[cell] = min(CELL, run.data.size - cell * CELL)
    for i in suspects:
        run.counts[i // CELL] -= 1.0 - max(run.weights[i], 0.0)


@kernel
def _iterate(
    data: Array,
    transients: Array,
    signal: Array,
    weights: Array,
    runs: Array,
    whiteners: Array,
    products: Array,
    row: Array,
    expected: Array,
    rounds: int,
    lines: Array,
    places: Array,
    factors: Array,
    covariance: Array,
    tallies: Array,
) -> None:
    outliers = Outliers(expected[0], expected[1], expected[2], expected[3], expected[4])
    innovations, scores, sharpness = lines[0], lines[1], lines[2]
    for index in range(runs.shape[0]):
        length = runs[index, 1]
        span, cells = slice(runs[index, 0], runs[index, 0] + length), -(-length // CELL)
        estimate = signal[span]
        run = Run(
            data[span], transients[span], weights[span], lines[3], lines[4],
            lines[5][:cells], lines[6][:cells], products,
        )  # fmt: skip
        for i in range(length):
            run.trust[i] = row[ORDER] * max(run.weights[i], 0.0) / max(1.0 - run.weights[i], 0.01)
        moved = True
        for done in range(rounds + 1):
            count = 0
            for i in range(length):
                places[count] = i
                count += run.weights[i] < 1.0
            suspects = places[:count]
            solve(run.data, estimate, suspects, run.trust, products, row, factors, covariance)
            if not moved or done == rounds:
                break
            whiten(estimate, whiteners, innovations, run.pulls)
            _measure_cells(run, innovations, suspects)
            score(run.pulls[:length], suspects, products, covariance, sharpness, scores)
            moved = _review(run, outliers, estimate, suspects, covariance, tallies[index])
            moved |= _accuse(run, outliers, scores, sharpness)


def reweigh(
    data: Array,
    transients: Array,
    signal: Array,
    weights: Array,
    runs: Array,
    prior: Prior,
    outliers: Outliers,
    rounds: int,
) -> tuple[float, float]:
    """Improve `signal` and `weights` in place, in each of `runs`, for up to `rounds` rounds.

    The arrays are flat. Returns the fraction of blatant outliers, and their typical size.
    """
    longest = int(runs[:, 1].max())
    row = np.concatenate([prior.products[:0:-1, -1], prior.products[:, -1]])
    tallies = np.zeros((len(runs), 2))
    _iterate(
        data, transients, signal, weights, runs, prior.whiteners, prior.products, row,
        np.array(outliers), rounds, np.empty((7, longest + ORDER)), np.empty(longest + 1, np.int64),
        np.empty((longest, ORDER + 2)), np.empty((longest, BAND)), tallies,
    )  # fmt: skip
    count, log_sizes = tallies.sum(axis=0)
    return float(count / runs[:, 1].sum()), float(np.exp(log_sizes / count)) if count else 0.0
