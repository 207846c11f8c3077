import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tsingy import TsingyError
from tsingy.denoise import cwt, icwt


@settings(max_examples=25, deadline=None)
@given(st.integers(1, 300), st.integers(2, 12))
def test_the_inverse_is_exact(samples, voices):
    traces = np.random.default_rng(samples).standard_normal((2, 1, samples)) + 3
    restored = icwt(cwt(traces, voices=voices)[1], voices=voices)
    np.testing.assert_allclose(restored, traces, atol=1e-12)


def test_a_tone_shows_its_amplitude_at_its_frequency():
    frequencies, found = cwt(3 * np.cos(2 * np.pi * 31.25 * 0.004 * np.arange(512)), dt=0.004)
    strongest = np.abs(found).mean(axis=1).argmax()
    assert frequencies[strongest] == pytest.approx(31.25)
    np.testing.assert_allclose(np.abs(found[strongest]), 3, rtol=1e-3)


def test_other_voices_and_missing_samples_are_refused():
    with pytest.raises(TsingyError, match="voices=4"):
        icwt(cwt(np.ones(200))[1], voices=4)
    with pytest.raises(TsingyError, match="NaN"):
        cwt([1, np.nan])
