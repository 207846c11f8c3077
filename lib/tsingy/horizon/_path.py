"""A horizon on one section, where no poor zone can be gone round.

The horizon is a hidden Markov chain across the traces, whose state t(x) is its time on trace x:

    P(t | data, seeds) ∝ Π exp(likeness(x, t(x))) · P(t(x + 1) | t(x)),   t = seed at the seeds

The likeness is the correlation c with the seeds' waveforms, plus c³ where that is positive, since
chance seldom gives a close match. A step follows the local slope, with a variance, and a chance of
a jump, that grow with the disorder: one minus the coherence of neighbouring traces. So slopes lead
where layers are smooth, and likeness where they are broken. Messages from both sides give the
posterior on each trace, and the pick is its median.

The weights were chosen on the F3 sections of the book.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length, filtered
from tsingy.dsp._smooth import smoothed
from tsingy.horizon._path_kernels import pass_messages
from tsingy.horizon._polish import HELD, local_steps
from tsingy.horizon._slopes import power, slopes_and_disorder
from tsingy.horizon._surface import fit_surface
from tsingy.horizon._waveform import bell, windows

_HIGHEST = 2.2  # dominant frequencies; above it there is only noise
_GAIN_RADII = (24, 6.0)  # traces and periods over which amplitudes are balanced
_LOUDNESS_RADII, _TREND = (7, 1.0), 12.0  # likewise for loudness, and the periods of its trend
# The likeness: Gaussian windows in periods, and their weights. These are far below 1, because
# neighbouring traces mislead alike.
_WAVEFORMS = (0.25, 0.07), (1.3, 0.07), (3.0, 0.07)  # the phase, the reflector, the layers around
_LOUDNESS = 1.3, 0.03
_SEED_TRACES = 15  # on each side of a seed, which are stacked into its waveform
_ALL_SEEDS = 0.5  # the share of all the seeds' waveform, beside that of the nearest two
_PULL, _CLEAR_PULL = 0.015, 0.08  # of the grown horizon: anywhere, and where its score is 1
_VARIANCE = 0.5  # samples², of a step at full disorder
_JUMP, _LEAST_JUMP = 0.025, 1e-6  # the chance of one at full disorder, and at none
_THROW = 0.4  # periods: a jump's mean length
_BAND = 10  # periods searched above and below the grown horizon
_SMOOTH_RADIUS, _STIFFNESS = 30, 0.6  # traces, and a weight: picks in disorder follow their trend
_LEAST_DISORDER = 0.003
_SURE_RADIUS = 0.35  # periods within which the posterior counts as confidence
_CLEAR = 0.5  # a score of growth below which the data may be noise, and confidence falls
_FADING = 60.0  # summed disorder on the way from a seed, at which confidence has fallen by e


def _medians(chances: Array) -> Array:
    """Of each row, in fractional samples."""
    rows, sums = np.arange(len(chances)), chances.cumsum(axis=1)
    index = (sums < 0.5).sum(axis=1)
    return np.asarray(index + 0.5 - (sums[rows, index] - 0.5) / chances[rows, index])


def _faded(disorder: Array, seeds: Array) -> Array:
    """What is left of a seed's certainty on each trace, after the disorder on the way there."""
    way, seeded = disorder.cumsum(), np.isfinite(seeds)
    before = np.maximum.accumulate(np.where(seeded, way, -np.inf))
    after = np.minimum.accumulate(np.where(seeded, way, np.inf)[::-1])[::-1]
    return np.asarray(np.exp(-np.minimum(way - before, after - way) / _FADING))


