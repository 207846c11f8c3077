from pathlib import Path

import pytest

from tsingy.book._contents import FORMER_NAMES

CHAPTERS = {path.parent.name for path in Path(__file__).parents[2].glob("book/*/SConstruct")}
FORMER = {
    "attributes": {"robust"},
    "hilbert": {"minphase", "thresholding"},
    "robhilbert": {"hermite"},
}


def test_former_names_lead_to_chapters_and_are_not_reused():
    assert {name for names in FORMER_NAMES.values() for name in names} <= CHAPTERS
    assert not CHAPTERS & set(FORMER_NAMES)


@pytest.mark.parametrize(
    "target", ["book/hilbert", "book/hilbert/", "book/attributes", "book/robhilbert/"]
)
def test_a_former_target_builds_and_cleans_what_it_did(book, target):
    for name in set().union(*FORMER.values()):
        book.write(f"{name}/steps.py", "def rows():\n    return [('a', 'b'), ('c', 'd')]\n")
        book.write(f"{name}/SConstruct", "from steps import rows\nScores('table', [], rows)")
    (book.top / "book/hilbert/build").mkdir(parents=True)  # as an updated checkout still has

    def built():
        return {path.parts[-3] for path in book.top.glob("book/*/build/table.scores")}

    book.scons(target)
    assert built() == FORMER[Path(target).name]
    assert "<td>d</td>" in book.gallery()
    book.scons("-c", target)
    assert not built()
