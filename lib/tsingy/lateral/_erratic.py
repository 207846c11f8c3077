"""Erratic noise: bursts, swell, hum and noisy traces, found and mended by their neighbours.

In the slices, d = s + n, where the signal s is the Markov chain of `_prediction` and the noise n is
zero almost everywhere. With the neighbours' prediction m and its error's power v, the residual
d - m has the power v where there is no noise, and v + N where there is noise of power N. So

    N = max(<|d - m|^2> - 1.5 v, 0),    s = m + (d - m) v / (v + N),

with <> a mean over adjacent frequencies and frames. The chain and N are estimated in turn, starting
from the neighbours' median power. A fault or a static also leaves a residual, so the result is used
only in the frames where `_detection` finds noise. All else stays as it was recorded.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._baseline import baselines
from tsingy.dsp._fourier import padded
from tsingy.dsp._samples import unit_scales
from tsingy.dsp._smooth import smoothed
from tsingy.lateral._detection import Loudness, consistency, loudness_of, noisy_frames
from tsingy.lateral._kernels import TINY
from tsingy.lateral._levels import usual
from tsingy.lateral._prediction import Chain, Prediction, learnt_chain, pair_sums, predicted
from tsingy.lateral._slices import Slicing, dominant_period, power

FEWEST_TRACES = 8  # with fewer, no majority outvotes a group of noisy ones
_SHORTEST_FRAME = 16  # samples
_FRAME_PERIODS = 4.5  # long enough to part swell from reflections, and as short as a burst
_LOCAL = 2, 1.5  # radii of <>, in frequencies and frames: about five independent values
_CHAIN = 12, 1.5, 1.5  # radii of the chain's estimate; the first, in traces, spans a noisy group
_SCATTER = np.float32(1.5)  # what chance makes of a mean of five values: 1 + 1 / sqrt(5)
_ROUNDS = 2  # before the detection; a third gains under 0.3 dB
# Unrelated traces have a consistency of 0, and replicas of three components up to 0.04.
_LEAST_CONSISTENCY = 0.07


class Erratic(NamedTuple):
    """The `noise` in a panel, and each sample's weight: the share of the power there that stays."""

    noise: Array
    weights: Array


class _Fit(NamedTuple):
    """One round's estimates. `trust` is each value's weight in the next estimate of the chain."""

    chain: Chain
    prediction: Prediction
    residuals: Array
    noise: Array
    trust: Array


def erratic_noise(
    panel: Array, frame: float | None = None, *, even: bool = False
) -> Erratic | None:
    """The erratic noise in a finite `panel` (traces, samples), or None if it holds none.

    `frame` is the slices' length in samples. It follows the data's period unless it is given.
    `even` says that the traces' amplitudes are alike, however poorly they predict each other.
    """
    extremes = np.array([panel.min(axis=1), panel.max(axis=1)])
    alive, samples = extremes[1] > extremes[0], panel.shape[1]
    if np.count_nonzero(alive) < FEWEST_TRACES or samples < 2 * _SHORTEST_FRAME:
        return None
    scale, live = unit_scales(extremes.reshape(-1)), panel != 0
    data = np.multiply(panel, 1 / scale, out=np.empty(panel.shape, np.float32), casting="same_kind")
    if (levels := baselines(data, live)).any():
        data -= levels * live
    slicing = _slicing(data, frame)
    loudness = loudness_of(data, alive, slicing)
    if not loudness.stands_out().any():
        return None
    slices = slicing.split(data)
    if (noise := _noise_in(slices, alive, loudness, even=even)) is None:
        return None
    kept = power(slices - noise).sum(axis=1) / (power(slices).sum(axis=1) + TINY)
    removed = slicing.spread(np.where(noise.any(axis=1), np.maximum(1 - kept, 0), 0))
    return Erratic(slicing.join(noise) * live * scale, 1 - np.minimum(removed, 1) * live)


def suspect_lines(volume: Array) -> Array:
    """Which lines are worth giving to `erratic_noise`, of a float32 `volume` that peaks near 1.

    They are screened together, since a short line takes less time than the calls that screen it.
    """
    lines, traces, samples = volume.shape
    if traces < FEWEST_TRACES or samples < 2 * _SHORTEST_FRAME:
        return np.zeros(lines, bool)
    panel = padded(volume, traces + 1, axis=1).reshape(-1, samples)  # no event crosses the zeros
    alive = np.ones((lines, traces + 1), bool)
    alive[:, :-1] = volume.max(axis=2) > volume.min(axis=2)
    loud = loudness_of(panel, alive.reshape(-1), _slicing(panel, None)).stands_out()
    return np.asarray((loud.reshape(alive.shape) & alive).any(axis=1))


def _slicing(data: Array, frame: float | None) -> Slicing:
    frame, samples = frame or _FRAME_PERIODS * dominant_period(data), data.shape[1]
    return Slicing(samples, min(max(frame, _SHORTEST_FRAME), samples / 2))


def _noise_in(slices: Array, alive: Array, loudness: Loudness, *, even: bool) -> Array | None:
    powers = smoothed(power(slices), _LOCAL) + TINY
    share = np.zeros_like(powers)  # of each power, what the neighbours make credible
    share[alive] = np.minimum(2 * usual(powers[alive]) / powers[alive], 1)
    noise, trust = powers * (1 - share), share * share * share
    sums = pair_sums(slices, trust)
    if consistency(sums) < _LEAST_CONSISTENCY:
        return None
    for number in range(_ROUNDS):
        fit = _fitted(slices, alive, noise, pair_sums(slices, trust) if number else sums)
        noise, trust = fit.noise, fit.trust
    found = fit.residuals, fit.prediction, fit.chain
    noisy = noisy_frames(loudness, slices, *found, even=even)[:, None]
    if not noisy.any():
        return None
    fit = _fitted(
        slices,
        alive,
        noise * noisy,
        pair_sums(slices, np.maximum(trust, ~noisy) * alive[:, None, None]),
    )
    mean, variance = fit.prediction
    return np.asarray((slices - mean) * (noisy * fit.noise / (fit.noise + variance)))


def _fitted(slices: Array, alive: Array, noise: Array, sums: Array) -> _Fit:
    """The chain from `sums`, the prediction under this `noise`, and the noise that it reveals."""
    noise[~alive] = np.inf
    chain = learnt_chain(sums, _CHAIN)
    prediction = predicted(slices, noise, chain)
    residuals = smoothed(power(slices - prediction.mean), _LOCAL) + TINY
    credible = np.minimum(_SCATTER * prediction.variance, residuals)
    trust = np.square(credible / residuals)
    trust[~alive] = 0
    return _Fit(chain, prediction, residuals, residuals - credible, trust)
