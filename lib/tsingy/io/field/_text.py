"""SEG-Y's textual header, as ``hfile=`` holds it and as it is written."""

import re
from collections.abc import Callable, Sequence

from tsingy._errors import TsingyError
from tsingy.io._header import MAX_TEXT_BYTES, read_text
from tsingy.io.field._file_header import TEXT_BYTES, cards, letters
from tsingy.io.field._recording import Recording

CARDS, COLUMNS = 40, 80


def as_hfile(recording: Recording) -> bytes:
    """Its text as a file. SEG-Y's cards take 80 bytes each, which is what sfsegywrite expects.

    A line break stands in the last column where that is blank, so the file also reads as lines.
    """
    text = recording.text
    if "segyhead" not in (recording.header_keys or {}):
        return text.encode()
    lines = (line.ljust(COLUMNS - 1) + "\n" * (len(line) < COLUMNS) for line in text.splitlines())
    return "".join(lines).encode("latin-1", "replace")


def read_hfile(path: str) -> str:
    """The lines of a text file, or of cards without line breaks, as sfsegyread writes them."""
    try:
        with open(path, "rb") as file:
            raw = file.read(MAX_TEXT_BYTES)
    except OSError as error:
        raise TsingyError(f"cannot read hfile={path}: {error.strerror}; check the name") from error
    if raw and not len(raw) % TEXT_BYTES:
        text = letters(raw)
        inner = (text[at : at + COLUMNS].rstrip("\0\r\n ") for at in range(0, len(text), COLUMNS))
        if not any("\n" in line for line in inner):
            # sfsegyread turns EBCDIC's line break into this letter.
            return re.sub("(?<=^.{79})\xb4$", "", cards(raw), flags=re.MULTILINE)
    return read_text("hfile", path)


def given_lines(text: str, extended: bytes) -> list[str]:
    """The cards of a user's `text`, which may end with those of the `extended` headers."""
    lines = text.expandtabs().rstrip().splitlines()
    if len(lines) == 1 and len(lines[0]) > COLUMNS:
        lines = [lines[0][at : at + COLUMNS] for at in range(0, len(lines[0]), COLUMNS)]
    lines = [line.rstrip() for line in lines]
    if lines[CARDS:] == cards(extended).rstrip().splitlines():
        lines = lines[:CARDS]
    if len(lines) > CARDS or any(len(line) > COLUMNS for line in lines):
        raise TsingyError(
            f"hfile= is too long: SEG-Y holds {CARDS} lines of {COLUMNS} letters; shorten it"
        )
    return lines


def numbered(said: Sequence[str], revision: int) -> list[str]:
    """All the cards of a header that says `said`."""
    ending = ["SEG-Y_REV2.0" if revision == 2 else "SEG Y REV1", "END TEXTUAL HEADER"]
    lines = [*said, *[""] * (CARDS - len(ending) - len(said)), *ending]
    return [f"C{number:2} {line}"[:COLUMNS] for number, line in enumerate(lines, 1)]


def in_ebcdic(lines: Sequence[str], warn: Callable[[str], None]) -> bytes:
    """The textual header that holds these cards."""
    text = "".join(line.ljust(COLUMNS) for line in lines).ljust(TEXT_BYTES)
    if (raw := text.encode("cp037", "replace")).decode("cp037") != text:
        warn("the textual header has letters that EBCDIC lacks; they are written as ?")
    return raw
