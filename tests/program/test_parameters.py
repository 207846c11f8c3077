from pathlib import Path

import pytest

from tsingy import TsingyError
from tsingy.program._parameters import Help, Parameter, split_command_line


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_par_files_are_read_in_place(encoding):
    Path("p").write_text('# a=0\r\na=2 b=2 # b=0\r\ntitle="é # 1" par=q', encoding)
    Path("q").write_text("c=3")
    given, bare = split_command_line(["b=1", "par=p", "a=4", "word", "--out=x"])
    assert (given, bare) == ({"a": "4", "b": "2", "c": "3", "title": "é # 1", "out": "x"}, ["word"])


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (b"par=p", "includes itself"),
        (b"par=gone", "cannot read par=gone"),
        (b"rect1 = 5", "rect1 .* space"),
        (b"rect1 =5", "rect1 .* space"),
        (b"rect1= 5", "rect1 .* space"),
        ("rect1=5".encode("utf-16-le"), "binary"),
    ],
)
def test_a_bad_par_file_is_named(raw, cause):
    Path("p").write_bytes(raw)
    with pytest.raises(TsingyError, match=cause):
        split_command_line(["par=p"])


def test_booleans():
    flag = Parameter("inv", bool, False, Help(""))
    assert [flag.parse(word) for word in ("y", "Y", "1", "TRUE")] == [True] * 4
    assert [flag.parse(word) for word in ("n", "N", "0", "False")] == [False] * 4


@pytest.mark.parametrize(
    ("kind", "text", "cause"),
    [
        (bool, "maybe", "y or n"),
        (int, "2.5", "whole number"),
        (int, "", "whole number"),
        (int, "0", "least is 1"),
        (float, "11", "most is 10"),
        (float, "nan", "finite"),
        (float, "2,5", "finite"),
        (str, "c", "one of a, b"),
    ],
)
def test_a_bad_value_is_named(kind, text, cause):
    parameter = Parameter("key", kind, None, Help("", choices=["a", "b"], least=1, most=10))
    with pytest.raises(TsingyError, match=f"key={text}.*{cause}"):
        parameter.parse(text)
