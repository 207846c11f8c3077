import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tsingy import TsingyError, phase


def test_the_parts_of_a_short_function():
    even, odd = phase.even_odd([1, 2, 4], origin=0)
    np.testing.assert_array_equal([even, odd], [[2, 1, 1, 1, 2], [-2, -1, 0, 1, 2]])
    np.testing.assert_array_equal(
        phase.even_odd([1, 2, 4], origin=1), [[2.5, 2, 2.5], [-1.5, 0, 1.5]]
    )


@settings(max_examples=25, deadline=None)
@given(st.integers(1, 40), st.integers(0, 3))
def test_either_part_gives_the_other_in_time_and_in_frequency(samples, spare):
    causal = np.random.default_rng(samples).standard_normal((2, samples))
    even, odd = phase.even_odd(causal)
    np.testing.assert_allclose(phase.causal_from_even(even), causal)
    np.testing.assert_allclose(phase.causal_from_odd(odd, first=causal[:, 0]), causal)
    n = 2 * samples + spare
    spectra = np.fft.rfft(causal, n)
    np.testing.assert_allclose(
        phase.imaginary_from_real(spectra.real, n=n), spectra.imag, atol=1e-12
    )
    real = phase.real_from_imaginary(spectra.imag, n=n, first=causal[:, 0])
    np.testing.assert_allclose(real, spectra.real, atol=1e-12)


def test_the_operator_turns_cos_into_sin():
    np.testing.assert_allclose(
        phase.hilbert_operator(3, taper=False),
        np.array([-1 / 3, 0, -1, 0, 1, 0, 1 / 3]) * 2 / np.pi,
    )
    angles = 0.4 * np.arange(300)
    turned = np.convolve(np.cos(angles), phase.hilbert_operator(40), "valid")
    np.testing.assert_allclose(turned, np.sin(angles[40:-40]), atol=0.005)


@pytest.mark.parametrize(
    ("function", "argument", "cause"),
    [
        (phase.causal_from_even, [1, 2, 3], "not even"),
        (phase.causal_from_odd, [-1, 1], "not odd"),
        (phase.imaginary_from_real, [1], "at least 2"),
        (phase.hilbert_operator, 0, "whole number"),
    ],
)
def test_bad_input_is_named(function, argument, cause):
    with pytest.raises(TsingyError, match=cause):
        function(argument)
