"""Erratic noise, through the three functions that mend it."""

import warnings

import numpy as np
import obspy
import pytest
import segyio

from support import data_file, rms
from tsingy import borga
from tsingy.hilbert import attribute, attributes
from tsingy.slope import local_slope
from tsingy.synthetic import ground_roll, reflection_shot
from tsingy.synthetic._erratic import with_erratic_noise
from tsingy.synthetic._shots import decibels
from tsingy.synthetic._slopes import cmp_gather, layers, with_noise

pytestmark = pytest.mark.filterwarnings("ignore:took .* of the energy")
X = np.arange(120.0)
FOLDS = with_noise(layers(12 * np.sin(X / 15), X, samples=400).data, 25)
TIME = 0.004 * np.arange(400)


def field(name):

    if name == "salt":
        return np.fromfile(data_file("field/salt_stack.bin"), "<f4").reshape(1000, 800)[380:620]
    file = {"penobscot": "penobscot_xl1155.sgy", "viking": "viking_small.segy"}[name]
    with segyio.open(data_file(f"field/{file}"), ignore_geometry=True) as traces:
        if name == "viking":
            return traces.trace.raw[:120] * np.arange(600, dtype="f4") ** 2
        return traces.trace.raw[200:400][:, :800]


def change(panel):
    return rms(attribute(panel, "signal") - panel) / rms(panel)


@pytest.mark.parametrize(("name", "peer"), [("penobscot", 13.6), ("viking", 9.7), ("salt", 8.4)])
def test_field_panels_gain_6_db_on_the_structure_oriented_median(name, peer):
    clean = field(name)
    noisy = with_erratic_noise(np.random.default_rng(0), clean)
    assert decibels(attribute(noisy, "signal"), clean) > peer + 6
    assert decibels(borga.denoise(noisy, dt=0.004), clean) > peer + 6
    assert rms(local_slope(noisy) - local_slope(clean)) < 0.1
    assert change(clean) < 0.01


@pytest.mark.parametrize(
    ("where", "noise"),
    [
        (np.s_[40], 0.7 * np.sin(2 * np.pi * 60 * TIME)),
        (np.s_[50:54], 6 * np.sin(2 * np.pi * 3 * TIME + np.c_[0:4])),
        (np.s_[0:3], 4 * np.random.default_rng(0).standard_normal((3, 400))),
        (np.s_[77], 6 * FOLDS[3] * np.exp(-(((TIME - 0.8) / 0.05) ** 2))),
    ],
    ids=["hum", "swell", "edge traces", "one burst"],
)
def test_each_noise_goes_and_the_weights_show_where(where, noise):
    noisy = FOLDS.copy()
    noisy[where] += noise
    found = attributes(noisy, ["signal", "weight"])
    assert rms(found["signal"] - FOLDS) < 0.2 * rms(noisy - FOLDS)
    assert found["weight"][where].min() < 0.8 < np.delete(found["weight"], where, 0).mean()
    assert rms(attribute(noisy, "signal", lateral=False) - FOLDS) > 0.9 * rms(noisy - FOLDS)


def harmless():
    rng = np.random.default_rng(0)
    faulted = layers(0.4 * X + 7 * (X > 60), X).data
    faulted[20:25, 100:120] *= 4
    faulted[90:102, 200:215] *= 6
    yield pytest.param(faulted, id="a fault and bright spots")
    statics = layers(0.4 * X + rng.normal(0, 0.7, 120), X).data
    yield pytest.param(statics * rng.lognormal(0, 0.2, (120, 1)), id="statics and gains")
    yield pytest.param(FOLDS * np.linspace(-1, 2, 120)[:, None], id="AVO")
    yield pytest.param(with_noise(cmp_gather(50 * X[:60]).data, 30), id="aliased events")
    offsets = 20 * (X - 59.7)
    shot = reflection_shot(rng, offsets, 600, 0.004)
    shot += ground_roll(shot, offsets, 0.004)
    yield pytest.param(
        shot / np.abs(offsets)[:, None] * np.exp(-np.arange(600) / 80), id="raw shot"
    )
    quake = np.array([trace.data for trace in obspy.read().detrend("demean")])
    stations = [np.roll(quake, rng.integers(600), 1) * rng.lognormal(0, 1) for _ in range(8)]
    yield pytest.param(np.concatenate(stations), id="stations")


@pytest.mark.parametrize("panel", harmless())
def test_what_is_no_noise_stays(panel):
    assert change(panel) < 0.01


def test_mutes_and_dead_traces_stay_zero_and_the_unit_does_not_matter():
    live = (X[:, None] / 300 < TIME) & (X[:, None] % 17 != 3)
    noisy = live * with_erratic_noise(np.random.default_rng(1), FOLDS)
    found = attribute(noisy, "signal")
    assert not found[~live].any()
    assert decibels(found, live * FOLDS) > 12
    assert decibels(attribute(noisy * 3e-24, "signal") / 3e-24, found) > 50


def test_a_large_change_is_told_once():
    noisy = with_erratic_noise(np.random.default_rng(1), FOLDS)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        attribute([noisy, noisy])
        attribute(FOLDS)
    assert ["of the energy" in str(one.message) for one in caught] == [True]
