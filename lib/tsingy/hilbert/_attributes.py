"""Attributes of the complex trace."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._samples import unit_scales
from tsingy.dsp._smooth import triangle
from tsingy.hilbert._transform import quadrature

_STABILISER = 0.02  # of the local power: where the envelope falls to 14%, neighbours count as much
_LARGEST_Q = 1000.0  # Q is infinite at every peak of the envelope


class Attribute(NamedTuple):
    """How an attribute is described. In `unit`, ``{}`` stands for the data's own unit."""

    label: str
    unit: str
    meaning: str
    cyclic: bool = False  # whether it wraps at pi

    @property
    def has_amplitude(self) -> bool:
        """Whether it grows with the data."""
        return "{}" in self.unit

    @property
    def needs_interval(self) -> bool:
        """Whether it depends on the sampling interval."""
        return "Hz" in self.unit or "/s" in self.unit


ATTRIBUTES = {
    "envelope": Attribute("Envelope", "{}", "the envelope A"),
    "denv": Attribute("Envelope derivative", "{}/s", "dA/dt"),
    "ddenv": Attribute("Envelope second derivative", "{}/s^2", "the second derivative of A"),
    "hilbert": Attribute("Quadrature", "{}", "the Hilbert transform"),
    "phase": Attribute("Phase", "rad", "the phase, from -pi to pi", True),
    "uphase": Attribute("Unwrapped phase", "rad", "the unwrapped phase"),
    "cosphase": Attribute("Cosine of phase", "", "the cosine of phase"),
    "rotate": Attribute("Rotated trace", "{}", "the trace with angle= added to its phase"),
    "freq": Attribute("Frequency", "Hz", "the instantaneous frequency f"),
    "wfreq": Attribute("Weighted frequency", "Hz", "f averaged with weights A^2"),
    "wphase": Attribute("Weighted phase", "rad", "the phase averaged with weights A", True),
    "accel": Attribute("Phase acceleration", "Hz/s", "df/dt"),
    "bandwidth": Attribute("Bandwidth", "Hz", "the bandwidth b = abs(dA/dt) / (2 pi A)"),
    "domfreq": Attribute("Dominant frequency", "Hz", "sqrt(f^2 + b^2)"),
    "thinbed": Attribute("Thin bed", "Hz", "f less its weighted average"),
    "q": Attribute("Q", "", "Q = -pi f A / (dA/dt), within 1000 of zero"),
    "sweetness": Attribute("Sweetness", "{}/sqrt(Hz)", "A / sqrt(f)"),
    "respamp": Attribute("Response amplitude", "{}", "A at the peak of each envelope lobe"),
    "respphase": Attribute("Response phase", "rad", "the phase at the peak of each lobe", True),
    "respfreq": Attribute("Response frequency", "Hz", "f at the peak of each lobe"),
    "polarity": Attribute("Apparent polarity", "{}", "each lobe's peak A with the trace's sign"),
    "signal": Attribute("Amplitude", "{}", "the cleaned trace"),
    "analytic": Attribute("Complex trace", "{}", "the complex trace"),
}


def _ratio(numerator: Array, denominator: Array) -> Array:
    """The quotient, and zero where there is nothing to divide by."""
    zeros = np.zeros_like(numerator)
    usable = denominator > np.finfo(denominator.dtype).tiny
    quotient: Array = np.divide(numerator, denominator, out=zeros, where=usable)
    return quotient


