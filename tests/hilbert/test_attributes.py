"""Attributes against the closed forms of a Gaussian chirp."""

import numpy as np
import pytest

from tsingy.hilbert import attribute, attributes
from tsingy.hilbert._attributes import ATTRIBUTES
from tsingy.synthetic._traces import ricker

DT = 0.002
LAG = DT * np.arange(1001) - 1.0
ENVELOPE = 3 * np.exp(-((LAG / 0.25) ** 2))
GROWTH = -2 * LAG / 0.25**2
FREQUENCY = 40 + 20 * LAG
PHASE = 0.5 + 2 * np.pi * (40 * LAG + 10 * LAG**2)
CHIRP = ENVELOPE * np.cos(PHASE)
BANDWIDTH = np.abs(GROWTH) / (2 * np.pi)
CENTRE = np.abs(LAG) < 0.3

CLOSED_FORMS = {
    "envelope": (ENVELOPE, 1e-5),
    "denv": (GROWTH * ENVELOPE, 1e-3),
    "ddenv": ((GROWTH**2 - 2 / 0.25**2) * ENVELOPE, 0.05),
    "hilbert": (ENVELOPE * np.sin(PHASE), 1e-5),
    "phase": (np.angle(np.exp(1j * PHASE)), 1e-5),
    "cosphase": (np.cos(PHASE), 1e-5),
    "rotate": (ENVELOPE * np.cos(PHASE + np.radians(30)), 1e-5),
    "freq": (FREQUENCY, 0.002),
    "wfreq": (FREQUENCY, 0.04),
    "wphase": (np.angle(np.exp(1j * PHASE)), 0.005),
    "accel": (20, 0.01),
    "bandwidth": (BANDWIDTH, 0.001),
    "domfreq": (np.hypot(FREQUENCY, BANDWIDTH), 0.002),
    "thinbed": (-2 * 20 * GROWTH * 16.5 * DT**2, 0.003),  # 16.5 is the triangle's variance
    "sweetness": (ENVELOPE / np.sqrt(FREQUENCY), 1e-4),
    "respamp": (3, 1e-5),
    "respphase": (0.5, 1e-4),
    "respfreq": (40, 1e-3),
    "polarity": (3, 1e-5),
    "signal": (CHIRP, 1e-5),
    "analytic": (ENVELOPE * np.exp(1j * PHASE), 1e-5),
}


@pytest.mark.parametrize("method", ["fft", "robust"])
@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_form(name, method):
    expected, tolerance = CLOSED_FORMS[name]
    result = attribute(CHIRP, name, dt=DT, method=method, angle=30)
    assert np.abs(result - expected)[CENTRE].max() < tolerance


def test_unwrapped_phase_differs_from_the_true_one_by_whole_turns():
    turns = (attribute(CHIRP, "uphase", method="fft") - PHASE)[CENTRE] / (2 * np.pi)
    np.testing.assert_allclose(turns, np.round(turns[0]), atol=1e-5)


def test_q_is_that_of_the_decay_and_stays_bounded_at_the_peak():
    q = attribute(CHIRP, "q", dt=DT, method="fft")
    flank = (LAG > 0.1) & CENTRE
    np.testing.assert_allclose(q[flank], -np.pi * FREQUENCY[flank] / GROWTH[flank], rtol=0.002)
    assert np.abs(q).max() <= 1000


def test_frequency_is_right_near_nyquist():
    tone = ENVELOPE * np.cos(2 * np.pi * 230 * LAG)
    np.testing.assert_allclose(attribute(tone, "freq", dt=DT, method="fft")[CENTRE], 230, atol=0.01)


def test_frequency_stays_near_the_band_where_two_tones_cancel():
    beats = ENVELOPE * (np.cos(2 * np.pi * 30 * LAG) + 0.99 * np.cos(2 * np.pi * 40 * LAG))
    frequency = attribute(beats, "freq", dt=DT, method="fft")[CENTRE]
    assert 0 < frequency.min() < frequency.max() < 50  # unstabilised, it dives to -960 Hz


def test_each_lobe_has_its_own_response_even_between_samples():
    trace = ricker(LAG + 0.3011, 25) - 2 * ricker(LAG - 0.3007, 25)
    found = attributes(trace, ["polarity", "respphase"], method="fft", mute=False)
    np.testing.assert_allclose(found["polarity"][[345, 355, 645, 655]], [1, 1, -2, -2], rtol=0.01)
    np.testing.assert_allclose(np.abs(found["respphase"][[350, 650]]), [0, np.pi], atol=0.01)


@pytest.mark.parametrize("method", ["fft", "robust"])
@pytest.mark.parametrize("samples", [1, 2, 5, 17, 18, 40, 150])
def test_every_attribute_is_finite_on_short_and_dead_traces(samples, method):
    traces = np.random.default_rng(0).standard_normal((3, samples)).astype("f4")
    traces[1], traces[2] = 0, 7
    for name, values in attributes(traces, list(ATTRIBUTES), dt=DT, method=method).items():
        assert np.isfinite(values).all(), name
        assert values.dtype == ("c8" if name == "analytic" else "f4"), name
        assert not values[1].any(), name
