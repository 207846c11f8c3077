"""Measured figures: the pages say what is recorded, and the record follows what is measured."""

import json
from pathlib import Path

import pytest

from tsingy.book import _results

ROOT = Path(__file__).parents[2]
PAGE = """\
The gain is <!--noise/gains;F3;ours-->a lot<!---->.

<!-- scores: noise/gains -->

| stale |
|---|
| 1 |

The end.
"""


@pytest.mark.parametrize("page", _results.pages(ROOT), ids=lambda page: str(page.relative_to(ROOT)))
def test_a_page_quotes_what_is_recorded(page):
    text = page.read_text()
    assert text == _results.refreshed(text, _results.recorded(ROOT)), "run `run.py results`"


def measure(name, *cells):
    Path("book/noise/build").mkdir(parents=True, exist_ok=True)
    Path(f"book/noise/build/{name}.scores").write_text(json.dumps([["data", "ours"], cells]))


@pytest.fixture
def page():
    measure("gains", "F3", "16.0 dB")
    Path("README.md").write_text(PAGE)
    _results.main([])
    return Path("README.md")


def test_tables_and_cells_are_rewritten(page):
    assert page.read_text() == PAGE.replace("a lot", "16.0 dB").replace(
        "| stale |\n|---|\n| 1 |", "| data | ours |\n|---|---|\n| F3 | 16.0 dB |"
    )


def test_a_table_that_was_not_built_keeps_its_record(page):
    Path("book/noise/build/gains.scores").unlink()
    measure("harm", "F3", "0.1%")
    _results.main([])
    assert sorted(_results.recorded(Path())) == ["noise/gains", "noise/harm"]


@pytest.mark.parametrize("cells", [("F3", "14.0 dB"), ("F3", "16.0%"), ("F3", "16.0 dB", "more")])
def test_the_check_passes_rounding_and_nothing_more(page, cells):
    measure("gains", "F3", "16.1 dB")
    _results.main(["check", "noise"])
    measure("gains", *cells)
    with pytest.raises(SystemExit, match="noise/gains is"):
        _results.main(["check", "noise"])


def test_the_check_needs_a_measurement():
    with pytest.raises(SystemExit, match="measured no table"):
        _results.main(["check", "noise"])


@pytest.mark.parametrize(
    ("quote", "cause"),
    [("<!-- scores: noise/lost -->\n", "no table"), ("<!--noise/gains;F4;ours--><!---->", "'F4'")],
)
def test_a_quote_of_nothing_is_named(page, quote, cause):
    page.write_text(quote)
    with pytest.raises(SystemExit, match=f"README.md: .*{cause}"):
        _results.main([])