class ComplexTrace:
    """The attributes of finite `signal` (2-D, time last), sharing what they have in common.

    Everything is zero where `silent` is true. `radius` is that of the weighted averages, in
    samples, and `angle` is in degrees. The quadrature traces pass through `inversion`, if there is
    one. The properties are of traces scaled to a peak near 1.
    """

    def __init__(
        self,
        signal: Array,
        silent: Array | None,
        *,
        dt: float,
        radius: int,
        angle: float,
        inversion: Callable[[Array], Array] | None = None,
    ) -> None:
        self._inversion = inversion
        self._scales = unit_scales(signal)
        self.signal = signal / self._scales
        self._silent = silent
        self._dt = dt
        self._radius = min(radius, signal.shape[1])
        self._angle = float(np.radians(angle))

    def attribute(self, name: str) -> Array:
        """One of `ATTRIBUTES`, in the data's own unit."""
        values: Array = getattr(self, name)
        if ATTRIBUTES[name].has_amplitude:
            values = values * self._scales
        return values if self._silent is None else np.where(self._silent, 0, values)

    def _derivative(self, values: Array) -> Array:
        """Centred differences, of fourth order away from the ends."""
        if values.shape[1] < 2:
            return np.zeros_like(values)
        slopes: Array = np.gradient(values, axis=1)
        slopes[:, 2:-2] = (4 * slopes[:, 2:-2] - (values[:, 4:] - values[:, :-4]) / 4) / 3
        return slopes / self._dt

    def _hertz(self, turns: Array) -> Array:
        return np.asarray(np.angle(turns) / (2 * np.pi * self._dt))

    @cached_property
    def hilbert(self) -> Array:
        transformed = quadrature(self.signal)
        return self._inversion(transformed) if self._inversion else transformed

    @cached_property
    def analytic(self) -> Array:
        return self.signal + 1j * self.hilbert

    @cached_property
    def _power(self) -> Array:
        power: Array = np.square(self.signal)
        power += np.square(self.hilbert)
        return power

    @cached_property
    def envelope(self) -> Array:
        return np.asarray(np.sqrt(self._power))

    @cached_property
    def denv(self) -> Array:
        return self._derivative(self.envelope)

    @property
    def ddenv(self) -> Array:
        return self._derivative(self.denv)

    @cached_property
    def phase(self) -> Array:
        return np.asarray(np.arctan2(self.hilbert, self.signal))

    @property
    def uphase(self) -> Array:
        steps = np.diff(self.phase, axis=1, prepend=0)
        wraps = np.round(steps / (2 * np.pi))
        if self._silent is not None:
            wraps[self._silent] = 0
        return np.asarray(self.phase - 2 * np.pi * np.cumsum(wraps, axis=1), self.phase.dtype)

    @property
    def cosphase(self) -> Array:
        return _ratio(self.signal, self.envelope)

    @property
    def rotate(self) -> Array:
        cosine, sine = float(np.cos(self._angle)), float(np.sin(self._angle))
        return cosine * self.signal - sine * self.hilbert

    @cached_property
    def _turns(self) -> Array:
        """A^2 exp(i dphase), centred. Unlike a difference, it is exact up to Nyquist."""
        steps = self.analytic[:, 1:] * self.analytic[:, :-1].conj()
        turns = np.zeros_like(self.analytic)
        turns[:, 1:] = steps
        turns[:, :-1] += steps
        return turns

    @cached_property
    def _mean_turns(self) -> Array:
        return triangle(self._turns, self._radius)

    @cached_property
    def freq(self) -> Array:
        return self._hertz(self._turns + _STABILISER * self._mean_turns)

    @cached_property
    def wfreq(self) -> Array:
        return self._hertz(self._mean_turns)

    @property
    def wphase(self) -> Array:
        """Neighbours are first turned back by the local frequency, or they would cancel."""
        step = np.exp(1j * np.angle(self._mean_turns))
        total, turn = self._radius * self.analytic, np.ones_like(step)
        for lag in range(1, self._radius):
            turn *= step
            weight = self._radius - lag
            total[:, lag:] += weight * self.analytic[:, :-lag] * turn[:, lag:]
            total[:, :-lag] += weight * self.analytic[:, lag:] * turn[:, :-lag].conj()
        return np.asarray(np.angle(total))

    @property
    def accel(self) -> Array:
        return self._derivative(self.freq)

    @cached_property
    def _growth(self) -> Array:
        """(dA/dt) / A, stabilised as the frequency is."""
        rate = self.denv * self.envelope
        return _ratio(
            rate + _STABILISER * triangle(rate, self._radius),
            self._power + _STABILISER * triangle(self._power, self._radius),
        )

    @property
    def bandwidth(self) -> Array:
        return np.asarray(np.abs(self._growth) / (2 * np.pi))

    @property
    def domfreq(self) -> Array:
        return np.asarray(np.hypot(self.freq, self.bandwidth))

    @property
    def thinbed(self) -> Array:
        return self.freq - self.wfreq

    @property
    def q(self) -> Array:
        rate, growth = np.pi * self._dt * self.freq, self._dt * self._growth
        return _ratio(-rate * growth, growth**2 + (rate / (2 * _LARGEST_Q)) ** 2)

    @property
    def sweetness(self) -> Array:
        """Between events f dips below zero, so it is held at a quarter of its average."""
        lowest = np.maximum(self.wfreq / 4, 1 / (self.signal.shape[1] * self._dt))
        return np.asarray(self.envelope / np.sqrt(np.maximum(self.freq, lowest)))

    @cached_property
    def _peaks(self) -> Array:
        """For every sample, the flat index of the peak between its two envelope minima."""
        rising = np.diff(self.envelope, axis=1) > 0
        starts = np.zeros(self.envelope.shape, bool)
        starts[:, 0] = True
        starts[:, 1:-1] = rising[:, 1:] & ~rising[:, :-1]
        lobes = np.cumsum(starts) - 1
        climbs = np.zeros(self.envelope.shape)
        climbs[:, :-1] = rising
        # A lobe rises and then falls, so its peak lies as many samples in as it has rising steps.
        peaks = np.flatnonzero(starts) + np.bincount(lobes, climbs.ravel()).astype(int)
        return np.asarray(peaks[lobes].reshape(self.envelope.shape))

    @property
    def respamp(self) -> Array:
        return self.envelope.take(self._peaks)

    @property
    def respphase(self) -> Array:
        """The phase at the envelope's true peak, which a parabola places between samples."""
        last = self.envelope.shape[1] - 1
        inside = (self._peaks % (last + 1)) % max(last, 1) > 0
        before, after = (self.envelope.take(self._peaks + side * inside) for side in (-1, 1))
        shift = _ratio(after - before, 2 * (2 * self.respamp - before - after))
        turn = np.exp(2j * np.pi * self._dt * self.respfreq * shift)
        return np.asarray(np.angle(self.analytic.take(self._peaks) * turn))

    @property
    def respfreq(self) -> Array:
        return self.freq.take(self._peaks)

    @property
    def polarity(self) -> Array:
        return np.asarray(np.copysign(self.respamp, np.cos(self.respphase)))
