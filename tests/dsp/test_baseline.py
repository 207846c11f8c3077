import numpy as np
from numpy.testing import assert_allclose

from tsingy.dsp._baseline import baselines


def test_an_offset_is_found_despite_spikes_gaps_and_mutes():
    traces = np.random.default_rng(0).standard_normal((4, 2000)) + np.c_[[0, 50, -2, 0]]
    traces[:, ::100], traces[:, 5::50], traces[:, :600], traces[3] = 1e6, np.nan, 0, 0
    levels = baselines(traces, traces != 0)[:, 0]
    assert_allclose(levels[1:3], [50, -2], atol=0.1)
    assert levels[0] == levels[3] == 0
