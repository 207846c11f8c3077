"""The package's kernels against NumPy twins."""

import itertools

import numpy as np

from tsingy.dsp._steer import by_lag, prepared_sweep, sweep
from tsingy.slope._anmo_kernels import follow, gather_sums, stack_trials
from tsingy.slope._tls_kernels import delay_sums
from tsingy.synthetic._slopes import layers


def in_cells(panel):
    cells = np.empty((len(panel), 4, panel.shape[1] // 4), "f4")
    by_lag(panel, cells)
    return cells


def test_the_delay_over_the_shared_energy_is_the_missing_slope():
    panel = in_cells(layers(1.05 * np.arange(20), np.zeros(20)).data)[None]
    ones = np.ones((1, 20, 75), "f4")
    terms = delay_sums(panel, ones, ones, None, 0.5, (1, 1))[..., 5:-5].sum((1, 2, 3))
    np.testing.assert_allclose([terms[0] / terms[1], terms[1] / terms[2]], [0.05, 1], rtol=0.1)


def test_delay_sums():
    rng = np.random.default_rng(0)
    panel, (live, slopes) = rng.random((6, 64), "f4"), rng.random((2, 6, 16), "f4")
    sides, room = prepared_sweep(6, 4, 16)
    sweep(in_cells(panel), live, slopes, np.ones(5, "f4"), 0.5, sides, room)
    values = sides.values.swapaxes(2, 3).reshape(2, 6, 64)
    left, right = zip(values, *(part.repeat(4, axis=2) for part in sides[1:]), strict=True)
    own = panel, live.repeat(4, axis=1), 0

    def product(a, b):
        rises = np.diff(a) * np.diff(b)
        return rises[:, 1:] + rises[:, :-1] - np.diff(a, 2) * np.diff(b, 2) / 3

    expected = 0
    for (a, u, near), (b, v, far) in itertools.combinations([left, own, right], 2):
        weight, d = (u * v)[:, 1:-1], (near + far)[:, 1:-1]
        delay = (a * np.gradient(b, axis=1) - b * np.gradient(a, axis=1))[:, 1:-1]
        energy = (product(a, a) + product(b, b)) / 2
        expected += weight * d * np.array([delay, d * product(a, b), d * energy])
    expected = np.pad(expected[..., 3:-3], [(0, 0), (0, 0), (4, 4)])  # the end cells do not count
    expected = expected.reshape(3, 1, 3, 2, 16, 4).sum(axis=(3, 5))
    found = delay_sums(in_cells(panel)[None], live[None], slopes[None], None, 0.5, (1, 2))
    np.testing.assert_allclose(found, expected, atol=1e-4)


def test_follow():
    offsets, t = 10.0 * np.arange(-3, 6), 5 + np.arange(60.0)
    slopes = np.random.default_rng(0).normal(0, 0.1, (9, 60))
    times, met = np.zeros((2, 9, 60))
    times[3] = t
    expected = times.copy()
    for row, old in [(2, 3), (1, 2), (0, 1), *((k + 1, k) for k in range(3, 8))]:
        if old == 3:
            before = slopes[3]
        step, last = offsets[row] - offsets[old], expected[old]
        new = last + step * before
        for _ in range(8):
            here = np.interp(new, t, slopes[row])
            rise = step * here / 2
            root = np.sqrt(np.maximum(rise**2 + last * (last + step * before), 0))
            new, guess = np.maximum(rise + root, 0), new
            if np.abs(new - guess).max() <= 0.3:
                break
        level, before = new - 0.002 * t, here
        apart = np.maximum.accumulate(level) + np.minimum.accumulate(level[::-1])[::-1]
        expected[row] = apart / 2 + 0.002 * t
    follow(slopes, offsets, 5.0, 3, np.empty(60), times, met)
    np.testing.assert_allclose(times, expected, atol=1e-3)


def test_stack_trials():
    rng = np.random.default_rng(0)
    traces, shares, trials = rng.integers(3, size=(5, 40)) * 1.0, rng.random(5), 50 * rng.random(4)
    t0, moveout = 2 + np.arange(40), (trials[:, None] * shares)[..., None]
    places = np.round(np.hypot(t0, moveout) - 2).astype(int)
    values = traces[np.arange(5)[:, None], places.clip(max=39)]
    values *= (places < 40) & (np.arange(40) > np.trunc(moveout / 3**0.5 - 2))
    sums = np.zeros((3, 4, 40))
    stack_trials(traces, shares, 2.0, trials, sums)
    np.testing.assert_allclose(sums, np.sum([values, values**2, values != 0], axis=2))


def test_gather_sums():
    rng = np.random.default_rng(0)
    (flat, times), x, t0 = rng.random((2, 5, 40)), rng.random((5, 1)), rng.random(40)
    kept, slowness, sums = flat > 0.3, np.empty((5, 40)), np.zeros((5, 40))
    gather_sums(flat, times, kept, x[:, 0], t0, slowness, sums)
    np.testing.assert_allclose(slowness, (times**2 - t0**2) / x**2)
    expected = [kept, flat, flat**2, kept * x**4, kept * x**4 * slowness]
    np.testing.assert_allclose(sums, np.sum(expected, axis=1))
