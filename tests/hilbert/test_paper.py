import numpy as np
import pytest

from support import rms
from tsingy.hilbert import _paper, attribute, attributes
from tsingy.hilbert._windows import Windows
from tsingy.synthetic._traces import reflections, six_layers, with_paper_noise


def envelope_distance(traces, truth, method="paper", **options):
    found = attribute(traces, method=method, mute=False, **options)
    return rms(found - attribute(truth, method="fft", mute=False))


@pytest.mark.parametrize("seed", range(4))
def test_it_reaches_the_papers_distance_by_itself(seed):
    rng = np.random.default_rng(seed)
    truth = six_layers(rng)
    assert envelope_distance(with_paper_noise(rng, truth)[0], truth) < 0.0872


@pytest.mark.parametrize("seed", range(4))
def test_it_cuts_the_error_of_gaussian_noise_by_a_fifth(seed):
    rng = np.random.default_rng(seed)
    truth = six_layers(rng)
    noisy = truth + 0.05 * rng.standard_normal(truth.shape)
    assert envelope_distance(noisy, truth) < 0.8 * envelope_distance(noisy, truth, "fft")


def test_without_noise_it_equals_the_dft():
    truth = six_layers(np.random.default_rng(0))
    assert envelope_distance(truth, truth) < 1e-3 * rms(truth)


def test_one_window_is_the_plain_iteration_of_equation_14(monkeypatch):
    """Nothing else touches the data: textbook IRLS on SciPy's Hermite polynomials agrees."""
    from scipy.special import eval_hermite

    monkeypatch.setattr("tsingy.hilbert._steiner._SETTLED", 0)
    rng, times = np.random.default_rng(0), (np.arange(32) - 15.5) / 4
    design = np.column_stack([eval_hermite(n, times) * np.exp(-(times**2) / 2) for n in range(12)])
    data = np.sin(1.5 * times) + 0.1 * rng.standard_normal(32) + 3 * np.eye(32)[14]
    fit = design @ np.linalg.lstsq(design, data)[0]
    dihesion = np.sqrt(3) / 2 * np.ptp(data - fit)
    for _ in range(12):
        squares = (data - fit) ** 2
        for _ in range(2):
            shares = (dihesion**2 + squares) ** -2
            dihesion = max(
                np.sqrt(3 * shares @ squares / shares.sum()), 0.01 * np.sort(abs(data))[27]
            )
        roots = (1 + squares / dihesion**2) ** -0.5
        fit = design @ np.linalg.lstsq(roots[:, None] * design, roots * data)[0]
    monkeypatch.setattr(_paper, "windows", lambda *_: Windows(*np.array([[0], [0], [32]])))
    found = attribute(data, "signal", dt=1, method="paper", nbasis=12, scale=4, fmax=0.1)
    np.testing.assert_allclose(found, fit, atol=1e-5)


@pytest.mark.parametrize("frequency", [8, 30])
def test_the_band_follows_the_signal(frequency):
    rng = np.random.default_rng(0)
    noisy, _ = with_paper_noise(rng, reflections(rng, (8, 400), 0.004, frequency, dense=True))
    top = 125 * _paper.cross_validated_band(noisy, np.ones(noisy.shape, bool))
    assert 1.7 * frequency < top < 3.2 * frequency


@pytest.mark.parametrize("unit", [1e-25, 1e25])
def test_the_unit_does_not_matter(unit):
    rng = np.random.default_rng(4)
    noisy, _ = with_paper_noise(rng, six_layers(rng, 2))
    found = [attribute(noisy * u, method="paper", dt=0.005, fmax=25) / u for u in (1, unit)]
    np.testing.assert_allclose(*found, atol=1e-6)


@pytest.mark.parametrize("samples", [1, 2, 15, 17, 200])
def test_short_dead_and_muted_traces_give_finite_results(samples):
    traces = np.cos(0.2 * np.arange(samples) * np.ones((3, 1), "f4"), dtype="f4")
    traces[1], traces[2, : samples // 2] = 0, 0
    found = attributes(traces, ["envelope", "signal"], method="paper")
    assert np.isfinite(found["envelope"]).all()
    assert not found["envelope"][1].any()
    np.testing.assert_allclose(found["signal"], traces, atol=0.1)


def test_broadband_data_draw_a_warning_and_survive_with_fmax():
    traces = reflections(np.random.default_rng(0), (4, 400), 0.004, 60, dense=True)
    with pytest.warns(UserWarning, match="no band predicts 4 of the traces"):
        attribute(traces, method="paper")
    assert envelope_distance(traces, traces, dt=0.004, fmax=125) < 0.1 * rms(traces)
