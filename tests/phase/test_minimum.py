import numpy as np
import pytest
from scipy.signal import hilbert

from tsingy import TsingyError
from tsingy.phase import factorise, minimum_phase, minimum_phase_spectrum
from tsingy.synthetic._traces import ricker


@pytest.mark.parametrize(
    ("wavelet", "expected"),
    [
        ([1, 2], [2, 1]),
        ([2, 5, 2], [4, 4, 1]),
        ([-3], [3]),
        ([0, 0, 1], [1, 0, 0]),
        ([1, 1], [1, 1]),
        ([1, -2, 1], [1, -2, 1]),
        ([1, 1, 1, 1], [1, 1, 1, 1]),
    ],
)
def test_all_three_inputs_give_the_known_wavelet(wavelet, expected):
    both_sides, count = np.correlate(wavelet, wavelet, "full"), len(wavelet)
    for data, kind in [
        (wavelet, "wavelet"),
        (both_sides, "autocorr"),
        (both_sides[count - 1 :], "autocorr"),
        (np.abs(np.fft.rfft(wavelet, 16)), "spectrum"),
    ]:
        found = minimum_phase(data, kind=kind)
        np.testing.assert_allclose(found, np.pad(expected, (0, found.size - count)), atol=3e-4)


@pytest.mark.parametrize("seed", range(5))
def test_it_reflects_the_roots_into_the_unit_circle(seed):
    wavelet = np.random.default_rng(seed).standard_normal(12)
    roots = np.roots(wavelet)
    expected = np.poly(np.where(np.abs(roots) > 1, 1 / roots.conj(), roots)).real
    expected *= np.linalg.norm(wavelet) / np.linalg.norm(expected)
    np.testing.assert_allclose(minimum_phase(1e20 * wavelet) / 1e20, expected, atol=2e-4)


def test_a_ricker_wavelet_keeps_its_spectrum_and_starts_sooner_with_white_noise():
    wavelet = ricker(0.002 * np.arange(-100, 101), 20).astype("f4")
    found = minimum_phase(wavelet)
    ours, theirs = np.abs(np.fft.rfft([found, wavelet], 2048))
    np.testing.assert_allclose(ours, theirs, atol=1e-4 * theirs.max())
    assert np.abs(minimum_phase(wavelet, white=1e-3)).argmax() < np.abs(found).argmax() < 100


def test_a_long_noise_like_trace_keeps_its_spectrum():
    trace = np.random.default_rng(0).standard_normal(751)
    ours, theirs = (np.abs(np.fft.rfft(one, 4096)) for one in (minimum_phase(trace), trace))
    assert np.linalg.norm(ours - theirs) < 1e-3 * np.linalg.norm(theirs)


def test_a_boxcar_spectrum_is_honoured():
    amplitudes = 1.0 * (np.abs(np.arange(129) - 40) < 25)
    found = minimum_phase(amplitudes, kind="spectrum")
    np.testing.assert_allclose(np.abs(np.fft.rfft(found)), amplitudes, atol=1e-4)


def test_the_phase_spectrum_is_that_of_the_known_wavelet():
    found = minimum_phase_spectrum([np.pad([2, 5, 2], (0, 61)), np.zeros(64)])
    np.testing.assert_allclose(found[0], np.angle(np.fft.rfft([4, 4, 1], 64)), atol=1e-3)
    assert not found[1].any()


def test_doubtful_results_draw_a_warning():
    with pytest.warns(UserWarning, match="dip below zero"):
        assert np.isfinite(minimum_phase([1, 0.9], kind="autocorr")).all()
    record = np.random.default_rng(0).standard_normal(300_000)
    with pytest.warns(UserWarning, match="too fine"):
        assert np.linalg.norm(minimum_phase(record)) == pytest.approx(np.linalg.norm(record))


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ([1, np.nan], {}, "NaN"),
        ([1, 5, 3], {"kind": "autocorr"}, "no autocorrelation"),
        ([0, -20], {"kind": "spectrum"}, "not in dB"),
        ([1, 2], {"kind": "spectrum", "n": 9}, "no spectrum of 9"),
        ([1, 2], {"kind": "power"}, "unknown"),
    ],
)
def test_bad_input_is_named(data, options, cause):
    with pytest.raises(TsingyError, match=cause):
        minimum_phase(data, **options)


@pytest.mark.parametrize(("wavelet", "expected"), [([1, 2], [2, 1]), ([2, 5, 2], [4, 4, 1])])
def test_the_published_method_gives_the_notes_wavelets(wavelet, expected):
    for data, kind in [
        (wavelet, "wavelet"),
        (np.correlate(wavelet, wavelet, "full"), "autocorr"),
        (np.abs(np.fft.rfft(wavelet, 64)), "spectrum"),
    ]:
        found = minimum_phase(data, kind=kind, method="paper")
        np.testing.assert_allclose(found[: len(expected)], expected, atol=1e-6)


def test_the_published_phase_is_the_hilbert_transform_of_the_log_amplitude():
    amplitudes = np.abs(np.fft.fft(np.random.default_rng(0).standard_normal(64)))
    found = minimum_phase_spectrum(amplitudes[:33], kind="spectrum", method="paper")
    np.testing.assert_allclose(found, -hilbert(np.log(amplitudes)).imag[:33], atol=1e-6)


def test_the_published_method_says_when_zeros_defeat_it():
    with pytest.warns(UserWarning, match="1 of the inputs .* rough"):
        found = minimum_phase([[1, 1, 1, 1], [2, 1, 0, 0]], method="paper")
    assert np.abs(found[0] - 1).max() > 0.01


@pytest.mark.parametrize("method", ["refined", "paper"])
@pytest.mark.parametrize("kind", ["wavelet", "spectrum"])
def test_threads_change_nothing(kind, method):
    data = np.float32([[1, 2, 0, 0], [0, 0, 0, 0], [2, 5, 2, 0]])
    one, many = (factorise(data, kind=kind, method=method, nthreads=n) for n in (1, 4))
    for ours, theirs in zip(one, many, strict=True):
        assert ours.dtype == "f4"
        np.testing.assert_array_equal(ours, theirs)
