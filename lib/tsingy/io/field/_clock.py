"""A time axis in the whole microseconds and milliseconds of a trace header."""

from collections.abc import Callable

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io.field._words import TIMES, scaled, store

MOST = 0xFFFF
_SCALARS = (1, -10, -100, -1000, -10000, 10, 100, 1000, 10000)


class Clock:
    """`time`, checked against the limits of SU or of SEG-Y.

    Attributes
    ----------
    interval
        In microseconds; `whole_interval` is it rounded.
    extended
        Whether only revision 2 of SEG-Y holds the length or the interval.
    """

    def __init__(self, time: Axis, warn: Callable[[str], None], *, su: bool) -> None:
        name = "SU" if su else "SEG-Y"
        self.samples, self._su = time.n, su
        if su and time.n > MOST:
            raise TsingyError(
                f"n1={time.n}, but SU holds {MOST} samples a trace; window it, or write SEG-Y"
            )
        self.interval, self.whole_interval = time.d * 1e6, round(min(time.d, 1) * 1e6)
        if not 1 <= self.whole_interval <= MOST:
            raise TsingyError(
                f"d1={time.d:g} s, but {name} holds intervals of 1 to {MOST} microseconds; "
                "resample, or write miniSEED or SAC"
            )
        if abs(self.interval / self.whole_interval - 1) < 2e-7:  # single precision's noise
            self.interval = self.whole_interval
        else:
            reach = "" if su else ", except for programs that read revision 2"
            warn(
                f"{name} holds whole microseconds, so d1={time.d:.9g} s is rounded to "
                f"{self.whole_interval} us{reach}"
            )
        self.extended = time.n > MOST or self.interval != self.whole_interval
        self._delay, self._slack = time.o * 1e3, max(time.d, abs(time.o) * 2e-4)  # ms
        fitting = [s for s in _SCALARS[: 1 if su else None] if -0x8000 <= self._ticks(s) < 0x8000]
        exact = (scalar for scalar in fitting if self._error(scalar) <= self._slack)
        self._scalar = next(exact, min(fitting, key=self._error, default=0))
        if not self._scalar or self._error(self._scalar) > 0.5:
            raise TsingyError(
                f"o1={time.o:.9g} s, but {name} holds a delay of up to 32767 ms"
                f"{'' if su else ', or that times a power of ten'}; move the origin"
            )
        if self._error(self._scalar) > self._slack:
            kept = float(scaled(self._ticks(self._scalar), np.array(self._scalar)))
            warn(
                f"o1={time.o:.9g} s is rounded to {kept:g} ms, the nearest delay that {name} holds"
            )

    def _ticks(self, scalar: int) -> Array:
        return np.rint(scaled(np.array(self._delay), np.array(-scalar)))

    def _error(self, scalar: int) -> float:
        return abs(float(scaled(self._ticks(scalar), np.array(scalar))) - self._delay)

    def _is_exact(self, scalar: int) -> bool:
        return self._error(scalar) <= self._slack and bool(abs(self._ticks(scalar)) < 0x8000)

    def stamp(self, headers: Array) -> None:
        """Put the length, interval and delay in `headers`, changing as little else as can be."""
        store(headers, "ns", self.samples if self.samples <= MOST else 0, most=MOST)
        store(headers, "dt", self.whole_interval, most=MOST)
        scalars = headers["tscalar"].copy()
        usable = np.isin(scalars, (0, -1, *_SCALARS))
        scalars[~usable] = 1
        if usable.all() and not self._su and all(map(self._is_exact, set(scalars.tolist()))):
            store(headers, "delrt", scaled(np.array(self._delay), -scalars))
            return
        for name in TIMES:  # the scalar applies to them all
            times = np.array(self._delay) if name == "delrt" else scaled(headers[name], scalars)
            store(headers, name, scaled(times, np.array(-self._scalar)))
        headers["tscalar"] = 0 if self._su else self._scalar
