"""The default method of `anmo`, against gathers whose velocities are known."""

import numpy as np
import pytest

from support import rms
from tsingy import TsingyError
from tsingy.dsp._interpolate import resample
from tsingy.slope import anmo, anmo_line, inverse_anmo
from tsingy.synthetic import _slopes as paper
from tsingy.synthetic import ricker
from tsingy.synthetic._layered import DT, SCORED, TIME, Earth, spread

X = spread()
EARTH = Earth(1)
GATHER = EARTH.gather(X)


def line(earths, offsets=X, decibels=10):
    return np.array([earth.gather(offsets, decibels, k) for k, earth in enumerate(earths)])


def sparse(times, velocities, amplitudes=1.0):
    arrivals = np.hypot(np.c_[list(times)], X / np.c_[list(velocities)])
    wavelets = (amplitudes * ricker(TIME - arrivals[..., None], 25).T).T
    return paper.with_noise(wavelets.sum(axis=0), 10)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("model", "traces", "decibels", "error", "likeness"),
    [
        ({}, 60, 10, 0.004, 0.96),
        ({}, 240, -8, 0.004, 0.94),
        ({"multiples": 0.5}, 60, 10, 0.015, 0.88),
        ({"multiples": 0.5}, 24, 5, 0.015, 0.88),
        ({"inversion": 0.35}, 60, 10, 0.003, 0.96),
        ({}, 8, 10, 0.015, 0.92),
    ],
)
def test_velocities_and_stack(seed, model, traces, decibels, error, likeness):
    earth = Earth(seed, **model)
    found = anmo(earth.gather(spread(traces), decibels), spread(traces), dt=DT)
    assert earth.velocity_error(found.vstack) < error
    assert earth.likeness(found.stack) > likeness


@pytest.mark.parametrize("seed", range(3))
def test_long_offsets_give_vnmo_and_eta(seed):
    earth, offsets = Earth(seed, eta=0.15), spread(60, 4900)
    found = anmo(earth.gather(offsets), offsets, dt=DT)
    assert earth.velocity_error(found.vnmo) < 0.02
    assert np.abs(found.eta[SCORED] - 0.15).max() < 0.03
    assert earth.likeness(found.stack) > 0.9
    assert (found.vstack > 1.02 * found.vnmo)[SCORED].all()


def test_the_papers_gather():
    offsets, rows = 10.0 * np.arange(201), np.round(np.array(paper.TIMES) / DT).astype(int)
    found = anmo(paper.with_noise(paper.cmp_gather().data, 0), offsets, dt=DT, mute=False)
    assert paper.residual_moveout(found.flat) < 1
    np.testing.assert_allclose(found.vstack[rows], paper.VELOCITIES, rtol=0.01)
    assert rms(found.vel[:, rows] / paper.VELOCITIES - 1) < 0.01


@pytest.mark.parametrize(
    ("velocities", "amplitudes"),
    [((2000, 2400, 2150, 2600), 1.0), ((1800, 2000, 2200, 2400), (1 - X / 1500)[:, None])],
    ids=["inversion", "reversal"],
)
def test_lone_events_are_followed(velocities, amplitudes):
    times = 0.6, 1.2, 1.8, 2.4
    found = anmo(sparse(times, velocities, amplitudes), X, dt=DT)
    np.testing.assert_allclose(np.interp(times, TIME, found.vstack), velocities, rtol=0.01)


@pytest.mark.parametrize("traces", [8, 60])
def test_one_event_without_noise_is_enough(traces):
    offsets = spread(traces, 2000)
    found = anmo(ricker(TIME - np.hypot(1.5, offsets / 2000)[:, None], 25), offsets, dt=DT)
    assert found.vstack[375] == pytest.approx(2000, rel=0.003)


def test_confidence_falls_where_there_is_only_noise():
    noise = EARTH.gather(X, -80)
    event = ricker(TIME - np.hypot(1.5, X / 2000)[:, None], 25)
    confidence = anmo(event + 0.1 * noise / noise.std(), X, dt=DT).confidence
    assert confidence[700:].max() < 0.3 < 0.9 < confidence[375]


