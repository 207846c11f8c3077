from pathlib import Path

from tsingy.book._pages import pages, write_pages

DOCS = Path(__file__).parents[2] / "docs" / "programs"


def test_the_programs_pages_are_current():
    kept = {page.name: page.read_text(encoding="utf-8") for page in DOCS.glob("*.md")}
    assert kept == pages(), "run `python3 run.py docs`"


def test_the_page_of_a_removed_program_goes(tmp_path):
    (tmp_path / "sfgone.md").touch()
    write_pages(tmp_path)
    assert not (tmp_path / "sfgone.md").exists()
    assert "# sfobspyread" in (tmp_path / "sfobspyread.md").read_text()
