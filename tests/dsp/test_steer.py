import numpy as np

from tsingy.dsp._steer import by_lag, predictions, prepared_sweep, steered_mean, sweep
from tsingy.synthetic._slopes import layers


def steering(traces, slope):
    return np.ones((traces, 300), "f4"), np.full((traces, 300), slope, "f4")


def test_predictions_are_leaky_stacks():
    panel = np.random.default_rng(0).standard_normal((6, 300)).astype("f4")
    value, weight, distance = np.array(predictions(panel, *steering(6, 2.0), 0.5))[:, 0, 5, 20:]
    weights = 0.5 ** np.arange(5)
    moved = [np.roll(panel[4 - k], 2 * (k + 1))[20:] for k in range(5)]
    np.testing.assert_allclose(value, np.average(moved, 0, weights), atol=1e-5)
    np.testing.assert_allclose(weight, weights.sum(), rtol=1e-5)
    np.testing.assert_allclose(distance, np.average(np.arange(1, 6), 0, weights), rtol=1e-5)


def test_a_fractional_slope_predicts_a_plane_from_both_sides():
    panel = layers(1.37 * np.arange(5), np.zeros(5)).data
    both = predictions(panel, *steering(5, 1.37), 0.5).values[:, 2, 20:-20]
    np.testing.assert_allclose(both, [panel[2, 20:-20]] * 2, atol=0.02)


def from_the_left(panel, live, slopes, leak, gaps):
    """The sweep's NumPy twin, with a polynomial through the six samples around each place."""
    time, stacks = np.arange(panel.shape[1]), [np.zeros((3, panel.shape[1]))]
    for row, gap in enumerate(gaps):
        value, weight, distance = stacks[-1]
        old = weight * np.where(live[row] > 0, leak, 0.6)
        share = old / (old + live[row] + 1e-12)
        value = np.pad(panel[row] + share * (value - panel[row]), 10)
        places = time - gap * (slopes[row] + slopes[row + 1]) / 2
        first, lags = np.floor(places).astype(int), np.arange(-2, 4)
        terms = np.polyfit(lags, value[10 + first + lags[:, None]], 5)
        inside = (places >= 0) & (places <= time[-1])
        moved = np.polyval(terms, places - first)
        stacks.append([moved, (old + live[row]) * inside, share * distance + gap])
    return np.array(stacks)


def test_the_sweep_equals_its_twin_on_uneven_traces_with_holes():
    rng = np.random.default_rng(0)
    panel, live = rng.standard_normal((7, 70), "f4"), (rng.random((7, 70)) > 0.2).astype("f4")
    slopes, gaps = rng.uniform(1.2, 1.7, (7, 70)).astype("f4"), rng.uniform(0.9, 1.1, 6)
    left, right = np.stack(predictions(panel, live, slopes, 0.7, gaps), axis=2)
    np.testing.assert_allclose(left, from_the_left(panel, live, slopes, 0.7, gaps), atol=1e-4)
    turned = from_the_left(panel[::-1], live[::-1], -slopes[::-1], 0.7, gaps[::-1])
    np.testing.assert_allclose(right, turned[::-1], atol=1e-4)


def test_cells_that_share_a_slope_move_as_their_samples_would():
    rng = np.random.default_rng(0)
    panel, cells = rng.standard_normal((5, 288), "f4"), np.empty((5, 3, 96), "f4")
    slopes = np.tile(np.repeat([-4.3, -3.6, 0.4, 2.5], 24), (5, 1)).astype("f4")
    live, (sides, room) = np.ones_like(slopes), prepared_sweep(5, 3, 96)
    by_lag(panel, cells)
    sweep(cells, live, slopes, np.ones(4, "f4"), 0.5, sides, room)
    expected = predictions(panel, np.ones_like(panel), slopes.repeat(3, axis=1), 0.5).values
    found = sides.values.swapaxes(2, 3).reshape(expected.shape)
    np.testing.assert_allclose(found[..., 30:-30], expected[..., 30:-30], atol=0.15)


def test_a_steered_mean_has_exponential_weights():
    panel = np.random.default_rng(0).standard_normal((9, 300), "f4")
    weights = np.exp(-np.abs(np.arange(9) - np.arange(9)[:, None]) / 3)
    expected = weights @ panel / weights.sum(axis=1, keepdims=True)
    np.testing.assert_allclose(steered_mean(panel, 0 * panel, 3), expected, atol=1e-5)
