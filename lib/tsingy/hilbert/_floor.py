"""Taking the white noise floor out of traces, by a Wiener filter learnt from them."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length, filtered
from tsingy.dsp._smooth import triangle
from tsingy.hilbert._prior import ORDER, Prior

_EXTENSION = 32  # samples predicted beyond each end, so that the filter meets no edge


def _extended(traces: Array, prior: Prior) -> Array:
    predictor = -prior.whiteners[-1, :0:-1] / prior.whiteners[-1, 0]
    fade = np.cos(0.5 * np.pi * (np.arange(_EXTENSION) + 0.5) / _EXTENSION) ** 2
    longer = np.pad(traces, [(0, 0), (_EXTENSION, _EXTENSION)])
    for view in (longer, longer[:, ::-1]):
        for i in range(longer.shape[1] - _EXTENSION, longer.shape[1]):
            view[:, i] = view[:, i - ORDER : i] @ predictor
        view[:, -_EXTENSION:] *= fade
    return longer


def _gain(power: Array, floor: float, values: float) -> Array:
    """The Wiener gain for a `power` spectrum that rests on this many independent `values`."""
    radius = max(2, round(power.size * max(0.01, 0.4 / values**0.5)))
    gain = np.maximum(1 - floor / triangle(power, radius), 0)
    chance = 1 / (1 + np.sqrt(values * 1.5 * radius / power.size) / 2)  # what noise alone reaches
    return np.asarray(gain**5 / (gain**4 + chance**4))


def without_floor(traces: Array, prior: Prior, strength: float) -> Array:
    """`traces` with the fraction `strength` of their floor removed, if their spectrum has one."""
    longer = _extended(traces, prior)
    spectra = np.fft.rfft(longer, fast_length(longer.shape[1] + _EXTENSION))
    power = np.square(np.abs(spectra)).sum(axis=0)
    values = np.count_nonzero(traces) / 2
    eighth = power.size // 8
    top, below = power[-eighth:].mean(), power[-2 * eighth : -eighth].mean()
    if not top > 0 or abs(np.log(below / top)) > 0.7 + 12 / values**0.5:
        return traces  # the top of the band is not flat, so it is signal
    gain = _gain(power, 1.1 * min(top, (top + below) / 2), values)
    return filtered(longer, 1 - strength * (1 - gain))[:, _EXTENSION:-_EXTENSION]
