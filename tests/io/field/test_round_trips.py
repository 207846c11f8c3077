"""Whatever is written comes back: geometry, units and headers, through every format."""

from pathlib import Path

import numpy as np
import obspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import tsingy
from field_support import DATA, read, seg2, segy, side, su_bytes, write
from tsingy import Axis
from tsingy.io import read_field

seeded = settings(database=None, deadline=None, derandomize=True, max_examples=12)
ENDIANS = st.sampled_from(["big", "little"])
METRES = {"m": 1, "metres": 1, "km": 1e3, "ft": 0.3048, "Feet": 0.3048, "kft": 304.8}
# A unit of axis 1; the header's microsecond in that unit; the unit in seconds or metres.
VERTICALS = [
    ("s", 1e-6, 1), ("msec", 1e-3, 1e-3), ("ns", 1e-3, 1e-9), ("m", 1e-3, 1), ("km", 1e-6, 1e3),
    ("ft", 1e-3, 0.3048),
]  # fmt: skip


@pytest.mark.parametrize("name", ["a.sgy", "a.su"])
@seeded
@given(
    st.sampled_from(VERTICALS),
    st.integers(1, 32767),
    st.integers(-30000, 30000),
    ENDIANS,
    st.booleans(),
)
def test_axis_1(name, vertical, ticks, delay, endian, in_label):
    unit, tick, size = vertical
    label = "Depth" if unit in METRES else "Time"
    words = (f"{label} ({unit})", "") if in_label else (label, unit)
    sent = Axis(10, delay * 1000 * tick, ticks * tick, *words)
    tsingy.write("in.rsf", DATA, [Axis(6), sent])
    assert write(name, f"endian={endian}") == ""
    data, (_, back), said = read(name)
    assert_array_equal(data, DATA)
    kept = 0.3048 if unit == "ft" else 1  # SU has no word for the unit
    assert (back.label, said) == (label, "")
    assert back.unit == (
        "s" if label == "Time" else "" if "su" in name else "m" if kept == 1 else "ft"
    )
    assert_allclose([back.o * kept, back.d * kept], [sent.o * size, sent.d * size], rtol=1e-6)


@pytest.mark.parametrize("name", ["a.sgy", "a.su"])
@seeded
@given(
    st.sampled_from(list(METRES)),
    st.integers(-4000, 4000),
    st.integers(4, 400),
    st.booleans(),
    st.integers(-50, 10**6),
    ENDIANS,
)
def test_gathers(name, unit, first, step, half, cdp, endian):
    scale = 4 * (1e3 if unit[0] == "k" else 1)  # in quarters of a metre or a foot
    offsets = Axis(3, first / scale, step / scale, "Offset", unit)
    axes = [Axis(2, cdp, 3, "CDP"), offsets, Axis(10, 0, 0.004)]
    tsingy.write("in.rsf", DATA.reshape(2, 3, 10), axes, keys={"half": half})
    assert write(name, f"endian={endian}") == ""
    back = read_field(name, key="cdp")
    assert back.axes[0] == axes[0]
    assert back.axes[1].unit == ("" if "su" in name else "m" if METRES[unit] % 1 == 0 else "ft")
    assert_allclose(back.offsets, [offsets.values * scale / 4 * (1 + half)] * 2, atol=1e-6)
    assert_array_equal(back.data.reshape(6, 10), DATA)


@pytest.mark.parametrize("name", ["a.sgy", "a.su"])
@seeded
@given(st.tuples(*[st.integers(1, 10**6), st.integers(1, 9)] * 2), st.booleans(), ENDIANS)
def test_cubes(name, numbers, transposed, endian):
    labels = ["Crossline", "Inline"] if transposed else ["Inline", "Crossline"]
    axes = Axis(2, *numbers[:2], labels[0]), Axis(3, *numbers[2:], labels[1])
    tsingy.write("in.rsf", DATA.reshape(2, 3, 10), [*axes, Axis(10, 0, 0.004)])
    write(name, f"endian={endian}")
    places = {"ilbyte": 9, "xlbyte": 21} if "su" in name else {}
    back = read_field(name, key=labels[0], **places)
    assert back.axes[:2] == axes
    assert_array_equal(back.data.reshape(6, 10), DATA)


