"""The compiled loops, against plain NumPy."""

import numpy as np

from tsingy.horizon import _growth_kernels as growth
from tsingy.horizon._cube import Cube
from tsingy.horizon._growth import Front, spread
from tsingy.horizon._path_kernels import MOST_VARIANCE, pass_messages
from tsingy.horizon._waveform import unit
from tsingy.synthetic import faulted_cube


def plain_match(trace, near, template, shapes, period, reach):
    radius = template.size // 2
    centres = int(np.floor(near + 0.5)) + np.arange(-reach, reach + 1)
    cuts = np.pad(trace, 500)[500 + centres[:, None] + np.arange(-radius, radius + 1)]
    wide = unit(cuts, shapes[0]) @ (shapes[0] * template)
    anchored = unit(unit(template, shapes[1]) + shapes[2], shapes[1])
    narrow = unit(cuts, shapes[1]) @ (shapes[1] * anchored)
    place, rate = (narrow + k * (wide - narrow) for k in (growth.PLACING, growth.CHOOSING))
    found = [(0.0, near)]
    for k in 1 + np.flatnonzero((place[1:-1] > place[:-2]) & (place[1:-1] >= place[2:])):
        a, b, _ = np.polyfit([-1, 0, 1], place[k - 1 : k + 2], 2)
        peak = np.polyval(np.polyfit([-1, 0, 1], rate[k - 1 : k + 2], 2), -b / (2 * a))
        time = centres[k] - b / (2 * a)
        step = abs(time - near) / period
        cost = 1 + min(1, 4 * step**2) + growth.THROW_COST * step
        found.append((1 - cost * max(1 - peak, growth.LEAST_MISFIT), time))
    return max(found)


def plain_growth(line, seed, time, shapes, cells, period):
    """On one line, where the two ends of the picks are the only candidates."""
    times, lags = {seed: time}, np.arange(shapes.shape[1]) - shapes.shape[1] // 2

    def template(x):
        return unit(cells[max(x // growth.CELL - 1, 0) : x // growth.CELL + 2].sum(0), shapes[0])

    def offer(x, near):
        if 0 <= x < len(line) and x not in times:
            offers[x] = plain_match(line[x], near, template(x), shapes, period, 4)
            if offers[x][0] < growth.CONTINUOUS:
                offers[x] = plain_match(line[x], near, template(x), shapes, period, 30)

    offers = {}
    offer(seed + 1, time)
    offer(seed - 1, time)
    while offers:
        x = max(offers, key=offers.get)
        score, times[x] = offers.pop(x)
        u, first = times[x] % 1, 500 + int(times[x]) + lags
        a, b, c, d = (np.pad(line[x], 500)[first + k] for k in (-1, 0, 1, 2))
        cubic = b + u / 2 * (c - a + u * (2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)))
        handed = growth.MEMORY * (score**4 + 0.01) * template(x)
        cells[x // growth.CELL] += score**4 * unit(cubic, shapes[0]) + handed
        offer(x + 1, times[x])
        offer(x - 1, times[x])
    return [times[x] for x in range(len(line))]


def test_growth():
    data, true = faulted_cube((1, 40, 150), horizons=2)
    seeds = np.where(np.arange(40) == 20, true[:, 0], np.nan)
    front = Front(cube := Cube(data), seeds, 10.0)
    expected = plain_growth(data[0], 20, seeds[0, 20], front._shapes, front._cells[0].copy(), 10.0)
    spread(cube, [front])
    np.testing.assert_allclose(front.times[0], expected, atol=1e-3)


def test_messages():
    rng, (traces, samples), decay = np.random.default_rng(0), (6, 15), 0.7
    odds, t = rng.uniform(0.1, 2, (traces, samples)), np.arange(samples)
    slopes = rng.normal(size=(traces - 1, samples)).astype("f4")
    variances, jumps = rng.uniform(0, 0.5, (2, traces - 1, samples)).astype("f4")
    for way in (1, -1):
        found, expected = np.empty_like(odds), np.ones_like(odds)
        pass_messages(odds, slopes, variances, jumps, decay, way, np.empty((2, samples + 2)), found)
        for x in range(traces)[::way][1:]:
            link = min(x, x - way)
            place = (t + way * slopes[link].astype(float)).clip(0, samples - 1)
            mean, lag = place - np.rint(place), t[:, None] - np.rint(place)
            moment = np.clip(variances[link] + mean**2, np.abs(mean), MOST_VARIANCE)
            step = np.where(lag == 0, 1 - moment, (np.abs(lag) == 1) * (moment + lag * mean) / 2)
            jump = decay ** np.abs(t[:, None] - t) * (1 - decay) / (1 + decay)
            matrix = step * (1 - jumps[link]) + np.sqrt(jumps[link])[:, None] * jump * jumps[link]
            belief = expected[x - way] * odds[x - way]
            expected[x] = matrix @ belief / belief.sum()
        np.testing.assert_allclose(found, expected, rtol=1e-5)
