"""Even and odd parts, and what causality makes of them in time and in frequency."""

from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._samples import real_samples

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_ASYMMETRY = 1e-4  # of the peak: more than rounding can explain


def finite_samples(values: "ArrayLike") -> Array:
    """`values` as floats. A wavelet or a spectrum cannot be bridged as a trace can."""
    samples = real_samples(values)
    if np.isnan(samples).any():
        raise TsingyError("the input holds NaN or infinite samples; replace them first")
    return samples


def even_odd(function: "ArrayLike", *, origin: int = 0) -> tuple[Array, Array]:
    """The parts he(t) = (h(t) + h(-t)) / 2 and ho(t) = (h(t) - h(-t)) / 2.

    Parameters
    ----------
    function
        Any number of axes, time last. It is zero beyond its ends.
    origin
        The index of time 0, which may lie outside. The default takes the function as causal.

    Returns
    -------
    even, odd
        Of odd length, with time 0 in the middle.

    Examples
    --------
    >>> even, odd = even_odd([1, 2, 3])
    >>> even.tolist(), odd.tolist()
    ([1.5, 1.0, 1.0, 1.0, 1.5], [-1.5, -1.0, 0.0, 1.0, 1.5])
    """
    samples = finite_samples(function)
    if origin % 1 != 0:
        raise TsingyError(f"origin={origin}; give the whole index of time 0")
    before, after = int(origin), samples.shape[-1] - 1 - int(origin)
    reach = max(before, after)
    centred = np.pad(samples, [(0, 0)] * (samples.ndim - 1) + [(reach - before, reach - after)])
    return (centred + centred[..., ::-1]) / 2, (centred - centred[..., ::-1]) / 2


def _doubled_half(part: "ArrayLike", sign: int) -> Array:
    samples = finite_samples(part)
    mismatch = np.abs(samples - sign * samples[..., ::-1]).max(axis=-1)
    if not samples.shape[-1] % 2 or np.any(mismatch > _ASYMMETRY * np.abs(samples).max(axis=-1)):
        raise TsingyError(
            f"the input is not {'even' if sign > 0 else 'odd'} about its middle sample; "
            "give a part as even_odd returns it"
        )
    return 2 * samples[..., samples.shape[-1] // 2 :]


def causal_from_even(even: "ArrayLike") -> Array:
    """The causal function with this even part: h(t) = 2 he(t) for t > 0, and h(0) = he(0).

    Parameters
    ----------
    even
        Time last, with time 0 in the middle. The result starts at time 0.

    Examples
    --------
    >>> print(causal_from_even([1.5, 1, 1, 1, 1.5]))
    [1. 2. 3.]
    """
    causal = _doubled_half(even, 1)
    causal[..., 0] /= 2
    return causal


def causal_from_odd(odd: "ArrayLike", *, first: "ArrayLike" = 0.0) -> Array:
    """The causal function with this odd part: h(t) = 2 ho(t) for t > 0.

    Parameters
    ----------
    odd
        Time last, with time 0 in the middle. The result starts at time 0.
    first
        h(0), of which the odd part knows nothing; one value, or one a trace.

    Examples
    --------
    >>> print(causal_from_odd([-1.5, -1, 0, 1, 1.5], first=1))
    [1. 2. 3.]
    """
    causal = _doubled_half(odd, -1)
    causal[..., 0] = _first_samples(first, causal)
    return causal


def _first_samples(first: "ArrayLike", like: Array) -> Array:
    values = finite_samples(np.atleast_1d(first)).reshape(np.shape(first))
    if values.shape not in ((), like.shape[:-1]):
        raise TsingyError(f"first has shape {values.shape}; give one value, or one a trace")
    return values


def transform_length(frequencies: int, n: int | None) -> int:
    """The length of the real transform that has this many `frequencies`."""
    length = 2 * (frequencies - 1) if n is None else n
    if length < 1 or length % 1 != 0 or length // 2 + 1 != frequencies:
        raise TsingyError(
            f"{frequencies} frequencies from 0 Hz are no spectrum of {length} samples; "
            "give at least 2, and n // 2 + 1 in all"
        )
    return int(length)


def folded(part: Array) -> Array:
    """The causal function of a periodic even or odd `part`, whose second half is negative time."""
    length = part.shape[-1]
    causal = np.zeros_like(part)
    causal[..., : length // 2 + 1] = part[..., : length // 2 + 1]
    causal[..., 1 : (length + 1) // 2] *= 2
    return causal


def imaginary_from_real(real: "ArrayLike", *, n: int | None = None) -> Array:
    """The imaginary part of a causal function's spectrum, from the real part.

    Parameters
    ----------
    real
        Frequency last, as from ``numpy.fft.rfft``. The function must end within the first half
        of the transform, so pad it to twice its length.
    n
        The transform's length, if it is odd.

    Examples
    --------
    >>> import numpy as np
    >>> spectrum = np.fft.rfft([1, 2, 3], 8)
    >>> np.allclose(imaginary_from_real(spectrum.real), spectrum.imag)
    True
    """
    values = finite_samples(real)
    even = np.fft.irfft(values, transform_length(values.shape[-1], n))
    return np.asarray(np.fft.rfft(folded(even)).imag)


def real_from_imaginary(
    imaginary: "ArrayLike", *, n: int | None = None, first: "ArrayLike" = 0.0
) -> Array:
    """The real part of a causal function's spectrum, from the imaginary part.

    Parameters
    ----------
    imaginary, n
        As in `imaginary_from_real`.
    first
        h(0), the real part's mean, of which the imaginary part knows nothing.

    Examples
    --------
    >>> import numpy as np
    >>> spectrum = np.fft.rfft([1, 2, 3], 8)
    >>> np.allclose(real_from_imaginary(spectrum.imag, first=1), spectrum.real)
    True
    """
    values = finite_samples(imaginary)
    causal = folded(np.fft.irfft(1j * values, transform_length(values.shape[-1], n)))
    causal[..., 0] = _first_samples(first, causal)
    return np.asarray(np.fft.rfft(causal).real)


def hilbert_operator(half_length: int, *, taper: bool = True) -> Array:
    """The time-domain Hilbert transformer: 1 / (pi t), band-limited to Nyquist.

    That is 2 / (pi n) at odd lags n, and 0 at even ones. Convolving cos with it gives sin.

    Parameters
    ----------
    half_length
        The longest lag, in samples. The result has lag 0 in the middle.
    taper
        Apply a Hamming window. It cuts the ripple of the truncated operator from 18% to 0.5%,
        and passes the frequencies from 1 / half_length of the sampling rate, to as far below
        Nyquist.

    Examples
    --------
    >>> hilbert_operator(1, taper=False).round(3).tolist()  # 2 / pi at lag 1
    [-0.637, 0.0, 0.637]
    """
    if not (half_length >= 1 and half_length % 1 == 0):
        raise TsingyError(f"half_length={half_length}; give a whole number from 1 up")
    lags = np.arange(-int(half_length), int(half_length) + 1)
    operator = np.divide(2 / np.pi, lags, out=np.zeros(lags.size), where=lags % 2 == 1)
    return operator * np.hamming(lags.size) if taper else operator
