import numpy as np
import pytest
from scipy.ndimage import convolve1d
from scipy.signal import hilbert

from support import rms
from tsingy import borga
from tsingy.synthetic._shots import attenuated, unevenness

DT = 0.004


def plain_slices(traces, length, fwidth):
    frequencies = np.fft.rfftfreq(length, DT)
    windows = np.exp(-(((frequencies - np.arange(0, 126, fwidth)[:, None]) / fwidth) ** 2))
    return np.fft.irfft(np.fft.rfft(traces, length)[:, None] * windows / windows.sum(0), length)


@pytest.mark.parametrize("samples", [100, 101])
def test_the_transform_is_the_three_published_steps(samples):
    traces = np.random.default_rng(0).standard_normal((3, samples))
    expected = plain_slices(traces, samples, 5)
    for kind, part in [("real", np.real), ("complex", np.asarray), ("envelope", np.abs)]:
        found = borga.transform(traces, dt=DT, fwidth=5, kind=kind, method="paper")[0]
        np.testing.assert_allclose(found, part(hilbert(expected)), atol=1e-12)


def test_whitening_divides_and_sums():
    traces = attenuated(np.random.default_rng(0).standard_normal((3, 300)), DT)
    slices = hilbert(plain_slices(traces, 600, 5))[:, 2:13, :300]
    envelopes = convolve1d(np.abs(slices), np.bartlett(51) / 25)
    expected = np.sum(slices.real / (envelopes + 0.01 * np.abs(traces).max(1)[:, None, None]), 1)
    expected *= np.sqrt(np.sum(traces**2, 1) / np.sum(expected**2, 1))[:, None]
    options = {"flo": 10, "fhi": 60, "fwidth": 5, "tsmooth": 0.1, "stab": 0.01}
    found = borga.whiten(traces, dt=DT, method="paper", **options)
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_whitening_levels_the_spectrum_and_the_trace():
    traces = attenuated(np.random.default_rng(0).standard_normal((50, 600)), DT)
    found = borga.whiten(traces, dt=DT, method="paper")
    assert unevenness(traces[:, 400:], DT) > 25 > 4 > unevenness(found[:, 400:], DT)
    assert rms(found[:, 400:550]) == pytest.approx(rms(found[:, 50:200]), rel=0.2)


def test_denoising_changes_no_sample_that_is_on_its_line():
    wavelet = np.random.default_rng(0).standard_normal(200)
    gather = np.linspace(1, -0.5, 20)[:, None] * wavelet
    np.testing.assert_array_equal(borga.denoise(gather, dt=DT, method="paper"), gather)
    noisy = gather + np.eye(20)[7][:, None] * 20 * np.sin(0.3 * np.arange(200))
    assert rms(borga.denoise(noisy, dt=DT, method="paper") - gather) < 0.02 * rms(noisy - gather)


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize("name", ["transform", "denoise", "separate", "whiten"])
def test_masks_mutes_precision_and_threads(name, published):
    def run(data, **options):
        result = getattr(borga, name)(
            data, dt=DT, **{"method": "paper"} if published else {}, **options
        )
        return result[0] if isinstance(result, tuple) else result

    data = np.random.default_rng(1).standard_normal((2, 9, 120)).astype("f4")
    data[0, 1], data[0, 2, :40] = 0, 0
    mask = np.ones(data.shape)
    mask[1, 4, 60] = 0
    with pytest.warns(UserWarning, match="bridged 1 missing"):
        found = run(np.where(mask, data, 1e9), mask=mask, nthreads=3)
    with pytest.warns(UserWarning, match="bridged 1 missing"):
        np.testing.assert_array_equal(found, run(np.where(mask, data, np.nan)))
    assert found.dtype == "f4"
    assert not found[0, 1].any()
    assert not found[0, 2, ..., :40].any()
