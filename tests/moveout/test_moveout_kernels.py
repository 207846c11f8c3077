"""The package's kernels against NumPy twins."""

import itertools

import numpy as np
import pytest

from tsingy.moveout._event_kernels import arrival, event_sums, moveout_map
from tsingy.moveout._path_kernels import best_path, echoes, rivals
from tsingy.moveout._scan_kernels import NEAR, QUIET, STRETCH, balance, scan_cells

RNG = np.random.default_rng(0)
ANALYTIC = RNG.standard_normal((9, 440), "f4").view("c8")
SHARES = np.linspace(0.1, 1, 9, dtype="f4")


def test_balance():
    traces = RNG.standard_normal((3, 50), "f4") * np.geomspace(1, 100, 50, dtype="f4")
    traces[1, :13] = 0
    blocks = np.pad(traces, [(0, 0), (0, 6)]).reshape(3, 7, 8).astype(float)
    power = (blocks**2).sum(axis=2) / np.count_nonzero(blocks, axis=2).clip(1)
    windows = np.lib.stride_tricks.sliding_window_view(
        np.pad(power, [(0, 0), (2, 2)], "edge"), 4, 1
    )
    gains = (windows.mean(axis=2) + 1e-3 * power.mean(axis=1, keepdims=True)) ** -0.5
    found = np.zeros_like(traces)
    balance(traces, 8, 1e-3, np.empty((2, 9)), found)
    expected = traces * [np.interp(np.arange(50), 8 * np.arange(8), row) for row in gains]
    np.testing.assert_allclose(found, expected, rtol=1e-5)


def test_scan_cells():
    looks, trials = np.array([[40.1, 43.1], [70.1, 73.1]]), np.geomspace(65, 20, 12)
    expected = np.zeros((2, 12))
    for (cell, _), t0 in np.ndenumerate(looks):
        late, both = looks[cell, -1], []
        for trial in trials:
            x = SHARES[np.hypot(late, SHARES * trial) <= min(STRETCH * late, 99)]
            a = ANALYTIC[np.arange(x.size), np.round(2 * (np.hypot(t0, x * trial) - 3)).astype(int)]
            shapes = np.array([x + NEAR * x.mean(), x - x.mean()])
            s = np.abs(shapes @ a) ** 2 / (shapes**2).sum(1) / np.sum(np.abs(a) ** 2 + QUIET)
            both.append(-(x.size - 1) * np.log(1 - s) - 1)
        expected[cell] += max(np.transpose(both), key=max) / 2
    moments = np.array([[SHARES[:n].mean(), n * SHARES[:n].var()] for n in range(1, 10)], float)
    room, found = (np.empty(24, "u4"), np.empty((2, 12), int)), np.zeros((2, 12), "f4")
    scan_cells(
        ANALYTIC, SHARES, moments.T.copy(), looks, 3.0, 99.0, trials, 0.1, *room,
        np.empty((9, 24), "f4"), found,
    )  # fmt: skip
    np.testing.assert_allclose(found, expected, atol=0.03)


def test_event_sums():
    t0, slowness, eta = 50.0, 5000.0, 0.1
    x = SHARES[arrival(t0, SHARES**2 * slowness, eta) < STRETCH * t0].astype(float)
    assert 4 <= x.size < 9

    def times(log, more):
        return arrival(t0, x**2 * slowness * np.exp(-2 * log), eta + more)

    places = 2 * (times(0, 0) - 3)
    a = np.array(
        [np.interp(at, np.arange(220), row) for at, row in zip(places, ANALYTIC, strict=False)]
    )
    basis = np.linalg.qr(np.vander(x, 2))[0]
    turns = np.exp(-1j * np.linspace(0, np.pi, 20000))[:, None] * a
    turned = turns[np.linalg.norm(turns.real @ basis, axis=1).argmax()]
    m = basis @ (turned.real @ basis)
    g = np.array([times(1e-6, 0) - times(0, 0), times(0, 1e-6) - times(0, 0)]) / 1e-6
    g -= (g @ m**2 / (m @ m))[:, None]
    below = ANALYTIC[np.arange(x.size), places.astype(int)]
    turn = np.vdot(below, ANALYTIC[np.arange(x.size), places.astype(int) + 1])
    expected = [x.size, np.vdot(a, a).real, m @ m, turn.real, turn.imag]
    expected += [*((g * m**2) @ g.T).ravel()[[0, 1, 3]], *(g @ (m * turned.imag))]
    products, sums = np.zeros((1, 3, 9), "f4"), np.zeros((10, 1))
    curves = np.array([[t0], [slowness], [eta]], "f4")
    event_sums(ANALYTIC, SHARES, curves, 3.0, 99.0, np.empty((5, 9), "f4"), products, sums)
    np.testing.assert_allclose(sums[:, 0], expected, rtol=5e-3)
    np.testing.assert_allclose(
        products[0, :, : x.size], m * [turned.real, turned.imag, m], atol=1e-3
    )


