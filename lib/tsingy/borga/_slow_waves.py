"""Ground roll: what the reflections' slopes do not predict, inside the cone of slow waves.

On a receiver line, `_moveout` finds the reflections' hyperbolas, `_cone` finds where waves are
slower than those, and `_reflections` predicts each trace along them. The residual e holds the
ground roll, but also statics, ambient noise and events of other slopes. With its local power N, and
the power U that it has where there is no ground roll, the noise in each slice is

    n = e b (1 - min(max(U / N, 0.45 sqrt(U / N)), 1)) (r + (1 - r) c).

The band b is 1 at the frequencies where the cone is worse predicted than its surroundings. The
share r says how far the residual is slow, and is 0 on first breaks; c is its share that is too low
in frequency for a body wave. U / N is Wiener's gain, which alone would leave a hole where
ground roll is loudest; the root keeps the surroundings' texture there. Times are in samples.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.borga._cone import RADII, Evidence, cone_edge, evidence_in, holds_slow_waves
from tsingy.borga._first_breaks import PERIODS, first_breaks, onsets_in
from tsingy.borga._moveout import Moveout, scanned
from tsingy.borga._paths import Paths, joined, lowest_slices
from tsingy.borga._reflections import FRAMES_OVERLAPPING, unpredicted
from tsingy.borga._verdict import is_ground_roll
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._detection import consistency
from tsingy.lateral._kernels import TINY
from tsingy.lateral._prediction import pair_sums
from tsingy.lateral._slices import Slicing, power

# Times the line's median frequency:
_LOW_BAND, WHOLE_BAND = 1.3, 4  # the highest that is searched for ground roll, and that is changed

_STEP = 0.2  # periods that the slowest body wave takes between traces that predict each other
_FEWEST_PREDICTING = 24  # traces
_BETTER_SOURCE = 1.15  # times the score of its likeliest place, which another place must have
_LEAST_CONSISTENCY = 0.07  # unrelated traces have up to 0.04
_STATICS = 0.02  # of the reflections' power, which statics and gains leave in the residual
_MISFIT = 3  # times the median of that share outside the cone, which few places exceed
_MOST_MISFIT = 1  # beyond it, there are no reflections to compare with
_IN_BAND = 3  # times that misfit, summed over the cone, starts the band; twice as much is in it
_FEWEST_PLACES = 50  # behind that median
_QUIET = 0.3  # the quantile, across the traces, that stands for those without ground roll
_SCATTER = 1.5  # from that quantile of a local power to its mean
_AMBIENT = 0.05, 3  # the quantile of the whole record that stands for ambient noise; likewise
_TEXTURE = 0.45  # of the surroundings' amplitude, that stays even under the loudest ground roll
_CONTRAST = 30  # the mean residual power over that quantile's, where a cone stands out clearly
_SLOW_ENOUGH = 0.15  # of scattered noise's share outside the fan, from which on r is 1
_MOST_COLOUR = 1.5  # times the power that a body wave's high frequencies let one expect


class Found(NamedTuple):
    """The ground roll, and the time on each trace before which it is not to be believed."""

    noise: Array
    edge: Array


def rising(times: Array, starts: Array, length: float) -> Array:
    """On each trace, from 0 up to its start to 1 after a further `length`."""
    part = np.clip((times.astype("f4") - starts.astype("f4")[:, None]) / np.float32(length), 0, 1)
    return np.asarray(part * part * (3 - 2 * part))


def in_cone(
    traces: Array,
    live: Array,
    layouts: list[Array],
    slicing: Slicing,
    period: float,
    highest: float,
    slowness: float,
) -> Found | str:
    """The ground roll on a line with one of several `layouts` of offsets, or why there is none.

    Its `highest` frequency and least `slowness` are 0 if unknown.
    """
    low, count = (
        min(int(max(band / period, highest) * slicing.length) + 2, slicing.omega.size)
        for band in (_LOW_BAND, WHOLE_BAND)
    )
    slices = lowest_slices(traces, slicing, count)
    hop = slicing.length / FRAMES_OVERLAPPING
    fits = scanned(slices, slicing, period, layouts, np.arange(-hop, slicing.samples + hop, hop))
    best = np.argmax([fit.score * (1 if k else _BETTER_SOURCE) for k, fit in enumerate(fits)])
    offsets, moveout = layouts[best], fits[best]

    slowest, distances = min(moveout.slowest, slowness or np.inf), np.abs(offsets)
    evidence = evidence_in(slices[:, :low], slicing, offsets, slowest)
    recorded = slicing.pooled(live) > 0.5
    steady = evidence.steady()
    # The cone may fill the record, so that only its quietest places show the ambient noise.
    ambient = np.minimum(steady, evidence.quietest(recorded))
    if slowness:
        edge = distances * slowness
    else:
        edge = cone_edge(evidence, ambient, slicing.hop, offsets, slowest) - period
    frames = slicing.hop * np.arange(slicing.frames)
    inside = frames > np.maximum(edge, distances * slowest)[:, None]
    transient = holds_slow_waves(evidence, steady, inside, offsets)
    if not (transient or holds_slow_waves(evidence, ambient, inside, offsets)):
        return "none"
    sizes = np.sqrt(smoothed(power(slices), RADII) + TINY)
    if consistency(pair_sums(slices, 1 / sizes)) < _LEAST_CONSISTENCY:
        return "unrelated"

    residual = _unpredicted(traces, live, offsets, moveout, slicing, count, period)
    arrived = (frames > distances[:, None] * moveout.typical) & recorded
    onsets = onsets_in(traces, period)
    breaks = first_breaks(onsets, offsets, moveout.slowest, period)
    spared: Array | float = 0.0
    if breaks is not None:
        spared = 1 - rising(
            np.arange(traces.shape[1]), breaks + (PERIODS - 1) * period, 1.5 * period
        )
    noise = _removed(slices, residual, slicing, evidence, arrived, inside, spared)

    if not slowness:  # a user who gives the velocity has seen the ground roll
        cone = inside[:, None].astype(np.float32)
        parts = lowest_slices(noise, slicing, count) * cone, slices * cone
        later = frames > onsets.times[:, None] + PERIODS * period + slicing.hop / 2
        if not is_ground_roll(*parts, slicing.omega[:count], distances, edge, later, transient):
            return "none"
    return Found(noise, edge)


def _unpredicted(
    traces: Array,
    live: Array,
    offsets: Array,
    moveout: Moveout,
    slicing: Slicing,
    count: int,
    period: float,
) -> Array:
    """The traces of e. A dense line is predicted as several sparser ones that interleave.

    A prediction reaches over so many traces, and must span many wavelengths of the ground roll.
    """
    step = moveout.slowest * np.abs(np.diff(offsets)).mean() / period
    stride = max(1, int(min(_STEP / (step + TINY), len(traces) / _FEWEST_PREDICTING)))
    residual = np.empty_like(traces)
    for rows in (np.s_[first::stride] for first in range(stride)):
        paths = Paths(moveout.arrivals(offsets[rows]), slicing.length, slicing.samples, count)
        nearest = int(np.abs(offsets[rows]).argmin())
        residual[rows] = unpredicted(traces[rows], live[rows], paths, nearest, period)
    return residual


def _removed(
    slices: Array,
    residual: Array,
    slicing: Slicing,
    evidence: Evidence,
    arrived: Array,
    inside: Array,
    spared: Array | float,
) -> Array:
    """The traces of n, from the data's `slices` and the traces of e."""
    parts = lowest_slices(residual, slicing, slices.shape[1])
    left, kept = (smoothed(power(part), RADII) + TINY for part in (parts, slices - parts))
    misfit = _misfit(left, kept, arrived & ~inside) * kept
    background = _background(left, kept, arrived)
    found, natural = ((part * inside[:, None]).sum(axis=(0, 2)) + TINY for part in (left, misfit))
    band = np.clip(found / (_IN_BAND * natural) - 1, 0, 1)[:, None]
    stays = np.maximum(np.maximum(background, misfit) / left, _TEXTURE * np.sqrt(background / left))
    excess = band * (1 - np.minimum(stays, 1))
    parts *= excess
    removed = left * excess**2 + TINY
    deep = joined(parts * _too_low(removed, kept, evidence.level() + TINY), slicing)
    scattered = (removed[:, : evidence.slow.shape[1]] * evidence.rejected).sum(axis=1)
    slow = np.minimum(evidence.slow.sum(axis=1) / (_SLOW_ENOUGH * scattered + TINY), 1)
    return np.asarray(deep + slicing.spread(slow) * (1 - spared) * (joined(parts, slicing) - deep))


