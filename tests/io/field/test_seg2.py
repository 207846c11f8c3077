import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import tsingy
from field_support import DATA, READ, read, seg2
from support import in_process, refusal
from tsingy import Axis

SPREAD = {"SOURCE_LOCATION": "-0.5", "RECEIVER_LOCATION": [0.75 * n for n in range(6)]}


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("date", ["09/Jun/2017", "2017-06-09", "09.06.2017"])
def test_delay_offsets_and_start_time(order, date):
    shared = {"ACQUISITION_DATE": date, "ACQUISITION_TIME": "16:55:09.25", "UNITS": "FEET"}
    data, axes, _ = read(seg2("a", DATA, order, shared, DELAY="-0,0125", **SPREAD))
    assert_array_equal(data, DATA)
    assert axes == (Axis(6, 0.5, 0.75, "Offset", "ft"), Axis(10, -0.0125, 0.001, "Time", "s"))
    assert tsingy.read_keys("out.rsf")["starttime"] == "2017-06-09T16:55:09.250000Z"


def test_descaling_is_applied_on_request():
    seg2("a", DATA[:2], DESCALING_FACTOR=[2, 4])
    assert "calib=y" in read("a")[2]
    assert_array_equal(read("a", "calib=y")[0], DATA[:2] * [[2], [4]])


def test_a_pattern_takes_records_in_the_order_of_their_numbers():
    for number in (10, 9, 11):
        seg2(f"{number}.dat", DATA + number, SHOT_SEQUENCE_NUMBER=number, **SPREAD)
    truth = [DATA + number for number in (9, 10, 11)]
    assert_array_equal(read("*.dat")[0].reshape(3, 6, 10), truth)
    data, axes, _ = read("11.dat, 9.dat", "10.dat", "key=shot")
    assert_array_equal(data, truth)
    assert axes[0] == Axis(3, 9, 1, "Shot")


def test_a_truncated_record_gives_the_bytes_and_is_salvaged():
    size = os.path.getsize(seg2("a", DATA))
    os.truncate("a", size - 150)
    assert f"expected {size} bytes for 6 traces, found {size - 150}" in refusal(READ, "file=a")
    assert_array_equal(read("a", "salvage=y")[0], DATA[:4])


@pytest.mark.parametrize(
    ("strings", "cause"),
    [
        ({"SAMPLE_INTERVAL": 0}, "give d1="),
        ({"DELAY": "soon"}, "'soon'"),
        ({"SAMPLE_INTERVAL": 1e308}, "SAMPLE_INTERVAL"),
        ({"SOURCE_LOCATION": 1e308}, "SOURCE_LOCATION"),
    ],
)
def test_a_bad_string_is_named(strings, cause):
    assert cause in refusal(READ, f"file={seg2('a', DATA, **strings)}")


@settings(database=None, deadline=None, max_examples=100)
@given(st.dictionaries(st.integers(4, 300), st.integers(0, 255), max_size=5))
def test_any_damage_gives_data_or_one_line(changes):
    raw = bytearray(Path(seg2("a", DATA, **SPREAD)).read_bytes())
    for place, value in changes.items():
        raw[place] = value
    Path("a").write_bytes(raw)
    status, lines = in_process(READ, "file=a", "salvage=y", stdout="/dev/null")
    assert status == 0 or (len(lines) == 1 and "internal error" not in lines[0]), lines