@pytest.mark.parametrize("stretch", [-1.0, 0.5])
def test_moveout_map(stretch):
    t0, offsets = np.arange(-2.0, 198), np.array([0.0, -300, 900])
    slowness = np.interp(t0, [0, 90, 110], [6, 6.5, 9]) ** -2.0
    times = arrival(t0.clip(1e-3), offsets[:, None] ** 2 * slowness, 0.05) + 2
    expected = np.ones_like(times)
    if stretch > 0:
        kept = np.minimum(np.diff(times), ((t0 + 1e-3) / (times - 2 + 1e-3))[:, :-1])
        expected = np.pad((kept - stretch) / 0.2, [(0, 0), (0, 1)], "edge").clip(0, 1)
        expected *= times == np.minimum.accumulate(times[:, ::-1], axis=1)[:, ::-1]
        expected = np.minimum.accumulate(expected - t0 / 4, axis=1) + t0 / 4
        expected = np.minimum.accumulate((expected + t0 / 4)[:, ::-1], axis=1)[:, ::-1] - t0 / 4
    places, weights = np.zeros((2, 3, 200), "f4")
    curves = np.array([t0, slowness, np.full(200, 0.05)], "f4")
    moveout_map(offsets, curves, stretch, 0.2, 4.0, places, weights)
    np.testing.assert_allclose(places, times, atol=1e-3)
    np.testing.assert_allclose(weights, expected * (t0 >= 0) * (times < 199.5), atol=1e-3)


def test_rivals():
    evidence, found = RNG.random((3, 12), "f4"), np.empty((3, 12), "f4")
    lags = np.arange(12) - np.arange(12)[:, None]

    def faster(values):
        return np.max(values[:, None] * 0.9**lags * (lags >= 0), axis=2)

    rivals(evidence, 0.9, found)
    np.testing.assert_allclose(found, faster(faster(evidence) - evidence), atol=1e-6)


def test_echoes():
    evidence, times, logs = RNG.random((9, 30), "f4") - 0.9, 1 + np.arange(9.0), np.arange(30) / 50
    expected, found = np.zeros((2, 9, 30), "f4")
    for cell, trial in np.argwhere(evidence[:-3] > 0):
        log = np.log((times[cell] * np.exp(2 * logs[trial]) + 3.3) / times[cell + 3]) / 2
        near = np.outer(abs(np.arange(9) - cell - 3) < 2, abs(np.arange(30) - round(50 * log)) < 3)
        expected = np.maximum(expected, near * evidence[cell, trial])
    echoes(evidence, times, logs, 3, 3.3, 1, found)
    assert expected.any()
    np.testing.assert_array_equal(found, expected)


def test_best_path():
    scores, costs = RNG.random((5, 4), "f4"), RNG.random((5, 7), "f4") / 2
    costs[:, [0, 1, 6]] = np.inf
    paths, cells = np.array(list(itertools.product(range(4), repeat=5))), np.arange(5)
    totals = scores[cells, paths].sum(axis=1) - costs[cells[1:], np.diff(paths) + 3].sum(axis=1)
    room = np.empty((2, 5), "f4")
    best_path(scores, costs, room)
    np.testing.assert_array_equal(room[0], paths[totals.argmax()])
