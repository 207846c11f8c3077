"""Splitting off the anomalously high slice amplitudes, such as ground roll."""

from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga._bank import METHODS, Bank
from tsingy.borga._baseband import Baseband, power
from tsingy.borga._expected import expected_powers
from tsingy.borga._extend import extended
from tsingy.borga._gathers import fitting_width
from tsingy.borga._transform import one_by_one
from tsingy.dsp._checks import check_choice, check_positive
from tsingy.dsp._smooth import triangle

_MOST_SORTED = 1 << 22  # amplitudes; of more than these, an even sample is sorted


@dataclass(frozen=True)
class Separation:
    """Checked settings, which `tsingy.borga.separate` explains, and the method that uses them."""

    dt: float
    method: str
    fwidth: float | None
    finc: float | None
    threshold: float | None
    perc: float | None

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_positive(dt=self.dt, threshold=self.threshold)
        Bank.of(self.dt, self.fwidth, self.finc, 0.02 / self.dt)
        if self.perc is not None and not 0 < self.perc <= 100:
            raise TsingyError(f"perc={self.perc:g}; give a percentile above 0 and up to 100")

    def __call__(self, traces: Array, live: Array, offsets: Array) -> Array:
        """The anomalous part of a tile."""
        usual = self.fwidth or self.finc or fitting_width(traces, self.dt, 2.2)
        bank = Bank.of(self.dt, self.fwidth, self.finc, usual)
        if self.method == "paper":
            return _above_cutoff(traces, live, bank, self.threshold or 1, (self.perc or 95) / 100)
        return _above_expected(traces, live, bank, self.threshold or 3.3, (self.perc or 30) / 100)


def _above_expected(
    traces: Array, live: Array, bank: Bank, threshold: float, share: float
) -> Array:
    """Around each envelope that is `threshold` times too high, cut softly to what is expected."""
    grid = Baseband(bank, traces.shape[1])
    slices = grid.split(extended(grid, traces * live, live))
    powers = power(slices) + 1e-20
    shares = grid.share(live)
    likely, generous = expected_powers(triangle(powers, 2), shares >= 0.5 * shares.max(), share)
    gate = triangle(powers - np.float32(threshold) ** 2 * generous, 4) > 0
    some = np.flatnonzero(gate.any(axis=(0, 2)))
    if not some.size:
        return np.zeros_like(traces)
    band = slice(max(0, some[0] - 2), some[-1] + 3)
    gate = gate[:, band].astype(np.float32)
    for axis, radius in enumerate((2, 3, 5)):
        gate = triangle(gate, radius, axis)
    # Much as Wiener's gain: the further an envelope is above the reflections', the less is kept.
    kept = np.minimum(2.25 * likely[:, band] / powers[:, band], 1) ** 2
    return grid.join(slices[:, band] * (np.minimum(4 * gate, 1) * (1 - kept)), lowest=band.start)


def _above_cutoff(traces: Array, live: Array, bank: Bank, threshold: float, share: float) -> Array:
    """As published: sort the real slices' amplitudes, and take those above a cutoff whole."""
    step = 1 + np.count_nonzero(live) * bank.centres.size // _MOST_SORTED
    amplitudes = np.concatenate([np.abs(part[live][::step]) for part in one_by_one(traces, bank)])
    cutoff = threshold * np.sort(amplitudes)[round(share * (amplitudes.size - 1))]
    return np.asarray(sum(part * (np.abs(part) > cutoff) for part in one_by_one(traces, bank)))
