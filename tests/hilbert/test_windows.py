import numpy as np

from tsingy.hilbert._windows import compressed, gap_middles, windows
from tsingy.synthetic._traces import ricker


def test_three_events_get_three_windows():
    trace = sum(ricker(0.005 * np.arange(300) - at, 10) for at in (0.25, 0.75, 1.25))[None]
    np.testing.assert_allclose(gap_middles(compressed(trace, 95)[0]), [100, 200], atol=12)
    assert len(windows(trace, np.array([256]), 95).starts) == 3


def test_a_trace_with_no_gaps_gets_even_overlapping_windows():
    _, starts, lengths = windows(np.cos(0.2 * np.arange(1000))[None], np.array([96]), 99)
    assert set(lengths) == {96}
    assert (starts[0], starts[-1]) == (0, 1000 - 96)
    assert np.diff(starts).max() <= 96 - 30
