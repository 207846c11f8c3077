"""Predicting the missing samples of a panel: first along its slopes, and then by `_kriging`.

A frame that lacks the share m of its samples has an error of m / (1 - m) times the power that is
left. With that as its noise, its doubt, one model serves dead traces, holes and lone samples.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._mutes import mutes
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._kriging import kriged
from tsingy.lateral._prediction import Chain, learnt_chain, pair_sums, predicted
from tsingy.lateral._slices import Slicing, everywhere, power, slicing_for
from tsingy.lateral._steering import flattening, in_frames, scanned_slopes, steps, turns

_FRAME_PERIODS = 7  # so that a steep event stays in its frame across a gap
_SCAN_RADIUS, _BEND_RADIUS = 10, 8  # in traces: few, to follow the curve of a gather's events
_COHERENCE = np.float32(0.97)  # of the first chain: nearly a straight line across a gap
_LEAST_DOUBT = np.float32(0.01)  # of a recorded frame: the nearest traces count almost alone
_STACK_COHERENCE, _STACK_DOUBT = np.float32(0.99), np.float32(0.15)  # a reach of about 4 traces
_STACK_RADII = 12, 3, 1.5  # in traces, frequencies and frames, of a stack's test on recorded traces
_SECOND_RADIUS = 12  # of the scan for a second slope, in traces
_EMPTY = 0.9  # a frame that lacks this share is missing
_MENDING_ROUNDS = 4  # where traces lack only some samples; each gains about 5 dB on lone ones
_MENDED = np.float32(0.02)  # of a frame's doubt stays after them
_CHAIN_RADII = 16, 3, 2  # in traces, frequencies and frames


def filled(panel: Array, missing: Array, slopes: Array | None = None) -> Array:
    """`panel` with predictions at its `missing` samples, where it is zero. Its peak is near 1.

    `slopes` are found if they are not given. A prediction between two mutes is muted.
    """
    if not (missing.any() and panel.any()):
        return panel
    slicing, alive = slicing_for(panel, _FRAME_PERIODS), np.asarray(~missing.all(axis=1))
    slices, doubt = slicing.split(panel), _doubt(missing, slicing)
    if slopes is None:
        slopes = scanned_slopes(slices, alive, slicing, _SCAN_RADIUS)
    else:
        slopes = in_frames(slopes, slicing)
    chain = Chain(_COHERENCE * turns(steps(slopes), slicing), np.ones(slices.shape, np.float32))
    noise = everywhere(doubt + _LEAST_DOUBT, slices)
    if missing[alive].any():
        for _ in range(_MENDING_ROUNDS):
            others = slicing.join(predicted(slices, noise, chain).mean)
            slices = slicing.split(np.where(missing, others, panel))
        doubt *= _MENDED
    crossing = _crossing_events(slices, doubt, slopes, slicing)
    guess = predicted(slices - crossing, noise, chain).mean + crossing
    guess = np.where(np.isinf(doubt), guess, slices)
    flat = flattening(slopes, slicing, _BEND_RADIUS)
    signal = slicing.join(kriged(slices * flat, doubt, guess * flat) * flat.conj())
    return np.where(missing & ~_between_mutes(panel, missing), signal, panel)


def _crossing_events(slices: Array, doubt: Array, slopes: Array, slicing: Slicing) -> Array:
    """Events of a second slope, which following the first would alias.

    They are found in what a stack along `slopes` leaves. Where there are none, their stack does not
    predict that rest, and is dropped.
    """
    noise, known = everywhere(doubt + _STACK_DOUBT, slices), np.isfinite(doubt)

    def stacked(values: Array, along: Array) -> Array:
        """The mean of the other traces, as far as it predicts the recorded ones."""
        chain = Chain(_STACK_COHERENCE * turns(steps(along), slicing), everywhere(1, slices))
        mean = predicted(values, noise, chain).mean
        sums = np.array([(values * mean.conj()).real, power(mean)]) * known
        shared, whole = smoothed(sums, _STACK_RADII)
        return np.asarray(mean * np.clip(shared / (whole + TINY), 0, 1))

    rest = (slices - stacked(slices, slopes)) * known
    second = scanned_slopes(rest, np.asarray(known.any(axis=(1, 2))), slicing, _SECOND_RADIUS)
    return stacked(rest, second)


def _doubt(missing: Array, slicing: Slicing) -> Array:
    share = in_frames(missing.astype(np.float32), slicing)[:, None]
    return np.where(share > _EMPTY, np.inf, share / (1 - np.minimum(share, _EMPTY)))


def fill_error(panel: Array, missing: Array) -> Array:
    """The expected error of a `filled` panel at each sample, as a share of the signal's power."""
    slicing = slicing_for(panel, _FRAME_PERIODS)
    slices = slicing.split(panel)
    chain = learnt_chain(pair_sums(slices, everywhere(1, slices)), _CHAIN_RADII)
    powers = chain.power[np.arange(len(panel)) // chain.block]
    noise = everywhere(_doubt(missing, slicing) * powers + TINY, slices)
    errors = predicted(slices, noise, chain).variance.sum(axis=1) / powers.sum(axis=1)
    return np.where(missing.all(axis=0), 1, slicing.spread(triangle(errors, _CHAIN_RADII[2])))


def _between_mutes(panel: Array, missing: Array) -> Array:
    """True where the nearest recorded sample on each side, if there is one, is muted."""
    muted = mutes(panel) & ~missing
    if not muted.any():
        return muted
    x, sides = np.arange(len(panel))[:, None], []
    for order in (slice(None), slice(None, None, -1)):
        nearest = np.maximum.accumulate(np.where(missing[order], -1, x))
        sides.append((np.take_along_axis(muted[order], nearest, 0) | (nearest < 0))[order])
    return np.asarray(sides[0] & sides[1] & muted.any(axis=0))
