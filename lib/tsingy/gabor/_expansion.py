"""The 1-D Gabor expansion and its dual window (eqs. 1 to 8), as published."""

import numpy as np
from numpy.typing import ArrayLike

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._method import method
from tsingy.dsp._samples import real_samples
from tsingy.gabor._bank import hamming


def _whole(name: str, value: int) -> int:
    if not (isinstance(value, int | np.integer) and value >= 1):
        raise TsingyError(f"{name}={value}; give a positive whole number")
    return int(value)


def _unit_window(window: int | ArrayLike) -> Array:
    """h, with the unit energy of eq. 3."""
    shape = np.asarray(window)
    if shape.ndim == 0 and shape.dtype.kind in "iu" and shape >= 2:
        shape = hamming(int(shape))
    if not (shape.ndim == 1 and shape.dtype.kind in "iuf" and 0 < np.abs(shape).sum() < np.inf):
        raise TsingyError("the window must be a length of 2 or more, or finite real samples")
    shape = shape / float(np.abs(shape).max())
    return np.asarray(shape / np.linalg.norm(shape.astype(float)), float)


def _frames(samples: int, length: int, hop: int) -> Array:
    """The times (frames, length) under every window that touches the trace."""
    half = length // 2
    centres = hop * np.arange(-((length - 1 - half) // hop), (samples - 1 + half) // hop + 1)
    return np.add.outer(centres - half, np.arange(length))


def dual_window(*, window: int | ArrayLike = 32, hop: int = 8, frequencies: int = 32) -> Array:
    """The analysis window of least energy that is biorthogonal to `window` (eq. 8).

    Parameters
    ----------
    window
        The synthesis window h: the length of a Hamming window, or the samples of any other, centred
        on sample ``len // 2``. It is scaled to unit energy.
    hop
        The time shift T, in samples.
    frequencies
        Their number M around the unit circle, so that Ω = 2π / M.

    Returns
    -------
    numpy.ndarray
        The dual, of the window's length.

    Examples
    --------
    >>> import numpy as np
    >>> dual = dual_window(window=np.ones(4), hop=4, frequencies=4)  # frames that do not overlap
    >>> dual.shape, np.allclose(dual, dual[0])
    ((4,), True)
    """
    shape = _unit_window(window)
    hop, frequencies = _whole("hop", hop), _whole("frequencies", frequencies)
    reach = (shape.size - 1) // frequencies
    shifts = frequencies * np.arange(2 * reach + 1)
    shifted = np.pad(shape, reach * frequencies)[np.add.outer(shifts, np.arange(shape.size))]
    wanted = (shifts == reach * frequencies) / frequencies
    dual = np.empty_like(shape)
    for phase in range(hop):  # eq. 8, transformed over n, ties only samples a hop apart
        system = shifted[:, phase::hop]
        dual[phase::hop] = np.linalg.lstsq(system, wanted)[0]
        if np.abs(system @ dual[phase::hop] - wanted).max() * frequencies > 1e-11:
            raise TsingyError(
                f"a window of {shape.size} samples has no dual with hop={hop} and "
                f"frequencies={frequencies}; shorten the hop or add frequencies"
            )
    return dual


@method
def expand(
    traces: ArrayLike, *, window: int | ArrayLike = 32, hop: int = 8, frequencies: int = 32
) -> Array:
    """The Gabor coefficients C(m, n) = Σ x(t) dual(t - mT) exp(-j n Ω t) of eq. 4.

    Parameters
    ----------
    traces
        Finite samples; any number of axes, time last.
    window, hop, frequencies
        As for `dual_window`.

    Returns
    -------
    numpy.ndarray
        Complex, of shape (..., frequencies, frames). There is a frame at every multiple of `hop`
        whose window touches the trace, so the first lies at or before sample 0.

    Examples
    --------
    >>> import numpy as np
    >>> trace = 3 * np.cos(2 * np.pi * np.arange(128) / 8)
    >>> coefficients = expand(trace, frequencies=32)
    >>> int(np.abs(coefficients[:16, 8]).argmax())  # 4 / 32 cycles a sample
    4
    """
    samples = real_samples(traces)
    if np.isnan(samples).any():
        raise TsingyError("the traces hold NaN, infinite or masked samples; fill them first")
    dual = dual_window(window=window, hop=hop, frequencies=frequencies)
    times = _frames(samples.shape[-1], dual.size, hop)
    padded = np.pad(samples, [(0, 0)] * (samples.ndim - 1) + [(dual.size, dual.size)])
    folded = np.zeros((*samples.shape[:-1], frequencies, len(times)))
    for weight, time in zip(dual, times.T, strict=True):
        folded[..., time % frequencies, np.arange(len(times))] += (
            weight * padded[..., time + dual.size]
        )
    return np.fft.fft(folded, axis=-2).astype(np.result_type(samples, "c8"), copy=False)


def reconstruct(
    coefficients: ArrayLike, samples: int, *, window: int | ArrayLike = 32, hop: int = 8
) -> Array:
    """The traces x(t) = Σ C(m, n) h(t - mT) exp(j n Ω t) of eq. 1: the inverse of `expand`.

    Parameters
    ----------
    coefficients
        Of shape (..., frequencies, frames).
    samples
        The traces' length.
    window, hop
        Those that `expand` was given.

    Returns
    -------
    numpy.ndarray
        The real part, of shape (..., samples).

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.gabor import expand
    >>> trace = np.random.default_rng(0).standard_normal(100)
    >>> np.allclose(reconstruct(expand(trace), 100), trace)
    True
    """
    values, shape = np.asarray(coefficients), _unit_window(window)
    times = _frames(_whole("samples", samples), shape.size, _whole("hop", hop))
    if values.ndim < 2 or values.shape[-1] != len(times):
        raise TsingyError(
            f"the coefficients have shape {values.shape}, but {samples} samples need "
            f"{len(times)} frames; give the length, window and hop that expand had"
        )
    periods = np.fft.ifft(values, axis=-2, norm="forward").real
    padded = np.zeros((*values.shape[:-2], samples + 2 * shape.size))
    for weight, time in zip(shape, times.T, strict=True):
        padded[..., time + shape.size] += (
            weight * periods[..., time % values.shape[-2], np.arange(len(times))]
        )
    return padded[..., shape.size : -shape.size].astype(periods.dtype)
