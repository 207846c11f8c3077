"""The attributes as published: a trace's spectrogram (eq. 13), and its 2-D Gabor responses (15).

References
----------
Xiong, Huang, Guo, Zou and Tian, Seismic attribute extraction and application based on the Gabor
wavelet transform, IEEE Access.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from tsingy._types import Array
from tsingy.dsp._method import method
from tsingy.dsp._samples import recorded
from tsingy.gabor._bank import Bank, moduli, over_spectra


@method
def spectrogram(
    traces: ArrayLike, *, window: int = 32, mask: ArrayLike | None = None, nthreads: int = 1
) -> Array:
    """The modulus of the Hamming-window Fourier transform, centred on every sample (eq. 13).

    Parameters
    ----------
    traces
        Any number of axes, time last. NaN, infinite and masked samples are bridged.
    window
        The window's length in samples.
    mask, nthreads
        Zero at missing samples, one value a sample or a trace; the threads, 0 for every core.

    Returns
    -------
    numpy.ndarray
        Of shape (..., window // 2 + 1, samples); row k is at k / window cycles a sample. A cosine
        reads its amplitude. Like all the attributes, it is zero in mutes.

    Examples
    --------
    >>> import numpy as np
    >>> trace = 3 * np.cos(2 * np.pi * np.arange(128) / 8)
    >>> middle = spectrogram(trace)[:, 64]
    >>> print(middle.argmax(), middle.max().round(1))  # 4 / 32 cycles a sample, and the amplitude
    4 3.0
    """
    samples, rows = recorded(traces, mask), Bank(window).frequencies
    return over_spectra(lambda p, units: p * units[:, None], samples, window, rows, nthreads)


def wavelets(
    *, template: int = 16, scales: int = 4, directions: int = 6, sigma: float = math.pi
) -> Array:
    """The kernels |k|²/s² exp(-|k|² |z|² / 2s²) (exp(j k·z) - exp(-s²/2)) of eq. 14.

    Parameters
    ----------
    template
        Their side, in samples of the spectrogram. z = 0 is sample ``(template - 1) // 2``.
    scales
        Scale v has |k| = π 2^(-(v + 2)/2).
    directions
        In direction u, k makes the angle π u / directions with the time axis.
    sigma
        The Gaussian's radius s, in radians of the wave.

    Returns
    -------
    numpy.ndarray
        Complex, of shape (scales, directions, frequency, time).

    Examples
    --------
    >>> wavelets(template=8, scales=2).shape
    (2, 6, 8, 8)
    """
    bank = Bank(template=template, scales=scales, directions=directions, sigma=sigma)
    kernels = np.empty((scales, directions, template, template), complex)
    for scale, direction in np.ndindex(scales, directions):
        along_f, along_t, bell, offset = bank.factors(scale, direction)
        kernels[scale, direction] = np.outer(along_f, along_t) - offset * np.outer(bell, bell)
    return kernels


@method
def responses(
    traces: ArrayLike,
    *,
    window: int = 32,
    template: int = 16,
    scales: int = 4,
    directions: int = 6,
    sigma: float = math.pi,
    scale: int | None = None,
    direction: int | None = None,
    mask: ArrayLike | None = None,
    nthreads: int = 1,
) -> Array:
    """The modulus of each trace's `spectrogram`, convolved with each of the `wavelets` (eq. 15).

    Parameters
    ----------
    traces, window, mask, nthreads
        As for `spectrogram`.
    template, scales, directions, sigma
        As for `wavelets`.
    scale, direction
        Take this one alone, counted from 0, and drop its axis.

    Returns
    -------
    numpy.ndarray
        Of shape (..., scales, directions, frequencies, samples): by default 408 times the input.

    Examples
    --------
    >>> import numpy as np
    >>> trace = 3 * np.cos(2 * np.pi * np.arange(128) / 8)
    >>> responses(trace).shape, responses(trace, scale=0, direction=0).shape
    ((4, 6, 17, 128), (17, 128))
    """
    bank = Bank(window, template, scales, directions, sigma)
    growth = bank.frequencies * math.prod(map(len, bank.chosen(scale, direction)))
    dropped = (1,) * (scale is not None) + (2,) * (direction is not None)

    def work(pictures: Array, units: Array) -> Array:
        single = units.dtype == "f4"  # then the kernel scales, which spares a pass over the output
        gains = units if single else None
        values = moduli(pictures, bank, scale=scale, direction=direction, gains=gains)
        return (values if single else values * units.reshape(-1, 1, 1, 1, 1)).squeeze(dropped)

    return over_spectra(work, recorded(traces, mask), window, growth, nthreads)
