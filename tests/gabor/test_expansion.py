import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tsingy import TsingyError, gabor

GAUSSIAN = np.exp(-((np.arange(-24, 24) / 8) ** 2))


@settings(max_examples=30, deadline=None)
@given(st.integers(1, 120), st.integers(2, 40), st.integers(1, 40), st.integers(0, 9))
def test_the_inverse_is_exact(samples, window, hop, spare):
    traces = np.random.default_rng(samples).standard_normal((2, samples))
    options = {"window": window, "hop": min(hop, window)}
    coefficients = gabor.expand(traces, frequencies=window + spare, **options)
    np.testing.assert_allclose(
        gabor.reconstruct(coefficients, samples, **options), traces, atol=1e-11
    )


def test_a_window_longer_than_the_period_is_inverted_too():
    trace = np.random.default_rng(1).standard_normal(101)
    coefficients = gabor.expand(trace, window=GAUSSIAN, hop=6, frequencies=16)
    found = gabor.reconstruct(coefficients, 101, window=GAUSSIAN, hop=6)
    np.testing.assert_allclose(found, trace, atol=1e-10)


def test_the_dual_is_biorthogonal_as_in_equation_8():
    dual = gabor.dual_window(window=GAUSSIAN, hop=6, frequencies=16)
    window, time = np.pad(GAUSSIAN / np.linalg.norm(GAUSSIAN), 48), np.arange(144)
    for m, n in np.ndindex(5, 6):
        shifted = np.roll(np.pad(dual, 48), 16 * (m - 2)) * np.exp(-2j * np.pi * n * time / 6)
        assert 16 / 6 * window @ shifted == pytest.approx(float((m, n) == (2, 0)), abs=1e-11)


def test_the_coefficients_are_equation_4():
    trace = np.random.default_rng(2).standard_normal(64)
    time = np.arange(8, 40)  # under the frame at sample 24; the first is at -8
    expected = np.sum(trace[time] * gabor.dual_window() * np.exp(-2j * np.pi * 3 * time / 32))
    assert gabor.expand(trace)[3, 4] == pytest.approx(expected)


def test_what_cannot_be_inverted_is_refused():
    for options in ({"hop": 33}, {"hop": 16, "frequencies": 8}):
        with pytest.raises(TsingyError, match="no dual"):
            gabor.dual_window(**options)
    with pytest.raises(TsingyError, match="frames"):
        gabor.reconstruct(gabor.expand(np.ones(50)), 90)
    with pytest.raises(TsingyError, match="NaN"):
        gabor.expand([1, np.nan])


def test_single_precision_stays_single():
    coefficients = gabor.expand(np.ones(50, "f4"))
    assert (coefficients.dtype, gabor.reconstruct(coefficients, 50).dtype) == ("c8", "f4")
