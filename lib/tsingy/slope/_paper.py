"""Liu et al. (2024), https://doi.org/10.15446/esrj.v28n1.112425, equation by equation.

A plane wave of slope p has Hx + p Ht = 0, where H is a pair of derivatives, or of Hilbert
transforms. Two 1-D transforms, as eq. 4 reads, would give every event a slope of 1 or -1, so the
pair is Riesz's, k/|k| and w/|k|. The sum over the window W is the shaping of `divide`.
"""

from collections.abc import Callable

import numpy as np

from tsingy._types import Array
from tsingy.dsp._interpolate import linear, resample
from tsingy.dsp._smooth import smoothed
from tsingy.dsp._solve import conjugate_gradients
from tsingy.slope._riesz import Radii, components, responses, time_spectra

Division = Callable[[Array, Array, Radii], Array]
_PARTS = 9  # of a sample, which are moved singly, so that a stretch leaves no gaps
_ITERATIONS = 50  # on the paper's gather, twice as many change the error by under 1%


def divide(numerator: Array, denominator: Array, radii: Radii, steps: int = _ITERATIONS) -> Array:
    """The smooth q for which ``denominator * q`` is near `numerator`. No denominator is negative.

    With S the triangle, and n and D scaled so that D has a mean of 1, it solves
    (1/S + D - 1) q = n: Fomel's (2007) shaping regularisation.
    """
    mean = float(denominator.mean())
    if not mean > 0:
        return np.zeros_like(numerator)
    excess = denominator.ravel() / mean - 1
    return conjugate_gradients(
        lambda values: excess * values,
        numerator.ravel() / mean,
        steps,
        precondition=lambda values: smoothed(values.reshape(numerator.shape), radii).ravel(),
        tolerance=1e-6,  # single precision's rounding
        shaping=True,
    ).reshape(numerator.shape)


def tensor(volume: Array, live: Array, *, riesz: bool) -> list[Array]:
    """Hx Hx, Hx Ht and Ht Ht where `live`, for the Riesz pair or for eq. 3's derivatives."""
    spectra = time_spectra(volume)
    filters = responses(*spectra.shape[1:], riesz=riesz, fade=False)
    x, t = components(spectra, filters, volume.shape[2])
    return [live * x * x, live * x * t, live * t * t]


def least_squares_slopes(tensor: list[Array], radii: Radii, divide: Division) -> Array:
    """Equation 6, p = -sum Hx Ht / sum Ht^2, which noise pulls toward 0."""
    _, xt, tt = tensor
    return divide(-xt, tt, radii)


def corrected_slopes(tensor: list[Array], radii: Radii, divide: Division) -> Array:
    """Equation 13, p / C = sgn(p) sqrt(sum Hx^2 / sum Ht^2), which noise pulls toward 1 or -1."""
    xx, xt, tt = tensor
    sizes = np.sqrt(np.maximum(divide(xx, tt, radii), 0))
    return np.asarray(np.sign(divide(-xt, tt, radii)) * sizes)


def correlation(tensor: list[Array], radii: Radii) -> Array:
    """C of equation 7."""
    xx, xt, tt = (smoothed(part, radii) for part in tensor)
    floor = 1e-9 * tt.mean() + 1e-30  # below it lies the FFT's rounding
    return np.asarray(np.minimum(np.abs(xt) / (np.sqrt(xx + floor) * np.sqrt(tt + floor)), 1))


def squared_t0(slopes: Array, offsets: Array, t: Array) -> Array:
    """Equation 22, t0^2 = t^2 - t p x, with `slopes` in units of `t` per unit of offset."""
    return np.asarray(t**2 - t * slopes * offsets[:, None])


def flattened(gather: Array, slopes: Array, offsets: Array, origin: float) -> Array:
    """`gather`, whose first time is `origin` samples, with every sample moved to its t0.

    Where the map folds, samples from different times meet and are averaged: the paper's
    "scratches". Those with no real t0 are lost.
    """
    count = gather.shape[1]
    places = np.arange(_PARTS * (count - 1) + 1) / _PARTS
    values = resample(gather, np.tile(places, (len(gather), 1))) * (linear(gather, places) != 0)
    squares = squared_t0(linear(slopes, places), offsets, origin + places)
    bins = np.where(squares < 0, -1, np.sqrt(np.abs(squares)) - origin).round().clip(-1, count)
    index = (bins.astype(int) + 1 + (count + 2) * np.arange(len(gather))[:, None]).ravel()
    sums, folds = (np.bincount(index, w, len(gather) * (count + 2)) for w in (values.ravel(), None))
    return np.asarray((sums / np.maximum(folds, 1)).reshape(-1, count + 2)[:, 1:-1])
