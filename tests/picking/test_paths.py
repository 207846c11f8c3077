import numpy as np

from tsingy.dsp._steer import steered_mean
from tsingy.picking._paths import posterior as chain_posterior


def posterior(odds, slopes, jumps):
    """Each step takes the mean slope of its two traces."""
    shifts = [way * (slopes + np.roll(slopes, way, axis=0)) / 2 for way in (1, -1)]
    return chain_posterior(odds, np.array(shifts), np.array([jumps, jumps]))


def test_the_posterior_is_that_of_plain_matrices():
    rng = np.random.default_rng(0)
    odds, slopes, time = rng.uniform(0.1, 1, (6, 9)), rng.normal(size=(6, 9)), np.arange(9)
    stray = 0.25 ** np.abs(time - time[:, None]) * 0.75 / 1.25
    expected = odds.copy()
    for way in (1, -1):
        message = np.ones(9)
        for x in list(range(6))[::way][1:]:
            places = (time + way * (slopes[x] + slopes[x - way]) / 2).clip(0, 8)
            message = (
                stray @ (1 - np.abs(time[:, None] - places)).clip(0) @ (message * odds[x - way])
            )
            expected[x] *= message
    found = posterior(odds, slopes, np.full((6, 9), 0.25))
    np.testing.assert_allclose(found, expected / expected.sum(axis=1, keepdims=True), rtol=1e-4)


def test_without_evidence_a_path_follows_the_slope():
    odds = np.ones((41, 60))
    odds[0] = np.where(np.arange(60) == 10, 1, 1e-30)
    chances = posterior(odds, np.full(odds.shape, 0.7), np.full(odds.shape, 1e-3))
    np.testing.assert_allclose(chances @ np.arange(60), 10 + 0.7 * np.arange(41), atol=0.05)


def test_steering_keeps_a_dipping_event_and_averages_noise():
    wave = np.sin(0.5 * (np.arange(200) - 0.6 * np.arange(50)[:, None])).astype("f4")
    noise = np.random.default_rng(1).standard_normal(wave.shape, "f4")
    slopes = np.full(wave.shape, 0.6, "f4")
    np.testing.assert_allclose(steered_mean(wave, slopes, 5)[:, 40:-40], wave[:, 40:-40], atol=0.02)
    assert steered_mean(noise, slopes, 5)[:, 40:-40].std() < 0.3
