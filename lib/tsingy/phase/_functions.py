"""Minimum phase as plain functions of arrays."""

import math
import warnings
from typing import TYPE_CHECKING

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._labelled import labelled
from tsingy.phase._causal import finite_samples, transform_length
from tsingy.phase._minimum import KINDS, Factors, factorise

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def caveats(lifted: int, rough: int) -> list[str]:
    """What to warn of, given the counts in `Factors`."""
    messages = {
        "got white noise, since their spectra dip below zero; taper the lags": lifted,
        "have spectra too fine to resolve, so results are rough; window them or set white=": rough,
    }
    return [f"{count} of the inputs {text}" for text, count in messages.items() if count]


def _factors(data: "ArrayLike", kind: str, n: int | None, white: float) -> Factors:
    check_choice("kind", kind, KINDS)
    if not 0 <= white < math.inf:
        raise TsingyError(f"white={white}; give a fraction of the power, from 0 up")
    if n is not None and kind != "spectrum":
        raise TsingyError("n belongs to kind='spectrum'; other inputs keep their length")
    samples = finite_samples(data)
    count = transform_length(samples.shape[-1], n) if kind == "spectrum" else samples.shape[-1]
    found = factorise(samples, kind, count, white)
    for message in caveats(found.lifted, found.rough):
        warnings.warn(message, stacklevel=3)
    return found


@labelled
def minimum_phase(
    data: "ArrayLike", *, kind: str = "wavelet", n: int | None = None, white: float = 0.0
) -> Array:
    """The minimum-phase wavelet, whose phase is the Hilbert transform of its log amplitude.

    Parameters
    ----------
    data
        Any number of axes, with time, frequency or lag last.
    kind
        ``"wavelet"``; ``"spectrum"`` for amplitudes as from ``abs(numpy.fft.rfft(wavelet))``; or
        ``"autocorr"``, with lags from 0 or on both sides.
    n
        The length of the transform behind a spectrum, if it is odd.
    white
        White noise to add, as a fraction of the mean power. It makes a band-limited wavelet start
        sooner. The energy stays the same.

    Returns
    -------
    numpy.ndarray
        Wavelets that start at time 0 with a positive sample. They have the input's length, or for
        a spectrum the transform's.
    """
    return _factors(data, kind, n, white).wavelets


def minimum_phase_spectrum(
    data: "ArrayLike", *, kind: str = "wavelet", n: int | None = None, white: float = 0.0
) -> Array:
    """The phase spectrum of `minimum_phase`, which takes the same arguments.

    Returns
    -------
    numpy.ndarray
        Unwrapped radians, at ``numpy.fft.rfftfreq`` of the wavelet's length. A delay is negative.
        At a spectral zero, where the phase jumps, it is the mean of both sides.
    """
    return _factors(data, kind, n, white).phases
