"""What a classifier sees of a sample.

A trace has channels: its amplitude, its context, its spectrogram and its Gabor responses. We
average the responses over frequency and take logarithms; `_paper` does neither. A feature is one
channel at one lag from the sample, and the last feature is the sample's time. Saved models depend
on every channel's definition: add channels, and never change one.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from tsingy._types import Array
from tsingy.gabor._bank import moduli, spectra
from tsingy.picking import _paper
from tsingy.picking._recipe import FEATURES, Recipe
from tsingy.picking._section import Section

_WAVEFORMS = 3  # with context, the first channels are amplitudes, and the rest vary slowly
_WAVELET_STRETCH = 0.25  # thickness moves other reflectors more than it changes the wavelet
_WINDOW = range(1, 25)  # lags of the amplitude: as far as the default window and template see
_FAR, _MIDDLE = (6, 12, 18, 26, 36, 48, 64), (5, 12, 20, 32)  # of textures, which vary slowly
_LOG_FLOOR = 0.02  # of the section's RMS: weaker spectra are noise


def channel_count(recipe: Recipe) -> int:
    """How many `channels` there are."""
    bank = recipe.bank
    responses = bank.scales * bank.directions * (bank.frequencies if recipe.paper else 1)
    counts = [1 + 7 * recipe.context, bank.frequencies, responses]
    return sum(counts[: FEATURES.index(recipe.features) + 1])


def layout(recipe: Recipe) -> Array:
    """The channel and the lag of each feature but time, as two rows."""
    lags: list[Sequence[int]] = [_WINDOW]
    if recipe.context:
        lags = [range(1, 4), range(1, 11), *lags, _FAR, _MIDDLE, _MIDDLE, _MIDDLE[:3], _MIDDLE[:3]]
    lags += [()] * (channel_count(recipe) - len(lags))
    pairs = [
        (channel, lag)
        for channel, ahead in enumerate(lags)
        for lag in sorted([0, *ahead, *(-each for each in ahead)])
    ]
    return np.array(pairs, "i4").T.copy()


def groups(recipe: Recipe) -> Array:
    """Each feature's kind: one for each plane of context, the spectrum, the responses and time."""
    channel, planes = layout(recipe)[0], 1 + 7 * recipe.context
    kinds = np.minimum(channel, planes) + (channel >= planes + recipe.bank.frequencies)
    return np.append(kinds, [planes + 2] * recipe.time).astype(int)


def channels(section: Section, traces: Array | slice, recipe: Recipe) -> Array:
    """The channels of some of a section's live traces: (channels, traces, samples)."""
    if recipe.paper:
        return _paper.channels(section.normalised[traces], recipe.features, recipe.bank)
    planes = [section.amplitude, *(section.context if recipe.context else [])]
    parts = [np.stack([plane[traces] for plane in planes])]
    if recipe.features != "amplitude":
        pictures = [spectra(parts[0][int(recipe.context)], recipe.bank.window)]
        if recipe.features == "gabor":
            pooled = moduli(pictures[0], recipe.bank, bands=1)
            pictures.append(pooled.reshape(len(pooled), -1, pooled.shape[-1]))
        parts += [np.log(picture + _LOG_FLOOR).transpose(1, 0, 2) for picture in pictures]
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
    shares = np.where(channel < _WAVEFORMS, _WAVELET_STRETCH, 1).astype("f4")
    factors = np.exp(stretches.astype("f4")[:, (lag > 0).astype(int)] * shares)
    last = planes.shape[-1] - 1
    places = (times.astype("f4")[:, None] + lag.astype("f4") * factors).clip(0, last)
    before = np.minimum(np.floor(places), last - 1)
    index = (channel * planes.shape[1] + traces[:, None]) * (last + 1) + before.astype(int)
    first, second = planes.take(index), planes.take(index + 1)
    return np.column_stack([first + (places - before) * (second - first), times.astype("f4")])


def fit_reduction(rows: Array, gaps: Array, recipe: Recipe) -> dict[str, Array]:
    """Each feature's mean and scale, and the projection of all but time."""
    least = 1e-6 if recipe.paper else 1e-3  # of a constant feature; the paper's are far smaller
    mean, scale = rows.mean(axis=0, dtype=float), np.maximum(rows.std(axis=0, dtype=float), least)
    mean, scale = mean.astype("f4"), scale.astype("f4")
    standard = (rows[:, :-1] - mean[:-1]) / scale[:-1]
    dims = recipe.dims or gaps.shape[1]
    projection = _paper.discriminants(standard, _paper.labels(gaps), dims, recipe.shrinkage)
    return {"mean": mean, "scale": scale, "projection": projection}


def reduced(features: Array, arrays: Mapping[str, Array], *, lda: bool, time: bool) -> Array:
    """The inputs for `features`, whose first axis runs over the features. It is overwritten."""
    lines = features.reshape(len(features), -1)
    lines -= arrays["mean"][:, None]
    lines /= arrays["scale"][:, None]
    if lda:
        lines = np.vstack([arrays["projection"] @ lines[:-1], lines[-1:]])
    return lines[: None if time else -1].reshape(-1, *features.shape[1:])
