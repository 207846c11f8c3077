"""What the formats of shot records have in common: numbered traces, each with a SEG-Y header."""

import abc
from typing import NamedTuple

from tsingy._types import Array
from tsingy.io._header import Value


class Timing(NamedTuple):
    """For each trace, the time of its first sample and its interval in seconds, and its length."""

    starts: Array
    intervals: Array
    lengths: Array


class ShotFile(abc.ABC):
    """One SEG-Y, SU or SEG-2 file.

    Attributes
    ----------
    unit
        Of lengths, if the file states it.
    file_headers
        SEG-Y's textual, binary (big-endian) and extended textual headers.
    true_coordinates
        Whether coordinates give offsets better than the header's whole numbers do.
    """

    unit = ""
    text = ""
    file_headers = b""
    true_coordinates = False

    def __init__(self, name: str) -> None:
        self.name = name
        self.count = 0
        self.keys: dict[str, Value] = {}
        self.remarks: list[str] = []

    @abc.abstractmethod
    def headers(self, first: int, count: int) -> Array:
        """The headers of `count` traces from `first`."""

    @abc.abstractmethod
    def traces(self, indices: Array) -> tuple[Array, Array]:
        """The headers and samples of some traces. Rows of short traces end in anything."""

    @abc.abstractmethod
    def timing(self, indices: Array, headers: Array) -> Timing:
        """The time axes of the traces at `indices`, which have these `headers`."""
