"""Time-variant spectral whitening: every slice is divided by its own smoothed envelope."""

from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga._bank import Bank, check_frequency, usual_width
from tsingy.borga._baseband import Baseband, power
from tsingy.borga._extend import extended
from tsingy.dsp._checks import check_positive
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import unit_scales
from tsingy.dsp._smooth import triangle

_BATCH_SAMPLES = 1 << 16
_TINY = 1e-24  # a power below all that single precision resolves in a trace whose peak is 1
_WEAKEST_LEVELLED = 1e-4  # trend=n leaves alone powers this far below the trace's greatest


@dataclass(frozen=True)
class Whitening:
    """Checked settings; `tsingy.borga.whiten` explains them."""

    bank: Bank
    flo: float
    fhi: float
    tsmooth: float
    stab: float
    trend: bool

    @classmethod
    def of(
        cls,
        samples: int,
        *,
        dt: float,
        flo: float | None,
        fhi: float | None,
        fwidth: float | None,
        finc: float | None,
        tsmooth: float | None,
        stab: float,
        trend: bool,
    ) -> "Whitening":
        """Fill in the defaults for traces of `samples` samples."""
        check_positive(dt=dt, fhi=fhi, tsmooth=tsmooth, stab=stab)
        usual = usual_width(samples, dt)
        high = min(0.3 / dt, 20 * usual) if fhi is None else fhi
        usual = min(usual, max(5, 10 / (samples * dt)))  # narrow slices cost no more here
        low = min(usual, high / 10) if flo is None else flo
        check_frequency("flo", low, dt)
        check_frequency("fhi", high, dt)
        if low >= high:
            raise TsingyError(f"flo={low:g} is not below fhi={high:g} Hz; give a band between them")
        width = min(usual, max((high - low) / 14, 2 / (samples * dt)))
        bank = Bank.of(dt, fwidth, finc, width)
        return cls(bank, low, high, tsmooth or 2 / bank.fwidth, stab, trend)

    def passband(self, frequencies: Array) -> Array:
        """One from flo to fhi, falling to zero within two slice widths outside."""
        width = 2 * self.bank.fwidth
        below = (self.flo - frequencies) / (min(width, self.flo) or width)
        outside = np.clip(np.maximum(below, (frequencies - self.fhi) / width), 0, 1)
        return np.asarray(0.5 + 0.5 * np.cos(np.pi * outside))


def _noise_floor(powers: Array, weights: Array, grid: Baseband) -> Array:
    """Each trace's white noise: the power of its weakest patches of time and frequency.

    A spectrum that merely keeps falling has no floor, so the patches must form a plateau.
    """
    usable = max(1, int(np.sum(grid.centres <= 0.8 * grid.bank.nyquist)))
    bands = np.unique(np.linspace(0, usable, 8, endpoint=False).astype(int))
    times = np.unique(np.linspace(0, grid.points, 3, endpoint=False).astype(int))
    sums = np.add.reduceat(np.add.reduceat(powers[:, :usable], times, axis=2), bands, axis=1)
    counts = np.add.reduceat(weights, times, axis=2)
    means = sums / (np.maximum(counts, 1e-6) * np.diff([*bands, usable])[:, None])
    enough = counts >= 0.3 * counts.max(axis=2, keepdims=True)
    patches = np.sort(np.where(enough, means, np.inf).reshape(len(powers), -1), axis=1)
    low, middle, high = (patches[:, min(rank, patches.shape[1] - 1)] for rank in (0, 2, 3))
    return np.where(high < 3 * low, middle, 0).astype(np.float32)[:, None, None]


def _whiten(traces: Array, live: Array, grid: Baseband, settings: Whitening) -> Array:
    """Whiten `traces`, whose peaks are near 1 and which are zero where not `live`."""
    slices, weights = grid.split(extended(grid, traces, live)), grid.share(live)[:, None]
    powers = power(slices) * weights
    floor = _noise_floor(powers, weights, grid)
    bank = settings.bank
    reach = 3.5 * bank.fwidth + bank.finc / 2
    lowest, stop = np.searchsorted(grid.centres, [settings.flo - reach, settings.fhi + reach])
    slices, powers = slices[:, lowest:stop], powers[:, lowest:stop]
    radius = int(np.clip(round(settings.tsmooth / grid.step), 1, 2 * grid.points))
    cover = triangle(weights, radius) + 1e-6

    def averaged(values: Array) -> Array:
        return np.asarray(triangle(values, radius) / cover + _TINY)

    # An average over a decay errs toward its strong end; averaging what is left over mends that.
    levels = averaged(powers)
    levels *= np.clip(averaged(powers / levels), 0.25, 4)
    near = np.linspace(-0.5, 0.5, 5) * bank.finc + grid.centres[lowest:stop, None]
    passed = (settings.passband(near) ** 2 + 1e-12).astype(np.float32).mean(1, keepdims=True)
    strongest = np.max(passed * levels, axis=1, keepdims=True)
    noisiness = np.minimum(floor, strongest / 30) / triangle(levels, 2, axis=1)
    gains = 1 / (levels + settings.stab**2 * strongest) / (1 + np.minimum(3 * noisiness, 4) ** 4)
    gains *= strongest
    before = averaged(np.sum(passed * powers, axis=1, keepdims=True))
    after = averaged(np.sum(passed * powers * gains, axis=1, keepdims=True))
    if not settings.trend:
        mean = np.sum(before * weights, 2, keepdims=True) / (weights.sum(2, keepdims=True) + 1e-6)
        quiet = _WEAKEST_LEVELLED * before.max(axis=2, keepdims=True) + 4 * floor * passed.sum()
        before = before / (before + np.minimum(quiet, mean / 30)) * mean
    slices *= np.sqrt(gains) * np.sqrt(before / after)
    return grid.join(slices, settings.passband(grid.frequencies), int(lowest))


def whitened(samples: Array, settings: Whitening) -> Array:
    """Whiten checked `samples`, in which NaN is missing, trace by trace."""
    traces = samples.reshape(-1, samples.shape[-1])
    grid = Baseband(settings.bank, traces.shape[1])
    result = np.empty_like(traces)
    step = max(1, _BATCH_SAMPLES // grid.length)
    for first in range(0, len(traces), step):
        batch = traces[first : first + step]
        missing, muted = np.isnan(batch), mutes(batch)
        known = np.where(missing, 0, batch)
        scales = unit_scales(known)
        white = _whiten(known / scales, ~(missing | muted), grid, settings)
        result[first : first + step] = np.where(muted, 0, white * scales)
    return result.reshape(samples.shape)
