"""What a user asks of the writers, and the RSF data on their way out."""

import datetime
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._header import describe
from tsingy.io._reader import Reader
from tsingy.io.field._gaps import filled
from tsingy.io.field._recording import traces_per_block


@dataclass(frozen=True)
class Outgoing:
    """sfobspywrite's input, and its parameters of the same names."""

    data: Reader
    warn: Callable[[str], None]
    mask: Reader | None = None
    offset: Reader | None = None
    tfile: Reader | None = None
    text: str | None = None
    encoding: str | None = None
    endian: str | None = None
    gaps: str = "nan"
    starttime: str | None = None
    id: str | None = None
    advance: Callable[[int], None] = lambda samples: None

    @property
    def count(self) -> int:
        """The number of traces."""
        return math.prod(axis.n for axis in self.data.axes[1:])

    def time_zero(self) -> datetime.datetime | None:
        """The moment from which axis 1 counts, in UTC."""
        text = self.starttime or self.data.header.get("starttime")
        try:
            moment = datetime.datetime.fromisoformat(text) if text else None
            if moment and moment.tzinfo:
                moment = moment.astimezone(datetime.UTC).replace(tzinfo=None)
        except (ValueError, OverflowError):
            raise TsingyError(
                f"starttime={text} is no time; write it as 2024-03-01T12:00:00.25Z"
            ) from None
        return moment

    def blocks(self) -> Iterator[tuple[int, Array, Array]]:
        """Blocks of traces: the first one's index, the samples, and which of them are live."""
        length = self.data.axes[0].n
        if self.mask and self.mask.size not in (self.data.size, self.count):
            raise TsingyError(
                f"mask={self.mask.name} is {describe(self.mask.axes)} but the input is "
                f"{describe(self.data.axes)}; give one value a sample or one a trace"
            )
        step = traces_per_block(length)
        for first in range(0, self.count, step):
            rows = min(step, self.count - first)
            samples = self.data.read(rows * length).reshape(rows, length)
            live = ~np.isnan(samples)
            if self.mask:
                flags = self.mask.read(rows * (self.mask.size // self.count))
                live &= np.abs(flags.reshape(rows, -1)) > 0
            if self.gaps != "nan" and not live.all():
                samples = filled(np.where(live, samples, np.nan), self.gaps)
                live |= live.any(axis=1, keepdims=True)
            yield first, samples, live
            self.advance(samples.size)
