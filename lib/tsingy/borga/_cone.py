"""Finding ground roll's cone: where the low frequencies are slower than any body wave.

A body wave of slowness s or less has wavenumbers |k| <= w s. What lies outside that fan is slow,
scattered or aliased, whichever way it travels. The fan only gives evidence, and filters nothing.
The cone's edge, t = intercept + slowness |x| on each side of the source, is the line behind which
there is most of that evidence and least of anything else. Times are in samples.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._slices import Slicing, power

RADII = 2, 1.5, 1  # of a local power, in traces, frequencies and frames
# A reflection's slope is s^2 x / t, so the fan narrows behind the first breaks, in these steps.
_FANS = 0.5, 0.75, 1.0
_DIP = 0.3  # of s: the slope that is allowed at zero offset
_SOFT = 0.1  # radians a trace, over which the fan's edge rises, unless the traces are dense
_PADDING = 8  # traces
_LEAST_REJECTED = 0.15  # of the wavenumbers; a frequency whose fan leaves fewer tells nothing
# Power outside the fan, over what scattered noise would have there, in a slow and in a fast wave:
_SLOW, _FAST = 0.25, 0.1
_EXCESS = 4  # times the background's power, which chance seldom reaches in a local mean
_QUIETEST = 0.04, 4  # the quantile that stands for ambient noise, and from that to its mean
_HARM = 0.05  # of a body wave's power, that it may lose inside the cone
_MOST_SAY = 10  # times the usual power: no loud place decides the edge alone
_TOLL = 0.01  # of the usual power, for each place in the cone, so that it takes in no silence
_NEAR_TRACES = 12  # half of which must hold ground roll, since it starts at the source
_LEAST_AREA, _LEAST_ENERGY = 0.01, 0.005  # of the record; less is not worth the risk


class Evidence(NamedTuple):
    """The local power of low slices: `total`, and `slow`, which is outside the fan.

    `rejected` is the share of all wavenumbers that lie outside the fan.
    """

    total: Array
    slow: Array
    rejected: Array

    def level(self) -> Array:
        """The usual power of each frame, across the traces. It has a floor in silent ones."""
        powers = self.total.sum(axis=1)
        usual = triangle(_low(powers, 0.3, 0)[0], 3)
        return np.asarray(np.maximum(usual, 0.3 * np.median(usual)) + 1e-3 * np.median(powers))

    def steady(self) -> Array:
        """The slow power that a trace has at all times, or that all traces have at one time."""
        lasting = 2 * _low(triangle(self.slow, 2)[..., 1:-1], 0.25, 2)
        return np.asarray(np.maximum(lasting, _low(self.slow, 0.25, 0)))

    def quietest(self, recorded: Array) -> Array:
        """The slow power of ambient noise, by the quietest of the `recorded` traces and frames."""
        places = self.slow.swapaxes(0, 1)[..., 1:-1][:, recorded[:, 1:-1]]
        if not places.size:
            return np.full((1, 1), np.inf, np.float32)
        return np.asarray(_QUIETEST[1] * _low(places, _QUIETEST[0], 1))

    def rolling(self, background: Array) -> Array:
        """The power of the slices that are slow, and stand above a `background`."""
        least = np.maximum(_SLOW * self.rejected * self.total, _EXCESS * background)
        return np.asarray(self.total * ((self.slow > least) & (self.rejected > _LEAST_REJECTED)))

    def fast(self) -> Array:
        """The power of the slices that are surely not slow."""
        return np.asarray(self.total * (self.slow < _FAST * self.rejected * self.total))


def _low(values: Array, share: float, axis: int) -> Array:
    return np.take(np.sort(values, axis), [int(share * values.shape[axis])], axis)


def evidence_in(slices: Array, slicing: Slicing, offsets: Array, slowest: float) -> Evidence:
    """Measure the low `slices` of a line against the fan of body waves up to `slowest`."""
    count, total = len(slices), smoothed(power(slices), RADII) + TINY
    # Traces are levelled first, since a steep decay with offset has all wavenumbers too.
    sizes = np.sqrt(triangle(total.sum(axis=1, keepdims=True), 3, 0))
    spectra = np.fft.fft(slices / sizes, fast_length(count + 2 * _PADDING), axis=0, norm="ortho")
    wavenumbers = np.abs(2 * np.pi * np.fft.fftfreq(len(spectra)))[:, None]
    omega = slicing.omega[: slices.shape[1]] + slicing.omega[1] / 2
    steepest = omega * slowest * np.quantile(np.abs(np.diff(offsets)), 0.6)
    times = np.maximum(slicing.hop * np.arange(slicing.frames), 1)
    needed = (_DIP + np.abs(offsets)[:, None] * slowest / times)[:, None]
    soft = min(_SOFT, float(steepest[-1]) / 4 + np.pi / count)
    slow, rejected = np.zeros_like(total), np.ones_like(total)
    for narrower, fan in zip((0, *_FANS), _FANS, strict=False):
        edge = fan * steepest + np.pi / count  # the spread resolves no less
        outside = np.clip((wavenumbers - edge) / (0.3 * edge + soft), 0, 1).astype("f4")[..., None]
        part = np.fft.ifft(spectra * outside, axis=0, norm="ortho")[:count] * sizes
        np.copyto(slow, power(part), where=needed > narrower)
        np.copyto(rejected, np.mean(outside**2, axis=0), where=needed > narrower)
    return Evidence(total, smoothed(slow, RADII), triangle(rejected, RADII[1], 1))


def cone_edge(
    evidence: Evidence, background: Array, hop: int, offsets: Array, slowest: float
) -> Array:
    """The time at which the cone starts on each trace."""
    worth = (evidence.rolling(background) - _HARM * evidence.fast()).sum(axis=1)
    worth = np.clip(worth / (evidence.level() + TINY), -_MOST_SAY, _MOST_SAY) - _TOLL
    behind, frames = np.cumsum(worth[:, ::-1], axis=1)[:, ::-1], worth.shape[1]
    intercepts = np.unique(np.round(np.linspace(0, np.sqrt(1.5 * frames), 30) ** 2)) / 2 - 1
    slownesses = slowest / hop * np.geomspace(0.9, 30, 40)
    edge = np.zeros(len(offsets))
    for side in (np.flatnonzero(offsets < 0), np.flatnonzero(offsets >= 0)):
        # A side of a few traces goes by the other's, too.
        rows = side if side.size >= _NEAR_TRACES // 2 else np.arange(len(offsets))
        rows = rows[:: 1 + rows.size // 128]
        lines = intercepts[:, None, None] + slownesses[:, None] * np.abs(offsets[rows])
        fraction, frame = np.modf(np.clip(lines + 0.5, 0, frames - 1e-3))
        places = rows, frame.astype(int)
        scores = (behind[places] - fraction * worth[places]).sum(axis=2)
        intercept, slowness = np.unravel_index(scores.argmax(), scores.shape)
        edge[side] = intercepts[intercept] + slownesses[slowness] * np.abs(offsets[side])
    return edge * hop


def holds_slow_waves(evidence: Evidence, background: Array, inside: Array, offsets: Array) -> bool:
    """Whether slow waves stand above a `background` `inside` a cone, from the source on."""
    slow = evidence.rolling(background).sum(axis=1) * inside
    total = evidence.total.sum(axis=1)
    clear = (slow > total / 3) & (slow > evidence.level() + TINY)
    near = np.argsort(np.abs(offsets), kind="stable")[:_NEAR_TRACES]
    return bool(
        clear.sum() > _LEAST_AREA * np.count_nonzero(inside.any(axis=1)) * clear.shape[1]
        and slow.sum() > _LEAST_ENERGY * total.sum()
        and clear[near].any(axis=1).mean() >= 0.5
    )
