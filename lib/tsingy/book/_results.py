"""Measured figures, from the chapters' tables of scores to the pages that quote them.

Each chapter's ``results.json`` records its tables. A page quotes a whole table under the line
``<!-- scores: chapter/table -->``, or one cell as ``<!--chapter/table;row;column-->...<!---->``.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from tsingy._errors import TsingyError

Table = list[list[str]]  # the first row names the columns, and the first column the rows

_TABLE = re.compile(r"^<!-- scores: (\S+) -->\n(?:\n(?:\|.*\n)+)?", re.MULTILINE)
_CELL = re.compile(r"<!--([\w-]+/[\w-]+);([^;]*?);([^;]*?)-->.*?<!---->")
_NUMBER = re.compile(r"-?\d+(?:\.(\d+))?")
# Another processor rounds otherwise, and an iteration can carry that into the last digit shown.
_TOLERANCE = 0.03


def pages(root: Path) -> list[Path]:
    """Every page that may quote a figure."""
    return [root / "README.md", *sorted([*root.glob("docs/**/*.md"), *root.glob("book/*/*.md")])]


def recorded(root: Path) -> dict[str, Table]:
    """The recorded tables, by ``chapter/table``."""
    return {
        f"{path.parent.name}/{name}": table
        for path in sorted(root.glob("book/*/results.json"))
        for name, table in json.loads(path.read_bytes()).items()
    }


def built(chapter: Path) -> dict[str, Table]:
    """The tables that the last build of a chapter measured, by name."""
    return {path.stem: json.loads(path.read_bytes()) for path in chapter.glob("build/*.scores")}


def record(chapter: Path) -> None:
    """Record the tables that were built, and keep those that were not."""
    path = chapter / "results.json"
    tables = (json.loads(path.read_bytes()) if path.exists() else {}) | built(chapter)
    entries = [
        f' "{name}": [\n  ' + ",\n  ".join(json.dumps(row) for row in tables[name]) + "\n ]"
        for name in sorted(tables)
    ]
    if entries:
        path.write_text("{\n" + ",\n".join(entries) + "\n}\n")


def as_markdown(table: Table) -> str:
    """A table as the pages show it."""
    lines = [f"| {' | '.join(cell.replace('|', '&#124;') for cell in row)} |\n" for row in table]
    return "".join([lines[0], "|---" * len(table[0]) + "|\n", *lines[1:]])


def refreshed(text: str, tables: dict[str, Table]) -> str:
    """The text of a page, with what it quotes taken from `tables`."""

    def table(name: str) -> Table:
        if name not in tables:
            raise TsingyError(f"no table {name} is recorded; build its chapter, or mend the name")
        return tables[name]

    def cell(quote: re.Match[str]) -> str:
        name, row, column = quote.groups()
        head, *rows = table(name)
        found = [cells for cells in rows if cells[0] == row]
        if len(found) != 1 or column not in head:
            raise TsingyError(f"{name} has no one cell in row {row!r} and column {column!r}")
        return f"<!--{name};{row};{column}-->{found[0][head.index(column)]}<!---->"

    text = _TABLE.sub(lambda m: f"<!-- scores: {m[1]} -->\n\n{as_markdown(table(m[1]))}", text)
    return _CELL.sub(cell, text)


def agree(one: str, other: str) -> bool:
    """Whether two cells say the same, to within rounding."""
    return _NUMBER.sub("#", one) == _NUMBER.sub("#", other) and all(
        abs(float(a[0]) - float(b[0]))
        <= max(_TOLERANCE * abs(float(a[0])), 1.01 * 10.0 ** -len(a[1] or ""))
        for a, b in zip(_NUMBER.finditer(one), _NUMBER.finditer(other), strict=True)
    )


def disagreements(chapter: Path, tables: dict[str, Table]) -> Iterator[str]:
    """Where the last build of a chapter differs from the record."""
    measured = built(chapter)
    if not measured:
        yield f"{chapter.name} has measured no table; build it first"
    for name, table in measured.items():
        record = tables.get(f"{chapter.name}/{name}", [])
        if list(map(len, record)) != list(map(len, table)):
            yield f"{chapter.name}/{name} is not recorded in the shape that it now has"
            continue
        for old, new in zip(record, table, strict=True):
            if not all(map(agree, old, new)):
                yield f"{chapter.name}/{name} is recorded as {old}, and measures {new}"


def main(words: list[str]) -> None:
    """``[check] [CHAPTER ...]``: record the chapters' tables and rewrite the pages, or compare."""
    root, check = Path.cwd(), words[:1] == ["check"]
    chapters = [root / "book" / name for name in words[check:]] or sorted(root.glob("book/*/"))
    if check:
        if faults := [line for one in chapters for line in disagreements(one, recorded(root))]:
            sys.exit("\n".join(faults))
        return
    for chapter in chapters:
        record(chapter)
    tables = recorded(root)
    for page in pages(root):
        text = page.read_text("utf-8")
        try:
            new = refreshed(text, tables)
        except TsingyError as error:
            sys.exit(f"{page.relative_to(root)}: {error}")
        if new != text:
            page.write_text(new, "utf-8")
            print(f"Rewrote {page.relative_to(root)}")


if __name__ == "__main__":
    main(sys.argv[1:])
