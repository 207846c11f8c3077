import numpy as np
import pytest
from numpy.testing import assert_array_equal
from obspy import Trace, UTCDateTime

from tsingy import TsingyError
from tsingy.io._channels import aligned

NAN = np.nan


def piece(channel, start, values, delta=0.5):
    stats = {"channel": channel, "starttime": UTCDateTime(2020, 1, 1) + start, "delta": delta}
    return Trace(np.array(values), stats)


def test_gaps_and_unequal_starts_are_nan_and_reported():
    recording = aligned([piece("Z", 2, [4]), piece("N", 0, [5, 6]), piece("Z", 0.5, [1, 2])], "x")
    assert_array_equal(list(recording.blocks), [[NAN, 1, 2, NAN, 4], [5, 6, NAN, NAN, NAN]])
    assert recording.keys == {
        "starttime": "2020-01-01T00:00:00.000000Z",
        "channel1": "...Z",
        "channel2": "...N",
    }
    assert recording.remarks[0] == "...Z has gaps: 2 of 5 samples are NaN"


def test_an_overlap_is_kept_where_it_agrees():
    recording = aligned([piece("Z", 0, [1, 2, 3]), piece("Z", 0.5, [2, 9, 4])], "x")
    assert_array_equal(list(recording.blocks), [[1, 2, NAN, 4]])
    assert recording.remarks == ["...Z has overlaps that disagree: 1 samples are NaN"]


def test_a_shift_and_a_log_are_reported():
    log = piece("LOG", 0, [b"a"])
    remarks = aligned([piece("Z", 0, [1]), log, piece("N", 0.1, [1])], "x").remarks
    assert "left out" in remarks[0]
    assert "0.20 samples" in remarks[1]


def test_nameless_traces_stay_apart():
    assert_array_equal(
        list(aligned([piece("", 0, [1]), piece("", 0, [2])], "x").blocks), [[1], [2]]
    )


def test_an_id_cannot_forge_a_key():
    assert aligned([piece('"\nn1=7', 0, [1])], "x").keys["channel1"] == "...__n1_7"


@pytest.mark.parametrize(
    ("other", "cause"),
    [(piece("N", 0, [1], delta=0.1), "2 Hz.*10 Hz"), (piece("Z", 1e9, [1]), r"2\^28")],
)
def test_what_fits_no_one_axis_is_refused(other, cause):
    with pytest.raises(TsingyError, match=cause):
        aligned([piece("Z", 0, [1]), other], "x")
