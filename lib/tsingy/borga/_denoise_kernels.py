"""Local linear fits of amplitude against offset, and the search for the samples that miss them.

A row holds one trace's amplitudes: a single real one in the published method, and a short frame of
complex ones, as pairs, in ours. Rows are in order of offset.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

UNUSED, TRUSTED, SUSPECT, FRINGE = 0, 1, 2, 3  # a mute's fringe is judged, but predicts no other
_PEERS = 12  # on each side: the trusted traces whose errors say what is usual
_LOUD = 6.0  # times the usual energy, from which a trace starts as a suspect
_ADDED = 1.5  # times the fit's energy, from which a misfit is surely noise
_SURE = 2.0  # times the limit on the squared error, likewise


@helper
def _neighbours(states: Array, trace: int, radius: int, found: Array) -> int:
    """List the nearest trusted traces, `radius` on each side or more on one; gives their number."""
    count, left, right = 0, trace - 1, trace + 1
    while count < 2 * radius and (left >= 0 or right < states.size):
        while left >= 0 and states[left] != TRUSTED:
            left -= 1
        while right < states.size and states[right] != TRUSTED:
            right += 1
        if left >= 0:
            found[count] = left
            count, left = count + 1, left - 1
        if right < states.size and count < 2 * radius:
            found[count] = right
            count, right = count + 1, right + 1
    return count


@helper
def _weigh(offsets: Array, trace: int, found: Array, count: int, weights: Array) -> float:
    """The weights that give the least-squares line's value at `trace`, and their squares' sum."""
    mean, spread, squares = 0.0, 0.0, 0.0
    for i in range(count):
        mean += offsets[found[i]] / count
    for i in range(count):
        spread += (offsets[found[i]] - mean) ** 2
    away = offsets[trace] - mean
    lever = away / (spread + 1e-3 * away**2 + 1e-300)  # bunched offsets tell no slope
    for i in range(count):
        weights[i] = 1 / count + lever * (offsets[found[i]] - mean)
        squares += weights[i] ** 2
    return squares


@helper
def _refit(
    rows: Array, offsets: Array, states: Array, trace: int, radius: int, fits: Array, work: Array,
    found: Array,
) -> None:  # fmt: skip
    """Predict a row from its trusted neighbours, and note its error and the fit's energy."""
    errors, fitted, weights = work[0], work[1], work[2]
    count = _neighbours(states, trace, radius, found)
    squares = _weigh(offsets, trace, found, count, weights)
    fit, row = fits[trace], rows[trace]
    fit[:] = 0
    for i in range(count):
        weight, other = np.float32(weights[i]), rows[found[i]]
        for j in range(fit.size):
            fit[j] += weight * other[j]
    error, energy = np.float32(0), np.float32(0)
    for j in range(fit.size):
        error += (row[j] - fit[j]) ** 2
        energy += fit[j] ** 2
    errors[trace] = error / (1 + squares) if count >= 3 else 0
    fitted[trace] = energy


@helper
def _tops(value: float, others: Array, states: Array, trace: int, found: Array) -> bool:
    """Whether `value` is above the median of `others` on the trusted traces around."""
    count, below = _neighbours(states, trace, _PEERS, found), 0
    for i in range(count):
        below += others[found[i]] < value
    return 2 * below > count >= 3


@helper
def _search(
    rows: Array, offsets: Array, states: Array, radius: int, limit: float, slack: float,
    fits: Array, work: Array, found: Array,
) -> None:  # fmt: skip
    """Make the worst row a suspect and fit again, until no trusted row's error is large."""
    errors, fitted, settled = work[0], work[1], work[4]
    settled[:] = 0
    for _ in range(states.size):
        worst, most = -1, 0.0
        for trace in range(states.size):
            if errors[trace] > most and states[trace] == TRUSTED and not settled[trace]:
                if errors[trace] > slack * fitted[trace] and _tops(
                    errors[trace] / limit, errors, states, trace, found
                ):
                    worst, most = trace, errors[trace]
                else:
                    settled[trace] = 1
        if worst < 0:
            return
        states[worst] = SUSPECT
        settled[max(0, worst - 3 * _PEERS) : worst + 3 * _PEERS] = 0
        for way in (-1, 1):
            trace, passed = worst + way, 0
            while 0 <= trace < states.size and passed < 2 * radius:
                if states[trace] == TRUSTED:
                    passed += 1
                    if passed <= radius or trace < 3 * radius or trace >= states.size - 3 * radius:
                        _refit(rows, offsets, states, trace, radius, fits, work, found)
                trace += way


