"""Where a figure goes, and in what format."""

import os

from tsingy._errors import TsingyError
from tsingy.io._paths import name_of
from tsingy.io._pending import write_all, write_whole, writing

FORMATS = ("png", "pdf", "svg")


def choose_format(file: str | None, asked: str | None) -> str:
    """The format that the file's ending and ``format=`` agree on."""
    if file is None and os.isatty(1):
        raise TsingyError("standard output is a terminal; give file=figure.png, or redirect it")
    name = file or name_of(1) or ""
    ending = os.path.splitext(name)[1][1:].lower()
    if ending in FORMATS:
        if asked not in (None, ending):
            raise TsingyError(f"format={asked} contradicts the name {name}; change one")
        return ending
    if file and not asked:
        raise TsingyError(f"file={file} does not end in .png, .pdf or .svg; rename it")
    return asked or "png"


def deliver(file: str | None, figure: bytes) -> None:
    """Write the figure to `file`, whole or not at all, or else to standard output."""
    if file:
        write_whole(file, figure)
    else:
        with writing("standard output"):
            write_all(1, figure)
