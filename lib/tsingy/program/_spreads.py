"""The offsets of CMP gathers, by Madagascar's conventions."""

from collections.abc import Iterator

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._reader import Reader
from tsingy.program._job import Job


class Spreads:
    """The full offsets of each gather of `data` in turn, from the file `path` or else from axis 2.

    They are half offsets if `half` says so, or else the file's header, or else that of the data.
    With a `stagger` of n, by default the header's ``CDPtype``, axis 2 moves on by 1/n of its step
    from each gather to the next, and returns after n.

    Attributes
    ----------
    unit
        The offsets' unit, if a header gives it.
    guesses
        One line for each thing that nothing says, for programs whose results depend on it.
    """

    def __init__(
        self, job: Job, data: Reader, path: str | None, half: bool | None, stagger: int | None
    ) -> None:
        header, self._source = data.header, job.offsets(path, data)
        own = self._source.reader.header if self._source else header
        self._axis = header.axis(2) if self._source else header.offset_axis()
        self._count = data.size // (data.axes[0].n * self._axis.n)
        units = [own.unit(), header.unit(2)] if self._source else [header.unit(2)]
        self.unit = next((one.symbol for one in units if one.domain == "length"), "")
        self.guesses: list[str] = []

        said = [one for one in (half, own.half_offsets(), header.half_offsets()) if one is not None]
        self._factor = 2 if not said or said[0] else 1
        if not said:
            self.guesses.append(
                "nothing says whether the offsets are half or full, so they are taken as half, as "
                "in Madagascar; give half=y, or half=n, which halves the velocities"
            )
        self._stagger = 1
        if self._source:
            return
        given = header.number("CDPtype", 1) if stagger is None else stagger
        if given < 1 or given % 1:
            raise TsingyError(f"CDPtype={given:g}; give a whole number from 1 up")
        self._stagger = int(given)
        midpoints = header.axis(3)
        if stagger or header.get("CDPtype") or midpoints.n < 2 or not midpoints.d:
            return
        implied = int(0.5 + self._factor * self._axis.d / (2 * midpoints.d))
        if implied > 1 and header.unit(3).domain == "length":
            self.guesses.append(
                "no CDPtype= is given, so all gathers are taken to have the offsets of axis 2; "
                f"give CDPtype=1, or CDPtype={implied} if they are staggered, as sfnmo would assume"
            )

    def __iter__(self) -> Iterator[Array]:
        for number in range(self._count):
            if self._source:
                offsets = self._source.read((self._axis.n, 1))
            else:
                offsets = (
                    self._axis.values + self._axis.d * (number % self._stagger) / self._stagger
                )
            yield np.asarray(self._factor * offsets, float)
