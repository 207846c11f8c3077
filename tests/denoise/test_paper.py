import numpy as np
import pytest
from scipy.stats import kurtosis, median_abs_deviation

from support import rms
from tsingy.denoise import block_threshold, cwt, icwt
from tsingy.denoise._paper import VOICES, sure_threshold
from tsingy.synthetic._traces import gain_in_db, reflections, ricker


def sure(energies, size, threshold):
    kept = size + (threshold**2 - 2 * threshold * (size - 2)) / energies
    return np.mean(np.where(energies > threshold, kept, energies - size)) / size


def plain_gains(power):
    """Every block size and every threshold that could be best, one by one."""
    trials = []
    for size in range(1, int(np.sqrt(power.size)) + 1):
        energies = np.resize(power, (-(-power.size // size), size)).sum(axis=1)
        low, high = max(size - 2, 0), 2 * size * np.log(power.size)
        for threshold in [low, *energies[(energies > low) & (energies <= high)]]:
            gains = np.maximum(1 - threshold / energies, 0)
            trials.append((sure(energies, size, threshold), np.repeat(gains, size)[: power.size]))
    return min(trials, key=lambda trial: trial[0])[1]


@pytest.mark.parametrize("window", [None, (0, 39)])
def test_it_is_the_four_published_steps(window):
    rng = np.random.default_rng(0)
    trace = ricker(np.arange(150) - 90.0, 0.12) + 0.05 * rng.standard_normal(150)
    noisy = cwt(trace, voices=VOICES)[1]
    quiet = noisy.real[:, : 40 if window else None]
    variances = 2 * (median_abs_deviation(quiet, axis=1)[:, None] / 0.6745) ** 2
    gaussian = np.abs(kurtosis(noisy.real, axis=1)) <= np.sqrt(24 / 150 / 0.1)
    assert 0 < gaussian.sum() < gaussian.size
    gains = np.array([plain_gains(row) for row in np.abs(noisy) ** 2 / variances])
    pilot = cwt(icwt(noisy * gains * ~gaussian[:, None], voices=VOICES), voices=VOICES)[1]
    expected = icwt(noisy * np.abs(pilot) ** 2 / (np.abs(pilot) ** 2 + variances), voices=VOICES)
    found = block_threshold(trace, method="paper", dt=1, noise=window)
    np.testing.assert_allclose(found, expected, atol=1e-9)


@pytest.mark.parametrize("size", [1, 2, 7])
def test_no_threshold_has_less_risk(size):
    rng = np.random.default_rng(size)
    energies = rng.chisquare(size, 60) * np.where(rng.random(60) < 0.2, 20, 1)
    (threshold,), (risk,) = sure_threshold(energies[None], size, 60 * size)
    others = np.linspace(max(size - 2, 0), 2 * size * np.log(60 * size), 2000)
    assert risk == pytest.approx(sure(energies, size, threshold))
    assert risk <= min(sure(energies, size, other) for other in others) + 1e-12


def test_it_cleans_sparse_events_and_erases_dense_ones():
    rng = np.random.default_rng(1)
    sparse, dense = (reflections(rng, (4, 1000), 0.004, 25, dense=flag) for flag in (False, True))
    noisy = sparse + 0.1 * rng.standard_normal(sparse.shape)
    assert gain_in_db(noisy, block_threshold(noisy, method="paper"), sparse) > 7
    assert rms(block_threshold(dense, method="paper")) < 0.3 * rms(dense)


@pytest.mark.parametrize("method", ["guarded", "paper"])
def test_mutes_masks_units_and_threads(method, monkeypatch):
    monkeypatch.setattr("tsingy.denoise._threshold._SAMPLES_TOGETHER", 600)
    rng = np.random.default_rng(2)
    noisy = ricker(np.arange(300) - 200.0, 0.1) + 0.05 * rng.standard_normal((5, 300))
    noisy[0, :80], noisy[1], noisy[2] = 0, 0, 7
    options = {"method": method, "dt": 1, "noise": (None, 60)}
    found = block_threshold(noisy.astype("f4"), **options)
    assert found.dtype == "f4"
    assert not found[noisy == 0].any()
    np.testing.assert_allclose(found[2], 7)
    scaled = block_threshold(np.float32(noisy) * 2.0**-90, nthreads=3, **options)
    np.testing.assert_allclose(scaled * 2.0**90, found, atol=1e-6)
    spoilt, mask = noisy.copy(), np.ones(noisy.shape)
    spoilt[3, 100], mask[3, 100] = 1e6, 0
    with pytest.warns(UserWarning, match="bridged 1 missing"):
        np.testing.assert_allclose(block_threshold(spoilt, mask=mask, **options), found, atol=0.05)
