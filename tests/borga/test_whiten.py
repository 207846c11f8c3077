import numpy as np
import pytest

from support import rms
from tsingy import TsingyError
from tsingy.borga import whiten
from tsingy.synthetic._shots import attenuated, decibels, spectrum, unevenness


def traces(dt=0.004, **options):
    return attenuated(
        np.random.default_rng(0).standard_normal((50, round(2.4 / dt))), dt, **options
    )


@pytest.mark.parametrize("dt", [0.004, 0.0005])
@pytest.mark.parametrize("band", [{}, {"flo": 20, "fhi": 60}])
def test_the_late_spectrum_comes_out_level(dt, band):
    data, late = traces(dt), round(1.6 / dt)
    assert unevenness(data[:, late:], dt) > 25
    assert unevenness(whiten(data, dt=dt, **band)[:, late:], dt) < 2.5


def test_the_trend_is_kept_or_levelled():
    data = traces()
    kept, level = (whiten(data, dt=0.004, trend=trend) for trend in (True, False))
    for part in (slice(50, 200), slice(400, 550)):
        assert rms(kept[:, part]) == pytest.approx(rms(data[:, part]), rel=0.1)
        assert rms(level[:, part]) == pytest.approx(rms(data), rel=0.15)


def test_a_noise_floor_is_held_down():
    data = traces(frequency=15, q=1e9)
    data += 0.01 * rms(data) * np.random.default_rng(1).standard_normal(data.shape)
    hertz, sizes = spectrum(whiten(data, dt=0.004, flo=8, fhi=100), 0.004)
    assert rms(sizes[(hertz > 70) & (hertz < 95)]) < 0.25 * rms(sizes[(hertz > 12) & (hertz < 30)])


@pytest.mark.parametrize("trend", [True, False])
def test_mutes_gaps_and_units(trend):
    data = traces()[:4].astype("f4")
    data[0, :200], data[1] = 0, 0
    result = whiten(data, dt=0.004, trend=trend)
    assert not result[data == 0].any()
    assert np.abs(result[0]).max() < 2 * np.abs(data[0]).max()
    assert decibels(whiten(data * 3e-22, dt=0.004, trend=trend) / 3e-22, result) > 50
    data[2, 300] = np.nan
    with pytest.warns(UserWarning, match="1 missing"):
        assert decibels(whiten(data, dt=0.004, trend=trend)[2], result[2]) > 10


@pytest.mark.parametrize(("band", "cause"), [((10, 126), "past Nyquist"), ((50, 40), "not below")])
def test_refusals(band, cause):
    with pytest.raises(TsingyError, match=cause):
        whiten(np.ones(50), dt=0.004, flo=band[0], fhi=band[1])


def test_a_trace_that_is_white_already_is_levelled_to_its_own_rms():
    data = np.random.default_rng(0).standard_normal((20, 600))
    level = whiten(data, dt=0.004, flo=0, fhi=125, trend=False)
    assert rms(level) == pytest.approx(rms(data), rel=0.05)
