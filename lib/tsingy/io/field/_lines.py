"""Finding the bytes that hold inline and crossline numbers, when they are not the usual ones."""

import itertools

import numpy as np

from tsingy._types import Array
from tsingy.io.field._dialects import BYTES, word_at
from tsingy.io.field._shot_file import ShotFile
from tsingy.io.field._words import HEADER_BYTES, is_blank

_SAMPLE = 8192  # traces
_CUSTOMARY = (189, 193, 9, 21, 181, 185, 221, 17, 13, 5, 25)  # the commonest first
_NOT_LINES = {BYTES[name] for name in ("offset", "sx", "sy", "gx", "gy", "delrt", "ns", "dt")}


def likely_bytes(file: ShotFile) -> tuple[int, int] | None:
    """The two words that best lay the first traces on a grid: the slow one, then the fast."""
    headers = file.headers(0, min(file.count, _SAMPLE))
    headers = headers[~is_blank(headers)]
    places = {*BYTES.values(), *range(1, HEADER_BYTES, 4)} - _NOT_LINES
    order = dict.fromkeys([*_CUSTOMARY, *sorted(places)])
    words = {byte: _steps(word_at(headers, byte, file.order)) for byte in order}
    words = {byte: steps for byte, steps in words.items() if steps.size}
    best, found = 0.5, None  # the least share of the grid that traces must fill
    for (one, first), (other, second) in itertools.combinations(words.items(), 2):
        width = second.max() + 1
        filled = np.unique(first * width + second).size
        if filled == len(headers) and (share := filled / (first.max() + 1) / width) > best:
            slow = np.count_nonzero(np.diff(first)) < np.count_nonzero(np.diff(second))
            best, found = share, (one, other) if slow else (other, one)
    return found


def _steps(values: Array) -> Array:
    """`values` as places on a regular axis; nothing unless they vary and leave few places empty."""
    whole = values.astype(np.int64) - int(values.min(initial=2**31))
    if not whole.any():
        return whole[:0]
    places: Array = whole // np.gcd.reduce(whole)
    return places if places.max() < 2 * np.unique(places).size else places[:0]


def hint(file: ShotFile) -> str:
    """What to tell a user whose line numbers are not where they were sought."""
    if found := likely_bytes(file):
        return "the line numbers seem to be at ilbyte={} xlbyte={}".format(*found)
    return "ilbyte= and xlbyte= name other bytes, and summary=y lists the words that are set"
