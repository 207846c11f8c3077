import io
from pathlib import Path

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import tsingy
from support import data_file
from tsingy.io.field._plugin import is_rsf


def summary(stream):
    return [
        (t.id, t.stats.starttime, t.stats.delta, t.stats.calib, t.data.tolist()) for t in stream
    ]


@pytest.mark.filterwarnings("ignore:.*has gaps")
@pytest.mark.parametrize("in_memory", [False, True])
def test_a_stream_with_gaps_comes_back(in_memory):
    stream = obspy.read()
    for trace in stream:
        trace.data = trace.data.astype("f4")
        trace.stats.starttime += 0.123456
        trace.stats.calib = 2.5
    start = stream[0].stats.starttime
    stream[1].trim(start + 1)
    stream.cutout(start + 5, start + 7).sort()
    file = io.BytesIO() if in_memory else "x.rsf"
    stream.write(file, format="RSF")
    if in_memory:
        file.seek(0)
    back = obspy.read(file)
    assert summary(back) == summary(stream)
    assert back[0].stats._format == "RSF"


def test_any_cube_reads_as_traces(small_cube):
    stream = obspy.read("in.rsf")
    assert_array_equal([trace.data for trace in stream], small_cube.reshape(6, 5))
    assert (stream[0].stats.starttime.timestamp, stream[0].stats.delta) == (0.1, 0.004)
    first = obspy.read("in.rsf", headonly=True)[0]
    assert (first.stats.npts, first.data.size) == (5, 0)


@pytest.mark.parametrize("name", ["packed", "piped", "xdr_float", "ascii_float"])
def test_madagascars_files(name):
    assert obspy.read(data_file(f"rsf/{name}.rsf"))[5].data.tolist() == [121, 122, 123, 124, 125]


def test_other_files_are_not_claimed():
    Path("notes").write_text("we used n1=500\n")
    obspy.read().write("quake", "MSEED")
    assert [is_rsf(name) for name in ("notes", "quake", "gone")] == [False] * 3


@settings(database=None, deadline=None, max_examples=40)
@given(
    st.lists(st.sampled_from([*'"\n\r\f\0\x04\x85\u2028 \t=$\\é', " n1=9 ", "in=x"])).map("".join)
)
def test_a_station_name_cannot_forge_a_key(name):
    obspy.Trace(np.ones(3), {"station": "A"}).write("plain.rsf", format="RSF")
    obspy.Trace(np.ones(3), {"station": "A" + name}).write("x.rsf", format="RSF")
    plain, keys = tsingy.read_keys("plain.rsf"), tsingy.read_keys("x.rsf")
    assert {key for key in plain | keys if plain.get(key) != keys.get(key)} <= {"channel1", "in"}
    assert len(obspy.read("x.rsf")[0].stats.station) == 1 + len(name)