def test_a_short_spread_is_measured_where_it_has_moveout():
    offsets = np.linspace(10, 300, 24)
    found = anmo(EARTH.gather(offsets), offsets, dt=DT)
    np.testing.assert_allclose(found.vstack[125:250], EARTH.velocity()[125:250], rtol=0.02)


def test_a_land_line_of_low_fold_is_steady():
    earth = Earth(2, scale=1.4)
    gathers, offsets = zip(*(earth.land_gather(12, k) for k in range(12)), strict=True)
    found = anmo(gathers, offsets, dt=DT, outputs=["vstack"]).vstack
    assert rms(np.diff(np.log(found), axis=0)) < 0.01
    assert earth.velocity_error(found) < 0.02


def test_the_strongest_events_may_be_the_multiples():
    earth = Earth(0, multiples=0.8)
    primaries, strongest = (
        anmo(earth.gather(X), X, dt=DT, events=events).vstack for events in (None, "strongest")
    )
    assert earth.velocity_error(primaries) < 0.03
    assert np.mean((strongest / earth.velocity())[SCORED]) < 0.9


@pytest.mark.parametrize(
    "scales",
    [np.linspace(1, 1.04, 20), 1 + 0.03 * (np.arange(6) % 2), [1, 1.3, 0.85, 1.1]],
    ids=["gradient", "alternating", "unrelated"],
)
def test_lateral_changes_are_kept(scales):
    earths = [Earth(scale=scale) for scale in scales]
    found = anmo(line(earths), X, dt=DT, outputs=["vstack"]).vstack
    errors = [earth.velocity_error(one) for earth, one in zip(earths, found, strict=True)]
    assert max(errors) < 0.007
    assert np.median(errors) < 0.002


@pytest.mark.filterwarnings("ignore:.*show no moveout")
def test_neighbours_share_weak_evidence():
    gathers = line([EARTH] * 10, spread(24), -11)
    alone, shared = (anmo(gathers, spread(24), dt=DT, rect3=radius) for radius in (1, None))
    assert EARTH.velocity_error(shared.vstack) < min(0.01, EARTH.velocity_error(alone.vstack) / 2)
    assert shared.confidence[:, SCORED].mean() > alone.confidence[:, SCORED].mean()
    np.testing.assert_array_equal(alone.flat[3], anmo(gathers[3], spread(24), dt=DT).flat)


def test_lines_share_nothing_and_threads_change_nothing():
    gathers = line([EARTH] * 6, spread(12)).reshape(2, 3, 12, -1)
    both = anmo(gathers, spread(12), dt=DT, nthreads=3)
    np.testing.assert_array_equal(both.flat[1], anmo(gathers[1], spread(12), dt=DT).flat)


def test_a_stream_is_read_no_further_than_its_window():
    read, gather = [], EARTH.gather(spread(8))
    items = ((read.append(k) or gather, spread(8)) for k in range(1000))
    next(anmo_line(items, dt=DT, rect3=3))
    assert len(read) == 5


def test_slopes_take_out_what_no_velocity_can_and_leave_zero_offset_alone():
    offsets = X - X[0]
    delays = np.sin(2.6 * np.pi * (offsets / 2900) ** 1.5)[:, None]
    gather = resample(EARTH.gather(offsets), np.arange(1001) - delays)
    found = anmo(gather, offsets, dt=DT)
    assert EARTH.likeness(found.stack) > 0.93
    np.testing.assert_allclose(found.flat[0, 10:], gather[0, 10:], atol=2e-3)


@pytest.mark.parametrize(("unit", "size"), [(1e-3, 1e-12), (1 / 0.3048, 1e12)])
def test_units_and_gain_do_not_matter(unit, size):
    gather = size * GATHER / (TIME + 0.1) ** 2
    assert EARTH.velocity_error(anmo(gather, unit * X, dt=DT).vstack / unit) < 0.002


