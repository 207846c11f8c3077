"""A gather made ready to be measured: its live traces, balanced and analytic.

The analytic trace a + i H(a) gives the amplitude and phase of an event from one sample, so two
or three looks in each period see all that there is.
"""

from typing import NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._samples import bridged
from tsingy.moveout._scan_kernels import FEWEST_TRACES, FINE, balance
from tsingy.moveout._settings import Settings

_BALANCE_CELLS = 3  # the gain is measured over twice this many cells: several periods
_QUIETEST = 1e-6  # of a trace's power. The gain raises nothing by over 60 dB.
_LOOKS_IN_A_PERIOD = 2.5  # the envelope of a wavelet of two octaves changes no faster
_SKEW = 8  # samples after each trace. Rows a power of two apart would share lines of the cache.


class Gather(NamedTuple):
    """`traces` and their full `offsets` as given, and a `guide` velocity per second, if any."""

    traces: Array
    offsets: Array
    guide: Array | None = None


class Analytic(NamedTuple):
    """The live `rows` of a gather, nearest first, with their distances and analytic traces.

    `values` has shape (rows, FINE * samples or more). `period`
    is the mean one, in samples, and `looks` are the times at which to measure, alike in each cell.
    """

    rows: Array
    distances: Array
    values: Array
    period: float
    looks: Array


def live_rows(gather: Gather) -> Array:
    """The traces that hold anything, nearest first. Dead padding may have any offset."""
    rows = np.flatnonzero((np.abs(gather.traces) > 0).any(axis=1))
    offsets = gather.offsets[rows]
    if not np.isfinite(offsets).all():
        raise TsingyError("a live trace has an offset that is not a number; correct the offsets")
    if rows.size == gather.offsets.size and not np.ptp(offsets):
        raise TsingyError("all traces of a gather have one offset; correct the offsets")
    return rows[np.argsort(np.abs(offsets), kind="stable")]


def analytic(gather: Gather, settings: Settings) -> Analytic | None:
    """None if the gather has too few traces to show a moveout."""
    rows = live_rows(gather)
    distances = np.abs(gather.offsets[rows])
    if rows.size < FEWEST_TRACES or not np.ptp(distances):
        return None
    traces = bridged(gather.traces[rows])
    length = fast_length(settings.samples + settings.cell)
    balanced = np.zeros((rows.size, length), np.float32)
    width = _BALANCE_CELLS * settings.cell
    balance(traces, width, _QUIETEST, np.empty((2, settings.samples // width + 3)), balanced)

    spectra = np.fft.rfft(balanced, norm="ortho")
    # Sharing the spectrum's weight with frequency damps a recorder's drift, swell and ground roll.
    frequencies = np.arange(spectra.shape[1], dtype=np.float32) / length
    power = np.square(spectra.view(np.float32)).sum(axis=0).reshape(-1, 2).sum(axis=1)
    power[0] = 0
    mean = max(float(power @ frequencies / (power.sum() + 1e-30)), 1 / length)
    spectra *= 2 * frequencies**2 / (frequencies**2 + (mean / 4) ** 2)
    values: Array = np.zeros((rows.size, FINE * length + _SKEW), np.complex64)
    values[:, : spectra.shape[1]] = spectra
    np.fft.ifft(values[:, :-_SKEW], norm="ortho", out=values[:, :-_SKEW])

    count = max(1, round(_LOOKS_IN_A_PERIOD * settings.cell * mean))
    looks = settings.centres[:, None] + settings.cell * ((np.arange(count) + 0.5) / count - 0.5)
    return Analytic(rows, distances, values, 1 / mean, looks)
