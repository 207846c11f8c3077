"""The kernels beside their plain twins. That of correct_samples is in test_denoise."""

import numpy as np
import pytest

from tsingy.borga import _denoise_kernels as kernels
from tsingy.borga._transform_kernels import convolved, unpair

RADIUS, LIMIT, SLACK = 3, 9.0, 1e-3


@pytest.mark.parametrize("count", [4, 5])
def test_direct_convolution(count):
    rng = np.random.default_rng(count)
    (traces, gains), filters = rng.standard_normal((2, 2, 300)), rng.standard_normal((count, 21))
    filters += filters[::-1] * (-1.0) ** np.arange(21)  # windows mirror about half of Nyquist
    expected = [[np.convolve(t, np.r_[f[:0:-1], f], "same") for f in filters] for t in traces]
    np.testing.assert_allclose(convolved(traces, filters, gains), expected * gains[:, None])


@pytest.mark.parametrize("count", [5, 6])
def test_unpairing(count):
    rng = np.random.default_rng(0)
    pairs, gains, slices = rng.random((2, 2, 30, 2)), rng.random((2, 20)), np.zeros((2, count, 20))
    unpair(pairs.reshape(2, 2, 60), 4, 1, gains, slices)
    expected = pairs.swapaxes(2, 3).reshape(2, 4, 30)[:, : count - 2, 4:24] * gains[:, None]
    np.testing.assert_array_equal(slices, np.pad(expected, [(0, 0), (2, 0), (0, 0)]))


def plain_frame(rows, offsets):
    """One frame's misfits, and which rows are surely noisy."""
    count, energies = len(rows), np.sum(rows**2, axis=1)
    trusted, fits, errors = np.ones(count, bool), np.zeros_like(rows), np.zeros(count)

    def nearest(trace, radius):
        others = np.flatnonzero(trusted & (np.arange(count) != trace))
        ranks = np.abs(np.arange(others.size) - np.sum(others < trace) + 0.4)
        return others[np.argsort(ranks)[: 2 * radius]]

    def tops(values, trace, factor):
        return np.mean(values[nearest(trace, 12)] < values[trace] / factor) > 0.5

    def refit(trace):
        others = nearest(trace, RADIUS)
        spread, away = (offsets[at] - offsets[others].mean() for at in (others, trace))
        weights = 1 / others.size + away * spread / (spread @ spread + 1e-3 * away**2)
        fits[trace] = weights @ rows[others]
        errors[trace] = np.sum((rows[trace] - fits[trace]) ** 2) / (1 + weights @ weights)

    def misses(trace):
        return errors[trace] > SLACK * fits[trace] @ fits[trace] and tops(errors, trace, LIMIT)

    for trace in range(count):
        trusted[trace] = not tops(energies, trace, 6)
    while True:
        for trace in np.flatnonzero(trusted):
            refit(trace)
        if not (missing := [trace for trace in np.flatnonzero(trusted) if misses(trace)]):
            break
        trusted[max(missing, key=lambda trace: errors[trace])] = False
    way, before = 1, None
    while before != (before := trusted.sum()):
        way = -way
        for trace in np.flatnonzero(~trusted)[::way]:
            refit(trace)
            trusted[trace] = not misses(trace)
    added = ~trusted & (energies > 1.5 * np.sum(fits**2, axis=1))
    sure = [added[trace] and tops(errors, trace, 2 * LIMIT) for trace in range(count)]
    return (rows - fits) * ~trusted[:, None], sure


@pytest.mark.parametrize("seed", range(3))
def test_the_search_in_frames(seed):
    rng, count, hop, frames = np.random.default_rng(seed), 30, 8, 5
    offsets, taper = np.sort(rng.random(count)), np.sin(np.pi * (np.arange(16) + 0.5) / 16)
    levels = np.where(rng.random(count) < 0.25, rng.uniform(0.3, 4, count), 0.05)
    noise = levels[:, None, None] * rng.standard_normal((count, 2, 32))
    slices = np.float32((1 + offsets[:, None, None]) * rng.standard_normal((2, 32)) + noise)
    padded = np.pad(slices, [(0, 0), (0, 0), (hop, hop)]).astype(float)
    expected, expected_sure = np.zeros_like(padded), np.zeros((frames, count), bool)
    for band, frame in np.ndindex(2, frames):
        span = np.s_[:, band, frame * hop : (frame + 2) * hop]
        misfits, sure = plain_frame(taper * padded[span], offsets)
        expected[span] += taper * misfits
        expected_sure[frame] |= sure
    misfits, sure = np.zeros_like(slices), np.zeros_like(expected_sure)
    kernels.frame_misfits(
        slices, offsets, np.full(sure.shape, kernels.TRUSTED, np.int8), np.float32(taper), RADIUS,
        LIMIT, SLACK, np.zeros(frames), misfits, sure, np.empty((2, count, 16), np.float32),
        np.zeros((5, count)), np.empty(count, np.int64), np.empty(count, np.int8),
    )  # fmt: skip
    assert expected_sure.any()
    np.testing.assert_array_equal(sure, expected_sure)
    np.testing.assert_allclose(misfits, expected[..., hop:-hop], atol=1e-4)
