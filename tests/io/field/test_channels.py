import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from obspy import Trace, UTCDateTime

from tsingy import TsingyError
from tsingy.io.field._channels import aligned
from tsingy.io.field._recording import Request

NAN = np.nan


def piece(channel, start, values, delta=0.5):
    stats = {"channel": channel, "starttime": UTCDateTime(2020, 1, 1) + start, "delta": delta}
    return Trace(np.array(values), stats)


def merged(*pieces, **request):
    recording = aligned(pieces, "x", Request(**request))
    return np.concatenate([block.samples for block in recording.blocks]), recording


def test_gaps_and_unequal_starts_are_nan_and_reported():
    rows, recording = merged(piece("Z", 2, [4]), piece("N", 0, [5, 6]), piece("Z", 0.5, [1, 2]))
    assert_array_equal(rows, [[NAN, 1, 2, NAN, 4], [5, 6, NAN, NAN, NAN]])
    assert recording.keys == {
        "starttime": "2020-01-01T00:00:00.000000Z",
        "channel1": "...Z",
        "channel2": "...N",
    }
    assert recording.remarks[0] == "...Z has gaps: 2 of 5 samples are missing"


@pytest.mark.parametrize(("policy", "value"), [("gap", NAN), ("first", 3), ("last", 9)])
def test_an_overlap_is_kept_where_it_agrees(policy, value):
    rows, recording = merged(piece("Z", 0.5, [2, 9, 4]), piece("Z", 0, [1, 2, 3]), overlaps=policy)
    assert_array_equal(rows, [[1, 2, value, 4]])
    assert "overlaps that disagree: 1 samples" in recording.remarks[0]


def test_a_shift_a_log_and_rounded_counts_are_reported():
    pieces = piece("Z", 0, [2**24 + 1]), piece("LOG", 0, [b"a"]), piece("N", 0.1, [1])
    left_out, rounded, moved = merged(*pieces)[1].remarks
    assert ("left out" in left_out, "2^24" in rounded, "0.20 samples" in moved) == (True,) * 3


def test_nameless_traces_stay_apart():
    assert_array_equal(merged(piece("", 0, [1]), piece("", 0, [2]))[0], [[1], [2]])


@pytest.mark.parametrize("rate", [20, 40, 73.3, 250])
def test_resampling_keeps_the_band_and_its_timing(rate):
    def tone(channel, start, count, delta, hum=0):
        t = start + delta * np.arange(count)
        return piece(channel, start, 500 + np.sin(19 * t) + hum * np.sin(2 * np.pi * 45 * t), delta)

    halves = tone("N", 0.013, 200, 0.025), tone("N", 5.013, 200, 0.025)
    rows, recording = merged(tone("Z", 0, 1000, 0.01, hum=rate < 90), *halves, resample=rate)
    t = recording.axes[0].values
    inner = (t > 1.5) & (t < 8.5)
    assert_allclose(rows[:, inner], [500 + np.sin(19 * t[inner])] * 2, rtol=0, atol=2e-3)
    assert np.isnan(rows[1, 0])


def test_resampling_does_not_bridge_a_gap():
    rows = merged(piece("Z", 0, [1] * 3), piece("Z", 3, [7] * 3), resample=4)[0]
    assert_allclose(rows[0], [1] * 5 + [NAN] * 7 + [7] * 5, rtol=1e-6)


@pytest.mark.parametrize(
    ("other", "cause"),
    [(piece("N", 0, [1], delta=0.1), "2 Hz.*10 Hz.*resample="), (piece("Z", 1e9, [1]), r"2\^28")],
)
def test_what_fits_no_one_axis_is_refused(other, cause):
    with pytest.raises(TsingyError, match=cause):
        merged(piece("Z", 0, [1]), other)
