from pathlib import Path

import pytest

from support import in_process, refusal
from tsingy.program._manual import as_markdown, as_text

PRELUDE = """
from pathlib import Path
from typing import Annotated, Literal, Optional
from tsingy.program import Help, program
seen = {}
"""
FUTURES = pytest.mark.parametrize("first", ["", "from __future__ import annotations"])


def declare(arguments, first="", file="Mtry.py", body="seen.update(locals())"):
    scope = {}
    exec(compile(f"{first}{PRELUDE}@program\ndef main({arguments}): {body}", file, "exec"), scope)
    return scope["main"], scope["seen"]


@FUTURES
@pytest.mark.parametrize(
    ("argument", "text", "value"),
    [
        ("x: int = 10", "3", 3),
        ("*, x: int = 10", "9007199254740993", 9007199254740993),
        ("x=0.5", "3", 3.0),
        ("x=False", "y", True),
        ("x: float = 1", "3", 3.0),
        ("x: str", "3", "3"),
        ("x: None | int = None", "3", 3),
        ("x: Optional['float'] = None", "3", 3.0),
        ("x: Annotated[int, Help('a')] | None = None", "3", 3),
        ("x: Annotated[int, 'a radius'] = 1", "3", 3),
        ("x: Literal[2, 3] = 2", "3", 3),
        ("x: Path | None = None", "a/b", Path("a/b")),
        ("x=Path('c')", "a/b", Path("a/b")),
    ],
)
def test_an_argument_is_a_parameter(first, argument, text, value):
    main, seen = declare(f"job: 'Unknown', {argument}", first)
    assert in_process(main, f"x={text}") == (0, [])
    assert (seen["x"], type(seen["x"])) == (value, type(value))


@FUTURES
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("job, x", "parameter x: give it a type"),
        ("job, x=None", "parameter x: give it a type"),
        ("job, x: list[int] = ()", "parameter x: its type is list[int]"),
        ("job, x: int | float = 1", "parameter x: its type is int | float"),
        ("job, x=(1, 2)", "parameter x: its type is tuple"),
        ("job, x: int = 0.5", "parameter x: its default, 0.5, is no int"),
        ("job, x: 'Missing' = 1", "parameter x: name 'Missing' is not defined"),
        ("job, x: Annotated[int, 5] = 1", "parameter x: only Help"),
        ("job, x: int = 1, /", "parameter x: it cannot be given by name"),
        ("job, x: int = 1, *words", "parameter x: it cannot be given by name"),
        ("job, **x: str", "parameter x: **keywords and Help(each"),
        ("job, out: str = ''", "every program has the parameter out"),
        ("x: int = 1", "must take the job first"),
        ("", "must take the job first"),
    ],
)
def test_what_cannot_be_understood_is_one_line(first, arguments, cause):
    assert cause in refusal(declare(arguments, first)[0])


def test_a_main_that_would_never_run_is_refused():
    assert "without yield" in refusal(declare("job", body="yield")[0])


def test_a_number_outside_its_literal_is_refused():
    assert "choose one of 2, 3" in refusal(declare("job, dim: Literal[2, 3] = 2")[0], "dim=4")


def test_bare_words_reach_a_main_that_takes_them():
    main, seen = declare("job, *words, x: int")
    assert main.synopsis == "sftry < in.rsf [file ...] x= > out.rsf"
    assert in_process(main, "a", "x=1", "b") == (0, [])
    assert seen["words"] == ("a", "b")


@pytest.mark.parametrize(
    "file", ["Mgain.py", "gain.py", "sfgain.py", "/a/gain", "gain/__main__.py", "gain/__init__.py"]
)
def test_the_name_comes_from_the_file(file):
    assert declare("job", file=file)[0].name == "sfgain"


def test_a_manual_has_no_empty_parts():
    main, _ = declare("job, x=1")
    assert [line for line in as_text(main).split("\n") if line.isupper()] == [
        "NAME",
        "SYNOPSIS",
        "PARAMETERS",
    ]
    assert "Example" not in as_markdown(main)
