"""Complex slices, sampled only as finely as their bandwidth needs.

The applications work on these. However narrow the slices, together they hold about five numbers
for each sample of a trace, so 0.25 ms data cost no more a sample than 4 ms data do.
"""

import math

import numpy as np

from tsingy._types import Array
from tsingy.borga._bank import Bank
from tsingy.dsp._fourier import fast_length

_SUPPORT = 2.5  # half-widths, beyond which a window is zero
_MARGIN = 0.8  # over fwidth: the seconds of padding at each end


class Baseband:
    """The slicing of traces of `samples` samples.

    Attributes
    ----------
    margin, length
        The padding before a trace, and the padded length.
    points, step
        The samples of a slice, which span the padding too, and the seconds between them.
    """

    def __init__(self, bank: Bank, samples: int) -> None:
        self.bank, self.samples, self.centres = bank, samples, bank.centres
        self.margin = math.ceil(_MARGIN / (bank.fwidth * bank.dt))
        self.length = fast_length(samples + 2 * self.margin)
        spacing = 1 / (self.length * bank.dt)
        self.points = fast_length(math.ceil(2 * _SUPPORT * bank.fwidth / spacing))
        self.step = self.length * bank.dt / self.points
        # Windows run on past 0 Hz and Nyquist into the mirrored spectrum: a cut there would ring.
        starts = np.round(self.centres / spacing).astype(int) - self.points // 2
        bins = starts[:, None] + np.arange(self.points)
        gaussians = bank.gaussian(spacing * bins, self.centres[:, None])
        self._windows = np.maximum(gaussians - math.exp(-(_SUPPORT**2)), 0).astype(np.float32)
        self._starts = starts - starts[0]
        self._bins = np.arange(starts[0], starts[-1] + self.points) % self.length
        self._mirrored = self._bins > self.length // 2
        self._bins[self._mirrored] = self.length - self._bins[self._mirrored]
        self._overlap = np.bincount(self._bins[bins - starts[0]].flat, self._windows.ravel() ** 2)
        self.frequencies = spacing * np.arange(self._overlap.size)

    def padded(self, traces: Array) -> Array:
        """`traces` (2-D) between their margins, in single precision."""
        padded = np.zeros((len(traces), self.length), np.float32)
        padded[:, self.margin : self.margin + self.samples] = traces
        return padded

    def split(self, padded: Array) -> Array:
        """The slices (trace, frequency, point) of padded traces."""
        spectra = np.take(np.fft.rfft(padded, norm="ortho"), self._bins, axis=1)
        spectra.imag[:, self._mirrored] *= -1
        views = np.lib.stride_tricks.sliding_window_view(spectra, self.points, axis=1)
        slices: Array = np.empty((len(padded), *self._windows.shape), np.complex64)
        np.multiply(views[:, self._starts], self._windows, out=slices)
        return np.fft.ifft(slices, norm="ortho", out=slices)

    def join(self, slices: Array, response: Array | float = 1.0, lowest: int = 0) -> Array:
        """The traces whose slices are nearest to these, times a frequency `response`.

        `slices` are overwritten. They start at number `lowest`, and the others count as zero.
        """
        some = slice(lowest, lowest + slices.shape[1])
        parts = np.fft.fft(slices, norm="ortho", out=slices)
        parts *= self._windows[some]
        wide = np.zeros((len(slices), self._bins.size), np.complex64)
        for number, start in enumerate(self._starts[some]):
            wide[:, start : start + self.points] += parts[:, number]
        wide.imag[:, self._mirrored] *= -1
        inside = np.arange(self._overlap.size) + self.points // 2
        spectra = wide[:, inside[0] : inside[-1] + 1].copy()
        for column in np.setdiff1d(np.arange(self._bins.size), inside, assume_unique=True):
            spectra[:, self._bins[column]] += wide[:, column]
        spectra *= (response / self._overlap).astype(np.float32)
        return np.fft.irfft(spectra, norm="ortho")[:, self.margin : self.margin + self.samples]

    def share(self, flags: Array) -> Array:
        """For each trace and point, the share of the samples around it that are flagged."""
        edges = np.round((np.arange(self.points + 1) - 0.5) * self.length / self.points)
        starts = np.clip(edges[:-1].astype(int) - self.margin, 0, self.samples)
        stops = np.clip(edges[1:].astype(int) - self.margin, 0, self.samples)
        counts = np.zeros((1 if flags.all() else len(flags), self.samples + 1), np.int32)
        np.cumsum(flags[: len(counts)], axis=1, out=counts[:, 1:])
        shares = (counts[:, stops] - counts[:, starts]) / np.maximum(np.diff(edges), 1)
        return np.broadcast_to(shares.astype(np.float32), (len(flags), self.points))


def power(slices: Array) -> Array:
    """The squared envelopes."""
    return np.asarray(slices.real**2 + slices.imag**2)
