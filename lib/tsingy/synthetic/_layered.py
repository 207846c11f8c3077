"""CMP gathers over a layered sea floor, with known velocities, and scores for velocity analysis.

Sixty reflectors lie at random times under 0.45 s of water. The interval velocity starts at 1700 m/s
and grows by 650 m/s each second. A reflection follows the hyperbola of its RMS velocity or, with an
`eta`, the curve of Alkhalifah and Tsvankin (1995). Each crossing of the water down and up delays a
multiple by 0.45 s, and multiplies it by minus the sea floor's reflection coefficient.
"""

from dataclasses import dataclass

import numpy as np

from tsingy._types import Array
from tsingy.synthetic._traces import ricker

DT, SAMPLES, FREQUENCY = 0.004, 1001, 25.0
TIME = DT * np.arange(SAMPLES)
WATER_TIME, WATER_VELOCITY = 0.45, 1500.0
SCORED = (TIME >= 0.6) & (TIME <= 3.6)  # where there are reflectors both above and below
_LAYERS, _ORDERS = 60, 4
_WAVELET = np.arange(-15, 17)  # samples; a 25 Hz Ricker is nothing beyond them


def spread(traces: int = 60, farthest: float = 3000.0) -> Array:
    """Evenly spaced offsets, in metres."""
    return np.linspace(100, farthest, traces)


@dataclass(frozen=True)
class Earth:
    """One set of layers, drawn from `seed`.

    `multiples` is the sea floor's coefficient, if it is to make multiples. `scale` multiplies every
    velocity. `inversion` takes that share off the interval velocity from 1.6 to 2.3 s. With
    `reversal`, every third reflection changes its polarity at half the farthest offset.
    """

    seed: int = 0
    multiples: float = 0.0
    eta: float = 0.0
    scale: float = 1.0
    inversion: float = 0.0
    reversal: bool = False

    def velocity(self) -> Array:
        """The RMS velocity at each of `TIME`."""
        interval = np.where(TIME < WATER_TIME, WATER_VELOCITY, 1700 + 650 * (TIME - WATER_TIME))
        interval *= 1 - self.inversion * ((TIME >= 1.6) & (TIME < 2.3))
        return np.asarray(self.scale * np.sqrt(np.cumsum(interval**2) / np.arange(1, SAMPLES + 1)))

    def reflectors(self) -> tuple[Array, Array]:
        """Their zero-offset times and amplitudes, from the sea floor down."""
        random = np.random.default_rng(self.seed)
        times = np.sort(random.uniform(WATER_TIME + 0.05, TIME[-1] - 0.1, _LAYERS))
        return np.append(WATER_TIME, times), np.append(0.5, random.normal(0, 0.2, _LAYERS))

    def primaries(self) -> Array:
        """The zero-offset trace without multiples."""
        times, amplitudes = self.reflectors()
        return _traces(times[:, None], amplitudes[:, None]).ravel()

    def gather(self, offsets: Array, decibels: float = 10.0, noise_seed: int = 0) -> Array:
        """Float32 traces, with noise in the wavelet's band this far below the primaries."""
        t0, amplitudes = (values[:, None] for values in self.reflectors())
        squares = np.interp(t0, TIME, self.velocity()) ** 2
        amplitudes = amplitudes * np.ones(offsets.size)
        if self.reversal:
            amplitudes[1::3] *= 1 - 2 * np.abs(offsets) / np.abs(offsets).max()
        gather = _traces(self._arrivals(t0, squares, offsets), amplitudes)
        level = gather.std() * 10 ** (-decibels / 20)
        for order in range(1, _ORDERS + 1 if self.multiples else 0):
            delay = order * WATER_TIME
            mixed = (squares * t0 + (self.scale * WATER_VELOCITY) ** 2 * delay) / (t0 + delay)
            paths = np.where(t0 > WATER_TIME, order + 1, 1)  # a peg-leg at either end
            sizes = amplitudes * paths * (-self.multiples) ** order
            gather += _traces(self._arrivals(t0 + delay, mixed, offsets), sizes)
        white = np.random.default_rng([self.seed, noise_seed, 1]).standard_normal(gather.shape)
        band = np.abs(np.fft.rfft(ricker(DT * _WAVELET, FREQUENCY), SAMPLES))
        noise = np.fft.irfft(np.fft.rfft(white) * band, SAMPLES)
        return np.asarray(gather + level * noise / noise.std(), np.float32)

    def land_gather(self, traces: int, noise_seed: int = 0) -> tuple[Array, Array]:
        """An irregular split spread to 2 km at 0 dB, and its offsets.

        It has first breaks, aliased ground roll, statics of 4 ms RMS, and uneven gains.
        """
        random = np.random.default_rng([self.seed, noise_seed, 2])
        offsets = 4000 * ((np.arange(traces) + random.random(traces)) / traces - 0.5)
        gather, distances = self.gather(offsets, 0, noise_seed), np.abs(offsets)[:, None]
        noise = 8 * ricker(TIME - 0.03 - distances / 2200, FREQUENCY)
        for velocity in (400, 500, 650, 800):
            noise += random.normal(0, 5) * ricker(TIME - distances / velocity, 12)
        statics, gains = random.normal(0, [[[0.004]], [[0.3]]], (2, traces, 1))
        filters = np.exp(gains + 2j * np.pi * np.fft.rfftfreq(SAMPLES, DT) * statics)
        gather = np.fft.irfft(np.fft.rfft(gather + gather.std() * noise) * filters, SAMPLES)
        return gather.astype(np.float32), offsets

    def _arrivals(self, t0: Array, squares: Array, offsets: Array) -> Array:
        moveout = offsets**2 / squares
        quartic = 2 * self.eta * moveout**2 / (t0**2 + (1 + 2 * self.eta) * moveout)
        return np.asarray(np.sqrt(t0**2 + moveout - quartic))

    def velocity_error(self, found: Array) -> float:
        """The RMS of the relative error of a velocity function, from 0.6 to 3.6 s."""
        return float(np.sqrt(np.mean((found / self.velocity() - 1)[..., SCORED] ** 2)))

    def likeness(self, stack: Array) -> float:
        """The correlation of a stacked trace with the primaries, from 0.6 to 3.6 s."""
        return float(np.corrcoef(stack[SCORED], self.primaries()[SCORED])[0, 1])


def _traces(arrivals: Array, amplitudes: Array) -> Array:
    """Ricker wavelets at `arrivals`, of shape (events, traces)."""
    samples = (arrivals / DT).astype(int)[..., None] + _WAVELET
    values = amplitudes[..., None] * ricker(DT * samples - arrivals[..., None], FREQUENCY)
    count = arrivals.shape[1]
    places = np.minimum(samples, SAMPLES) + (SAMPLES + 1) * np.arange(count)[:, None]
    sums = np.bincount(places.ravel(), values.ravel(), count * (SAMPLES + 1))
    return sums.reshape(count, -1)[:, :SAMPLES]
