"""The Borga transform and its inverse."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.borga import _paper
from tsingy.borga._bank import Bank, slicing
from tsingy.borga._filters import slices_of
from tsingy.dsp._checks import check_choice, check_positive
from tsingy.dsp._method import method
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import as_array, bridged, recorded
from tsingy.dsp._threads import in_parallel, thread_count

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@method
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
    method: str = "padded",
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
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
    method
        ``"padded"`` lets nothing wrap around. ``"paper"`` windows the trace's own DFT.
    mask
        Zero at missing samples; one value a sample or one a trace.
    nthreads
        The threads to use; 0 is every core.

    Returns
    -------
    slices
        Of shape (..., frequency, time), in single precision if the input is.
    frequencies
        Their centres, in Hz.

    References
    ----------
    Todorov and Margrave, The Borga transform and some applications in seismic data analysis.

    Examples
    --------
    >>> import numpy as np
    >>> tone = np.sin(2 * np.pi * 40 * 0.004 * np.arange(500))
    >>> slices, hertz = transform(tone, dt=0.004, freqs=[10, 40, 70])
    >>> float(hertz[slices.std(axis=1).argmax()])
    40.0
    """
    check_choice("kind", kind, ("real", "complex", "envelope"))
    check_choice("method", method, ("padded", "paper"))
    samples = recorded(traces, mask)
    length = samples.shape[-1]
    centres, *sizes = slicing(
        length, dt=dt, fwidth=fwidth, finc=finc, flo=flo, fhi=fhi, freqs=freqs
    )
    bank, rows = Bank(float(dt), *sizes), samples.reshape(-1, length)

    def sliced(batch: Array) -> Array:
        muted = mutes(batch) if mute else np.zeros(batch.shape, bool)
        if method == "paper":
            slices = np.stack(list(_paper.slices(bridged(batch), bank, centres)), axis=1)
            slices = (slices.real if kind == "real" else slices) * ~muted[:, None]
        else:
            slices = slices_of(bridged(batch), muted, bank, centres, kind)
        return np.abs(slices) if kind == "envelope" else slices

    batches = np.array_split(rows, min(len(rows), thread_count(nthreads)))
    parts = in_parallel(sliced, batches, nthreads)
    slices = parts[0] if len(parts) == 1 else np.concatenate(parts)
    return slices.reshape(*samples.shape[:-1], -1, length), centres


@method
def inverse(
    slices: "ArrayLike", frequencies: "ArrayLike", *, dt: float, finc: float | None = None
) -> Array:
    """The traces that real or complex slices add up to.

    Parameters
    ----------
    slices, frequencies
        As `transform` returns them. A set that does not step evenly from 0 Hz to Nyquist draws a
        warning, since its sum is a filtered trace.
    dt, finc
        The sampling interval in seconds, and the step of the complete set in Hz, if it is known.

    Examples
    --------
    >>> import numpy as np
    >>> from tsingy.borga import transform
    >>> trace = np.random.default_rng(0).standard_normal(500)
    >>> np.allclose(inverse(*transform(trace, dt=0.004), dt=0.004), trace)
    True
    """
    check_positive(dt=dt, finc=finc)
    values = slices if isinstance(slices, np.ndarray) else as_array(slices)  # keeps a mask
    centres = np.sort(np.asarray(frequencies, float).reshape(-1))
    if values.shape[-2:-1] != centres.shape:
        raise TsingyError(
            f"slices of shape {values.shape} do not match {centres.size} frequencies; "
            "give them as (..., frequency, time)"
        )
    parts, step = recorded(values.real), finc or centres[-1] / max(1, centres.size - 1)
    whole = Bank(dt, step, step).centres if step > 0 else centres[:0]
    if whole.size != centres.size or not np.allclose(centres, whole, 1e-4, 1e-3 * step):
        notice(_Incomplete(centres.size, float(centres[0]), float(centres[-1]), 0.5 / dt))
    finite = bridged(parts.reshape(-1, parts.shape[-1])).reshape(parts.shape)
    return np.asarray(finite.sum(axis=-2, dtype=float), parts.dtype)


@dataclass(frozen=True)
class _Incomplete:
    count: int
    lowest: float
    highest: float
    nyquist: float

    def __call__(self) -> str:
        return (
            f"the set is incomplete: {self.count} slice{'s' * (self.count > 1)} from "
            f"{self.lowest:g} to {self.highest:g} Hz, where Nyquist is {self.nyquist:g} Hz; "
            "the sum is a filtered trace"
        )
