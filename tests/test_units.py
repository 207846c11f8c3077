"""What the words on an axis mean."""

import pytest

from tsingy import Axis
from tsingy.io._header import Header


@pytest.mark.parametrize(
    ("unit", "label", "dt"),
    [
        *[(unit, "", 4e-3) for unit in ("ms", "MS", "msec", "msecs", "millisecond", "[ms]")],
        *[(unit, "", 4e-3) for unit in ("Milliseconds", "milli-seconds", "ms TWT", "ms.")],
        *[("", label, 4e-3) for label in ("Time (ms)", "TWT [msec]", "time_ms", "Time/ms", "ms")],
        ("", "Two-way time in milliseconds", 4e-3),
        *[(unit, "Time", 4e-6) for unit in ("us", "\u00b5s", "\u03bcs", "usec", "microseconds")],
        *[(unit, "", 4e-9) for unit in ("ns", "nsec", "nanosecond")],
        *[(unit, "Time (ms)", 4) for unit in ("s", "sec", "Seconds")],
        ("minutes", "", 240),
        *[(unit, "Depth", 4) for unit in ("m", "km", "feet", "m/s", "s^2", "")],
        ("", "Min time", 4),
    ],
)
def test_time_is_known_in_any_usual_spelling(unit, label, dt):
    axis = Axis(10, 8, 4, label, unit)
    assert (axis.dt, axis.t0, axis.d) == (dt, 2 * dt, 4)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("unit1=ms", "Hz"),
        ("unit1=ns", "Hz"),
        ("", "Hz"),
        ("unit1=Metres", "1/m"),
        ("unit1=kilometer", "1/km"),
        ('label1="Depth (feet)"', "1/ft"),
        ("label1=Depth", "1/unit"),
        ("unit1=samples", "1/sample"),
        ("unit1=fathom", "1/fathom"),
    ],
)
def test_frequencies_are_in_hertz_or_cycles_per_the_unit(text, unit):
    assert Header(text).frequency_unit() == unit


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        ("d1=4", "4 is taken as seconds"),
        ("d1=4 label1=Time", "as seconds"),
        ("d1=4 unit1=mz", "mz"),
    ],
)
def test_a_guess_is_named_once_and_only_if_it_matters(text, guess, recwarn):
    header = Header(text)
    header.time_axis(required=False)
    assert not recwarn
    assert header.time_axis(required=True).d == header.time_axis(required=True).d == 4
    assert [guess in str(warning.message) for warning in recwarn] == [True]


@pytest.mark.parametrize("text", ["d1=0.004", "d1=4 unit1=s", "d1=5 label1=Depth", "d1=5 unit1=m"])
def test_what_is_plain_draws_no_warning(text, recwarn):
    Header(text).time_axis(required=True)
    assert not recwarn


@pytest.mark.parametrize(
    ("text", "half"),
    [
        ("half=n label2=Half-offset", False),
        ('label2="Half offset"', True),
        ('label="Full offset"', False),
        ("label2=Offset", None),
    ],
)
def test_half_offsets_are_told_by_the_key_or_a_label(text, half):
    assert Header(text).half_offsets() is half