@helper
def _clean_frame(
    rows: Array, offsets: Array, states: Array, radius: int, limit: float, slack: float,
    fits: Array, work: Array, found: Array,
) -> None:  # fmt: skip
    """Leave the rows that miss their fits as suspects, with those fits in `fits`."""
    errors, fitted, energies = work[0], work[1], work[3]
    # A block of traces with the same noise would vouch for itself, so the loud start outside.
    for trace in range(states.size):
        if states[trace] == TRUSTED and _tops(
            energies[trace] / _LOUD, energies, states, trace, found
        ):
            states[trace] = SUSPECT
    for trace in range(states.size):
        if states[trace] == TRUSTED:
            _refit(rows, offsets, states, trace, radius, fits, work, found)
    _search(rows, offsets, states, radius, limit, slack, fits, work, found)
    # Suspects that the rest predict well come back, from the edges of their blocks inward.
    cleared, way = True, 1
    while cleared:
        cleared, way = False, -way
        for step in range(states.size):
            trace = step if way > 0 else states.size - 1 - step
            if states[trace] >= SUSPECT:
                _refit(rows, offsets, states, trace, radius, fits, work, found)
                if errors[trace] <= slack * fitted[trace] or not _tops(
                    errors[trace] / limit, errors, states, trace, found
                ):
                    cleared |= states[trace] == SUSPECT
                    states[trace] = TRUSTED if states[trace] == SUSPECT else UNUSED


@kernel
def frame_misfits(
    slices: Array, offsets: Array, roles: Array, taper: Array, radius: int, limit: float,
    slack: float, faint: Array, misfits: Array, sure: Array, frame: Array, work: Array,
    found: Array, states: Array,
) -> None:  # fmt: skip
    """Add to `misfits` the errors of the suspects, in frames that overlap by half.

    `slices` and `misfits` are (trace, frequency, pairs), `roles` holds each trace's first state
    and `sure` gets whether it is surely noisy, both as (frame, trace). Frames with no energy above
    `faint`, which has one value for each, are passed over.
    """
    rows, fits, hop = frame[0], frame[1], taper.size // 2
    errors, fitted, energies = work[0], work[1], work[3]
    for band in range(slices.shape[1]):
        for number in range(roles.shape[0]):
            start, loudest = (number - 1) * hop, 0.0
            first, stop = max(0, -start), min(taper.size, slices.shape[2] - start)
            rows[:] = 0
            for trace in range(states.size):
                line, energy = slices[trace, band, start + first :], np.float32(0)
                for j in range(stop - first):
                    rows[trace, first + j] = taper[first + j] * line[j]
                    energy += rows[trace, first + j] ** 2
                states[trace], energies[trace] = roles[number, trace], energy
                loudest = max(loudest, float(energy))
            if loudest <= faint[number]:
                continue
            _clean_frame(rows, offsets, states, radius, limit, slack, fits, work, found)
            for trace in range(states.size):
                if states[trace] >= SUSPECT:
                    line = misfits[trace, band, start + first :]
                    for j in range(first, stop):
                        line[j - first] += taper[j] * (rows[trace, j] - fits[trace, j])
                    if energies[trace] > max(_ADDED * fitted[trace], 10 * faint[number]) and _tops(
                        errors[trace] / (_SURE * limit), errors, states, trace, found
                    ):
                        sure[number, trace] = True


@kernel
def correct_samples(
    amplitudes: Array, offsets: Array, states: Array, radius: int, limits: Array, work: Array,
    found: Array, weights: Array,
) -> None:  # fmt: skip
    """As published: at each time, put the worst sample on its line, until all are within limits.

    `amplitudes` and `states` are (time, trace). A sample's line is fitted to its neighbours.
    """
    traces, errors, counts, lowest, highest = offsets.size, work[0], work[1], work[2], work[3]
    scales = work[4]  # a fit beyond its neighbours' span is less certain
    for time in range(amplitudes.shape[0]):
        values, stale = amplitudes[time], time == 0
        for trace in range(traces):
            stale |= states[time, trace] != states[max(0, time - 1), trace]
        for trace in range(traces if stale else 0):
            count = _neighbours(states[time], trace, radius, found[trace])
            scales[trace] = (
                1 + _weigh(offsets, trace, found[trace], count, weights[trace])
            ) ** -0.5
            counts[trace] = count if states[time, trace] == TRUSTED and count >= 3 else 0
            lowest[trace] = highest[trace] = trace
            for other in found[trace, :count]:
                lowest[trace], highest[trace] = (
                    min(lowest[trace], other),
                    max(highest[trace], other),
                )
        worst = -1
        for _ in range(10 * traces):
            following, most = -1, limits[time]
            for trace in range(traces):
                if worst < 0 or lowest[trace] <= worst <= highest[trace]:
                    error = float(values[trace]) if counts[trace] else 0.0
                    for i in range(int(counts[trace])):
                        error -= weights[trace, i] * values[found[trace, i]]
                    errors[trace] = error
                if abs(errors[trace]) * scales[trace] > most:
                    following, most = trace, abs(errors[trace]) * scales[trace]
            if following < 0:
                break
            worst = following
            values[worst] -= errors[worst]
