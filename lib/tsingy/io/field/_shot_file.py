"""What the formats of shot records have in common: numbered traces, each with a SEG-Y header."""

import abc
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.io._header import Value
from tsingy.io.field._dialects import own_words, without_tail
from tsingy.io.field._domain import TIME, Domain
from tsingy.io.field._words import iso, moments


class Timing(NamedTuple):
    """For each trace, the origin and the step of axis 1 (seconds, if time), and its length."""

    starts: Array
    intervals: Array
    lengths: Array


class ShotFile(abc.ABC):
    """One SEG-Y, SU, PASSCAL or SEG-2 file.

    Attributes
    ----------
    unit, depth_unit
        Of lengths and of a depth axis, if the file states them.
    file_headers
        SEG-Y's textual, binary (big-endian) and extended textual headers.
    dialect
        The format's own words in the last 60 bytes of a trace header, if they are not SEG-Y's.
    true_coordinates
        Whether coordinates give offsets better than the header's whole numbers do.
    overruled
        Whether axis 1 is not the one that the headers give.
    channel
        The id of the file's one channel, if it has a name.
    """

    kind = ""
    order = ">"
    encoding = ""
    unit = ""
    depth_unit = ""
    text = ""
    channel = ""
    file_headers = b""
    dialect: np.dtype[np.void] | None = None
    domain: Domain = TIME
    true_coordinates = False
    overruled = False

    def __init__(self, name: str) -> None:
        self.name = name
        self.count = 0
        self.keys: dict[str, Value] = {}
        self.remarks: list[str] = []
        self.start = np.datetime64("NaT", "us")

    def start_at(self, moment: np.datetime64) -> None:
        """Make `moment` the file's ``starttime=``, unless it is NaT."""
        if not np.isnat(moment):
            self.start = moment.astype("M8[us]")
            self.keys["starttime"] = iso(self.start.item())

    @abc.abstractmethod
    def headers(self, first: int, count: int) -> Array:
        """The headers of `count` traces from `first`, as they are stored."""

    @abc.abstractmethod
    def traces(self, indices: Array) -> tuple[Array, Array]:
        """The headers and samples of some traces. Rows of short traces end in anything."""

    @abc.abstractmethod
    def timing(self, indices: Array, headers: Array) -> Timing:
        """The time axes of the traces at `indices`, which have these `headers`."""

    def moments(self, headers: Array) -> Array:
        """When time zero of each of these traces was; NaT if a header does not say."""
        fraction = 0 if np.isnat(self.start) else self.start - self.start.astype("M8[s]")
        result: Array = moments(headers) + fraction
        return result

    def standard(self, headers: Array) -> Array:
        """Stored headers, with only the words that mean what SEG-Y says."""
        return headers if self.dialect is None else without_tail(headers)

    def own(self, headers: Array) -> Array:
        """The words of the file's `dialect` in stored headers."""
        assert self.dialect is not None
        return own_words(headers, self.dialect, self.order)
