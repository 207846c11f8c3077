"""The first slopes of `_tls`: the principal axis of the Riesz pair's tensor, at low frequencies."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._interpolate import linear
from tsingy.dsp._smooth import smoothed, summed
from tsingy.slope._band import Band
from tsingy.slope._cells import centres
from tsingy.slope._holes import distinct, filled, tapered
from tsingy.slope._riesz import Radii, components, responses

_RATE = 3.6  # the low band's sampling rate over its corner: the high-cut is 0.01 at that Nyquist
_TRACES = 0.7, 3  # the window is narrow, to follow folds: a share of rect2, and the least
_PERIODS = 2.5  # its radius in time, which holds a few of the long periods
_STEEPEST = 3  # coarse samples a trace; where T is degenerate, the tangent has no bound of its own
_DOUBT = 0.5  # the anisotropy of T, beyond chance, that earns a confidence of one half


class LowBand:
    """The lowest frequencies of a `band`, for a volume of this `shape`.

    Keeping fewer frequencies thins the time axis by a `step`. The tensor is summed over a `cell` of
    half a period.
    """

    def __init__(self, band: Band, shape: tuple[int, ...]) -> None:
        count, self._length = band.gain.size, shape[2]
        kept = min(count, fast_length(max(8, int(_RATE * band.low / np.pi * count))) // 2 + 1)
        self._step = (count - 1) / (kept - 1)
        omega = np.linspace(0, np.pi / self._step, kept, dtype=np.float32)
        self._cut = 1 / (1 + (omega / band.low) ** 8)
        self._filters = responses(shape[1], kept, riesz=True, fade=True)
        # With the gain, the noise is equally strong in both components only after a balance.
        noise = np.square(band.gain[:kept] * self._cut)
        lateral, temporal = (np.square(part).sum(axis=0) @ noise for part in self._filters)
        self._balance = float(np.sqrt(temporal / lateral))
        period, samples = 2 * np.pi / band.low / self._step, int((shape[2] - 1) / self._step) + 1
        self._cell = max(1, min(round(period / 2), samples // 16))
        self._samples, self._period = samples // self._cell * self._cell, period / self._cell

    def tensor(self, spectra: Array, live: Array) -> Array:
        """Txx, Txt and Ttt of some lines, from their filtered `spectra`."""
        low, live = spectra[..., : self._cut.size] * self._cut, distinct(live)
        _bridge_dead_traces(low, np.asarray(live.any(axis=2)))
        x, t = components(low, self._filters, self._samples)
        x *= self._balance
        ones = np.ones(self._cell, np.float32)
        sums = [(a * b).reshape(-1, self._cell) @ ones for a, b in ((x, x), (x, t), (t, t))]
        times = self._step * centres(self._samples, self._cell)
        weights = tapered(linear(live, times), self._period)
        return np.asarray(weights * np.reshape(sums, (3, *x.shape[:2], -1)))

    def slopes(self, tensor: Array, sizes: tuple[int, ...], radii: Radii) -> Array:
        """From the whole volume's `tensor`, for cells of these `sizes`."""
        traces = max(_TRACES[0] * radii[1], _TRACES[1])
        window = radii[0] / sizes[0], traces / sizes[1], _PERIODS * self._period
        xx, xt, tt = smoothed(summed(tensor, (*sizes[:2], 1)), window)
        spread = np.sqrt((tt - xx) ** 2 + 4 * xt**2)  # between the two eigenvalues
        tangents = -2 * xt / (tt - xx + spread + 1e-30) / self._balance
        slopes = self._step * np.clip(tangents, -_STEEPEST, _STEEPEST)
        chance = (radii[0] * traces * _PERIODS) ** -0.5
        precision = (np.maximum(spread / (xx + tt + 1e-30) - chance, 0) / _DOUBT) ** 2
        places = (centres(self._length, sizes[2]) / self._step - (self._cell - 1) / 2) / self._cell
        return linear(filled(slopes, precision / (1 + precision), window), places)


def _bridge_dead_traces(spectra: Array, alive: Array) -> None:
    """Straight lines across dead traces, which would otherwise alias the live ones."""
    for line in np.flatnonzero(alive.any(axis=1) & ~alive.all(axis=1)):
        live = np.flatnonzero(alive[line])
        dead = live[0] + np.flatnonzero(~alive[line, live[0] : live[-1]])
        before, after = live[np.searchsorted(live, dead) - [[1], [0]]]
        share = ((dead - before) / (after - before))[:, None]
        spectra[line, dead] = (1 - share) * spectra[line, before] + share * spectra[line, after]
