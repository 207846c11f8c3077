"""The rows of a text table of picks, however it was exported, saved or typed."""

import codecs
import csv
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from tsingy._errors import TsingyError
from tsingy.io._header import decode

_COMMENT = re.compile(r"""["']?(?:#|%|!|//|@|\*\*|--\s)""")
_TRAILING = re.compile(r"""\s*(?:#|!|//|\s%)[^"]*$""")
_SHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|VALUE|REF|NUM|NULL)!)")
_WORDS = re.compile(r'"[^"]*"|\S+(?:\s+[(\[]\w+[)\]])?')
_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+\.\d*|(?:[ ']\d{3})+(?:[.,]\d*)?)")
_GROUPED_BY_POINTS = re.compile(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+,\d*")
_EMPTY = {"", "-", "--", "?", "*", "nan", "-nan", "na", "n/a", "null", "none", "undefined"}
_EMPTY |= {"undef", "inf", "-inf"}
_UNSEEN = {0x2212: "-", 0x2013: "-", 0xFEFF: "", 0x200B: "", 0x1A: "", 0x201C: '"', 0x201D: '"'}
_BARE = re.compile(r"[-+.\deE]+(?:(?: +|\t)[-+.\deE]+)+")  # most lines of a large export
_LONGEST_LINE, _LONGEST_CELL = 20_000, 400  # characters; the patterns are slow on longer ones


@dataclass(frozen=True)
class Row:
    """A line that is not blank, cut into cells. `remark` marks a comment."""

    line: int
    cells: list[str]
    remark: bool
    tabbed: bool = False


def number(cell: str) -> float | None:
    """The value of `cell`: NaN if it says that there is none, None if it is no number."""
    text = cell.lower()
    if len(text) > _LONGEST_CELL:
        return None
    if not _NUMBER.fullmatch(text):
        if text in _EMPTY:
            return math.nan
        if _GROUPED_BY_POINTS.fullmatch(text):
            text = text.replace(".", "")
        elif _GROUPED.fullmatch(text):
            text = re.sub("[ ',]" if "." in text else "[ ']", "", text)
        text = text.replace(",", ".")
    return float(text.replace("d", "e")) if _NUMBER.fullmatch(text) else None


def in_code_page(raw: bytes) -> bool:
    """Whether `raw` is in one of the old encodings that cannot be told apart."""
    return b"\0" not in raw and raw.decode(errors="ignore").encode() != raw


def lines_of(raw: bytes, name: str) -> list[str]:
    """The file's lines, in plain characters."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        raw = raw.decode("utf-32", "replace").encode()
    elif b"\0" in raw[:2]:  # UTF-16 without its mark
        raw = (codecs.BOM_UTF16_LE if raw[0] else codecs.BOM_UTF16_BE) + raw
    text = decode(raw).rstrip("\0\n")
    if "\0" in text:
        raise TsingyError(f"{name} is binary; give RSF, or export the picks as text")
    text = text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_UNSEEN))
    lines = text.split("\n")
    if len(longest := max(lines, key=len)) > _LONGEST_LINE:
        raise TsingyError(
            f"line {lines.index(longest) + 1} of {name} has {len(longest)} characters; "
            "give one trace's picks on each line"
        )
    return lines


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        cells = _WORDS.findall(line)
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip().strip("\"'").strip() for cell in cells]


def _cells(line: str) -> list[str]:
    """Cut at the separator that leaves the most numbers; a comma may be a decimal mark instead."""
    cuts = [_split(line, mark) for mark in ";|\t," if mark in line]
    words = _split(line.strip(), " ")
    if not cuts:
        return words

    def merit(cells: list[str]) -> tuple[int, int]:
        values = [number(cell) for cell in cells if cell]
        return len(values) - values.count(None), -sum(bool(re.search("[;|\t]", c)) for c in cells)

    mixed = [cell for cell in re.split(r"[\s;|]*,[\s;|]+|[\s;|]+", line.strip()) if cell]
    cells = max([*cuts, words, mixed], key=merit)
    if "\t" in line and "" in cells and len(words) > 2 and "\t\t" in line.strip():
        return words  # tabs that line the columns up
    while len(cells) > 3 and not cells[0]:
        del cells[0]
    return cells


def rows(lines: Iterable[str]) -> Iterator[Row]:
    """The lines that hold anything."""
    for count, whole in enumerate(lines, 1):
        line = whole.strip(" \f")
        if _BARE.fullmatch(line) and line[0] != "-" and not ("\t" in line and " " in line):
            yield Row(count, line.split(), False, "\t" in line)
            continue
        line = _SHEET_ERROR.sub("nan", line)
        remark = bool(_COMMENT.match(line.lstrip()))
        line = line.lstrip("#%!/@*- \t") if remark else _TRAILING.sub("", line)
        if any(cells := _cells(line)):
            yield Row(count, cells, remark, "\t" in line)
