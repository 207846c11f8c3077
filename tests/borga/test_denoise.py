import numpy as np
import pytest

from tsingy import TsingyError
from tsingy.borga import _denoise_kernels, denoise
from tsingy.synthetic._shots import band_noise, decibels, flat_gather, reflection_shot

OFFSETS = 50 + 50.0 * np.arange(48)
SCATTERED = [3, 11, 12, 20, 29, 38, 44]


def gathers(traces=SCATTERED, offsets=OFFSETS, dt=0.004, **options):
    rng = np.random.default_rng(1)
    clean = flat_gather(rng, offsets, round(1.6 / dt), dt, **options)
    noisy = clean + band_noise(rng, clean, dt, traces, rng.uniform(8, 50, len(traces)))
    return clean.astype("f4"), noisy.astype("f4")


@pytest.mark.parametrize("dt", [0.004, 0.0005])
@pytest.mark.parametrize("traces", [SCATTERED, range(7), range(20, 27), range(41, 48)])
def test_noisy_traces_are_mended_and_the_others_kept(traces, dt):
    clean, noisy = gathers(list(traces), dt=dt)
    result = denoise(noisy, dt=dt)
    assert decibels(result, clean) > 30
    assert decibels(np.delete(result, traces, 0), np.delete(clean, traces, 0)) > 60


def test_exact_zeros_between_sparse_events_are_no_mute():
    clean, noisy = gathers(events=3)
    assert np.mean(clean == 0) > 0.3
    assert decibels(denoise(noisy, dt=0.004), clean) > 30


@pytest.mark.parametrize("taper", [1e-9, 0.04])
def test_mutes_are_respected(taper):
    ramp = np.clip((0.004 * np.arange(400) - OFFSETS[:, None] / 2500) / taper, 0, 1)
    clean, noisy = (gather * ramp for gather in gathers())
    result = denoise(noisy, dt=0.004)
    assert not result[ramp == 0].any()
    assert decibels(result, clean) > 25
    assert decibels(denoise(clean, dt=0.004), clean) > 60


def test_offsets_in_any_order_are_honoured():
    offsets = np.random.default_rng(2).uniform(50, 2400, 48)
    clean, noisy = gathers(offsets=offsets)
    assert decibels(denoise(noisy, dt=0.004, offset=offsets), clean) > 30
    assert decibels(denoise(noisy, dt=0.004), clean) < 25


@pytest.mark.parametrize("unit", [1e-25, 3e25])
def test_the_unit_does_not_matter(unit):
    noisy = gathers(events=60)[1]
    assert decibels(denoise(noisy * unit, dt=0.004) / unit, denoise(noisy, dt=0.004)) > 80


def test_the_line_fit_answers_to_its_name_and_to_its_parameters():
    clean, noisy = gathers()
    fitted = denoise(noisy, dt=0.004, method="envelope")
    assert decibels(fitted, clean) > 30
    noisy += reflection_shot(np.random.default_rng(0), OFFSETS / 2, 400, 0.004)
    fitted = denoise(noisy, dt=0.004, method="envelope")
    np.testing.assert_array_equal(denoise(noisy, dt=0.004, threshold=3), fitted)
    assert not np.array_equal(denoise(noisy, dt=0.004), fitted)


@pytest.mark.parametrize("fwidth", [None, 5])
def test_events_need_not_be_flat(fwidth):
    clean = reflection_shot(np.random.default_rng(0), OFFSETS / 2, 400, 0.004)
    rng = np.random.default_rng(1)
    noisy = clean + band_noise(rng, clean, 0.004, SCATTERED, rng.uniform(8, 50, len(SCATTERED)))
    assert decibels(denoise(noisy, dt=0.004, fwidth=fwidth), clean) > 20


def test_the_published_method():
    clean, noisy = gathers()
    assert decibels(denoise(noisy, dt=0.004, method="paper"), clean) > 25


def test_the_kernel_corrects_as_its_plain_twin():
    rng = np.random.default_rng(3)
    offsets, values = np.sort(rng.uniform(0, 9, 20)), rng.standard_cauchy((1, 20)).astype("f4")
    expected = values[0].astype(float)
    while True:
        errors, sizes = np.zeros(20), np.zeros(20)
        for trace in range(20):
            others = np.setdiff1d(np.clip(trace - 4, 0, 11) + np.arange(9), trace)
            weights = np.linalg.pinv(np.vander(offsets[others] - offsets[trace], 2))[1]
            errors[trace] = expected[trace] - weights @ expected[others]
            sizes[trace] = abs(errors[trace]) / np.sqrt(1 + weights @ weights)
        if sizes.max() <= 1:
            break
        expected[sizes.argmax()] -= errors[sizes.argmax()]
    assert np.abs(expected - values).max() > 1
    scratch = np.zeros((5, 20)), np.zeros((20, 8), np.int64), np.zeros((20, 8))
    _denoise_kernels.correct_samples(
        values, offsets, np.ones((1, 20), np.int8), 4, np.ones(1), *scratch
    )
    np.testing.assert_allclose(values[0], expected, atol=0.01)


@pytest.mark.parametrize(
    ("traces", "offset", "cause"),
    [(3, None, "too small"), (6, [1, 2], "shape"), (6, [0] * 6, "all equal")],
)
def test_refusals(traces, offset, cause):
    with pytest.raises(TsingyError, match=cause):
        denoise(np.ones((traces, 50)), dt=0.004, offset=offset)
