"""The Gaussian windows: their widths, their centres and which of them are wanted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_positive

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

METHODS = ("envelope", "paper")  # of the applications
SPARSEST = 3.5  # finc over fwidth; halfway between two centres, each window is then below 5%
MOST_SLICES = 1 << 14
_SLACK = 1e-6  # a header's interval has about seven digits


def usual_width(samples: int, dt: float) -> float:
    """5 Hz, or more on a record under 2 s, rounded, within 1/100 to 1/25 of Nyquist."""
    nyquist = 0.5 / dt
    width = min(max(5, 10 / (samples * dt), nyquist / 100), nyquist / 25)
    decade = 10.0 ** math.floor(math.log10(width))
    steps = (1, 2, 2.5, 4, 5, 10)
    return decade * min(steps, key=lambda step: abs(math.log(step * decade / width)))


def check_frequency(name: str, value: float, dt: float) -> None:
    """Refuse a frequency that the sampling cannot hold."""
    if not value >= 0:
        raise TsingyError(f"{name}={value:g}; give a frequency from 0 Hz up")
    if value > (1 + _SLACK) * 0.5 / dt:
        raise TsingyError(
            f"{name}={value:g} is past Nyquist, {0.5 / dt:g} Hz at an interval of {dt:g} s; "
            "lower it, or correct the interval"
        )


@dataclass(frozen=True)
class Bank:
    """Windows exp(-((f - k finc) / fwidth)^2), from k = 0 until a centre reaches Nyquist."""

    dt: float
    fwidth: float
    finc: float

    @classmethod
    def of(cls, dt: float, fwidth: float | None, finc: float | None, usual: float) -> "Bank":
        """A checked bank. Either size stands in for the other, and `usual` for both."""
        check_positive(dt=dt, fwidth=fwidth, finc=finc)
        bank = cls(float(dt), float(fwidth or finc or usual), float(finc or fwidth or usual))
        if bank.finc > SPARSEST * bank.fwidth:
            raise TsingyError(
                f"windows of fwidth={bank.fwidth:g} every finc={bank.finc:g} Hz are too sparse to "
                f"cover the band; keep finc within {SPARSEST:g} times fwidth"
            )
        for name, size in (("fwidth", bank.fwidth), ("finc", bank.finc)):
            check_frequency(name, size, dt)
            if size * MOST_SLICES < bank.nyquist:
                raise TsingyError(
                    f"{name}={size:g} cuts the {bank.nyquist:g} Hz up to Nyquist into over "
                    f"{MOST_SLICES} slices; raise it, or correct the interval"
                )
        return bank

    @property
    def nyquist(self) -> float:
        """In Hz."""
        return 0.5 / self.dt

    @property
    def centres(self) -> Array:
        """The frequencies of the complete set."""
        return self.finc * np.arange(math.ceil((1 - _SLACK) * self.nyquist / self.finc) + 1)

    def gaussian(self, frequencies: Array, centre: Array | float) -> Array:
        """A window before it is divided by the sum of all."""
        return np.asarray(np.exp(-np.minimum(((frequencies - centre) / self.fwidth) ** 2, 200)))

    def total(self, frequencies: Array) -> Array:
        """The sum of the complete set's Gaussians."""
        return np.asarray(sum(self.gaussian(frequencies, centre) for centre in self.centres))

    def chosen(self, flo: float | None, fhi: float | None, freqs: Sequence[float] | None) -> Array:
        """The centres from `flo` to `fhi`, or `freqs`, which need not lie on the regular ones."""
        if freqs is not None:
            if flo is not None or fhi is not None:
                raise TsingyError("freqs= and a band both choose slices; give one of them")
            chosen = np.asarray(freqs, float).reshape(-1)
            if not chosen.size:
                raise TsingyError("freqs= is empty; give at least one frequency")
            for frequency in chosen:
                check_frequency("freqs", frequency, self.dt)
            return chosen
        low, high = flo or 0.0, self.nyquist if fhi is None else fhi
        check_frequency("flo", low, self.dt)
        check_frequency("fhi", high, self.dt)
        centres, slack = self.centres, _SLACK * self.nyquist
        top = math.inf if high >= self.nyquist - slack else high + slack
        chosen = centres[(centres >= low - slack) & (centres <= top)]
        if not chosen.size:
            raise TsingyError(
                f"no slice is centred from flo={low:g} to fhi={high:g} Hz, with one every "
                f"{self.finc:g} Hz; widen the band, or give freqs="
            )
        return np.asarray(chosen)


class Slicing(NamedTuple):
    """The slices' centres, and their windows' 1/e half-width and spacing, in Hz."""

    frequencies: Array
    fwidth: float
    finc: float


def slicing(
    samples: int, *, dt: float, fwidth: float | None = None, finc: float | None = None,
    flo: float | None = None, fhi: float | None = None, freqs: Sequence[float] | None = None,
) -> Slicing:  # fmt: skip
    """How `transform`, given the same keywords, slices traces of `samples` samples.

    Examples
    --------
    >>> slicing(1000, dt=0.004).fwidth
    5.0
    """
    check_positive(dt=dt, samples=samples)
    bank = Bank.of(dt, fwidth, finc, usual_width(samples, dt))
    return Slicing(bank.chosen(flo, fhi, freqs), bank.fwidth, bank.finc)


def windows(
    frequencies: "ArrayLike", *, dt: float, fwidth: float, finc: float | None = None
) -> Array:
    """The complete set of windows, which add up to one.

    Parameters
    ----------
    frequencies
        Where to evaluate them, from 0 Hz to Nyquist.
    dt, fwidth, finc
        As in `transform`.

    Returns
    -------
    array
        Of shape (window, frequency). Window k is centred on k finc.

    Examples
    --------
    >>> windows([0, 12.5, 60], dt=0.004, fwidth=10).sum(axis=0).round(6).tolist()
    [1.0, 1.0, 1.0]
    """
    bank = Bank.of(dt, fwidth, finc, fwidth)
    points = bank.chosen(None, None, np.asarray(frequencies, float).reshape(-1).tolist())
    return np.asarray(bank.gaussian(points, bank.centres[:, None]) / bank.total(points))
