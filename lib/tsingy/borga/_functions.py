"""The transform and its inverse as plain functions of arrays."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga._bank import Bank, incompleteness, usual_width
from tsingy.borga._transform import KINDS, slices_of, summed
from tsingy.dsp._checks import check_choice, check_positive
from tsingy.dsp._labelled import labelled
from tsingy.dsp._missing import warn_of_missing
from tsingy.dsp._samples import as_array, real_samples

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@labelled
def transform(
    traces: "ArrayLike",
    *,
    dt: float,
    fwidth: float | None = None,
    finc: float | None = None,
    flo: float | None = None,
    fhi: float | None = None,
    freqs: Sequence[float] | None = None,
    kind: str = "real",
    mute: bool = True,
) -> tuple[Array, Array]:
    """The Borga transform: frequency slices that add up to the traces.

    Slice k is the trace filtered by exp(-((f - k finc) / fwidth)^2), over the sum of all such.

    Parameters
    ----------
    traces
        Any number of axes, time last. NaN, infinite and masked samples are bridged.
    dt
        The sampling interval in seconds.
    fwidth, finc
        The windows' 1/e half-width and spacing, in Hz. Either stands in for the other. The default
        is 5 Hz, or more on records under 2 s, within 1/100 to 1/25 of Nyquist.
    flo, fhi
        Keep only the slices centred in this band, in Hz.
    freqs
        Or make slices at just these frequencies.
    kind
        ``"real"``; ``"complex"``, which adds i times the Hilbert transform; or ``"envelope"``.
    mute
        Keep mutes at zero. Without it they show the filters' tails, which cancel in the sum.

    Returns
    -------
    slices
        Of shape (..., frequency, time), in single precision if the input is.
    frequencies
        Their centres, in Hz.

    References
    ----------
    Todorov and Margrave, The Borga transform and some applications in seismic data analysis.
    """
    check_choice("kind", kind, KINDS)
    check_positive(dt=dt)
    samples = warn_of_missing(real_samples(traces))
    bank = Bank.of(dt, fwidth, finc, usual_width(samples.shape[-1], dt))
    centres = bank.chosen(flo, fhi, freqs)
    return slices_of(samples, bank, centres, kind, mute), centres


def inverse(slices: "ArrayLike", frequencies: "ArrayLike", *, dt: float) -> Array:
    """The traces that real or complex slices add up to.

    Parameters
    ----------
    slices, frequencies
        As `transform` returns them. A set that does not step evenly from 0 Hz to Nyquist draws a
        warning, since its sum is a filtered trace.
    dt
        The sampling interval in seconds.
    """
    check_positive(dt=dt)
    values = slices if isinstance(slices, np.ndarray) else as_array(slices)  # keeps a mask
    centres = np.asarray(frequencies, float).reshape(-1)
    if values.shape[-2:-1] != centres.shape:
        raise TsingyError(
            f"slices of shape {values.shape} do not match {centres.size} frequencies; "
            "give them as (..., frequency, time)"
        )
    traces = summed(warn_of_missing(real_samples(values.real)))
    if message := incompleteness(centres, dt, None):
        warnings.warn(message, stacklevel=2)
    return traces


def windows(
    frequencies: "ArrayLike", *, dt: float, fwidth: float, finc: float | None = None
) -> Array:
    """The complete set of windows, which add up to one.

    Parameters
    ----------
    frequencies
        Where to evaluate them, from 0 Hz to Nyquist.
    dt, fwidth, finc
        As in `transform`.

    Returns
    -------
    array
        Of shape (window, frequency). Window k is centred on k finc.
    """
    bank = Bank.of(dt, fwidth, finc, fwidth)
    points = bank.chosen(None, None, np.asarray(frequencies, float).reshape(-1).tolist())
    return np.asarray(bank.gaussian(points, bank.centres[:, None]) / bank.total(points))
