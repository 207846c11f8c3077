"""Taking a white noise floor N out of traces of power P, by the Wiener gain 1 - N / P."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._autoregression import extend
from tsingy.dsp._fourier import fast_length, filtered
from tsingy.dsp._smooth import triangle

_EXTENSION = 32  # samples predicted beyond each end, so that the filter meets no edge
_SMOOTHING = 0.02  # of the band: narrow beside a wavelet's spectrum, and wide beside its ripple
_MARGIN = 1.1  # on N, so that the ripple of P does not pass for signal
# The top two eighths of a floor differ in log power by at most a tilt, plus sampling error:
_TILT, _SCATTER = 0.7, 12.0


def without_floor(traces: Array, strength: float) -> Array:
    """`traces` with the fraction `strength` of their floor removed, if their spectrum has one."""
    ends = (0, 0), (_EXTENSION, _EXTENSION)
    longer = np.pad(traces, ends)
    extend(longer, np.pad(np.ones(traces.shape, bool), ends), _EXTENSION)
    spectra = np.fft.rfft(longer, fast_length(longer.shape[1] + _EXTENSION))
    power = np.square(np.abs(spectra)).sum(axis=0)
    eighth, values = power.size // 8, np.count_nonzero(traces) / 2
    top, below = power[-eighth:].mean(), power[-2 * eighth : -eighth].mean()
    if not top > 0 or abs(np.log(below / top)) > _TILT + _SCATTER / values**0.5:
        return traces  # the top of the band is not flat, so it is signal
    floor = _MARGIN * min(top, (top + below) / 2)
    noise_share = np.minimum(floor / triangle(power, max(2, round(_SMOOTHING * power.size))), 1)
    return filtered(longer, 1 - strength * noise_share)[:, _EXTENSION:-_EXTENSION]
