"""Liu et al.'s linear estimators, and their correlation."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._smooth import smoothed
from tsingy.dsp._steer import VALUE, WEIGHT, predictions
from tsingy.slope._division import divide
from tsingy.slope._riesz import components, responses
from tsingy.slope._window import Radii, softened

_EXTENSION = 10  # traces predicted beyond each side


def _completed(volume: Array, live: Array, guide: Array) -> Array:
    """`volume` with its holes and both sides predicted along `guide`, since FFTs see any edge."""
    sides = [(0, 0), (_EXTENSION, _EXTENSION), (0, 0)]
    volume, live, guide = np.pad(volume, sides), np.pad(live, sides), np.pad(guide, sides, "edge")
    gaps = np.ones(volume.shape[1] - 1, np.float32)
    for line, panel in enumerate(volume):
        both = predictions(panel, live[line], guide[line], gaps, 0.0)
        weights = both[:, :, WEIGHT]
        predicted = (weights * both[:, :, VALUE]).sum(axis=0) / (weights.sum(axis=0) + 1e-5)
        panel += (1 - live[line]) * (predicted - panel)
    fade = np.sin(0.5 * np.pi * (np.arange(_EXTENSION) + 1) / (_EXTENSION + 1))[:, None] ** 2
    volume[:, :_EXTENSION] *= fade
    volume[:, -_EXTENSION:] *= fade[::-1]
    return volume


def products(volume: Array, live: Array, guide: Array, *, riesz: bool) -> list[Array]:
    """Hx Hx, Hx Ht and Ht Ht at the live samples, for the Riesz pair H or for derivatives."""
    whole, samples = _completed(volume, live, guide), volume.shape[2]
    spectra = np.fft.rfft(whole, fast_length(samples + 32), norm="ortho")
    filters = responses(*spectra.shape[1:], riesz=riesz)
    x, t = (part[:, _EXTENSION:-_EXTENSION] for part in components(spectra, filters, samples))
    weights = softened(live, 5)
    return [weights * one * other for one, other in [(x, x), (x, t), (t, t)]]


def least_squares_slopes(xx: Array, xt: Array, tt: Array, radii: Radii) -> Array:
    """Equation 6, which noise pulls toward 0."""
    return divide(-xt, tt, radii)


def corrected_slopes(xx: Array, xt: Array, tt: Array, radii: Radii) -> Array:
    """Equation 13, which noise pulls toward 1 or -1."""
    sizes = np.sqrt(np.maximum(divide(xx, tt, radii), 0))
    return np.asarray(np.sign(divide(-xt, tt, radii)) * sizes)


def correlation(xx: Array, xt: Array, tt: Array, radii: Radii) -> Array:
    """C of equation 7."""
    xx, xt, tt = (smoothed(part, radii) for part in (xx, xt, tt))
    floor = 1e-9 * tt.mean() + 1e-30  # below it lies the FFT's rounding
    return np.asarray(np.minimum(np.abs(xt) / (np.sqrt(xx + floor) * np.sqrt(tt + floor)), 1))
