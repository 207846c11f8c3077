import itertools

import numpy as np
import pytest

from tsingy.dsp._groups import GROUP_SAMPLES, GROUP_TRACES, group_sizes, groups, panel_length


@pytest.mark.parametrize(("shape", "traces"), [((9,), 1), ((4, 3, 9), 3), ((4, 1, 9), 4)])
def test_panel_length(shape, traces):
    assert panel_length(shape) == traces


def test_groups_are_even_bounded_and_take_each_trace_once():
    for traces, samples in itertools.product([1, 256, 257, 601], [1, 1501, 9000, 9_000_000]):
        sizes = group_sizes(traces, samples)
        assert max(sizes) - min(sizes) <= 1
        assert max(sizes) <= min(GROUP_TRACES, max(1, GROUP_SAMPLES / samples))
        taken = np.zeros((2, traces))
        for index in groups(2, traces, samples):
            taken[index] += 1
        assert (taken == 1).all()
