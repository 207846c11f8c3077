import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tsingy.dsp._tiles import (
    GROUP_SAMPLES,
    GROUP_TRACES,
    Tiling,
    fading_tiles,
    groups,
    in_segments,
    panel_length,
    spans,
    tiled,
)


@given(st.integers(1, 400), st.integers(1, 200), st.integers(0, 30), st.booleans())
def test_weights_sum_to_one_and_vanish_near_a_cut_end(length, longest, margin, fade):
    total = np.zeros(length)
    for seen, weights in spans(length, longest, margin, fade=fade):
        total[seen] += weights
        assert weights.size <= (max(longest, 4 * margin) if fade else longest + 2 * margin)
        assert seen.start == 0 or not weights[: margin // 2].any()
        assert seen.stop == length or not weights[::-1][: margin // 2].any()
    assert_allclose(total, 1, atol=1e-6)


@pytest.mark.parametrize("fade", [False, True])
@pytest.mark.parametrize("nthreads", [1, 3])
def test_tiles_join_to_what_a_local_function_gives_whole(fade, nthreads):
    random, shapes = np.random.default_rng(0), set()
    volumes, gains = random.random((2, 30, 41, 50)), random.random((1, 30, 41, 1))

    def work(volume, gain, absent):
        shapes.add(volume.shape)
        assert absent is None
        return np.gradient(volume, axis=1) * gain, np.array([volume, -volume])

    tiling = Tiling((20, 20, None), (3, 3, 0), fade)
    rates, pairs = tiled(work, [volumes, gains, None], tiling, nthreads)
    assert_allclose(rates, np.gradient(volumes, axis=2) * gains, atol=1e-6)
    assert_allclose(pairs, np.stack([volumes, -volumes], 1), atol=1e-6)
    assert max(shapes) < (30,)


@pytest.mark.parametrize("fade", [False, True])
def test_segments_are_short_and_blend_back_to_the_whole(fade):
    traces, lengths = np.random.default_rng(0).standard_normal((2, 1003)), set()

    def doubled(rows):
        lengths.add(rows.shape[1])
        return [2 * rows]

    assert_allclose(in_segments(doubled, [traces], 100, 10, fade=fade)[0], 2 * traces, rtol=1e-6)
    assert lengths == {96 if fade else 112}


@pytest.mark.parametrize(("shape", "traces"), [((9,), 1), ((4, 3, 9), 3), ((4, 1, 9), 4)])
def test_panel_length(shape, traces):
    assert panel_length(shape) == traces


def test_groups_are_even_bounded_and_take_each_trace_once():
    for traces, samples in itertools.product([1, 256, 257, 601], [1, 1501, 9000, 9_000_000]):
        sizes = [rows.stop - rows.start for _, rows in groups(1, traces, samples)]
        assert max(sizes) - min(sizes) <= 1
        assert max(sizes) <= min(GROUP_TRACES, max(1, GROUP_SAMPLES / samples))
        taken = np.zeros((2, traces))
        for index in groups(2, traces, samples):
            taken[index] += 1
        assert (taken == 1).all()


@pytest.mark.parametrize("shape", [(128, 256, 330), (600, 900, 1500), (2, 5, 10**6), (9, 9, 99)])
@pytest.mark.parametrize("margins", [(14, 14, 24), (90, 90, 200)])
def test_fading_tiles_fit_their_budget_and_are_not_cut_again(shape, margins):
    tiles = fading_tiles(shape, margins, 1 << 22).tiles(shape)
    for sides in {tuple(part.stop - part.start for part in tile.region) for tile in tiles}:
        least = all(side <= 4 * margin for side, margin in zip(sides, margins, strict=True))
        assert math.prod(sides) <= 1 << 22 or least
        assert len(fading_tiles(sides, margins, 1 << 22).tiles(sides)) == 1
