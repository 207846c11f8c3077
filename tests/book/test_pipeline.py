import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tsingy import TsingyError
from tsingy.book._pipeline import Pipeline, parse


def test_words_quotes_and_files():
    flow = """a dip=${SOURCES[1]} title="x | y's $t$" |
              sfb ${SOURCES[1:]} w=${TARGETS[-1]}|./c $SOURCE"""
    assert parse(flow, ["p", "q r", "s"], ["t", "u"]) == [
        ["sfa", "dip=q r", "title=x | y's $t$"],
        ["sfb", "q r", "s", "w=u"],
        ["./c", "p"],
    ]


@pytest.mark.parametrize("flow", ["", "a |", "a > b", "a && b", 'a b="c', "a b=${SOURCES[1]}"])
def test_what_is_no_flow_is_refused(flow):
    with pytest.raises(TsingyError):
        parse(flow, ["p"], ["t"])


@given(st.text("ab $|;&'\"*{}\\", min_size=1))
def test_any_file_name_stays_one_word(name):
    stages = parse("a key=$SOURCE", [name], [])
    assert stages == [["sfa", f"key={name}"]]
    assert shlex.split(str(Pipeline(stages, None, None, None))) == stages[0]
