"""The power of random noise, from the data alone.

Noise may have the signal's band, so no frequency can be trusted to hold it alone. But it is spread
evenly over all wavenumbers, and events are not: its power is the floor of the wavenumber spectrum.
The quiet wavenumbers of a frame are chosen by the frames two before and two after it, which share
no sample with it. So the choice cannot favour values that are low by chance, and needs no
correction.

The floors are then taken for a spectrum times a level, which varies slowly with trace and time.
A noisy channel, or a band of them, raises its own level.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._interpolate import linear
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._levels import usual
from tsingy.lateral._slices import power
from tsingy.lateral._wavenumbers import with_neighbours

_TRACES = 32  # of a window
_APART = 2  # frames, between those that choose the quiet wavenumbers and the one that is measured
_CHOICE_RADIUS = 3  # in frequencies, of the spectra that choose
_LEVEL_RADII = 4, 5  # in windows and frames: noise varies as slowly as a gain does
_CEILING_RADIUS = 2  # in frames, of a trace's power
_QUIETEST, _BY_CHANCE = 8, 0.6  # of 8 traces of noise, one falls to about this share of its power
_FRAMES_SURVEYED = 16  # for a trace's own level
_SCATTER = 1.3  # times the usual step, which chance seldom exceeds
_EVERY = 4  # traces, of which one enters the usual step: it then spans 84, and outvotes a band
_MOSTLY_LIVE = 0.7  # of a window's samples; the edge of a mute is spread over wavenumbers too
_NEGLIGIBLE = 1e-3  # of the loudest frequency's noise: those below tell nothing of its level
# The share of an event's own power that does not continue to the next trace, on good stacks. It is
# geology, so a floor this far below the events is mostly left alone.
_ROUGHNESS = 0.01


class Floor(NamedTuple):
    """The noise's power is its `spectrum` (frequencies, 1) times `level` (traces, 1, frames)."""

    spectrum: Array
    level: Array


def noise_floor(slices: Array, live: Array) -> Floor:
    """The noise in a live sample of `slices`. `live` (traces, frames) is the share that is live."""
    traces, length = len(slices), min(_TRACES, len(slices))
    starts = np.linspace(0, traces - length, -(-traces // length)).round().astype(int)
    rows = starts[:, None] + np.arange(length)
    taper = np.sin(np.pi * (np.arange(length, dtype=np.float32) + 0.5) / length)
    taper /= np.sqrt(np.mean(taper**2))
    windows = slices[rows]
    powers = power(np.fft.fft(windows * taper[:, None, None], axis=1, norm="ortho"))
    shares = (live[rows] * taper[:, None] ** 2).mean(axis=1)[:, None]
    floors, totals = (part / (shares + TINY) for part in (_floors(powers), powers.mean(axis=1)))
    usable = (shares >= _MOSTLY_LIVE * shares.max()).astype(np.float32)

    spectrum, level = _separated(floors, usable)
    level = np.minimum(level, _ceiling(windows, live[rows]) / (spectrum.sum() + TINY))
    rough = _ROUGHNESS * smoothed(totals.sum(axis=1), (1, _LEVEL_RADII[1]))
    noise = level * spectrum.sum()
    level /= 1 + np.square(rough / (noise + _NEGLIGIBLE * rough + TINY))
    places = np.interp(np.arange(traces), starts + (length - 1) / 2, np.arange(starts.size))
    level = linear(np.ascontiguousarray(level.T, np.float32), places).T
    return Floor(spectrum, (level * _channel_gains(slices, live, spectrum, level))[:, None])


def _ceiling(windows: Array, live: Array) -> Array:
    """The most noise that the quietest traces of each window and frame leave room for.

    Where a gather's traces differ in gain, or its first breaks are too steep to follow, the floor
    is high, but quiet traces show that it is not noise.
    """
    sums, shares = (triangle(a, _CEILING_RADIUS) for a in (power(windows).sum(axis=2), live))
    powers = np.sort(np.where(shares > _MOSTLY_LIVE, sums / (shares + TINY), np.inf), axis=1)
    return np.asarray(powers[:, windows.shape[1] // _QUIETEST] / _BY_CHANCE)


def _channel_gains(slices: Array, live: Array, spectrum: Array, level: Array) -> Array:
    """How many times noisier each trace is than those around it, from 1 up, as a column.

    It is judged by the step to the neighbour that it differs from less, so a fault makes no trace
    noisy, and by the lower quartile of its frames, so events do not.
    """
    some = slice(1, None, max(1, slices.shape[2] // _FRAMES_SURVEYED))
    weights = 1 / (spectrum[:, 0] + _NEGLIGIBLE * spectrum.max() + TINY)
    steps = weights @ power(np.diff(slices[..., some], axis=0)) / (level[1:, some] + TINY)
    both = np.minimum(live[1:, some], live[:-1, some]) > _MOSTLY_LIVE
    ordered = np.sort(np.where(both, steps, np.inf), axis=1)
    quiet = ordered[np.arange(len(steps)), np.count_nonzero(both, axis=1) // 4]
    own = np.minimum(np.r_[quiet[0], quiet], np.r_[quiet, quiet[-1]])
    gains, judged = np.ones((len(slices), 1), np.float32), np.isfinite(own)
    if judged.any():
        own, expected = own[judged], 2 * weights @ spectrum[:, 0]
        around = usual(own[::_EVERY, None].astype(np.float32)).repeat(_EVERY)[: own.size] + TINY
        # Where the usual step is more than the noise explains, steps measure the signal.
        excess = np.maximum(own / around - _SCATTER, 0) * np.minimum(expected / around, 1) ** 2
        gains[judged, 0] += excess
    return gains


def _floors(powers: Array) -> Array:
    """The mean of `powers` over wavenumbers, weighed by the inverse square of the power nearby."""
    frames = np.arange(powers.shape[-1])
    before = np.where(frames >= _APART, frames - _APART, frames + _APART)
    after = np.where(frames + _APART <= frames[-1], frames + _APART, frames - _APART)
    nearby = powers.take(before, -1, mode="clip") + powers.take(after, -1, mode="clip")
    nearby = with_neighbours(triangle(nearby, _CHOICE_RADIUS, axis=2), 1) + TINY
    weights = np.square(np.divide(nearby.min(axis=1, keepdims=True), nearby, out=nearby))
    return np.asarray((weights * powers).sum(axis=1) / weights.sum(axis=1))


def _separated(floors: Array, usable: Array) -> tuple[Array, Array]:
    """A spectrum, and levels (windows, frames), whose product is near the `usable` floors."""
    sums = floors.sum(axis=1, keepdims=True)
    shapes = np.sqrt(floors / (sums + TINY))  # the root keeps a few odd windows from ruling
    spectrum = np.square((shapes * usable).sum(axis=(0, 2)) / usable.sum())[:, None]
    audible = spectrum / (spectrum + _NEGLIGIBLE * spectrum.max() + TINY)
    levels = (floors * (audible / (spectrum + TINY))).sum(axis=1) / (audible.sum() + TINY)
    # A mean of logarithms, since loud events raise the floor and must not count for much.
    logarithms, weights = np.log(levels + TINY), usable[:, 0]
    weights = weights + _NEGLIGIBLE
    logarithms = np.where(usable[:, 0], logarithms, np.median(logarithms[usable[:, 0] > 0]))
    means = smoothed(np.array([weights * logarithms, weights]), _LEVEL_RADII)
    return spectrum.astype(np.float32), np.exp(means[0] / means[1])
