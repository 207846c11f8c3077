"""The three applications as plain functions of arrays."""

from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga._denoise import Denoising
from tsingy.borga._gathers import check_offsets, check_traces, split_all
from tsingy.borga._separate import Separation
from tsingy.borga._whiten import Whitening, whitened
from tsingy.dsp._groups import panel_length
from tsingy.dsp._labelled import labelled
from tsingy.dsp._missing import warn_of_missing
from tsingy.dsp._samples import as_array, real_samples

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@labelled
def denoise(
    gathers: "ArrayLike",
    *,
    dt: float,
    offset: "ArrayLike | None" = None,
    method: str = "envelope",
    fwidth: float | None = None,
    finc: float | None = None,
    threshold: float | None = None,
    radius: int = 4,
) -> Array:
    """Attenuate band-limited noise on some traces of NMO-corrected gathers.

    In each slice and at each time, amplitude is fitted against offset by local linear least
    squares, and the worst sample is corrected, until the errors are small.

    Parameters
    ----------
    gathers
        Of shape (..., trace, time). NaN, infinite and masked samples are bridged.
    dt
        The sampling interval in seconds.
    offset
        One value for each trace of a gather, or of all gathers, in any order and unit. The default
        is even spacing.
    method
        ``"envelope"`` judges errors on complex slices over a few cycles, and changes only traces
        that are surely noisy. ``"paper"`` judges single samples of real slices, as published.
    fwidth, finc
        The windows' 1/e half-width and spacing, in Hz. The default follows each gather's spectrum.
    threshold
        Errors are small below this many times the median error of the traces around (default 3),
        or, for ``"paper"``, times the slice's median amplitude (default 0.25).
    radius
        The traces on each side that a line is fitted to.

    Returns
    -------
    array
        Of the input's shape, in single precision if the input is.
    """
    settings = Denoising(dt, method, fwidth, finc, threshold, radius)
    samples = warn_of_missing(real_samples(gathers))
    if offset is None:
        return split_all(samples, None, settings)[0]
    offsets, traces = as_array(offset).astype(float), panel_length(samples.shape)
    check_traces(traces)
    if offsets.squeeze().shape not in ((traces,), np.empty(samples.shape[:-1]).squeeze().shape):
        raise TsingyError(
            f"the offsets have shape {offsets.shape} but the gathers {samples.shape}; "
            "give one value for each trace of a gather, or of all"
        )
    check_offsets(offsets.reshape(-1, traces))
    return split_all(samples, offsets, settings)[0]


@labelled
def separate(
    gathers: "ArrayLike",
    *,
    dt: float,
    method: str = "envelope",
    fwidth: float | None = None,
    finc: float | None = None,
    threshold: float | None = None,
    perc: float | None = None,
) -> tuple[Array, Array]:
    """Split anomalously high slice amplitudes, such as ground roll, from gathers.

    Parameters
    ----------
    gathers
        Of shape (..., trace, time). NaN, infinite and masked samples are bridged.
    dt
        The sampling interval in seconds.
    method
        ``"envelope"`` cuts slice envelopes softly, against a percentile across the traces at each
        time, raised where the other slices show a strong reflection. ``"paper"`` sorts all the real
        slices' amplitudes, and takes those above a percentile whole.
    fwidth, finc
        The windows' 1/e half-width and spacing, in Hz. The default follows each gather's spectrum.
    threshold
        An amplitude is anomalous at this many times the usual one: 3.3, or 1 for ``"paper"``.
    perc
        The percentile: by default 30, or 95 for ``"paper"``.

    Returns
    -------
    signal, noise
        They add up to the input, and are in single precision if it is.
    """
    settings = Separation(dt, method, fwidth, finc, threshold, perc)
    return split_all(warn_of_missing(real_samples(gathers)), None, settings)


@labelled
def whiten(
    traces: "ArrayLike",
    *,
    dt: float,
    flo: float | None = None,
    fhi: float | None = None,
    fwidth: float | None = None,
    finc: float | None = None,
    tsmooth: float | None = None,
    stab: float = 1e-4,
    trend: bool = True,
) -> Array:
    """Time-variant spectral whitening: divide every slice by its smoothed envelope, and sum.

    The phase is unchanged. Slices at a trace's floor of white noise are held down.

    Parameters
    ----------
    traces
        Any number of axes, time last. NaN, infinite and masked samples are bridged.
    dt
        The sampling interval in seconds.
    flo, fhi
        The band that comes out level, in Hz; the rest is tapered away. The default is from 5 Hz,
        or more on records under 2 s, to 20 times `transform`'s width or 60% of Nyquist, if less.
    fwidth, finc
        The windows' 1/e half-width and spacing, in Hz. The default suits the band.
    tsmooth
        The radius, in seconds, of the triangle that smooths the envelopes; by default 2 / fwidth.
    stab
        A slice is never raised by more than 1 / stab against the strongest at its time.
    trend
        Keep the band's amplitude trend in time. Without it, a trace is levelled to its own RMS.

    Returns
    -------
    array
        Of the input's shape, in single precision if the input is.
    """
    samples = warn_of_missing(real_samples(traces))
    settings = Whitening.of(
        samples.shape[-1], dt=dt, flo=flo, fhi=fhi, fwidth=fwidth, finc=finc, tsmooth=tsmooth,
        stab=stab, trend=trend,
    )  # fmt: skip
    return whitened(samples, settings)
