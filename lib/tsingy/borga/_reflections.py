"""Restoring the reflections beneath ground roll, by the prediction along their slopes.

Each frame of the slices follows one hyperbola from trace to trace, without stretch. In such frames
a reflection is the Markov chain of `lateral._prediction` with a turn of almost 1, so it is foretold
from a hundred traces away. The data are d = s + n, and in each round

    s = m + (d - m) v / (v + N),    N = <|d - s|^2>,    P = <|s|^2> + 0.3 v N / (v + N),

where m is the other traces' prediction, v the power of its error, P the chain's power, and <> a
local mean. The first N is all the data's power, so the quietest traces speak first. Between rounds
the frames' paths are bent to follow what s still slopes by, which takes up dip.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._prediction import Chain, predicted
from tsingy.lateral._slices import power

FRAMES_OVERLAPPING = 3  # Hann windows, whose squares then add up to a constant
_FAINT = np.float32(1e-12)  # a power that is nothing, and whose inverse single precision can sum
_ROUNDS = 4
_COHERENCE = 0.997  # from trace to trace: a reflection's amplitude holds for some 150 traces
_FANNING = 4  # times the squared phase by which adjacent paths part, is the further loss of it
_NOISE_RADII = 1.5, 1, 1.5  # traces, frequencies and frames: ground roll's power changes fast
_SIGNAL_RADII = 6, 1.5, 1
_QUIET_TRACES = 40  # the radius within which the first P looks for quiet traces
_DOUBT = np.float32(0.3)  # of the error's power, that P keeps; with all of it, P falls too slowly
_STATICS = np.float32(0.01)  # of P: what 0.5 ms of statics and 5% of gain leave unpredictable
_LOW_SHARE = 0.4  # of the reflections' power: the low band, which the rest sets a bound on
_MOST_LOW = 1.3  # times the power that their usual spectrum gives it
_BEND_RADII = 16, 2  # traces and frames
_BEND_PRIOR = 0.3  # the signal-to-noise ratio at which half of a measured slope is believed


class Paths:
    """Frames of `length` samples that are centred on `times` (traces, frames), and their slices.

    Slices have the shape (traces, frequencies, frames), with the lowest `count` frequencies.
    """

    def __init__(self, times: Array, length: int, samples: int, count: int) -> None:
        self.times, self.length, self.samples = times, length, samples
        self.omega = (2 * np.pi / length * np.arange(count, dtype=np.float32))[:, None]
        nearest = np.round(times).astype(int)
        self._starts = np.clip(nearest + length // 2, 0, samples + length)
        self._window = np.sin(np.pi * np.arange(length, dtype=np.float32) / length) ** 2
        self._advance = self.advance(times - nearest)

    def advance(self, shifts: Array) -> Array:
        """What multiplies the slices when their frames move later by a few samples."""
        phases = shifts.astype(np.float32)[:, None] * self.omega
        factors = np.empty(phases.shape, np.complex64)
        factors.real, factors.imag = np.cos(phases), np.sin(phases)
        return factors

    def split(self, traces: Array) -> Array:
        """The slices of `traces`."""
        padded = np.pad(traces, [(0, 0), (self.length, self.length)])
        views = np.lib.stride_tricks.sliding_window_view(padded, self.length, axis=1)
        frames = views[np.arange(len(traces))[:, None], self._starts] * self._window
        spectra = np.fft.rfft(frames, norm="ortho")[..., : len(self.omega)]
        return np.multiply(spectra.swapaxes(1, 2), self._advance, order="C")

    def join(self, slices: Array) -> Array:
        """The traces whose slices are nearest to these. They fade where no frame reaches."""
        spectra = (slices * self._advance.conj()).swapaxes(1, 2)
        frames = np.fft.irfft(spectra, self.length, norm="ortho") * self._window
        sums = np.zeros((2, len(slices), self.samples + 2 * self.length), np.float32)
        traces, weights = np.lib.stride_tricks.sliding_window_view(
            sums, self.length, axis=2, writeable=True
        )
        rows = np.arange(len(slices))
        for number, starts in enumerate(self._starts.T):
            traces[rows, starts] += frames[:, number]
            weights[rows, starts] += self._window**2
        return np.asarray(sums[0] / np.maximum(sums[1], 0.1))[:, self.length : -self.length]


def unpredicted(traces: Array, live: Array, paths: Paths, nearest: int, period: float) -> Array:
    """What is left of `traces` without the events that continue along `paths`.

    The paths keep their times on the trace `nearest` to the source.
    """
    centres = np.clip(paths.times, 0, paths.samples - 1).astype(int)
    known = (np.take_along_axis(live, centres, axis=1) & (paths.times < paths.samples))[:, None]
    unknown = np.where(known, np.float32(0), np.float32(np.inf))
    slices = paths.split(traces)
    noise = smoothed(power(slices), _NOISE_RADII) + _FAINT
    inverse = triangle(known / noise, _QUIET_TRACES, 0) + _FAINT
    prior = _bounded(triangle(known.astype(np.float32), _QUIET_TRACES, 0) / inverse + _FAINT)
    signal = slices
    weights = np.minimum(prior / noise, 1) ** 2 / (noise + 0.1 * prior.mean(axis=1, keepdims=True))
    for number in range(_ROUNDS):
        if number < _ROUNDS - 1:
            shifts = _bends(signal, weights, paths.omega, period)
            times = paths.times + shifts - shifts[nearest]
            paths = Paths(times, paths.length, paths.samples, len(paths.omega))
            slices = paths.split(traces)
        allowed = noise + _STATICS * prior + unknown
        mean, variance = predicted(slices, allowed, Chain(_turns(paths), prior))
        gain = variance / (variance + allowed)
        residual = (slices - mean) * (1 - gain)
        if number < _ROUNDS - 1:
            signal, variance = slices - residual, variance * (1 - gain)
            noise = smoothed(power(residual), _NOISE_RADII) + _FAINT
            prior = _bounded(smoothed(power(signal) + _DOUBT * variance, _SIGNAL_RADII) + _FAINT)
            weights = 1 / (noise + variance + 0.1 * prior)
    return paths.join(residual)


def _turns(paths: Paths) -> Array:
    """The chain's coherence. Where paths fan out, a frame holds events of several slopes."""
    fanning = np.gradient(np.gradient(paths.times, axis=0), axis=1).astype(np.float32)[:, None]
    return np.asarray(_COHERENCE / (1 + _FANNING * (fanning * paths.omega) ** 2), np.complex64)


