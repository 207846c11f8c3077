"""A section's slopes, from the analytic signal z, and how far to trust them.

    slope = -arg⟨z(x + 1, t) conj z(x, t)⟩ / ω,   ω = arg⟨z(x, t + 1) conj z(x, t)⟩

A horizon sums hundreds of slopes, so their bias matters more than their scatter. Noise that next
neighbours share draws their slope toward its own, and traces further apart share less of it: so
the turn of phase is measured across several traces, and next neighbours only count its cycles.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import smoothed

_SPAN = 3  # traces; odd, so that the slope lies between two
_TRACES = 1.3  # the radius of ⟨⟩: short, since a horizon itself averages the slopes
# Its radii in periods. The slope is the mean of the reflector's own and that of the layers around.
_REFLECTOR, _LAYERS = 0.4, 3.0


def power(signal: Array) -> Array:
    return np.asarray(signal.real**2 + signal.imag**2)


def slopes_and_disorder(signal: Array, period: float) -> tuple[Array, Array]:
    """Between the traces of `signal`: samples a trace, and one minus the coherence."""

    def mean(values: Array, periods: float) -> Array:
        return smoothed(values, (_TRACES, round(periods * period, 1)))

    wider = np.pad(signal, [(_SPAN // 2, _SPAN // 2), (0, 0)])
    near, far = signal[1:] * signal[:-1].conj(), wider[_SPAN:] * wider[:-_SPAN].conj()
    down = np.pad(signal[:, 1:] * signal[:, :-1].conj(), [(0, 0), (1, 1)])
    down = down[:, 1:] + down[:, :-1]
    down, slopes = down[1:] + down[:-1], []
    for periods in (_REFLECTOR, _LAYERS):
        turn = np.angle(mean(near, periods))
        rest = mean(far, periods) * np.exp(-1j * _SPAN * turn)
        turn += np.where(rest != 0, np.angle(rest), 0) / _SPAN  # the angle of -0 is π
        slopes.append(-turn / np.angle(mean(down, periods)).clip(np.pi / 2 / period))
    level = mean(power(signal[1:]) + power(signal[:-1]), _REFLECTOR) / 2
    disorder = 1 - np.abs(mean(near, _REFLECTOR)) / (level + 1e-9)
    return np.mean(slopes, axis=0), disorder.clip(0, 1)
