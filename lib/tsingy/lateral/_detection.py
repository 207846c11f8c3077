"""Telling erratic noise from faults, bright spots, first breaks and the near traces of a shot.

A frame of a trace is noisy if it is both louder than its neighbours and unlike what they predict.
Noise adds power, which a fault or a static does not; and an event continues over many traces, which
noise does not. A burst shows in one frame's power. Hum, swell and a noisy channel show in a trace's
median spectrum, even where they are weaker than the signal.

How much louder it must be depends on the panel, by two measures. Where traces predict each other
poorly, their amplitudes differ more by nature. And where sure noise is rare, so is doubtful noise.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._levels import continuing, median
from tsingy.lateral._prediction import Chain, Prediction
from tsingy.lateral._slices import Slicing, power

_EVENT_TRACES = 9  # what continues this far is an event; two groups of noisy traces make 8
_SPOT_TRACES = 3  # or this far, if it has the predicted waveform,
_SPOT_LIKENESS = 0.6  # with this squared correlation
_COUPLED = 0.3  # a squared coherence that chance seldom reaches over a dozen frames
_SURVEYED_FRAMES = 12  # behind a trace's median spectrum
_FRAME_RADIUS = 1.5  # of the smoothing of a frame's power

# Residual power over the predicted error's, at four standard deviations of clean data:
_BURST_RESIDUAL, _LASTING_RESIDUAL = 6, 3
_LASTING_POWER = 1.5  # a median spectrum over its neighbours' lower envelope, when both are clean
_WORTH_MENDING = 0.3  # of the prediction's error, which mending lets in
_AUDIBLE = 0.03  # of the neighbours' power, below which the screen passes lasting noise over

_SURE = 4  # times the neighbours' power: twice the amplitude, beyond any scatter of gains
_CHANCE = 10  # times more, which a frame's few values reach by chance where nothing is predicted
_RARE, _COMMON = 0.01, 0.04  # shares of frames with sure noise; at the second, any excess counts
_PREDICTABLE = 0.1  # the share of a good stack's power that its neighbours cannot predict
_DECADES = 3  # of further power that is asked for, as the unpredicted share rises by 1

_SOURCE_TRACES = 5  # the least width of a shot's peak, one more than a noisy group's
_SOURCE_POWER = 3  # its power over that of the panel's median trace
_TRANSIENT = 4  # times a trace's median power, above which it is the source's and no steady noise


class Loudness(NamedTuple):
    """Each trace's power by frame and its median spectrum, and what continues of each."""

    frames: Array
    continuing_frames: Array
    spectra: Array
    continuing_spectra: Array
    alive: Array
    every: int

    def stands_out(self) -> Array:
        """The cheap screen: the traces with a frame or a spectrum surely louder than the rest."""
        loud = self.spectra > _SURE * _LASTING_POWER * self.continuing_spectra
        lasting = (self.spectra * loud).sum(axis=1) > _AUDIBLE * self.continuing_spectra.sum(axis=1)
        bursts = self.frames > _SURE * self.continuing_frames + TINY
        return np.asarray(lasting | bursts[:, 1:-1].any(axis=1))  # the end frames hold few samples


def _continuing(values: Array, alive: Array, length: int) -> Array:
    """`continuing`, as if the dead traces were not there."""
    if alive.all():
        return continuing(values, length)
    result = np.zeros_like(values)
    result[alive] = continuing(values[alive], length)
    return result


