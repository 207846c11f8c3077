"""The reflections' hyperbolas, t^2 = t0^2 + (s x)^2, by a scan that ground roll does not mislead.

Slices are whitened, and held down where they are louder than on most traces. So the scan listens
to whatever frequencies and traces are free of ground roll, without being told which. Times are in
samples, and slownesses s in samples a unit of offset.

References
----------
Taner and Koehler, 1969, Velocity spectra: Geophysics, 34, 859-881.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.borga._ground_roll_kernels import FINE, stack_energies
from tsingy.borga._paths import joined
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._slices import Slicing, power

# Body waves are at most this much slower than the typical reflection. Rayleigh waves have under
# 0.55 of the P velocity at the surface, so they are at least 1.8 times slower.
_SLOWEST_BODY_WAVE = 1.5
_SCANNED_TRACES = 64  # more add little
_STACKED_TRACES = 24  # partial stacks forgive dip, and a guessed source
_HELD_DOWN = 0.65  # the power of its excess that divides a slice: 0.5 levels it, 1 is Wiener's
_FINEST_MOVEOUT = 0.02  # periods; the trials then grow as the power 1.5 of their number
_LONGEST_MOVEOUT = 0.7  # of the record
_SPREAD = 3  # steps, of some 5%, that share their votes: no reflections all have one velocity
_TIE = 0.03  # of the votes' range; of velocities that a short spread leaves tied, the slowest wins
_STIFFNESS = 5  # the cost of a squared step in log(s), in typical peaks of the scan
_INVERSION = 3  # times that, if the velocity falls with time


class Moveout(NamedTuple):
    """The `slowness` at zero-offset `times`, the greatest that a body wave has, and the fit."""

    times: Array
    slowness: Array
    slowest: float
    score: float

    @property
    def typical(self) -> float:
        """The one slowness that suits the reflections best."""
        return self.slowest / _SLOWEST_BODY_WAVE

    def arrivals(self, offsets: Array) -> Array:
        """The hyperbolas' times, of shape (traces, times)."""
        early = np.minimum(self.times, 0)
        return np.asarray(np.hypot(self.times - early, offsets[:, None] * self.slowness) + early)


def _whitened(slices: Array, slicing: Slicing, period: float) -> Array:
    """Traces in which every frequency counts as far as it is signal, and is not too loud."""
    powers = smoothed(power(slices), (1.5, 1.5)) + TINY
    usual = np.sort(powers, axis=0)[len(powers) * 2 // 5]
    # Most traces are silent before their first break, and some frames have no reflection.
    usual += 0.2 * np.median(usual, axis=1, keepdims=True) + 1e-3 * usual.mean(1, keepdims=True)
    spectrum = usual.mean(axis=1, keepdims=True)
    rising = np.minimum(slicing.omega[: len(usual), None] * period / (2 * np.pi), 2)
    weights = (rising * (spectrum / spectrum.max()) ** 0.15 / np.sqrt(usual)).astype(np.float32)
    return joined(slices * (weights / (powers / usual + 1) ** _HELD_DOWN), slicing)


def scanned(
    slices: Array, slicing: Slicing, period: float, layouts: list[Array], times: Array
) -> list[Moveout]:
    """The reflections' moveout at `times`, under each of several `layouts` of offsets."""
    rows = np.linspace(0, len(slices) - 1, min(len(slices), _SCANNED_TRACES)).round().astype(int)
    length = fast_length(slicing.samples)
    finer = fast_length(round(length * 4 * FINE / period))
    spectra = np.fft.rfft(_whitened(slices[rows], slicing, period), length)
    fine, rate = np.ascontiguousarray(np.fft.irfft(spectra, finer), np.float32), finer / length
    fine[:, -1] = 0  # what hyperbolas read beyond the record
    least = _FINEST_MOVEOUT * period
    moveouts = least * np.arange((_LONGEST_MOVEOUT * slicing.samples / least) ** (2 / 3)) ** 1.5
    group = -(-len(rows) // min(3, -(-len(rows) // _STACKED_TRACES)))
    columns = np.clip(times * rate / FINE, 0, finer // FINE - 1).astype(int)
    found = []
    for offsets in layouts:
        farthest = np.abs(offsets).max()
        energies = np.zeros((moveouts.size, finer // FINE), np.float32)
        trials = ((offsets[rows] / farthest) ** 2).astype("f4"), (moveouts * rate).astype("f4")
        stack_energies(fine, *trials, group, np.zeros_like(energies[0]), energies)
        scan = triangle(energies, slicing.length * rate / (3 * FINE))[:, columns].T
        delays, slowest, score = _picked(scan, moveouts, times, slicing, period)
        found.append(Moveout(times, delays / farthest, slowest / farthest, score))
    return found


def _picked(
    scan: Array, moveouts: Array, times: Array, slicing: Slicing, period: float
) -> tuple[Array, float, float]:
    """From a `scan` (times, moveouts): s x at the farthest offset, its bound, and their score."""
    starts = np.maximum(times, 0)[:, None]
    delays = np.sqrt(moveouts * (2 * starts + moveouts))
    constants = np.geomspace(0.3 * period, 1.5 * slicing.samples, 120)
    peaks = scan - np.median(scan, axis=1, keepdims=True)
    # Early reflections tell most about velocity, but at time zero ground roll is a hyperbola too.
    votes = sum(
        np.interp(constants, delays[k], peaks[k], right=0) / (times[k] + slicing.samples / 4)
        for k in np.flatnonzero(times > slicing.hop)
    )
    votes = triangle(np.asarray(votes), _SPREAD)
    tied = constants[votes >= np.max(votes) - _TIE * np.ptp(votes)]
    slowest = _SLOWEST_BODY_WAVE * float(tied[-1])
    allowed = np.count_nonzero(delays[0] <= slowest)
    gains = np.where(delays <= slowest, scan / (np.abs(scan.max(axis=1)).mean() + TINY), -np.inf)
    # Slownesses too small for the spread to tell apart cost nothing to move between.
    levels = np.log(delays + np.sqrt(0.6 * period * (starts + slicing.length)))
    picks = np.arange(len(times)), _best_path(gains[:, :allowed], levels[:, :allowed])
    return triangle(delays[picks], 2), slowest, float(peaks[picks].sum())


def _best_path(gains: Array, levels: Array) -> Array:
    """The column in each row that makes the greatest sum of `gains`, less its steps' costs."""
    totals, origins, levels = gains[0], [], levels.astype(np.float32)
    for row in range(1, len(gains)):
        allowed = np.count_nonzero(np.isfinite(gains[row]))
        steps = levels[row, :allowed, None] - levels[row - 1, : totals.size]
        options = totals - _STIFFNESS * steps * (steps + (_INVERSION - 1) * np.maximum(steps, 0))
        origins.append(options.argmax(axis=1))
        totals = gains[row, :allowed] + options.max(axis=1)
    path = [totals.argmax()]
    for origin in reversed(origins):
        path.append(origin[path[-1]])
    return np.array(path[::-1])
