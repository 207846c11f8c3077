"""Where the data give no slope: dead traces, mutes, the sides of a panel, and quiet zones."""

import functools
import itertools

import numpy as np

from tsingy._types import Array
from tsingy.dsp._baseline import baselines
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged, unit_scales
from tsingy.dsp._smooth import triangle
from tsingy.dsp._steer import predictions
from tsingy.dsp._tiles import batches
from tsingy.lateral._erratic import erratic_noise, suspect_lines
from tsingy.slope._paper import divide
from tsingy.slope._riesz import Radii, components, responses, time_spectra

_MOST_KNOTS = 128  # on an axis of a background, which bounds its cost
_STEPS = 20  # of a division that starts from the background, which is near
_EXTENSION = 10  # traces predicted beyond each side, over which they fade out
_EDGE_SAMPLES = 5  # half a period at 25 Hz and 4 ms: how far the Riesz pair sees a mute's edge


def prepared(samples: Array, *, plain: bool = False) -> tuple[Array, Array]:
    """A volume of peak near 1, rid of gaps and erratic noise, and 1 wherever it was recorded."""
    traces = samples.reshape(-1, samples.shape[2])
    live = ~(mutes(traces, spikes=True) | np.isnan(traces))
    traces = bridged(traces)
    volume = (traces / unit_scales(traces.reshape(1, -1))).astype(np.float32, copy=False)
    # A recorder's offset would end in a step on every trace, which looks like a flat event.
    if not plain and (levels := baselines(volume, live)).any():
        volume -= levels * (volume != 0)
    volume = volume.reshape(samples.shape)
    for lines in () if plain else batches(volume.shape):
        for panel in itertools.compress(volume[lines], suspect_lines(volume[lines])):
            if erratic := erratic_noise(panel):
                panel -= erratic.noise
    weights = np.float32(1) if live.all() else live.astype(np.float32).reshape(samples.shape)
    return volume, np.broadcast_to(weights, samples.shape)


def distinct(live: Array) -> Array:
    """`live`, with one line or trace for all where they are the same in memory."""
    return live[tuple(slice(None if stride else 1) for stride in live.strides[:2])]


def tapered(live: Array, radius: float) -> Array:
    """`live`, fading out within `radius` samples of mutes and ends, where filters see an edge."""
    index = np.arange(live.shape[2], dtype=np.float32)
    weights: Array = live * np.minimum((np.minimum(index, index[::-1]) + 0.5) / radius, 1) ** 2
    if not live.all():
        weights *= np.maximum(2 * triangle(live, radius + 1) - 1, 0) ** 2
    return weights


@functools.lru_cache(maxsize=16)
def _spreaders(length: int, radius: float) -> tuple[Array, Array]:
    """Matrices that take an axis to knots by a heavy-tailed average, and back by straight lines."""
    knots = np.linspace(0, length - 1, min(length, _MOST_KNOTS, 2 + int(length / radius)))
    distances = np.subtract.outer(knots, np.arange(length))
    there = (1 + (distances / radius) ** 2) ** -2
    back = np.maximum(1 - np.abs(distances.T) / max(np.diff(knots).max(initial=0), 1), 0)
    return np.asarray(there / there.sum(axis=1, keepdims=True), np.float32), back.astype(np.float32)


def _transformed(volume: Array, matrices: tuple[Array, ...]) -> Array:
    volume = matrices[1] @ volume @ matrices[2].T
    return np.asarray(np.tensordot(matrices[0], volume, 1) if matrices[0].size > 1 else volume)


def background(values: Array, weights: Array | None, radii: Radii) -> Array:
    """The weighted mean of `values` around each sample, which reaches across any gap.

    Weights fall with the fourth power of distance, as in Shepard's interpolation.
    """
    there, back = zip(*map(_spreaders, values.shape, radii), strict=True)
    if weights is None:
        return _transformed(_transformed(values, there), back)
    means = _transformed(values * weights, there) / (_transformed(weights, there) + 1e-30)
    return _transformed(means, back)


def filled(slopes: Array, confidence: Array, radii: Radii) -> Array:
    """`slopes` where `confidence` is 1, passing smoothly to their background as it falls to 0."""
    # Slopes change faster across a fold than down through it, so the filling reaches farther down.
    result = background(slopes, confidence, (radii[0], max(1, radii[1] / 2), 1.5 * radii[2]))
    result += confidence * (slopes - result)
    return result


def filling_division(numerator: Array, denominator: Array, radii: Radii) -> Array:
    """The paper's `divide`, but tending to the ratio of the backgrounds in quiet zones, not 0."""
    start = background(numerator, None, radii) / (background(denominator, None, radii) + 1e-30)
    return np.asarray(start + divide(numerator - denominator * start, denominator, radii, _STEPS))


def completed_tensor(volume: Array, live: Array, guide: Array, *, riesz: bool) -> list[Array]:
    """The paper's `tensor`, with holes and sides predicted along `guide`: FFTs see any edge."""
    sides = [(0, 0), (_EXTENSION, _EXTENSION), (0, 0)]
    whole, known, guide = np.pad(volume, sides), np.pad(live, sides), np.pad(guide, sides, "edge")
    for line, panel in enumerate(whole):
        values, weights, _ = predictions(panel, known[line], guide[line], 0.0)
        predicted = (weights * values).sum(axis=0) / (weights.sum(axis=0) + 1e-5)
        panel += (1 - known[line]) * (predicted - panel)
    fade = np.sin(0.5 * np.pi * (np.arange(_EXTENSION) + 1) / (_EXTENSION + 1))[:, None] ** 2
    whole[:, :_EXTENSION] *= fade
    whole[:, -_EXTENSION:] *= fade[::-1]
    spectra = time_spectra(whole)
    filters = responses(*spectra.shape[1:], riesz=riesz, fade=True)
    x, t = (u[:, _EXTENSION:-_EXTENSION] for u in components(spectra, filters, volume.shape[2]))
    weights = tapered(live, _EDGE_SAMPLES)
    return [weights * x * x, weights * x * t, weights * t * t]
