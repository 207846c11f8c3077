"""Slopes of one panel, or of one tile of a volume, by any method."""

from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged, unit_scales
from tsingy.slope import _linear
from tsingy.slope._pwd import pwd_slopes
from tsingy.slope._tls import tls_slopes
from tsingy.slope._window import Radii

METHODS = ("tls", "hc", "hilbert", "fourier", "pwd")


@dataclass(frozen=True)
class Estimator:
    """How slopes are estimated. `radii` are in the order of the array's axes."""

    radii: tuple[int, int, int]
    method: str = "tls"
    dim: int = 2
    order: int = 2
    niter: int = 5
    correlation: bool = False

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        if not all(value >= 1 and value % 1 == 0 for value in (*self.radii, self.niter)):
            raise TsingyError("rect1, rect2, rect3 and niter must be whole numbers from 1 up")
        if self.dim not in (2, 3) or self.order not in (1, 2):
            raise TsingyError(f"dim={self.dim}, order={self.order}; dim is 2 or 3, order 1 or 2")

    def check(self, lengths: tuple[int, ...]) -> None:
        """Refuse data with these axis `lengths`, time last, if they are too few for a slope."""
        for axis, least in enumerate((4, 2, 2)[: self.dim], 1):
            length = lengths[-axis] if axis <= len(lengths) else 1
            if length < least:
                raise TsingyError(
                    f"axis {axis} has length {length}; with dim={self.dim} it needs {least} or more"
                )

    def __call__(self, samples: Array) -> Array:
        """For a volume with NaN where missing: shape (1 or 2 fields, dim - 1 directions, ...).

        The fields are the slope and, if wanted, the correlation.
        """
        volume, live = prepared(samples)
        radii = [min(radius, n) for radius, n in zip(self.radii, volume.shape, strict=True)]
        directions = [self._along_traces(volume, live, (radii[0], radii[1], radii[2]))]
        if self.dim == 3:
            turned = (np.ascontiguousarray(part.swapaxes(0, 1)) for part in (volume, live))
            fields = self._along_traces(next(turned), next(turned), (radii[1], radii[0], radii[2]))
            directions.append([field.swapaxes(0, 1) for field in fields])
        return np.array(directions).swapaxes(0, 1)

    def _along_traces(self, volume: Array, live: Array, radii: Radii) -> list[Array]:
        if self.method == "pwd":
            slopes = pwd_slopes(volume, live, radii, self.order, self.niter)
        else:
            slopes = tls_slopes(volume, live, radii)
        linear = self.method in ("hc", "hilbert", "fourier")
        if not (linear or self.correlation):
            return [slopes]
        # The slopes so far serve only to predict holes and sides.
        xx, xt, tt = _linear.products(volume, live, slopes, riesz=self.method != "fourier")
        if self.method == "hc":
            slopes = _linear.corrected_slopes(xx, xt, tt, radii)
        elif linear:
            slopes = _linear.least_squares_slopes(xx, xt, tt, radii)
        if not self.correlation:
            return [slopes]
        return [slopes, live * _linear.correlation(xx, xt, tt, radii)]


def prepared(samples: Array) -> tuple[Array, Array]:
    """A volume with its gaps bridged and a peak near 1, and 1 wherever it was really recorded."""
    traces = samples.reshape(-1, samples.shape[2])
    live = ~(mutes(traces, spikes=True) | np.isnan(traces))
    traces = bridged(traces)
    volume = (traces / unit_scales(traces.reshape(1, -1))).astype(np.float32, copy=False)
    weights = live.astype(np.float32)
    # A recorder's offset would end in a step on every trace, which looks like a flat event.
    levels = volume.sum(axis=1, keepdims=True) / (np.count_nonzero(volume, 1, keepdims=True) + 1e-9)
    for row in np.flatnonzero(
        levels[:, 0] ** 2 > 0.1 * np.einsum("ij,ij->i", volume, volume) / volume.shape[1]
    ):
        volume[row] -= levels[row] * (volume[row] != 0)
    return volume.reshape(samples.shape), weights.reshape(samples.shape)