@pytest.mark.parametrize("kind", ["segy", "su"])
@seeded
@given(st.integers(0, 2**32 - 1), st.sampled_from("<>"), ENDIANS)
def test_any_header_words_survive_the_other_byte_order(kind, seed, order, endian):
    random = np.random.default_rng(seed)
    head = Path(segy(order=order)).read_bytes()[:3600] if kind == "segy" else b""
    plain = np.frombuffer(su_bytes(DATA, order, trid=1), "u1").reshape(6, 280)
    rows = np.hstack([random.integers(0, 256, (6, 240), "u1"), plain[:, 240:]])
    for span in (slice(28, 30), slice(108, 110), slice(114, 118), slice(214, 216)):
        rows[:, span] = plain[:, span]  # the words of axis 1
    if kind == "su":
        rows[:, 180:204] = (
            (random.uniform(1, 9, (6, 6)) * [0, 0, 1, 1, 1, 1]).astype(order + "f4").view("u1")
        )
    Path("a").write_bytes(original := head + rows.tobytes())
    for source, target, wanted in [
        ("a", "b", endian),
        ("b", "c", {"<": "little", ">": "big"}[order]),
    ]:
        read(source, f"format={kind}", "tfile=t.rsf")
        write(target, f"format={kind}", f"endian={wanted}", source="out.rsf")
    assert Path("c").read_bytes() == original


@seeded
@given(
    st.sampled_from([("METERS", "m"), ("FEET", "ft")]),
    st.integers(-999, 999),
    st.integers(1, 999),
    st.integers(-5000, 5000),
)
def test_seg2_by_way_of_segy(units, source, step, delay):
    places = {
        "SOURCE_LOCATION": source / 100,
        "RECEIVER_LOCATION": [n * step / 100 for n in range(6)],
    }
    seg2("a", DATA, shared={"UNITS": units[0]}, DELAY=delay / 1e4, **places)
    read("a", "tfile=t.rsf")
    write("a.sgy", source="out.rsf")
    across, time = read("a.sgy")[1]
    assert (across.label, across.unit) == ("Offset", units[1])
    assert_allclose(
        [across.o, across.d, time.o], [-source / 100, step / 100, delay / 1e4], atol=1e-9
    )


@pytest.mark.parametrize("name", ["a.mseed", "a.sac", "a.slist", "a.sgy"])
@settings(seeded, max_examples=4)
@given(
    st.datetimes(obspy.UTCDateTime(0).datetime, obspy.UTCDateTime(2e9).datetime),
    st.sampled_from([40, 100, 250, 1000]),
)
def test_start_times_and_rates(name, moment, rate):
    start = obspy.UTCDateTime(moment.replace(microsecond=moment.microsecond // 1000 * 1000))
    keys = {"starttime": str(start), "channel1": "XX.STA..HHZ"}
    tsingy.write("in.rsf", DATA[0], [Axis(10, 0, 1000 / rate, "Time", "ms")], keys=keys)
    assert write(name) == ""
    back = read_field(name)
    assert_array_equal(back.data, DATA[0])
    assert (back.keys["starttime"], back.axes[0].d) == (str(start), pytest.approx(1 / rate))
    assert back.keys.get("channel1") == (None if "sgy" in name else "XX.STA..HHZ")


def test_python_reads_what_the_program_reads():
    path = segy(cdp=[7, 5, 7, 5, 7, 8], offset=[310, 90, 100, 45, 205, 60])
    data, axes, said = read(path, "key=cdp", "mask=m.rsf", "offset=o.rsf", "tfile=t.rsf")
    with pytest.warns(UserWarning, match="6 zero traces pad") as caught:
        ours = read_field(Path(path), key="cdp")
    assert (ours.axes, said) == (axes, f"sfobspyread: warning: {caught[0].message}")
    assert_array_equal(ours.data, data)
    assert_array_equal(ours.mask, side("m.rsf"))
    assert_array_equal(ours.offsets, side("o.rsf"))
    assert_array_equal(ours.headers["cdp"], side("t.rsf")[..., 5])
    np.save("a.npy", DATA)
    assert (read_field("a.npy").data.tolist(), read_field("a.npy").offsets) == (DATA.tolist(), None)


@pytest.mark.parametrize("wrong", [{"gaps": "no"}, {"endian": ">"}, {"d1": 0}, {"ilbyte": 239}])
def test_a_bad_keyword_is_named(wrong):
    with pytest.raises(tsingy.TsingyError, match=f"{next(iter(wrong))}="):
        read_field(segy(), **wrong)


def test_a_false_archive_is_named_in_one_line():
    Path("a").write_bytes(bytes(257) + b"ustar" + bytes(9))
    with pytest.raises(tsingy.TsingyError, match=r"^cannot unpack a [^\n]*$"):
        read_field("a")
