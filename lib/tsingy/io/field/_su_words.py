"""The last 60 bytes of the trace headers on their way to SU or from it."""

from collections.abc import Callable

import numpy as np

from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Header
from tsingy.io.field._dialects import (
    SU,
    TAIL,
    as_bytes,
    as_columns,
    from_columns,
    is_su,
    own_bytes,
    own_words,
)

_LINES = {"iline": "fldr", "xline": "cdp"}  # where SU's users keep them
_MIDPOINTS = {"cdpx": ("sx", "gx"), "cdpy": ("sy", "gy")}


class Tails:
    """Turns headers into stored bytes. `source` is the header of ``tfile=``, if there is one.

    `axis` is axis 1, if it is not the one that the headers came with. `floats` says that only SU's
    d1 and f1 can hold it.
    """

    def __init__(
        self, source: Header, axis: Axis | None, warn: Callable[[str], None], *, floats: bool
    ) -> None:
        self._kind, self._axis, self._warn, self._floats = (
            source.get("segyformat"),
            axis,
            warn,
            floats,
        )
        self._may_be_su = not (self._kind or source.get("segyhead")) and bool(source.text)
        self._elsewhere = any(source.number(key, 0) > TAIL for key in ("ilbyte", "xlbyte"))
        self._moves: dict[str, str] | None = None

    def for_segy(self, headers: Array, columns: Array | None, order: str) -> Array:
        """SEG-Y's headers, which have no room for the `columns` of another format's own words."""
        if (own := self._own(columns)) is not None and any(
            own[name].any() for name in ("d2", "f2", "ungpow", "unscale")
        ):
            self._warn("SEG-Y has no place for SU's d2, f2, ungpow and unscale; they are left out")
        return as_bytes(headers, order)

    def for_su(self, headers: Array, columns: Array | None, order: str) -> Array:
        """SU's headers: with its own words, and none of SEG-Y's where those belong."""
        if (own := self._own(columns)) is None:
            tail = own_words(headers, SU, ">")
            tail["unscale"] = 0  # SEG-Y's two short words there may hold its halves either way
            if self._kind == "SU" or (self._may_be_su and is_su(tail)):
                if self._axis and (self._floats or is_su(tail)):
                    self._stamp(tail, self._axis)
                    headers["cdpx"], headers["cdpy"] = as_columns(tail)[:, :2].T
                return as_bytes(headers, order)  # the rest as it came, whatever it is
            own = np.zeros(len(headers), SU)
            self._move(headers)
        if self._axis:
            self._stamp(own, self._axis)
        stored = as_bytes(headers, order)
        stored[:, TAIL:] = own_bytes(own, order)
        return stored

    def _stamp(self, own: Array, axis: Axis) -> None:
        for name, value in (("d1", axis.d), ("f1", axis.o)):
            own[name] = np.where(self._floats | (own[name] != 0), value, 0)

    def _own(self, columns: Array | None) -> Array | None:
        if self._kind != "SU" or columns is None:
            return None
        return from_columns(columns, SU)

    def _move(self, headers: Array) -> None:
        """Put line numbers and midpoints in words of SU's, if the first traces leave them free."""
        if self._moves is None:
            self._moves = {}
            if lines := [name for name in _LINES if headers[name].any()]:
                if any(headers[_LINES[name]].any() for name in lines):
                    self._warn("SU has no words for inline and crossline; they are left out")
                else:
                    self._moves |= {_LINES[name]: name for name in lines}
                    self._warn(
                        "SU has no words for inline and crossline, so they go to fldr and cdp; "
                        "read them with ilbyte=9 xlbyte=21"
                    )
            if self._elsewhere:  # what stands in the place of midpoints may be line numbers
                self._warn("SU has its own words from byte 181 on; line numbers there are left out")
            elif not any(headers[name].any() for ends in _MIDPOINTS.values() for name in ends):
                self._moves |= {end: name for name, ends in _MIDPOINTS.items() for end in ends}
        for target, name in self._moves.items():
            headers[target] = headers[name]
