"""A second Wiener step, for traces that are a few copies of one wavelet in white noise.

Gains on wavelet coefficients cannot use the likeness of such events. Here a trace is d = W r + n,
in units of the noise n. W is the zero-phase wavelet with the first estimate's spectrum, and r a
Gaussian reflectivity of variance v(t). The likeliest r solves (W W + 1 / v) r = W d, and its
squared envelope is the next v. Such reweighting draws r together into a few spikes.
"""

import numpy as np

from tsingy._types import Array
from tsingy.denoise._scalogram import Scalogram, power_of
from tsingy.dsp._solve import conjugate_gradients

_ROUNDS, _STEPS = 4, 3  # of reweighting, and of conjugate gradients in each; more fit the noise
_SMOOTHING = 1.16  # the ratio of frequencies over which the events' interference is averaged out
_WHITE = 0.35  # the mean departure of the scales' variances, up to which the noise is white
_EXCESS = 0.05  # of the noise's energy: the model is doubted from this further misfit, to twice it
_SHARE = 0.8  # of this estimate in the result, since the two err in different ways


def _energy(spectra: Array) -> Array:
    return np.asarray(np.vecdot(spectra, spectra).real[:, None])


def _wavelets(spectra: Array) -> Array:
    """Smooth amplitude spectra, whose mean square is 1."""
    power, bins = power_of(spectra).astype(float), np.arange(spectra.shape[1])
    first = np.maximum(np.floor(bins / _SMOOTHING - 0.5), 0).astype(int)
    stop = np.minimum(np.ceil(bins * _SMOOTHING + 1.5), bins.size).astype(int)
    for _ in range(2):  # two boxes make a triangle, which widens with frequency
        sums = np.pad(np.cumsum(power, axis=1), [(0, 0), (1, 0)])
        power = (sums[:, stop] - sums[:, first]) / (stop - first)
    return np.asarray(np.sqrt(power / power.mean(axis=1, keepdims=True)), spectra.real.dtype)


def _reweighted(data: Array, wavelets: Array, last: Array, strength: Array) -> Array:
    """The next reflectivity, whose variance has the mean `strength`. All three are spectra."""
    analytic = np.fft.ifft(last, 2 * (last.shape[1] - 1), norm="ortho")
    variances = power_of(analytic)
    variances = strength * (variances / (variances.mean(axis=1, keepdims=True) + 1e-30) + 1e-6)
    power, diagonal = wavelets**2, 2 + 1 / variances

    def normal(series: Array) -> Array:
        spectra = power * np.fft.rfft(series, norm="ortho")
        return np.asarray(np.fft.irfft(spectra, norm="ortho") + series / variances)

    residual = np.fft.irfft(wavelets * data - power * last, norm="ortho")
    residual -= np.fft.irfft(last, norm="ortho") / variances
    step = conjugate_gradients(normal, residual, _STEPS, precondition=lambda r: r / diagonal)
    return np.asarray(last + np.fft.rfft(step, norm="ortho"))


def refined(noisy: Scalogram, pilot: Array, variances: Array) -> Array:
    """The `pilot` spectra, improved where the model suits. `variances` are (scale, trace, 1)."""
    shares = noisy.bandwidths[:, None, None].astype(variances.dtype)
    typical = np.sum(shares * variances, axis=0)
    white = np.sum(shares * np.abs(variances / typical - 1), axis=0) < _WHITE
    rows = np.flatnonzero(white & (_energy(pilot) > typical))  # less than one sample's is nothing
    deviations = np.sqrt(typical[rows])
    data, first = noisy.spectra[rows] / deviations, pilot[rows] / deviations
    wavelets, reflectivity = _wavelets(first), first
    for _ in range(_ROUNDS):
        reflectivity = _reweighted(data, wavelets, reflectivity, _energy(first) / data.shape[1])
    second = wavelets * reflectivity
    # Where the events are unlike each other, the model leaves more than noise behind.
    excess = (_energy(data - second) - _energy(data - first)) / data.shape[1]
    result = pilot.copy()
    result[rows] += _SHARE * np.clip(2 - excess / _EXCESS, 0, 1) * (second - first) * deviations
    return result
