"""The slope filter's parts, against NumPy twins and known truth."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tsingy.lateral import _faults, _kriging
from tsingy.lateral._band import occupied_band
from tsingy.lateral._noise_floor import noise_floor
from tsingy.lateral._prediction import Chain, one_sided
from tsingy.lateral._slices import Slicing, power, signal_period
from tsingy.lateral._steering import scanned_slopes
from tsingy.lateral._wavenumbers import Windows
from tsingy.synthetic._sections import layered, with_like_noise


def complex_noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal((*shape, 2), "f4").view("c8")[..., 0]


@pytest.mark.parametrize(("traces", "length"), [(5, 16), (32, 32), (77, 24)])
def test_windows_add_up_to_the_slices(traces, length):
    slices, windows = complex_noise(traces, 3, 4), Windows(traces, length)
    assert_allclose(windows.slices(windows.spectra(slices)), slices, atol=1e-5)


def test_one_sided_estimates_are_conditional_means():
    slices, turn = complex_noise(7, 1, 1), 0.8 * np.exp(0.5j)
    noise = np.array([1, 0.1, 1e9, 2, 0.5, 1, 3], "f4")
    chain = Chain(np.full(slices.shape, turn, "c8"), np.full(slices.shape, 2, "f4"))
    lags = np.subtract.outer(range(7), range(7))
    signal = 2 * 0.8 ** abs(lags) * np.exp(0.5j * lags)
    found = one_sided(slices, noise[:, None, None].copy(), chain)[..., 0, 0]
    for x in range(7):
        for side, seen in enumerate([slice(x + 1), slice(x, None)]):
            weights = np.linalg.solve((signal + np.diag(noise))[seen, seen], slices[seen, 0, 0])
            assert found[side, x] == pytest.approx(signal[x, seen] @ weights, abs=1e-5)


def test_kriging_weights_match_their_twin():
    spectrum = 0.1 + power(complex_noise(16, 7, 11))  # more cells than are solved at once
    data, places = complex_noise(8, 7, 11, seed=1), np.array([0, 1, 3, 6, 7])
    doubt = np.random.default_rng(2).random((8, 1, 11), "f4")
    weights, expected = _kriging.solved(spectrum, data, doubt, places)
    waves = np.exp(2j * np.pi * np.outer(places, range(16)) / 16) / 4
    for cell in [(0, 0), (3, 5), (6, 10)]:
        own = spectrum[:, *cell]
        noise = (doubt[places, 0, cell[1]] + _kriging._NUGGET) * own.mean()
        inverse = np.linalg.inv((waves * own) @ waves.conj().T + np.diag(noise))
        z = waves.conj().T @ inverse @ data[places, *cell]
        assert_allclose(weights[:, *cell], z, atol=1e-4)
        due = np.diag(waves.conj().T @ inverse @ waves).real
        assert_allclose(expected[:, *cell], own * due, atol=1e-4)


@pytest.mark.parametrize("lean", [0, 0.25, -1.5])
def test_best_paths_match_their_twin(lean):
    evidence = 8 * np.random.default_rng(0).standard_normal((12, 9), "f4")
    line = np.floor(lean * np.arange(12) + 0.5).astype(int)

    def ending(rows, moves):
        sums = [rows[0]]
        for row, move in zip(rows[1:], moves, strict=True):
            last = np.roll(np.pad(sums[-1], 4), move)[3:-3]
            aside = np.maximum(last[:-2], last[2:]) - _faults._SIDESTEP
            sums.append(row + np.max([0 * row, last[1:-1], aside], axis=0))
        return np.array(sums)

    down, up = ending(evidence, np.diff(line)), ending(evidence[::-1], np.diff(line[::-1]))
    found = _faults.best_paths(evidence, np.array([lean]))
    assert_allclose(found, down + up[::-1] - evidence, atol=1e-4)


def test_the_band_holds_the_signal_and_any_audible_noise():
    clean, slicing = layered(0.5 * np.indices((30, 500))[0]), Slicing(500, 48)
    band = occupied_band(clean, slicing)
    assert band.omega.size < 0.8 * slicing.omega.size
    assert_allclose(band.join(band.split(clean))[:, 24:-24], clean[:, 24:-24], atol=0.05)
    hiss = 0.1 * np.random.default_rng(0).standard_normal(clean.shape)
    assert occupied_band(clean + hiss, slicing).omega.size == slicing.omega.size


def test_white_noise_hardly_moves_the_period():
    rng = np.random.default_rng(0)
    tone = np.sin(2 * np.pi * np.arange(500) / 25 + 6 * rng.random((30, 1)))
    assert signal_period(tone + rng.standard_normal(tone.shape)) == pytest.approx(25, rel=0.1)


@pytest.mark.parametrize("slope", [-4, 0, 0.7, 3])
def test_slopes_are_found_from_every_third_trace(slope):
    alive, slicing = np.arange(60) % 3 == 0, Slicing(300, 64)
    panel = layered(slope * np.indices((60, 300))[0]) * alive[:, None]
    slopes = scanned_slopes(slicing.split(panel), alive, slicing, 10)
    assert_allclose(slopes[:, 1:-2], slope, atol=0.15)


@pytest.mark.parametrize("decibels", [-6, 0, 6])
def test_the_floor_is_the_power_of_noise_in_the_signals_band(decibels):
    clean, slicing = layered(0.5 * np.indices((128, 500))[0]), Slicing(500, 48)
    noisy = with_like_noise(clean, decibels)
    floor = noise_floor(slicing.split(noisy), slicing.pooled(np.ones_like(clean)))
    true = power(slicing.split(noisy - clean))[..., 1:-2].mean(axis=(0, 2))
    band = true > 0.1 * true.max()
    assert_allclose(floor.spectrum[band, 0] * np.median(floor.level), true[band], rtol=0.2)
