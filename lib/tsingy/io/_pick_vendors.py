"""Interpretation systems' exports that are not plain tables, rewritten as tables under a heading.

Each reader takes a file's lines, and gives None unless it knows them.
"""

import re
import warnings
from collections.abc import Iterator

from tsingy._errors import TsingyError
from tsingy.io._pick_text import Row, rows

_OPENING = 200  # lines, within which a format shows itself
_CARD = 200  # characters: a card image has 148

_CHARISMA = re.compile(r"INLINE\s*(?:[:-]\s*)?(\d+)\s+(?:XLINE\s*(?:[:-]\s*)?)?(\d+)(\s.*)", re.I)
_PROFILE = re.compile(r"PROFILE\s(.*?)TYPE\s+\d.*")
# Wide values touch their neighbours, so a field ends with its two decimals or its exponent.
_COORDINATE = r"\s*([-+]?\d+\.\d*(?:[Ee][-+]\d\d)?)"
_DECIMAL = r"(-?\d+\.(?:\d{1,6}(?!\S)|\d\d))"
_IESX = re.compile(
    rf"(?:EOD)?{_COORDINATE}{_COORDINATE}[\d\s]{{0,12}}?{_DECIMAL}\s*{_DECIMAL}\s*{_DECIMAL}"
    r"\s*(\d{1,5})(.*)"
)
_IESX_INLINE = re.compile(r"(?:\s*-?\d\.\d+[Ee][-+]\d\d)?\s*I\s*(\d+)")
_IESX_LINE = re.compile(r"(?:^|\s)2\s+(\S.*)")
_NUMBERED = re.compile(r"#\s*(?:Field:\s*(\d{1,3})\s+(\S+)(?:\s+(\w+))?|(\d{1,3}):\s*(\S.*))")


def _under(heading: list[str], body: Iterator[Row]) -> Iterator[Row]:
    yield Row(0, heading, True)
    yield from body


def _charisma(lines: list[str], name: str, trace: str) -> Iterator[Row] | None:
    """``INLINE : 100 XLINE : 300 x y z``, perhaps after the horizon's name."""
    found = (_CHARISMA.search(line[:_CARD]) for line in lines[:_OPENING] if line[:1] not in "#!")
    if not (first := next(filter(None, found), None)) or len(first[3].split()) < 3:
        return None
    heading = ["horizon"] * bool(first.string[: first.start()].strip())
    body = rows(_CHARISMA.sub(r" \1 \2\3", line[:_CARD]).expandtabs(1) for line in lines)
    data = (row for row in body if any(cell[:1].isdigit() for cell in row.cells))
    return _under([*heading, "inline", "crossline", "x", "y", "z"], data)


def _iesx(lines: list[str], name: str, trace: str) -> Iterator[Row] | None:
    """GeoQuest's card image 7: a ``PROFILE`` block for each horizon, of 2-D or 3-D records.

    A 2-D record has a shotpoint, a CDP and a trace number, of which `trace`, the data's label,
    chooses. Picks on several 2-D lines are told apart by X and Y alone.
    """
    if not any(_PROFILE.match(line[:_CARD]) for line in lines[:_OPENING]):
        return None
    numbered = 4 if re.search(r"shot|^sp$", trace, re.I) else 6 if trace.lower() == "trace" else 5
    horizon, units, surveyed, records = "", set(), set(), []
    for count, whole in enumerate(lines, 1):
        line = whole[:_CARD].rstrip()
        if profile := _PROFILE.match(line):
            horizon = profile[1].strip()
            units |= {line.split()[-1].lower()} & {"ms", "s", "m", "ft"}
        elif card := _IESX.match(line):
            inline, title = _IESX_INLINE.match(card[7]), _IESX_LINE.search(card[7])
            surveyed.add("" if inline else f"line {title[1] if title else ''}")
            place = [inline[1], card[5]] if inline else ["0", card[numbered]]
            records.append(Row(count, [horizon, card[1], card[2], card[3], *place], False))
        elif not re.match(r"$|EOD|SNAPPING|[\t#]", line):  # OpendTect echoes values after a tab
            raise TsingyError(f"line {count} of {name} is no IESX record; export it again")
    if len(units) > 1:
        raise TsingyError(f"{name} mixes {' and '.join(sorted(units))}; export them in one unit")
    places = ["-", "-"] if len(surveyed) > 1 else ["-", trace or "trace"]
    places = ["inline", "crossline"] if surveyed == {""} else places
    level = f"z ({units.pop()})" if units else "z"
    return _under(["horizon", "x", "y", level, *places], iter(records))


def _petrel(lines: list[str], name: str, trace: str) -> Iterator[Row] | None:
    """Points with attributes: a column's name on each line of a header block."""
    opening = [line.strip() for line in lines[:_OPENING]]
    if not {"BEGIN HEADER", "END HEADER"} <= set(opening):
        return None
    first, last = opening.index("BEGIN HEADER") + 1, opening.index("END HEADER")
    heading = [re.sub(r"^[A-Z]+,", "", title) for title in opening[first:last] if title] or ["-"]
    said = " ".join(opening[:first]).lower()
    if unit := re.search(r"unit in \w+: (ms|s)\b", said):
        heading = [f"Z ({unit[1]})" if title == "Z" else title for title in heading]
    elif "unit in depth" in said and not re.search("twt|time|depth", " ".join(heading).lower()):
        warnings.warn(
            f"{name} does not say whether Z is a time or a depth, so it is taken to be as the "
            "data's axis 1; say so with columns=x,y,time",
            stacklevel=2,
        )
    return _under(heading, rows([""] * (last + 1) + lines[last + 1 :]))


def _numbered(lines: list[str], name: str, trace: str) -> Iterator[Row] | None:
    """A comment for each column: OpendTect's ``# 1: X``, or EarthVision's ``# Field: 1 x``."""
    titles: dict[int, str] = {}
    for field in filter(None, (_NUMBERED.match(line.strip()) for line in lines[:_OPENING])):
        title = field[5] or field[2] + (f" ({field[3]})" if field[3] else "")
        titles.setdefault(int(field[1] or field[4]), title)
    if len(titles) < 3 or list(titles) != list(range(1, len(titles) + 1)):
        return None
    return _under(list(titles.values()), (row for row in rows(lines) if not row.remark))


def table_rows(lines: list[str], name: str, trace: str) -> Iterator[Row]:
    """The rows of any export. `trace` is the label of the data's axis 2."""
    known = (reader(lines, name, trace) for reader in (_iesx, _petrel, _charisma, _numbered))
    return next(filter(None, known), None) or rows(lines)