class Section:
    """What all the horizons of a `panel` (traces, samples) share."""

    def __init__(self, panel: Array, period: float) -> None:
        self._period = period
        panel = panel / np.abs(panel).max()
        panel -= panel.mean(axis=1, keepdims=True)
        f = period * np.fft.rfftfreq(fast_length(panel.shape[1] + round(8 * period)))
        # Low frequencies change least along a horizon, so the spectrum is tilted towards them.
        band = (np.exp(-((f / _HIGHEST) ** 4)) / np.hypot(1, f)).astype(np.float32)
        signal = filtered(panel, band) + 1j * filtered(panel, -1j * band)
        level = smoothed(power(signal), (_GAIN_RADII[0], round(_GAIN_RADII[1] * period)))
        radii = _LOUDNESS_RADII[0], round(_LOUDNESS_RADII[1] * period, 1)
        loudness = np.log(smoothed(power(signal), radii) + 0.01 * level.mean())
        self._loudness = loudness - smoothed(loudness, [round(_TREND * period)])
        signal /= np.sqrt(level + 1e-3 * level.mean())
        self._balanced = np.ascontiguousarray(signal.real)
        self._slopes, self._disorder = slopes_and_disorder(signal, period)

    def _around(self, places: Array, times: Array) -> list[tuple[Array, Array]]:
        """The seeds, and the points that the slopes lead to on the traces around them."""
        (traces, samples), points = self._balanced.shape, [(places, times)]
        for way in (1, -1):
            x, t = places, times
            for _ in range(_SEED_TRACES):
                y = (x + way).clip(0, traces - 1)
                link = np.minimum(x, y).clip(0, traces - 2)
                x, t = (
                    y,
                    t + (y - x) * self._slopes[link, np.rint(t).astype(int).clip(0, samples - 1)],
                )
                points.append((x, t))
        return points

    def _likeness(
        self, field: Array, points: list[tuple[Array, Array]], width: float, band: slice
    ) -> Array:
        """The correlation of `field` with its waveform at the seeds, on the samples in `band`."""
        radius = round(2.5 * width * self._period)
        taper = bell(radius, width * self._period)
        taper /= taper.sum()
        own = np.mean([windows(field[x], t, radius) for x, t in points], axis=0)
        every = np.arange(len(field))
        models = np.array([np.interp(every, points[0][0], lag) for lag in own.T], np.float32).T
        models += _ALL_SEEDS * (own.mean(axis=0) - models)
        near = np.pad(field, [(0, 0), (radius, radius)])[:, band.start : band.stop + 2 * radius]
        products = np.einsum("xtk,xk->xt", sliding_window_view(near, taper.size, 1), models * taper)
        energies = np.einsum("xtk,k->xt", sliding_window_view(near**2, taper.size, 1), taper)
        return np.asarray(products / (np.sqrt(energies * (models**2 @ taper)[:, None]) + 0.02))

    def _posterior(self, odds: Array, band: slice) -> Array:
        """P(t(x) | data, seeds), as (traces, samples in `band`)."""
        disorder, slopes = self._disorder[:, band], np.ascontiguousarray(self._slopes[:, band])
        steps = slopes, _VARIANCE * disorder, _LEAST_JUMP + _JUMP * disorder**2
        decay, work = np.exp(-1 / (_THROW * self._period)), np.empty((2, odds.shape[1] + 2))
        chances, messages = odds.copy(), np.empty_like(odds)
        for way in (1, -1):
            pass_messages(odds, *steps, decay, way, work, messages)
            chances *= messages
        return np.asarray(chances / chances.sum(axis=1, keepdims=True))

    def path(self, seeds: Array, grown: Array, scores: Array) -> tuple[Array, Array]:
        """The horizon through `seeds`, and its confidence, given the one `grown` with `scores`."""
        period, (traces, samples) = self._period, self._balanced.shape
        places = np.flatnonzero(np.isfinite(seeds))
        top, bottom = grown.min() - _BAND * period, grown.max() + _BAND * period
        band = slice(max(0, int(top)), min(samples, int(bottom)))
        times = np.arange(band.start, band.stop, dtype=np.float32)
        points = self._around(places, seeds[places])
        fields = [*((self._balanced, own) for own in _WAVEFORMS), (self._loudness, _LOUDNESS)]
        away = (2 * (times - grown[:, None]) / period) ** 2
        scores = smoothed(scores.clip(0), [_SEED_TRACES])
        pull = _PULL + _CLEAR_PULL * scores**4
        logs = -pull[:, None] * away / (1 + away)
        for field, (width, weight) in fields:
            likeness = self._likeness(field, points, width, band)
            logs += weight * (likeness + likeness.clip(0) ** 3)
        odds = np.exp(logs).astype(float)
        odds[places] = np.maximum(1 - np.abs(times - seeds[places, None]), 1e-30)
        chances = self._posterior(odds, band)
        picks = np.where(np.isfinite(seeds), seeds, band.start + _medians(chances))
        index = np.rint(picks).astype(int).clip(0, samples - 1)
        disorder = self._disorder[np.minimum(np.arange(traces), traces - 2), index]
        weights = (0.01 / smoothed(disorder + _LEAST_DISORDER, [_SMOOTH_RADIUS / 2])) ** 2
        weights[places] = HELD
        steps, links = local_steps(picks[None], 1, period, _SMOOTH_RADIUS)
        none = np.empty((0, traces))
        ties = [none, _STIFFNESS * links]
        (picks,) = fit_surface(picks[None], weights[None], [none, steps], ties)
        close = np.abs(times - picks[:, None]) < _SURE_RADIUS * period + 0.5
        clear = np.minimum(scores / _CLEAR, 1) ** 2
        return picks, chances.sum(axis=1, where=close).clip(0, 1) * clear * _faded(disorder, seeds)
