import numpy as np
import pytest

from support import rms
from tsingy import TsingyError
from tsingy.slope import anmo, inverse_anmo
from tsingy.slope._moveout import moveout
from tsingy.slope._velocity import dix
from tsingy.synthetic._slopes import (
    DT,
    TIMES,
    VELOCITIES,
    cmp_gather,
    residual_moveout,
    with_noise,
)

REGULAR = 10.0 * np.arange(201)
RNG = np.random.default_rng(0)
SPREADS = {
    "regular": REGULAR,
    "negative": -REGULAR,
    "split": 20.0 * np.arange(-100, 101) + 7,
    "far only": 600 + 7.0 * np.arange(201),
    "irregular": np.sort(RNG.uniform(50, 2000, 201)),
    "unsorted": RNG.permutation(REGULAR),
    "repeated": REGULAR[::2].repeat(2),
}


@pytest.mark.parametrize("start", [0.0, 0.202, -0.1])
@pytest.mark.parametrize("spread", SPREADS)
def test_noisy_gathers_come_out_flat_with_true_velocities(spread, start):
    offsets = SPREADS[spread]
    gather = with_noise(cmp_gather(offsets, start=start).data, 0)
    found = anmo(gather, offsets, dt=DT, start=start, method="event")
    assert residual_moveout(found.flat, start) < 0.6
    rows = np.round((np.array(TIMES) - start) / DT).astype(int)
    np.testing.assert_allclose(found.vstack[rows], VELOCITIES, rtol=0.01)
    assert rms(found.vel[:, rows] / VELOCITIES - 1) < 0.006


def test_a_coarse_aliased_gather_is_guided_by_hyperbolas():
    offsets = np.sort(np.random.default_rng(1).uniform(-2000, 2000, 20))
    found = anmo(with_noise(cmp_gather(offsets).data, 5), offsets, dt=DT, method="event")
    assert residual_moveout(found.flat) < 0.6


def test_exact_slopes_give_the_closed_form_map():
    t0, offsets = np.arange(400.0), 100 + 10.0 * np.arange(50)
    slopes = (offsets[:, None] / 8.0**2 / np.maximum(t0, 1)).astype("f4")
    times, valid = moveout(slopes, offsets, 0.0)
    np.testing.assert_allclose(
        times[:, 30:380], np.hypot(t0, offsets[:, None] / 8)[:, 30:380], atol=0.02
    )
    assert valid[:, 30:].all()


def test_rough_slopes_never_fold_the_map():
    slopes = np.random.default_rng(0).normal(0, 0.3, (201, 500)).astype("f4")
    assert (np.diff(moveout(slopes, REGULAR, 0.0)[0]) > 0).all()


@pytest.mark.parametrize("method", ["event", "point"])
def test_the_inverse_restores_the_gather(method):
    gather = cmp_gather().data
    found = anmo(gather, REGULAR, dt=DT, method=method)
    assert residual_moveout(found.flat) < 0.1
    back = inverse_anmo(found.flat, REGULAR, found.slope, dt=DT, method=method)
    assert rms(back - gather) < 0.03 * rms(gather)


def test_slopes_that_are_zero_between_events_still_flatten_them():
    model = cmp_gather()
    flat = anmo(model.data, REGULAR, dt=DT, dip=model.slopes * model.events).flat
    assert residual_moveout(flat) < 0.1


def test_slopes_too_steep_for_a_reflection_and_nan_slopes_are_muted():
    gather = np.random.default_rng(0).standard_normal((40, 300))
    dip = np.zeros_like(gather)
    dip[30], dip[10, 100:150] = 60, np.nan
    flat = anmo(gather, REGULAR[:40], dt=DT, dip=dip).flat
    assert not flat[30].any()
    assert not flat[10, 100:150].any()
    np.testing.assert_allclose(flat[:10], gather[:10], atol=1e-5)
    assert anmo(gather, REGULAR[:40], dt=DT, dip=dip, mute=False).flat[30].any()


@pytest.mark.parametrize("method", ["scan", "event"])
def test_padding_dead_traces_and_mutes_stay_zero(method):
    offsets = np.append(REGULAR, [0, np.nan])
    gather = np.pad(with_noise(cmp_gather().data, 10), [(0, 2), (0, 0)])
    gather[50] = gather[:, :60] = 0
    flat = anmo(gather, offsets, dt=DT, mute=False, method=method).flat
    assert not flat[[50, 201, 202]].any()
    assert not flat[0, :60].any()
    assert residual_moveout(flat) < 0.6


def test_dix_recovers_a_linear_interval_velocity():
    t0 = np.arange(1.0, 601)
    interval = 1500 + 3 * t0
    stacking = np.sqrt((interval**3 - 1500**3) / (9 * t0))
    np.testing.assert_allclose(dix(stacking, t0, 10)[30:-30], interval[30:-30], rtol=0.001)


@pytest.mark.parametrize(
    ("offsets", "dip", "cause"),
    [
        (np.arange(8), None, "one a trace"),
        (np.full(9, 5), None, "one offset"),
        (np.arange(9), np.zeros((9, 49)), "dip has shape"),
        (np.arange(9) % 4, np.zeros((9, 50)), "sort the traces"),
        (np.append(np.arange(8), np.nan), None, "not a number"),
    ],
)
def test_bad_arguments_are_named(offsets, dip, cause):
    with pytest.raises(TsingyError, match=cause):
        anmo(np.ones((9, 50)), offsets, dt=DT, dip=dip)


def test_options_that_leave_the_flat_gathers_alone():
    offsets = REGULAR[:40]
    gathers = with_noise(np.array([cmp_gather(offsets, 300, 0.1).data] * 2), 10)
    whole = anmo(gathers, offsets, dt=DT, start=0.1)
    some = anmo(gathers, offsets / 2, dt=DT, t0=0.1, half=True, outputs=["vint"], nthreads=2)
    np.testing.assert_array_equal(some.flat, whole.flat)
    np.testing.assert_array_equal(some.vint, whole.vint)
    assert not some.vel.size


@pytest.mark.parametrize("method", ["scan", "event", "paper"])
def test_a_masked_trace_is_missing(method):
    gather, mask = cmp_gather(REGULAR[:40], 300).data.astype(float), np.arange(40) != 7
    gather[7] = 1e6
    with pytest.warns(UserWarning, match="bridged 300 missing"):
        flat = anmo(gather, REGULAR[:40], dt=DT, mask=mask, method=method).flat
    assert flat.dtype == float
    assert 0.9 < np.abs(flat).max() < 1.1
