"""What a classifier sees of a sample.

A trace has channels: its amplitude, its context, its spectrogram and its Gabor responses. A feature
is one channel at one lag from the sample, and the last feature is the sample's time. Saved models
depend on every channel's definition: add channels, and never change one.
"""

from collections.abc import Sequence

import numpy as np

from tsingy._types import Array
from tsingy.gabor._bank import moduli, spectra
from tsingy.picking._recipe import FEATURES, Recipe
from tsingy.picking._section import Section

_WAVEFORMS = 3  # with context, the first channels are amplitudes, and the rest vary slowly
_FAR = (6, 12, 18, 26, 36, 48, 64)
_MIDDLE = (5, 12, 20, 32)


def channel_count(recipe: Recipe) -> int:
    """How many `channels` there are."""
    bank = recipe.bank
    counts = [1 + 7 * recipe.context, bank.frequencies, bank.scales * bank.directions]
    return sum(counts[: FEATURES.index(recipe.features) + 1])


def layout(recipe: Recipe) -> Array:
    """The channel and the lag of each feature but time, as two rows."""
    lags: list[Sequence[int]] = [range(1, 25)]
    if recipe.context:
        lags = [range(1, 4), range(1, 11), *lags, _FAR, _MIDDLE, _MIDDLE, _MIDDLE[:3], _MIDDLE[:3]]
    lags += [()] * (channel_count(recipe) - len(lags))
    pairs = [
        (channel, lag)
        for channel, ahead in enumerate(lags)
        for lag in sorted([0, *ahead, *(-each for each in ahead)])
    ]
    return np.array(pairs, "i4").T.copy()


def channels(section: Section, traces: Array | slice, recipe: Recipe) -> Array:
    """The channels of some of a section's live traces: (channels, traces, samples)."""
    planes = [section.amplitude, *(section.context if recipe.context else [])]
    parts = [np.stack([plane[traces] for plane in planes])]
    if recipe.features != "amplitude":
        pictures = [spectra(parts[0][int(recipe.context)], recipe.bank.window)]
        if recipe.features == "gabor":
            pooled = moduli(pictures[0], recipe.bank, bands=1)
            pictures.append(pooled.reshape(len(pooled), -1, pooled.shape[-1]))
        parts += [np.log(picture + 0.02).transpose(1, 0, 2) for picture in pictures]
    return np.concatenate(parts)


def everywhere(planes: Array, columns: Array) -> Array:
    """The features of every sample of `planes`: (features, traces, samples)."""
    samples, reach = planes.shape[-1], int(np.abs(columns[1]).max())
    padded = np.pad(planes, [(0, 0), (0, 0), (reach, reach)], "edge")
    features = np.empty((columns.shape[1] + 1, *planes.shape[1:]), "f4")
    for feature, (channel, lag) in zip(features, columns.T.tolist(), strict=False):
        feature[:] = padded[channel, :, reach + lag : reach + lag + samples]
    features[-1] = np.arange(samples)
    return features


def stretched(
    planes: Array, columns: Array, traces: Array, times: Array, stretches: Array
) -> Array:
    """The features (points, features) at some points, as if the layers were thicker or thinner.

    `stretches` holds, for each point, the log of the stretch above it and of that below.
    """
    channel, lag = columns
    # Thickness changes the distance to other reflectors more than it changes the wavelet.
    shares = np.where(channel < _WAVEFORMS, 0.25, 1).astype("f4")
    factors = np.exp(stretches.astype("f4")[:, (lag > 0).astype(int)] * shares)
    last = planes.shape[-1] - 1
    places = (times.astype("f4")[:, None] + lag.astype("f4") * factors).clip(0, last)
    before = np.minimum(np.floor(places), last - 1)
    index = (channel * planes.shape[1] + traces[:, None]) * (last + 1) + before.astype(int)
    first, second = planes.take(index), planes.take(index + 1)
    return np.column_stack([first + (places - before) * (second - first), times.astype("f4")])