@pytest.mark.parametrize("first", [-25, 100])
def test_a_padded_shuffled_split_spread_that_starts_off_zero(first):
    offsets = np.random.default_rng(0).uniform(-3000, 3000, 40)
    gather = np.pad(EARTH.gather(offsets), [(0, 3), (25, 0)])[:, 25 + first :]
    found = anmo(gather, np.append(offsets, [0, 0, np.nan]), dt=DT, t0=first * DT)
    vstack, stack = (np.pad(one, (25 + first, 0))[25:] for one in (found.vstack, found.stack))
    assert EARTH.velocity_error(vstack) < 0.004
    assert EARTH.likeness(stack) > 0.95
    assert not found.flat[40:].any()


def test_the_mute_follows_the_stretch_and_the_stack_keeps_amplitudes():
    found = anmo(sparse([0.6, 2.0], [2000, 2000]), X, dt=DT)
    stretches = 0.6 / np.hypot(0.6, X / 2000)
    assert not found.flat[stretches < 0.43, 150].any()
    assert (found.flat[stretches > 0.7, 150] > 0.85).all()
    np.testing.assert_allclose(found.stack[[150, 500]], 1, atol=0.04)


def test_the_slopes_put_the_moveout_back():
    gather = EARTH.gather(X, 40)
    found = anmo(gather, X, dt=DT)
    back, kept = inverse_anmo(found.flat, X, found.slope, dt=DT), np.s_[:30, 350:900]
    assert rms((back - gather)[kept]) < 0.1 * rms(gather[kept])


@pytest.mark.parametrize(
    "gather",
    [EARTH.gather(X, -80), paper.with_noise(np.tile(EARTH.primaries(), (60, 1)), 10), 0 * GATHER],
    ids=["noise", "flat", "dead"],
)
def test_without_moveout_there_is_no_velocity(gather):
    with pytest.warns(UserWarning, match="1 gathers show no moveout"):
        found = anmo(gather, X, dt=DT)
    np.testing.assert_array_equal(found.flat, gather)
    assert not np.any([found.vstack, found.vint, found.confidence])
    with pytest.warns(UserWarning, match="follow the guide"):
        found = anmo(gather, X, dt=DT, guide=EARTH.velocity())
    assert EARTH.velocity_error(found.vstack) < 1e-6


def test_a_gather_of_two_traces_takes_its_neighbours_velocities():
    gathers = line([EARTH] * 3)
    gathers[0, 2:] = 0
    assert EARTH.velocity_error(anmo(gathers, X, dt=DT).vstack[0]) < 0.004


def test_bounds_and_a_guide_hold():
    found = anmo(GATHER, X, dt=DT, vmin=1700, vmax=2200)
    inside = (EARTH.velocity() > 1750) & (EARTH.velocity() < 2150)
    np.testing.assert_allclose(found.vstack[inside], EARTH.velocity()[inside], rtol=0.005)
    assert 1699.9 < found.vstack.min() < found.vstack.max() < 2200.1
    assert found.confidence[800] < 0.3 < 0.8 < found.confidence[inside].min()
    guide = 0.85 * EARTH.velocity()
    found = anmo(Earth(1, multiples=0.5).gather(X), X, dt=DT, guide=guide, tolerance=0.05)
    assert np.abs(found.vstack / guide - 1).max() < 0.0501


def test_the_scan_peaks_on_the_velocities_and_five_results_unpack():
    found = anmo(GATHER, X, dt=DT, outputs=["scan"])
    strong = found.scan.max(axis=0) > 0.7
    peaks = found.trials[found.scan.argmax(axis=0)]
    assert np.median(np.abs(peaks / EARTH.velocity() - 1)[strong]) < 0.015
    assert len(found) == 5


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"vmin": 3000, "vmax": 2000}, "make vmin the smaller"),
        ({"vmax": -1}, "positive"),
        ({"rect3": 0}, "whole numbers"),
        ({"events": "loud"}, "primaries, strongest"),
        ({"guide": np.zeros(1001)}, "positive velocity"),
        ({"guide": np.ones((2, 1001))}, "one a gather"),
        ({"guide": np.ones(1001), "tolerance": 2}, "between 0 and 1"),
        ({"method": "event", "outputs": ["eta"]}, "needs method=scan"),
        ({"method": "scan", "dip": GATHER}, "its own slopes"),
        ({"t0": -10}, "after time zero"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(TsingyError, match=cause):
        anmo(GATHER, X, dt=DT, **options)