def _bounded(powers: Array) -> Array:
    """`powers`, in which no low frequency is much stronger than the higher ones let one expect.

    This keeps out long waves, which are as flat as reflections within the spread.
    """
    frames = powers.mean(axis=0)
    spectrum = np.median(frames / frames.sum(axis=0), axis=1)
    split = np.searchsorted(np.cumsum(spectrum), _LOW_SHARE * spectrum.sum())
    shape = _MOST_LOW * spectrum[:split, None] / spectrum[split:].sum()
    bound = shape * powers[:, split:].sum(axis=1, keepdims=True) + _FAINT
    np.minimum(powers[:, :split], bound, out=powers[:, :split])
    return powers


def _bends(slices: Array, weights: Array, omega: Array, period: float) -> Array:
    """How much later than its path each event lies: the sum of the slopes that its phase shows."""
    pairs = slices[1:] * slices[:-1].conj() * weights[1:]
    turned = smoothed(-(pairs.imag * omega).sum(axis=1), _BEND_RADII)
    certainty = smoothed((np.abs(pairs) * omega**2).sum(axis=1), _BEND_RADII)
    slopes = turned / (certainty + _BEND_PRIOR * (2 * np.pi / period) ** 2)
    return np.pad(np.cumsum(slopes, axis=0), [(1, 0), (0, 0)])
