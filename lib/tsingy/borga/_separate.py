"""Splitting off the anomalously high slice amplitudes, such as ground roll."""

from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga._bank import METHODS, Bank, check_choice, check_positive
from tsingy.borga._baseband import Baseband, power
from tsingy.borga._gathers import fitting_width
from tsingy.borga._traces import quantile_of_live
from tsingy.borga._transform import one_by_one
from tsingy.dsp._smooth import triangle

P = dict(parts=8, q=0.3, thr=2.0, rad=3, pw=1.5, r1=4, sure=30.0)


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
        usual = self.fwidth or self.finc or fitting_width(traces, self.dt, P["parts"])
        bank = Bank.of(self.dt, self.fwidth, self.finc, usual)
        grid = Baseband(bank, traces.shape[1])
        slices = grid.split(grid.padded(traces))
        powers = triangle(power(slices), P["rad"])
        alive = triangle(grid.share(live), 4) > 0
        usual = quantile_of_live(powers.transpose(1, 2, 0), alive.T, P["q"])
        usual = triangle(usual, P["r1"])
        slices *= 1 - np.minimum(1, P["thr"] ** 2 * usual / (powers + 1e-30)) ** P["pw"]
        return grid.join(slices)
