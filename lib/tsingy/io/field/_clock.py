"""Axis 1 in the whole microseconds and milliseconds of a trace header."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Header
from tsingy.io.field._domain import (
    DEPTH,
    DEPTH_TRID,
    FREQUENCY,
    RADAR,
    SU_DEPTH_TRID,
    SU_SPECTRUM_TRIDS,
    TIME,
    Domain,
)
from tsingy.io.field._words import TIMES, scaled, store

MOST = 0xFFFF
_MOST_SIGNED = 0x7FFF
_SCALARS = (1, -10, -100, -1000, -10000, 10, 100, 1000, 10000)
_FEET = {"ft": 1, "ftUS": 1, "kft": 1000}


class Vertical(NamedTuple):
    """Axis 1 in seconds, metres, feet or hertz, and what it measures."""

    axis: Axis
    domain: Domain


def vertical(header: Header, source: Header, warn: Callable[[str], None]) -> Vertical:
    """Axis 1 of the data with this `header`; `source` is that of their trace headers."""
    axis, unit = header.time_axis(required=True), header.unit(1)
    if unit.domain == "length":
        symbol = "ft" if unit.symbol in _FEET else "m" if unit.symbol else ""
        size = _FEET.get(unit.symbol, unit.size)
        origin, step = (float(f"{value * size:.15g}") for value in (axis.o, axis.d))
        return Vertical(Axis(axis.n, origin, step, axis.label, symbol), DEPTH)
    if unit.symbol == "Hz" and source.get("segydomain") == FREQUENCY.name:
        return Vertical(axis, FREQUENCY)
    if unit.domain not in ("time", ""):
        warn(f"axis 1 is in {unit.symbol or unit.domain}, but is written as if it were seconds")
    stated = unit.symbol or source.get("segydomain") == RADAR.name
    return Vertical(axis, RADAR if stated and axis.d * 1e12 < MOST + 0.5 else TIME)


class Clock:
    """Axis 1, checked against the limits of SU or of SEG-Y.

    Attributes
    ----------
    interval
        In the header's microseconds; `whole_interval` is it rounded.
    extended
        Whether only revision 2 of SEG-Y holds the length or the interval.
    """

    def __init__(self, down: Vertical, warn: Callable[[str], None], *, su: bool) -> None:
        name, (axis, domain) = "SU" if su else "SEG-Y", down
        self.samples, self._su, self._domain = axis.n, su, domain
        if su and axis.n > MOST:
            raise TsingyError(
                f"n1={axis.n}, but SU holds {MOST} samples a trace; window it, or write SEG-Y"
            )
        time = Axis(axis.n, axis.o / domain.scale, axis.d / domain.scale)
        self.interval, self.whole_interval = time.d * 1e6, round(min(time.d, 1) * 1e6)
        self._delay, self._slack = time.o * 1e3, max(time.d, abs(time.o) * 2e-4)  # ms
        if su and domain != TIME:  # its floats d1 and f1 hold the axis; these words only echo it
            self.whole_interval *= self.whole_interval <= MOST and domain != FREQUENCY
            self._delay *= abs(self._delay) <= _MOST_SIGNED and domain != FREQUENCY
            self.extended, self._scalar = False, 1
            return
        step = f"d1={axis.d:.9g} {axis.unit}".rstrip()
        if domain == FREQUENCY or not 1 <= self.whole_interval <= MOST:
            other = "miniSEED or SAC" if domain == TIME else "SU"
            radar = "; radar data need unit1=" * (time.d < 1e-7 and domain == TIME)
            raise TsingyError(
                f"{step}, but {name} holds intervals of 1 to {MOST} {domain.ticks}; "
                f"resample, or write {other}{radar}"
            )
        if self.whole_interval > _MOST_SIGNED and not su:
            warn(
                f"{step} is over {_MOST_SIGNED} {domain.ticks}, which segyio and other programs "
                "that read the word as signed get wrong"
            )
        if abs(self.interval / self.whole_interval - 1) < 2e-7:  # single precision's noise
            self.interval = self.whole_interval
        else:
            reach = "" if su else ", except for programs that read revision 2"
            warn(
                f"{name} holds whole {domain.ticks}, so {step} is rounded to "
                f"{self.whole_interval} {'us' if domain == TIME else 'of them'}{reach}"
            )
        self.extended = time.n > MOST or self.interval != self.whole_interval
        origin = f"o1={axis.o:.9g} {axis.unit}".rstrip()
        fitting = [s for s in _SCALARS[: 1 if su else None] if -0x8000 <= self._ticks(s) < 0x8000]
        exact = (scalar for scalar in fitting if self._error(scalar) <= self._slack)
        self._scalar = next(exact, min(fitting, key=self._error, default=0))
        if not self._scalar or self._error(self._scalar) > 0.5:
            raise TsingyError(
                f"{origin}, but {name} holds a delay of up to 32767 {domain.delays}"
                f"{'' if su else ', or that times a power of ten'}; move the origin"
            )
        if self._error(self._scalar) > self._slack:
            kept = float(scaled(self._ticks(self._scalar), np.array(self._scalar)))
            warn(f"{origin} is rounded to {kept:g} {domain.delays}, the nearest that {name} holds")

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
        kinds, of_depth = headers["trid"], np.isin(headers["trid"], (DEPTH_TRID, SU_DEPTH_TRID))
        if self._domain == DEPTH:
            kinds[of_depth | (kinds == 0) | (kinds == 1)] = (
                SU_DEPTH_TRID if self._su else DEPTH_TRID
            )
        elif self._domain != FREQUENCY:
            kinds[of_depth | np.isin(kinds, SU_SPECTRUM_TRIDS)] = 1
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
