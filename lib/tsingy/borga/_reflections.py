"""Restoring the reflections beneath ground roll, by the prediction along their slopes.

Each frame of the slices follows one hyperbola from trace to trace, without stretch. In such frames
a reflection is the Markov chain of `lateral._prediction` with a turn of almost 1, so it is foretold
from a hundred traces away. The data are d = s + n, and in each round

    s = m + (d - m) v / (v + N),    N = <|d - s|^2>,    P = <|s|^2> + 0.3 v N / (v + N),

where m is the other traces' prediction, v the power of its error, P the chain's power, and <> a
local mean. The first N is all the data's power, so the quietest traces speak first. Between rounds
`_bends` makes the frames' paths follow what s still slopes by, which takes up dip.
"""

import numpy as np

from tsingy._types import Array
from tsingy.borga._bends import by_phases, by_stacks
from tsingy.borga._ground_roll_kernels import fill_coherence, weigh
from tsingy.borga._paths import Paths
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._prediction import Chain, predicted
from tsingy.lateral._slices import power

FRAMES_OVERLAPPING = 3  # Hann windows, whose squares then add up to a constant
_FAINT = np.float32(1e-12)  # a power that is nothing, and whose inverse single precision can sum
# From trace to trace, after each bending: once on its path, a reflection holds for 150 traces.
_COHERENCES = 0.95, 0.98, 0.997
_ROUNDS = len(_COHERENCES) + 1
_FANNING = 2  # times the phase by which adjacent paths part, squared, is the further loss of it
_NOISE_RADII = 1.5, 1, 1.5  # traces, frequencies and frames: ground roll's power changes fast
_SIGNAL_RADII = 6, 1.5, 1
_QUIET_TRACES = 40  # the radius within which the first P looks for quiet traces
_DOUBT = 0.3  # of the error's power, that P keeps; with all of it, P falls too slowly
_STATICS = np.float32(0.01)  # of P: what 0.5 ms of statics and 5% of gain leave unpredictable
_LOW_SHARE = 0.4  # of the reflections' power: the low band, which the rest sets a bound on
_MOST_LOW = 1.3  # times the power that their usual spectrum gives it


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
    errors = np.clip(noise / prior, 1, 1e6) ** 2 * (noise + 0.1 * prior.mean(axis=1, keepdims=True))
    signal, left, kept = slices, np.empty_like(noise), np.empty_like(noise)
    for number in range(_ROUNDS):
        if number < _ROUNDS - 1:
            shifts = (by_phases if number else by_stacks)(signal, errors, paths.omega, period)
            paths = paths.moved(shifts - shifts[nearest])
            slices, turns = paths.split(traces), _turns(paths, _COHERENCES[number])
        allowed = noise + _STATICS * prior + unknown
        signal, variance = predicted(slices, allowed, Chain(turns, prior))
        flat = slices.reshape(-1), allowed.reshape(-1), signal.reshape(-1), variance.reshape(-1)
        weigh(*flat, _DOUBT, left.reshape(-1), kept.reshape(-1))
        if number < _ROUNDS - 1:
            noise = smoothed(left, _NOISE_RADII) + _FAINT
            prior = _bounded(smoothed(kept, _SIGNAL_RADII) + _FAINT)
        if number < _ROUNDS - 2:
            errors = noise + variance + 0.1 * prior
    return paths.join(slices - signal)


def _turns(paths: Paths, coherence: float) -> Array:
    """The chain's coherence. Where paths fan out, a frame holds events of several slopes."""
    fanning = _FANNING * np.gradient(np.gradient(paths.times, axis=0), axis=1)
    turns = np.empty((len(fanning), paths.omega.size, fanning.shape[1]), np.complex64)
    fill_coherence(np.ascontiguousarray(fanning, np.float32), paths.omega, coherence, turns)
    return turns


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
