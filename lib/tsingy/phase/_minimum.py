"""The minimum-phase wavelet of a wavelet, an amplitude spectrum or an autocorrelation."""

import math
from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._method import method
from tsingy.dsp._threads import in_parallel, thread_count
from tsingy.phase import _paper
from tsingy.phase._causal import finite_samples, transform_length
from tsingy.phase._refine import LONGEST, refined

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_ROUGH = 1e-2  # of a wavelet's norm: an error that the user is told of
_NEGATIVE = 1e-5  # of the peak power: a deeper dip below zero is not rounding


@method
def factorise(
    data: "ArrayLike", *, kind: str = "wavelet", n: int | None = None, white: float = 0.0,
    method: str = "refined", nthreads: int = 1,
) -> tuple[Array, Array]:  # fmt: skip
    """The minimum-phase wavelet, and its phase: the Hilbert transform of its log amplitude.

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
    method
        ``"refined"`` adds frequencies until the result settles. ``"paper"`` is Costain and Coruh's
        one transform: of a spectrum as it is, or of other input padded eightfold, to 256 at least.
    nthreads
        The threads to use; 0 is every core.

    Returns
    -------
    wavelets
        They start at time 0 with a positive sample, and have the input's length, or for a spectrum
        the transform's.
    phases
        Unwrapped radians, at ``numpy.fft.rfftfreq`` of that length. A delay is negative. At a
        spectral zero, where the phase jumps, it is the mean of both sides.

    Examples
    --------
    >>> wavelet, phase = factorise([5, 2], kind="autocorr")
    >>> print(wavelet.round(3))
    [2. 1.]
    """
    check_choice("kind", kind, ("wavelet", "spectrum", "autocorr"))
    check_choice("method", method, ("refined", "paper"))
    if not 0 <= white < math.inf:
        raise TsingyError(f"white={white}; give a fraction of the power, from 0 up")
    if n is not None and kind != "spectrum":
        raise TsingyError("n belongs to kind='spectrum'; other inputs keep their length")
    samples = finite_samples(data)
    count = transform_length(samples.shape[-1], n) if kind == "spectrum" else samples.shape[-1]
    values = samples.reshape(-1, samples.shape[-1]).astype(float)
    if kind == "spectrum" and np.any(values < 0):
        raise TsingyError("the amplitude spectrum has negative values; give it linear, not in dB")
    peaks = np.abs(values).max(axis=1, keepdims=True)
    live = peaks[:, 0] > 0
    values, peaks = values[live] / peaks[live], peaks[live]
    if kind == "autocorr":
        values, peaks = _one_sided(values), np.sqrt(peaks)
    factor = _published if method == "paper" or count > LONGEST else _settled
    batches = np.array_split(values, thread_count(nthreads))
    parts = in_parallel(lambda batch: factor(batch, kind, count, white), batches, nthreads)
    found, angles, lifts, errors = map(np.concatenate, zip(*parts, strict=True))
    notice(_lifted, count=int(np.sum(lifts > 2 * _NEGATIVE)))
    notice(_rough, count=int(np.sum(errors > _ROUGH)))
    wavelets, phases = (np.zeros((live.size, n), samples.dtype) for n in (count, count // 2 + 1))
    wavelets[live], phases[live] = found * peaks, angles
    return wavelets.reshape(*samples.shape[:-1], -1), phases.reshape(*samples.shape[:-1], -1)


@method
def minimum_phase(
    data: "ArrayLike", *, kind: str = "wavelet", n: int | None = None, white: float = 0.0,
    method: str = "refined", nthreads: int = 1,
) -> Array:  # fmt: skip
    """The minimum-phase wavelets alone. `factorise` explains the arguments.

    Examples
    --------
    >>> print(minimum_phase([2, 5, 2]).round(3))
    [4. 4. 1.]
    """
    return factorise(data, kind=kind, n=n, white=white, method=method, nthreads=nthreads)[0]


@method
def minimum_phase_spectrum(
    data: "ArrayLike", *, kind: str = "wavelet", n: int | None = None, white: float = 0.0,
    method: str = "refined", nthreads: int = 1,
) -> Array:  # fmt: skip
    """Their unwrapped phases alone, in radians. `factorise` explains the arguments.

    Examples
    --------
    >>> import numpy as np
    >>> phase = minimum_phase_spectrum([1, 2, 0, 0])
    >>> np.allclose(phase, np.angle(np.fft.rfft([2, 1, 0, 0])), atol=1e-4)
    True
    """
    return factorise(data, kind=kind, n=n, white=white, method=method, nthreads=nthreads)[1]


def _lifted(count: int) -> str | None:
    text = "were altered, since their spectra dip below zero; taper the lags"
    return f"{count} of the inputs {text}" if count else None


def _rough(count: int) -> str | None:
    text = "have spectra too fine to resolve, so results are rough; window them or set white="
    return f"{count} of the inputs {text}" if count else None


def _one_sided(correlations: Array) -> Array:
    """Autocorrelations from lag 0, which is their peak, padded to the length that they had."""
    result = np.zeros_like(correlations)
    for row, values in enumerate(correlations):
        centre = 0 if values[0] >= (1 - 1e-6) * values.max() else int(values.argmax())
        later, earlier = values[centre:], values[centre::-1]
        both = min(later.size, earlier.size)
        uneven = np.abs(later[:both] - earlier[:both]).max() > 1e-3 * values[centre]
        if uneven or values[centre] < -(1 + 1e-3) * values.min() or (centre and both < 2):
            raise TsingyError(
                "the input is no autocorrelation, which is largest at lag 0 and even about it; "
                "give lags from 0, or both sides"
            )
        longer = max(later, earlier, key=len)
        result[row, : longer.size] = longer
    return result


def _published(values: Array, kind: str, count: int, white: float) -> tuple[Array, ...]:
    """As `refined`, on one grid. Negative power is cut off, and very long input is not padded."""
    padding = 1 if kind == "spectrum" or count > LONGEST else max(8, -(-256 // count))
    spectra = values if kind == "spectrum" else np.fft.rfft(values, padding * count)
    power = 2 * spectra.real - values[:, :1] if kind == "autocorr" else np.abs(spectra) ** 2
    whole, phases = _paper.factors(np.maximum(power, 0), padding * count, white)
    errors = np.linalg.norm(whole[:, count:], axis=1) / np.linalg.norm(whole, axis=1)
    dips = -2 * power.min(axis=1) / power.max(axis=1)
    return whole[:, :count], phases[:, ::padding], dips, errors + (count > LONGEST)


def _settled(values: Array, kind: str, count: int, white: float) -> tuple[Array, ...]:
    """As `refined`. A spectrum with sharp corners, though, is honoured on its own grid."""
    if kind != "spectrum":
        return refined(values, white, correlations=kind == "autocorr")
    correlations = np.fft.irfft(np.square(values), count)
    correlations[:, count // 2 + 1 :] = 0
    if not count % 2:
        correlations[:, count // 2] /= 2  # it is shared with the negative lag
    between = 2 * np.fft.rfft(correlations, 8 * count).real - correlations[:, :1]
    short = between.min(axis=1) > -_NEGATIVE * between.max(axis=1)  # half the length is enough
    wavelets, phases, lifts, errors = _published(values, kind, count, white)
    found = refined(correlations[short], white, correlations=True)
    wavelets[short], phases[short], _, errors[short] = found
    return wavelets, phases, lifts, errors
