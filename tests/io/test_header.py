import os
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import tsingy
from tsingy import Axis, TsingyError
from tsingy.io._header import SEPARATOR, Header, decode, pairs

CLEAN = 'n1=5 o1=0.1\nd1=0.004 label1="Durée totale"\nunit1= n2=3\n'


@pytest.mark.parametrize(
    "raw",
    [
        CLEAN.encode(),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("latin-1"),
        CLEAN.rstrip().encode(),
        CLEAN.replace("\n", "\n\u00a0").encode(),
        CLEAN.replace("\n", "\n\ufeff").encode(),
        CLEAN.encode().replace(b'"\n', b'" caf\xe9\n'),
        b'a stray " quote\nn1=9 d1 = 2 n2=7 words of history\n' + CLEAN.encode(),
    ],
)
def test_odd_text_reads_like_clean_text(raw):
    assert Header(decode(raw)).axes() == (Axis(5, 0.1, 0.004, "Durée totale"), Axis(3))


def test_a_key_inside_quotes_does_not_count():
    assert pairs('title="a n1=7" empty= =3') == [("title", "a n1=7"), ("empty", "")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("just words", "no n1="),
        ("n1=0", "n1=0"),
        ("n1=5 n2=-3", "n2=-3"),
        ("n1=2.5", "whole number"),
        ("n1=five", "n1=five"),
        ("n1=5 d1=0,004", "d1=0,004"),
        ("n1=5 o1=nan", "o1=nan"),
        ("n1=5 d1 = 0.004", "d1 .* space"),
        ("n1=5 d1= 0.004", "d1 .* space"),
        ("n1=5 n10=2", "9 axes"),
        ("n1=99999999999", "2147483647"),
        ("n1=2000000000 n2=2000000000", r"2\^48"),
    ],
)
def test_a_bad_axis_is_named(text, cause):
    with pytest.raises(TsingyError, match=cause):
        Header(text).axes()


@pytest.mark.parametrize("text", ["data_format=native_quad", "data_format=vax_float", "esize=8"])
def test_an_unknown_format_is_named(text):
    with pytest.raises(TsingyError, match=text):
        Header(text).storage()


def test_the_time_axis_is_in_seconds():
    axis = Header("n1=5 o1=100 d1=4 unit1=ms").time_axis(required=True)
    assert (axis.o, axis.d) == pytest.approx((0.1, 0.004))
    for text in ("n1=5", "n1=5 d1=0", "n1=5 d1=-1"):
        with pytest.raises(TsingyError, match="d1="):
            Header(text).time_axis(required=True)


def test_only_changed_keys_are_added():
    changes = Header("n1=5 d1=2 n2=3 label2=X n3=4").changes_for([Axis(5, 0, 2), Axis(7)])
    assert changes == {"n2": 7, "label2": "", "n3": 1}


def test_history_and_labels_cannot_forge_a_key():
    os.mkdir("x n1=7 y")
    os.chdir("x n1=7 y")
    assert Header(decode(Header("n1=5\n").extended("sfx", {}))).get("n1") == "5"
    with pytest.raises(TsingyError, match="quotes"):
        Header().extended("sfx", {"label1": '" n1=7 "'})


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.lists(st.sampled_from([*b'n1= n2= d1= 1 0 e9 - . " = \xff \xfe'.split(), b" ", b"\n"])))
def test_any_text_gives_axes_or_one_line(pieces):
    try:
        sound = all(axis.n >= 1 for axis in Header(decode(b"n1=1 " + b"".join(pieces))).axes())
    except TsingyError as error:
        sound = "\n" not in str(error)
    assert sound


KEYS = st.text("abn_12", min_size=1, max_size=4)
TEXTS = st.text("a1 \t\v\x04\x1c\x85\u2028\ufeff=#$'\\é中\U0001f30b", max_size=12)
FUZZ = settings(database=None, deadline=None, max_examples=150)


@FUZZ
@given(st.dictionaries(KEYS, TEXTS | st.floats(allow_nan=False, allow_infinity=False), max_size=5))
def test_what_is_written_is_read(keys):
    back = Header(decode(Header().extended("sfx", keys))).keys()
    assert {key: type(keys[key])(text) for key, text in back.items()} == keys


@FUZZ
@given(
    st.dictionaries(KEYS, st.text("aZ9 .=#$'ü€\u2013µ", max_size=6), max_size=5),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", " ", "\t", "\u00a0", " \r\n\r\n\t"]),
)
def test_encoding_and_spacing_change_nothing(keys, encoding, space):
    text = space.join(["history", *(f'{key}="{value}"' for key, value in keys.items())])
    assert Header(decode(text.encode(encoding))).keys() == keys


@FUZZ
@given(
    st.dictionaries(st.integers(0, 79), st.binary(max_size=3), max_size=6), st.binary(max_size=20)
)
def test_a_damaged_file_gives_its_samples_or_one_line(changes, tail):
    sound = b'n1=3 n2=2 d1=0.004 label1="Time" esize=4 data_format="native_float" in="stdin"\n\n'
    text = b"".join(changes.get(place, bytes([byte])) for place, byte in enumerate(sound))
    assume(SEPARATOR not in text + tail)  # it would rightly turn the rest into samples
    Path("x.rsf").write_bytes(text + tail + b"\n" + SEPARATOR + bytes(24))
    try:
        data, axes = tsingy.read("x.rsf")
    except TsingyError as error:
        sound = "\n" not in str(error)  # programs blank the rarer line breaks that a value may hold
    else:
        sound = data.shape == tuple(axis.n for axis in axes) and not data.any()
    assert sound
