"""The pages under docs/programs, made from the programs' declarations."""

import sys
from pathlib import Path

from tsingy._catalogue import ours
from tsingy.program._manual import as_markdown


def pages() -> dict[str, str]:
    """The text of the page of each of Tsingy's own programs, by file name."""
    return {f"{program.name}.md": as_markdown(program) for program in ours()}


def write_pages(folder: Path) -> None:
    """Write the pages, and remove those of programs that are gone."""
    current = pages()
    folder.mkdir(parents=True, exist_ok=True)
    for page in folder.glob("sf*.md"):
        if page.name not in current:
            page.unlink()
    for name, text in current.items():
        (folder / name).write_text(text, encoding="utf-8")
    print(f"Wrote {len(current)} pages in {folder}")


if __name__ == "__main__":
    write_pages(Path(sys.argv[1]))
