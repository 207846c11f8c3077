"""SEG-Y's textual and binary file headers, and the RSF keys that carry them to a later writer."""

import base64
import binascii
import itertools
import zlib
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._header import Header, Value

TEXT_BYTES = 3200
HEAD_BYTES = 3600
ORDERS = {"big": ">", "little": "<"}
_KEY_LETTERS = 900  # Madagascar reads lines of up to 1024
_MOST_TEXT = 1 << 22

# Each word's first byte, counted from 1 as in the standard, and its type.
_NAMED = {
    "ensemble": (3213, "u2"), "interval": (3217, "u2"), "samples": (3221, "u2"),
    "code": (3225, "u2"), "units": (3255, "u2"), "long_samples": (3269, "u4"),
    "exact_interval": (3273, "f8"), "byte_order": (3297, "u4"), "major": (3501, "u1"),
    "minor": (3502, "u1"), "fixed": (3503, "u2"), "texts": (3505, "i2"), "extensions": (3507, "u4"),
    "traces": (3513, "u8"), "first_trace": (3521, "u8"), "trailers": (3529, "i4"),
}  # fmt: skip
_WIDTHS = [4] * 3 + [2] * 24 + [4, 4, 4, 8, 8, 4, 4, 4] + [1] * 202 + [2, 2, 4, 2, 8, 8, 4]


def binary_header(raw: bytes | bytearray, order: str) -> Array:
    """The named words of the 400-byte binary header, as a view of `raw`."""
    layout: Any = {
        "names": list(_NAMED),
        "formats": [order + kind for _, kind in _NAMED.values()],
        "offsets": [byte - TEXT_BYTES - 1 for byte, _ in _NAMED.values()],
        "itemsize": HEAD_BYTES - TEXT_BYTES,
    }
    return np.frombuffer(raw, np.dtype(layout), 1).reshape(())


def swapped(binary: bytes | bytearray) -> bytes:
    """A binary header in the other byte order."""
    widths = _WIDTHS
    if tuple(binary[300:302]) == (2, 1):  # revision 2.1 splits a word, for the survey's type
        widths = [*_WIDTHS[:-5], 2, 2, *_WIDTHS[-4:]]
    edges = [0, *itertools.accumulate(widths)]
    words = (binary[start:stop][::-1] for start, stop in itertools.pairwise(edges))
    return b"".join([*words, binary[edges[-1] :]])


def revision(binary: Array) -> int:
    """The major revision. Little-endian writers often swap its byte with the minor one."""
    major = int(binary["major"]) or int(binary["minor"])
    return major if major <= 2 else 0


def is_text(raw: bytes) -> bool:
    """Whether `raw` is nearly all printable, in EBCDIC or ASCII."""
    return sum(" " <= letter <= "~" for letter in letters(raw)) > 0.9 * len(raw)


def letters(raw: bytes) -> str:
    """A textual header, decoded as whichever of EBCDIC and ASCII gives more words."""
    readings = (raw.decode(encoding) for encoding in ("latin-1", "cp037"))
    return max(
        readings, key=lambda text: sum(c.isascii() and (c.isalnum() or c == " ") for c in text)
    )


def cards(raw: bytes) -> str:
    """Textual headers as lines of printable text."""
    blocks = (letters(raw[at : at + TEXT_BYTES]) for at in range(0, len(raw), TEXT_BYTES))
    text = "".join(letter if letter.isprintable() else " " for letter in "".join(blocks))
    return "".join(text[at : at + 80].rstrip() + "\n" for at in range(0, len(text), 80))


def as_keys(file_headers: bytes) -> dict[str, Value]:
    """The file headers, with a big-endian binary one, as keys that hold no text of the file's."""
    code = base64.b32encode(zlib.compress(file_headers)).decode().replace("=", "_")
    pieces = [code[at : at + _KEY_LETTERS] for at in range(0, len(code), _KEY_LETTERS)]
    return {"segyhead": len(pieces)} | {f"segyhead{n}": p for n, p in enumerate(pieces, 1)}


def from_keys(header: Header) -> bytes:
    """What `as_keys` stored in `header`; nothing if it holds no file headers."""
    count = min(int(header.number("segyhead", 0)), _MOST_TEXT // _KEY_LETTERS)
    code = "".join(header.get(f"segyhead{number}") for number in range(1, count + 1))
    if not code:
        return b""
    unpacker = zlib.decompressobj()
    try:
        raw = unpacker.decompress(base64.b32decode(code.replace("_", "=")), 32 * _MOST_TEXT)
    except (binascii.Error, zlib.error, ValueError):
        raw = b""
    if not unpacker.eof or len(raw) < HEAD_BYTES or (len(raw) - HEAD_BYTES) % TEXT_BYTES:
        raise TsingyError(f"the segyhead keys of {header.name} are damaged; make it again")
    return raw
