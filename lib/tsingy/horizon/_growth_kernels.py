"""The compiled loop that grows a horizon from trace to trace, the best match first."""

import math

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

CELL = 6  # traces and lines whose waveforms are summed; a template is 3 by 3 cells
PLACING, CHOOSING = 0.3, 0.75  # the wide correlation's share in a match's time, and in its score
# A jump of half a period or more must halve the misfit. Each period of throw adds this to that
# factor, since small faults are commoner than large ones.
THROW_COST = 0.15
CONTINUOUS = 0.75  # the score of a match near its neighbour, above which no jump is looked for
LEAST_MISFIT = 0.02  # that of interpolation, so that a step has a cost on clean data too
MEMORY = 0.1  # the share of its template in what a trace hands on, which carries it over gaps
DEAD = -1.0  # the score of a trace with no data at the horizon; no live one is lower


@helper
def _push(scores: Array, items: Array, size: int, score: float, item: int) -> None:
    """Add to a binary heap of `size` entries, which has the greatest score first."""
    while size and scores[(size - 1) // 2] < score:
        parent = (size - 1) // 2
        scores[size], items[size] = scores[parent], items[parent]
        size = parent
    scores[size], items[size] = score, item


@helper
def _pop(scores: Array, items: Array, size: int) -> None:
    """Drop the heap's first entry, which leaves `size`."""
    place, child = 0, 1
    while child < size:
        child += int(child + 1 < size and scores[child + 1] > scores[child])
        if scores[child] <= scores[size]:
            break
        scores[place], items[place] = scores[child], items[child]
        place, child = child, 2 * child + 1
    scores[place], items[place] = scores[size], items[size]


@helper
def _normalise(waveform: Array, taper: Array) -> None:
    energy = np.float32(0)
    for k in range(taper.size):
        energy += taper[k] * waveform[k] * waveform[k]
    scale = np.float32(1 / math.sqrt(energy) if energy > 0 else 0)
    for k in range(taper.size):
        waveform[k] *= scale


@helper
def _template(cells: Array, line: int, x: int, taper: Array, out: Array) -> None:
    """The mean waveform of the picks around a trace."""
    out[:] = 0
    for i in range(max(line // CELL - 1, 0), min(line // CELL + 2, cells.shape[0])):
        for j in range(max(x // CELL - 1, 0), min(x // CELL + 2, cells.shape[1])):
            cell = cells[i, j]
            for k in range(taper.size):
                out[k] += cell[k]
    _normalise(out, taper)


@helper
def _cut(trace: Array, first: int, out: Array) -> None:
    """The samples from `first` on, zero beyond the trace, scaled so that no square overflows."""
    out[:] = 0
    low, high = max(0, -first), min(out.size, trace.size - first)
    source, target, size = trace[first + low :], out[low:], np.float32(1e-37)
    for k in range(high - low):
        size += abs(source[k])
    for k in range(high - low):
        target[k] = source[k] * (np.float32(1) / size)


@helper
def _search(
    trace: Array, near: float, reach: int, shapes: Array, period: float, work: Array
) -> tuple[float, float]:
    """The best match within `reach` of `near`, and its score; see `_match`."""
    size, lags, first = shapes.shape[1], 2 * reach + 1, math.floor(near + 0.5) - reach
    samples, places, rates = work[0][: size + lags - 1], work[1], work[2]
    _cut(trace, first - size // 2, samples)
    if not (samples[samples.size // 2] or samples[samples.size // 2 + 1]):
        return near, DEAD  # a dead trace, a mute, or beyond the trace's end
    wide_model, narrow_model, wide_taper, narrow_taper = work[3], work[4], shapes[0], shapes[1]
    for lag in range(lags):
        window = samples[lag:]
        wide, narrow = np.float32(0), np.float32(0)
        wide_energy, narrow_energy = np.float32(1e-16), np.float32(1e-16)
        for k in range(size):
            value = window[k]
            wide += wide_model[k] * value
            narrow += narrow_model[k] * value
            wide_energy += wide_taper[k] * (value * value)
            narrow_energy += narrow_taper[k] * (value * value)
        wide, narrow = wide / np.sqrt(wide_energy), narrow / np.sqrt(narrow_energy)
        places[lag] = narrow + PLACING * (wide - narrow)
        rates[lag] = narrow + CHOOSING * (wide - narrow)
    time, best = near, 0.0  # with no match at all, the horizon goes on level
    for lag in range(1, lags - 1):
        before, peak, after = places[lag - 1], places[lag], places[lag + 1]
        if peak > before and peak >= after:
            shift = 0.5 * (before - after) / (before - 2 * peak + after)
            step = abs(first + lag + shift - near) / period
            before, peak, after = rates[lag - 1], rates[lag], rates[lag + 1]
            peak += 0.5 * shift * (after - before + shift * (before - 2 * peak + after))
            cost = 1 + min(1.0, 4 * step * step) + THROW_COST * step
            score = 1 - cost * max(1 - peak, LEAST_MISFIT)
            if score > best:
                time, best = first + lag + shift, score
    return time, best


@helper
def _match(
    trace: Array, near: float, template: Array, shapes: Array, period: float, work: Array
) -> tuple[float, float]:
    """The time at which `trace` best fits `template`, given a neighbour's time; and the score."""
    wide, narrow = work[3], work[4]
    for k in range(template.size):
        wide[k] = shapes[0, k] * template[k]
    _normalise(template, shapes[1])
    for k in range(template.size):
        template[k] += shapes[2, k]
    _normalise(template, shapes[1])
    for k in range(template.size):
        narrow[k] = shapes[1, k] * template[k]
    reach, widest = int(period / 4) + 2, (work.shape[1] - template.size) // 2
    while True:
        time, score = _search(trace, near, reach, shapes, period, work)
        if score >= CONTINUOUS or score == DEAD or reach == widest:
            return time, score
        reach = widest


@helper
def _learn(
    trace: Array, time: float, score: float, template: Array, taper: Array, work: Array, cell: Array
) -> None:
    """Add a pick's waveform, by cubic interpolation, to its `cell`. Poor matches count little."""
    samples, waveform, u = work[0][: taper.size + 3], work[1], time - math.floor(time)
    _cut(trace, math.floor(time) - taper.size // 2 - 1, samples)
    a, b = np.float32(-0.5 * u * (1 - u) ** 2), np.float32(1 + u * u * (1.5 * u - 2.5))
    d = np.float32(-0.5 * u * u * (1 - u))
    c = np.float32(1) - a - b - d
    for k in range(taper.size):
        waveform[k] = a * samples[k] + b * samples[k + 1] + c * samples[k + 2] + d * samples[k + 3]
    _normalise(waveform, taper)
    own = np.float32(max(score, 0.0) ** 4)
    handed = np.float32(MEMORY * (own + 0.01))
    for k in range(taper.size):
        cell[k] += own * waveform[k] + handed * template[k]


@kernel
def grow(
    slab: Array, first: int, least: float, period: float, shapes: Array,
    state: Array, cells: Array, offers: Array, scores: Array, items: Array, work: Array,
) -> None:  # fmt: skip
    """Grow over `slab`, the lines from `first` on, while the best score is at least `least`.

    `shapes` are the wide taper, the narrow one, and what the seeds add to a narrow template.
    `state` holds each trace's time (NaN until it is picked), its score, and the lowest score on its
    way from a seed. `offers` holds the same for the slab's candidates, and the time last tried
    from. It, the heap in `scores` and `items`, and `work` are room to work in.
    """
    lines, traces = slab.shape[0], slab.shape[1]
    times, taper, template = state[0], shapes[0], work[5][: shapes.shape[1]]
    offers[0], offers[1], offers[3] = np.inf, -np.inf, np.inf
    size, scanned = 0, max(first - 1, 0) * traces
    while True:
        if scanned < min(first + lines + 1, times.shape[0]) * traces:  # the picks made before
            line, x = scanned // traces, scanned % traces
            scanned += 1
            if math.isnan(times[line, x]):
                continue
        elif size and scores[0] >= least:
            row, x = items[0] // traces, items[0] % traces
            line, size = first + row, size - 1
            _pop(scores, items, size)
            if not math.isnan(times[line, x]):
                continue
            for k in range(3):
                state[k, line, x] = offers[k, row, x]
            _template(cells, line, x, taper, template)
            cell = cells[line // CELL, x // CELL]
            _learn(slab[row, x], times[line, x], state[1, line, x], template, taper, work, cell)
        else:
            return
        near = float(times[line, x])
        for way in range(4):
            row, y = line - first + (way == 0) - (way == 1), x + (way == 2) - (way == 3)
            if not (0 <= row < lines and 0 <= y < traces and math.isnan(times[first + row, y])):
                continue
            if min(abs(offers[0, row, y] - near), abs(offers[3, row, y] - near)) < period / 4:
                continue  # another neighbour has already led to the same answer
            _template(cells, first + row, y, taper, template)
            time, score = _match(slab[row, y], near, template, shapes, period, work)
            offers[3, row, y] = near
            if score > offers[1, row, y]:
                offers[0, row, y], offers[1, row, y] = time, score
                offers[2, row, y] = min(score, state[2, line, x])
                _push(scores, items, size, score, row * traces + y)
                size += 1
