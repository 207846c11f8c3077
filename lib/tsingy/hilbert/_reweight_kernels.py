"""Iteratively reweighted inversion: solve, weigh the outliers again, and look for new ones."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._autoregression import ORDER
from tsingy.dsp._jit import helper, kernel
from tsingy.hilbert._inversion_kernels import BAND, Run, q_entry, score, solve, whiten
from tsingy.hilbert._prior import Prior
from tsingy.hilbert._weight_kernels import (
    CELL,
    COUNT,
    ENERGY,
    LEVEL,
    MARKED,
    PEAK,
    SIDE,
    OutlierModel,
    guarded,
    innovation_variance,
    least_outlier,
    weight_of,
)

MISSING = -1.0  # the weight that marks a sample with no value
TRANSIENT_GUARD = 0.5  # on clean data; gross outliers are always counted under it
_OUTLIER_BELOW, _SOUND_ABOVE = 0.85, 0.93  # weights; the gap keeps a sample from going in and out
# A weight rises to at most a + b w in a round, or neighbours that hide each other would all return.
_RISE = 0.25, 1.5
_SPREAD = 3  # a spike also raises the scores of this many samples on each side
# Squared residuals, in units of their variance:
_CANDIDATE = 4.0  # two deviations; a smaller one is not worth weighing
_GROSS = 16.0  # four deviations, which Gaussian signal all but never reaches
_SECOND_SPIKE = 10.0  # what a pair must explain beyond one spike; chance gives it once in 600
_NEGLIGIBLE = 0.3  # a smaller change of the signal starts no further round


@helper
def _assign(weights: Array, data_precision: Array, i: int, weight: float, precision: float) -> None:
    weights[i] = weight
    data_precision[i] = precision * weight / (1.0 - weight) if weight < 1.0 else 0.0


@helper
def _update_weights(run: Run, model: OutlierModel, outliers: Array, tally: Array) -> bool:
    """Weigh the outliers again, and count the gross ones. True if anything moved."""
    moved = False
    tally[0] = tally[1] = 0.0
    for k in range(outliers.size):
        i, old, posterior = outliers[k], run.weights[outliers[k]], run.covariance[k, 0]
        if old == MISSING:
            continue
        precision = max(1.0 / posterior - run.data_precision[i], 1e-9 * run.row[ORDER])
        residual = (run.data[i] - run.signal[i]) / (posterior * precision)
        excess = old * residual
        variance = innovation_variance(run, model, i, precision * excess**2, excess, 0.0)
        variance = guarded(model, run.data[i], run.transients[i], residual, variance / precision)
        weight = weight_of(model, residual, variance)
        most = _RISE[0] + _RISE[1] * old
        if weight > most:
            weight, moved = most, True
        if weight > _SOUND_ABOVE:
            weight = 1.0
        moved |= ((weight - old) * residual) ** 2 > _NEGLIGIBLE * variance
        _assign(run.weights, run.data_precision, i, weight, precision)
        if residual**2 > _GROSS * max(variance, (TRANSIENT_GUARD * run.transients[i]) ** 2):
            tally[0] += 1.0
            tally[1] += np.log(abs(residual))
    return moved


@helper
def _detect_pair(run: Run, model: OutlierModel, near: int, single_score: float) -> bool:
    """Mark two adjacent samples by `near` as outliers, if they explain far more than one does.

    Two spikes of one sign give their sound neighbours larger residuals than their own.
    """
    length, best, i = run.data.size, single_score, -1
    excess = next_excess = precision = next_precision = 0.0
    for j in range(max(0, near - _SPREAD), min(length - 1, near + _SPREAD)):
        if run.weights[j] < 1.0 or run.weights[j + 1] < 1.0:
            continue
        own, link = q_entry(run.products, length, j, j), q_entry(run.products, length, j, j + 1)
        next_own = q_entry(run.products, length, j + 1, j + 1)
        determinant = own * next_own - link * link
        one = (next_own * run.gradient[j] - link * run.gradient[j + 1]) / determinant
        two = (own * run.gradient[j + 1] - link * run.gradient[j]) / determinant
        explained = one * run.gradient[j] + two * run.gradient[j + 1]
        if explained > best:
            best, i, excess, next_excess = explained, j, one, two
            precision, next_precision = determinant / next_own, determinant / own
    if i < 0:
        return False
    variance = innovation_variance(run, model, i, best, excess, next_excess)
    if best - single_score <= _SECOND_SPIKE * variance:
        return False
    spread = guarded(model, run.data[i], run.transients[i], excess, variance / precision)
    next_spread = guarded(
        model, run.data[i + 1], run.transients[i + 1], next_excess, variance / next_precision
    )
    weight = weight_of(model, excess, spread)
    next_weight = weight_of(model, next_excess, next_spread)
    if max(weight, next_weight) >= _OUTLIER_BELOW:
        return False
    _assign(run.weights, run.data_precision, i, weight, precision)
    _assign(run.weights, run.data_precision, i + 1, next_weight, next_precision)
    return True


@helper
def _detect(run: Run, model: OutlierModel, smallest: float) -> bool:
    """Mark the samples whose scores stand out as outliers. True if that moves anything.

    No sample whose squared residual is under `smallest` variances can be one by itself.
    """
    length, cells, moved = run.data.size, run.cells, False
    scores, precision = run.scores, run.precision
    fewest = min(length, (SIDE + 1) * CELL)  # samples in a level
    lowest = max(_CANDIDATE, min(2 * _CANDIDATE, smallest * fewest / (fewest - 1 + smallest)))
    for cell in range(-(-length // CELL)):
        least, hopeless = _CANDIDATE * cells[LEVEL, cell], lowest * cells[LEVEL, cell]
        if cells[PEAK, cell] <= hopeless:
            continue
        for i in range(cell * CELL, min(length, (cell + 1) * CELL)):
            if scores[i] <= hopeless or run.weights[i] < 1.0:
                continue
            highest = True
            for j in range(max(0, i - _SPREAD), min(length, i + _SPREAD + 1)):
                highest &= scores[j] < scores[i] or (scores[j] == scores[i] and j >= i)
            if not highest:
                continue
            # A pair is tried where the score would be enough for two.
            if scores[i] > 2 * least and _detect_pair(run, model, i, scores[i]):
                cells[MARKED, max(0, i - _SPREAD) // CELL] = 1.0
                cells[MARKED, (i + _SPREAD) // CELL] = 1.0
                moved = True
                continue
            residual = run.gradient[i] / precision[i]
            variance = innovation_variance(run, model, i, scores[i], residual, 0.0)
            variance = guarded(
                model, run.data[i], run.transients[i], residual, variance / precision[i]
            )
            if residual**2 <= smallest * variance:
                continue
            weight = weight_of(model, residual, variance)
            if weight < _OUTLIER_BELOW:
                cells[MARKED, cell] = 1.0
                _assign(run.weights, run.data_precision, i, weight, precision[i])
                moved |= ((1.0 - weight) * residual) ** 2 > _NEGLIGIBLE * variance
    return moved


@helper
def _measure_cells(run: Run, innovations: Array, outliers: Array) -> None:
    cells, length = run.cells, run.data.size
    count = -(-length // CELL)
    for cell in range(count):
        energy = peak = 0.0
        for j in range(CELL):
            energy += innovations[cell * CELL + j] ** 2
            peak = max(peak, run.scores[cell * CELL + j])
        cells[ENERGY, cell + SIDE], cells[PEAK, cell] = energy, peak
        cells[COUNT, cell + SIDE] = min(CELL, length - cell * CELL)
    for cell in range(count + SIDE, count + 2 * SIDE):
        cells[ENERGY, cell] = cells[COUNT, cell] = 0.0
    for cell in range(count):
        energy = 0.0
        for j in range(2 * SIDE + 1):
            energy += cells[ENERGY, cell + j]
        cells[LEVEL, cell] = energy / (CELL * (min(count, cell + SIDE + 1) - max(0, cell - SIDE)))
    for k in range(outliers.size):
        cells[COUNT, outliers[k] // CELL + SIDE] -= 1.0 - max(run.weights[outliers[k]], 0.0)


@helper
def _list_outliers(weights: Array, cells: Array, places: Array, everywhere: bool) -> int:
    """Note the `places` of weights below 1, in the marked cells or `everywhere`; count them."""
    count = 0
    for cell in range(-(-weights.size // CELL)):
        if everywhere or cells[MARKED, cell]:
            before = count
            for i in range(cell * CELL, min(weights.size, (cell + 1) * CELL)):
                places[np.uint64(count)] = i
                count += weights[np.uint64(i)] < 1.0
            cells[MARKED, cell] = count > before
    return count


@kernel
def _iterate(
    data: Array, transients: Array, signal: Array, weights: Array, runs: Array, expected: Array,
    whiteners: Array, products: Array, row: Array, rounds: int,
    lines: Array, cells: Array, places: Array, bands: Array, tallies: Array,
) -> None:  # fmt: skip
    model = OutlierModel(expected[0], expected[1], expected[2], expected[3], expected[4])
    for index in range(runs.shape[0]):
        span = slice(runs[index, 0], runs[index, 0] + runs[index, 1])
        run = Run(
            data[span], signal[span], weights[span], transients[span], lines[0],
            lines[1, : runs[index, 1]], lines[2], lines[3], cells, bands[0], products, row,
        )  # fmt: skip
        moved = True
        for done in range(rounds + 1):
            outliers = places[: _list_outliers(run.weights, cells, places, done == 0)]
            for k in range(outliers.size * (done == 0)):
                i, weight = outliers[k], run.weights[outliers[k]]
                run.data_precision[i] = row[ORDER] * max(weight, 0.0) / max(1.0 - weight, 0.01)
            solve(run, outliers, bands[1])
            if not moved or done == rounds:
                break
            whiten(run, whiteners, lines[4])
            score(run, outliers)
            _measure_cells(run, lines[4], outliers)
            moved = _update_weights(run, model, outliers, tallies[index])
            moved |= _detect(run, model, expected[5])


def reweight(
    state: tuple[Array, ...], runs: Array, model: OutlierModel, prior: Prior, rounds: int
) -> tuple[float, float]:
    """Improve the signal and weights in place, in each of `runs`, for up to `rounds` rounds.

    `state` holds the flat data, transients, signal and weights. Returns the fraction of gross
    outliers, and their typical size.
    """
    longest = int(runs[:, 1].max())
    row = np.concatenate([prior.products[:0:-1, -1], prior.products[:, -1]])
    tallies = np.zeros((len(runs), 2))
    expected = np.array([*model, least_outlier(model.rate, _OUTLIER_BELOW)])
    data, transients, signal, weights = state
    _iterate(
        data, transients, signal, weights, runs, expected, *prior, row, rounds,
        np.zeros((5, longest + ORDER)), np.zeros((5, longest // CELL + 2 * SIDE + 1)),
        np.empty(longest + 1, np.int64), np.empty((2, longest, BAND)), tallies,
    )  # fmt: skip
    count, log_sizes = tallies.sum(axis=0)
    return float(count / runs[:, 1].sum()), float(np.exp(log_sizes / count)) if count else 0.0