def _misfit(left: Array, kept: Array, outside: Array) -> Array:
    """At each frequency, the residual's power over the reflections', `outside` the cone."""
    strengths = kept.sum(axis=1)
    strong = outside & (strengths > np.median(strengths, axis=0) / 2)
    strong &= strengths > np.maximum(left.sum(axis=1), 0.03 * np.median(strengths.mean(axis=0)))
    if np.count_nonzero(strong) < _FEWEST_PLACES:
        return np.full((1, 1), _STATICS, np.float32)
    ratios = np.median(left.swapaxes(1, 2)[strong] / kept.swapaxes(1, 2)[strong], axis=0)
    return np.asarray(np.clip(_MISFIT * ratios, _STATICS, _MOST_MISFIT)[:, None])


def _background(left: Array, kept: Array, arrived: Array) -> Array:
    """The residual's power on the quieter traces that the first breaks have reached."""
    counts, frames = np.count_nonzero(arrived, axis=0), np.arange(arrived.shape[1])

    def across(powers: Array, share: float) -> Array:
        ordered = np.sort(np.where(arrived[:, None], powers, np.inf).transpose(1, 2, 0))
        return np.where(counts, ordered[:, frames, (share * counts).astype(int)], TINY)

    quiet, reflections = across(left, _QUIET), across(kept, 0.5)
    # The quiet traces may hold ground roll too. They are believed as far as a cone stands out from
    # them, and as far as their residual is large in every band, as a rough recording's is.
    sums = (left * arrived[:, None]).sum(axis=(0, 2)), (quiet * counts).sum(axis=1) + TINY
    contrast = np.max(sums[0] / np.maximum(sums[1], 0.01 * sums[1].max()))
    roughness = np.median(triangle(quiet / (quiet + reflections), 3, 0), axis=1).min()
    belief = np.float32(min(contrast / _CONTRAST, 1) * min(2 * roughness, 1)) ** 2
    ambient = _AMBIENT[1] * np.quantile(left[..., 1:-1], _AMBIENT[0], axis=(0, 2))[:, None]
    usual = np.clip(ambient.astype(np.float32), belief * quiet, quiet)
    return np.asarray(_SCATTER * usual)


def _too_low(removed: Array, kept: Array, level: Array) -> Array:
    """c: the share of the `removed` power that its high frequencies do not explain."""
    spectrum = (kept / (kept.sum(axis=1, keepdims=True) + level)).mean(axis=(0, 2))
    split = min(
        int(np.searchsorted(np.cumsum(spectrum), spectrum.sum() / 2)) + 1, spectrum.size - 1
    )
    shape = _MOST_COLOUR * spectrum[:, None] / spectrum[split:].sum()
    expected = shape * (removed + kept)[:, split:].sum(axis=1, keepdims=True)
    return np.asarray(np.maximum(1 - expected / removed, 0))
