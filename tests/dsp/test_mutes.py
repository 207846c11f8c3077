import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tsingy.dsp._mutes import SHORTEST_LIVE, SHORTEST_MUTE, mutes


def twin(trace):
    muted = np.zeros(trace.size, bool)
    text = "".join("1" if value else "0" for value in trace)
    runs = [edge for run in re.finditer("1" * SHORTEST_LIVE + "+", text) for edge in run.span()]
    for first, stop in np.reshape([0, *runs, trace.size], (-1, 2)):
        zeros = np.sum(trace[first:stop] == 0)
        least = 2 if first == 0 or stop == trace.size else SHORTEST_MUTE
        muted[first:stop] = 2 * zeros > stop - first and zeros >= least
    return muted


@pytest.mark.parametrize(
    ("trace", "muted"),
    [
        ("00000", "11111"),
        ("0009000123456", "1111111000000"),
        ("12345600", "00000011"),
        ("012345", "000000"),
        ("1234500012345", "0000000000000"),
        ("123450000000012345", "000001111111100000"),
    ],
)
def test_known_traces(trace, muted):
    assert "".join(map(str, mutes(np.array(list(trace), "f4"), spikes=True).astype(int))) == muted


def test_the_kernel_matches_its_twin():
    random = np.random.default_rng(0)
    traces = (random.random((200, 60)) < random.random((200, 1))).astype("f4")[:, ::-1]
    assert_array_equal(mutes(traces, spikes=True), [twin(trace) for trace in traces])
