"""Bytes 181 to 240 of a trace header, where SU and PASSCAL keep words of their own.

SEG-Y has coordinates and line numbers there. So that neither passes for the other, a dialect's
words leave the header when it is read. ``tfile=`` keeps their bits in its last 15 columns, which
are wide enough and hold no geometry.
"""

import itertools

import numpy as np

from tsingy._types import Array
from tsingy.io.field._words import HEADER_BYTES, WIDTHS, header_type

TAIL = 180
OWN_WORDS = (HEADER_BYTES - TAIL) // 4
# Big-endian, whatever the file's order.
SU = np.dtype(
    [
        *((name, ">f4") for name in ("d1", "f1", "d2", "f2", "ungpow", "unscale")),
        ("ntr", ">i4"),
        *((f"short{number}", ">i2") for number in range(16)),
    ]
)
PASSCAL = np.dtype(
    [
        ("station", "S6"), ("sensor", "S8"), ("channel", "S4"), ("static", ">i2"),
        ("interval", ">i4"), ("form", ">i2"), ("millisecond", ">i2"),
        *((f"trigger{number}", ">i2") for number in range(6)),
        ("scale", ">f4"), ("instrument", ">i2"), ("spare", ">i2"), ("samples", ">u4"),
        ("most", ">i4"), ("least", ">i4"),
    ]
)  # fmt: skip
BYTES = dict(zip(WIDTHS, itertools.accumulate(WIDTHS.values(), initial=1), strict=False))
_SHORT_WORDS = {BYTES[name] for name, width in WIDTHS.items() if width == 2}
# Turned so that the scalar of times gets bytes 221-224, which SU leaves blank.
_STOWED = np.roll(np.arange(len(WIDTHS) - OWN_WORDS, len(WIDTHS)), 4)
_LIKELY = 1e-12, 1e12  # integers below 7e8, read as floats, lie below this range


def as_bytes(headers: Array, order: str) -> Array:
    """Headers as the rows of bytes that a file of this byte order holds."""
    return np.ascontiguousarray(headers, header_type(order))[:, None].view(np.uint8)


def own_words(headers: Array, dialect: np.dtype[np.void], order: str) -> Array:
    """The words of `dialect` in headers that were read from a file of this byte order."""
    tails = np.ascontiguousarray(as_bytes(headers, order)[:, TAIL:])
    return tails.view(dialect.newbyteorder(">" if order == ">" else "<"))[:, 0].astype(dialect)


def own_bytes(words: Array, order: str) -> Array:
    """The reverse of `own_words`: rows of 60 bytes."""
    return words.astype(words.dtype.newbyteorder(">" if order == ">" else "<"))[:, None].view(
        np.uint8
    )


def as_columns(words: Array) -> Array:
    """A dialect's words as rows of integers with the same bits."""
    return np.ascontiguousarray(words)[:, None].view(">i4")


def from_columns(columns: Array, dialect: np.dtype[np.void]) -> Array:
    """The reverse of `as_columns`."""
    return np.ascontiguousarray(columns, ">i4").view(dialect)[:, 0]


def stow(table: Array, columns: Array) -> None:
    """Put the `columns` of a dialect's words in a table of trace headers."""
    table[:, _STOWED] = columns


def unstowed(table: Array) -> tuple[Array, Array]:
    """A table of trace headers without what `stow` put in it, and those columns."""
    plain = table.copy()
    plain[:, _STOWED] = 0
    return plain, table[:, _STOWED]


def without_tail(headers: Array) -> Array:
    """A copy of `headers` that is blank from byte 181 on."""
    copy = headers.copy()
    copy[:, None].view(np.uint8)[:, TAIL:] = 0
    return copy


def is_su(words: Array) -> bool:
    """Whether SU's six floats look like floats. A file made from SEG-Y often keeps its integers."""
    sizes = as_columns(words)[:, :6] & 0x7FFFFFFF
    least, most = np.array(_LIKELY, "f4").view("u4")
    return bool(((sizes == 0) | ((least < sizes) & (sizes < most))).all())


def word_at(headers: Array, byte: int, order: str) -> Array:
    """The integer from this `byte`, counted from 1: of four bytes, unless SEG-Y has two there."""
    width = 2 if byte in _SHORT_WORDS and byte <= TAIL else 4
    raw = np.ascontiguousarray(as_bytes(headers, order)[:, byte - 1 : byte - 1 + width])
    return raw.view(f"{order}i{width}")[:, 0].astype(float)