def _median(values: Array) -> Array:
    return np.asarray(np.sort(values)[..., values.shape[-1] // 2])


def loudness_of(data: Array, alive: Array, slicing: Slicing) -> Loudness:
    """Measure `data` at a small part of the cost of slicing it."""
    every = max(1, slicing.frames // _SURVEYED_FRAMES)
    frames = triangle(slicing.pooled(np.square(data)), _FRAME_RADIUS)
    spectra = median(triangle(slicing.spectra(data, every), 2, axis=1)).T
    levels = [_continuing(part, alive, _EVENT_TRACES) for part in (frames, spectra)]
    return Loudness(frames, levels[0], spectra, levels[1], alive, every)


def consistency(sums: Array) -> float:
    """How well the turns of one block of `pair_sums` foretell the next block's: from 0 to 1.

    Unlike a coherence, it has no bias from chance. Frequencies count by their amplitude.
    """
    weights, powers, real, imaginary = sums
    real, imaginary = real / (powers + TINY), imaginary / (powers + TINY)
    amplitudes = np.sqrt(powers / (weights + TINY))
    amplitudes = np.minimum(amplitudes[1:], amplitudes[:-1])
    products = real[1:] * real[:-1] + imaginary[1:] * imaginary[:-1]
    return float(np.sum(products * amplitudes) / (amplitudes.sum() + TINY))


def _near_source(loudness: Loudness) -> Array:
    """The loud frames of a raw shot's near traces, whose power rises too fast to be foretold."""
    frames, alive = loudness.frames, loudness.alive
    excess = np.maximum(frames - _TRANSIENT * _median(frames)[:, None], 0)
    peaks = _continuing(excess.mean(axis=1, keepdims=True), alive, _SOURCE_TRACES)
    typical = _median(loudness.continuing_frames[alive].mean(axis=1))
    return np.asarray((peaks > _SOURCE_POWER * typical) & (excess > 0))


def noisy_frames(
    loudness: Loudness,
    slices: Array,
    residuals: Array,
    prediction: Prediction,
    chain: Chain,
    *,
    even: bool = False,
) -> Array:
    """True in the frames (traces, frames) that hold noise, given the residuals' local power."""
    alive, (mean, variance) = loudness.alive, prediction

    def pooled(values: Array) -> Array:
        return triangle(values.sum(axis=1), _FRAME_RADIUS)

    products, expected = slices * mean.conj(), power(mean)
    errors, recorded, foretold = pooled(variance), pooled(power(slices)), pooled(expected)
    shared = pooled(products.real)
    misfits = recorded - 2 * shared + foretold
    alike = shared > np.sqrt(_SPOT_LIKENESS * recorded) * np.sqrt(foretold)
    spots = _continuing(loudness.frames * alike, alive, _SPOT_TRACES)
    bright = spots > np.sqrt(loudness.frames * loudness.continuing_frames)
    bursts = (misfits > _BURST_RESIDUAL * errors) & ~bright

    # A channel that is louder, or rings, misses the prediction by a filtered copy of it.
    gains = np.maximum(shared.sum(axis=1) / (foretold.sum(axis=1) + TINY), 1)[:, None] ** 2
    copied = np.abs(products.sum(axis=2) - expected.sum(axis=2))
    coupled = copied > np.sqrt(_COUPLED * residuals.sum(axis=2)) * np.sqrt(expected.sum(axis=2))

    surveyed = ..., slice(None, None, loudness.every)
    steady = _median(residuals[surveyed]) * ~coupled
    steady *= _median(residuals[surveyed] / variance[surveyed]) > _LASTING_RESIDUAL

    signals = pooled(chain.power)[np.arange(len(slices)) // chain.block]
    unpredicted = _median((errors.sum(axis=1) / signals.sum(axis=1))[alive])
    scatter = 1 if even else 10 ** (_DECADES * max(float(unpredicted) - _PREDICTABLE, 0))
    # Near the source, only a misfit that steady noise explains is taken for noise.
    transient = misfits > _TRANSIENT * steady.sum(axis=1, keepdims=True)
    judged = alive[:, None] & ~(_near_source(loudness) & transient)

    def found(caution: float) -> Array:
        ratio = scatter * _SURE**caution
        lasting = steady * (loudness.spectra > ratio * _LASTING_POWER * loudness.continuing_spectra)
        noisy = lasting.sum(axis=1, keepdims=True) > _WORTH_MENDING * errors
        chance = _CHANCE ** (caution * np.minimum(errors / signals, 1))
        noisy |= bursts & (loudness.frames > ratio * chance * gains * loudness.continuing_frames)
        return np.asarray(noisy & judged)

    noisy = found(float(np.interp(found(1)[alive].mean(), [_RARE, _COMMON], [1, 0])))
    return np.asarray((triangle(noisy, 2) > 0) & judged)  # a burst's flanks lie in the next frames
