"""The despiker behind ``method=hermite``, which finds each trace's band, noise and outliers.

Outliers hide the band, so a rough copy of the trace is first rid of them, one by one, by how
badly a short autoregression predicts each sample from both sides.
"""

from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._autoregression import autocorrelations, whiteners
from tsingy.dsp._fourier import fast_length
from tsingy.hilbert._windows import fade

_ORDER = 6  # of the autoregression; one trace with outliers supports no more
_WHITENING = 1e-3  # bounds the filter's gain where the trace has no energy
_REACH = 8  # samples on each side that a spike must dwarf
_CELL = 48  # samples behind a local median
_ROUNDS = 20
# A spike's energy, over the mean of what it leaves around it:
_SURE, _LIKELY, _POSSIBLE = 70.0, 16.0, 4.0
_STRAY = 3.5  # local deviations, which Gaussian noise passes once in 2000 samples
_RARE, _ABUNDANT = 0.008, 0.02  # fractions of stray samples
_LOST = 1e-4  # the share of the energy that may lie above the band
WIDEST = 0.75  # of Nyquist; beyond it, nothing is left to tell an outlier by


class Survey(NamedTuple):
    """Arrays with a row for each trace."""

    rough: Array  # the traces, roughly rid of outliers
    suspects: Array  # true at those outliers
    band: Array  # as a fraction of Nyquist
    noise: Array  # the deviation of white noise as strong as what lies above the band
    noisy: Array  # from 0 to 1: how surely that is noise


def _error_filters(traces: Array) -> Array:
    rows, length = traces.shape
    frames = np.column_stack([length * np.arange(rows), np.full(rows, length)])
    lags = autocorrelations(traces.ravel(), frames, fade(length, _REACH), _ORDER)
    filters = whiteners(lags, _WHITENING)[:, -1]
    return np.asarray(filters / filters[:, :1])


def _convolved(values: Array, filters: Array, padding: int = 0) -> Array:
    if padding:
        values = np.pad(values, [(0, 0), (padding, padding)])
    spans = np.lib.stride_tricks.sliding_window_view(values, _ORDER + 1, axis=1)
    return np.asarray(np.einsum("rik,rk->ri", spans, filters))


def _near(values: Array, reach: int) -> Array:
    from scipy.ndimage import correlate1d

    return np.asarray(correlate1d(values, np.ones(2 * reach + 1), mode="constant"))


def _largest_near(values: Array, reach: int) -> Array:
    from scipy.ndimage import maximum_filter1d

    return np.asarray(maximum_filter1d(values, 2 * reach + 1))


def _misfits(traces: Array, live: Array) -> tuple[Array, Array, Array]:
    """Each sample's two-sided prediction error, its energy, and by how much it stands alone.

    That is the energy over the mean of what it leaves nearby. An abrupt onset gets little credit,
    since it is predicted badly from one side only.
    """
    filters = _error_filters(traces)
    valid = (_convolved(live, np.ones(filters.shape)) > _ORDER).astype(float)
    gradient, energies, counts, one_sided = np.zeros((4, *traces.shape))
    for taps, span in ((filters, slice(-_ORDER)), (filters[:, ::-1], slice(_ORDER, None))):
        errors = valid * _convolved(traces, taps)
        gradient += _convolved(errors, taps[:, ::-1], _ORDER)
        energies[:, span] += errors**2
        counts[:, span] += valid
        one_sided[:, span] = np.maximum(one_sided[:, span], errors**2)
    precisions = np.maximum(_convolved(valid, filters**2 + filters[:, ::-1] ** 2, _ORDER), 1e-3)
    own = gradient**2 / precisions
    left = np.abs(_near(energies, _REACH) - own) + 1e-12 * own + 1e-200
    seen = _near(counts, _REACH) / (4 * _REACH + 2)  # 1, but less near an end
    alone = (2 * _REACH + 1) * seen**2 * own / left
    onset = (own < 1.7 * _largest_near(one_sided, 2)) & (counts > 1)
    return gradient / precisions, own, np.where(onset, np.minimum(alone, _LIKELY), alone)


def _local_medians(values: Array, live: Array) -> Array:
    """The largest median of the live values in the cells that overlap each sample."""
    length = values.shape[1]
    width = min(_CELL, length)
    starts = np.minimum(np.arange(-(-length // (_CELL // 2)) + 1) * (_CELL // 2), length)
    places = np.clip(starts - width // 2, 0, length - width)[:, None] + np.arange(width)
    ordered = np.sort(np.where(live, values, np.inf)[:, places])
    middle = np.minimum(live[:, places].sum(axis=2, keepdims=True) // 2, width - 1)
    medians = np.take_along_axis(ordered, middle, 2)[..., 0]
    return np.repeat(np.maximum(medians[:, 1:], medians[:, :-1]), _CELL // 2, axis=1)[:, :length]


def _despiked(traces: Array, live: Array, *, wary: bool) -> tuple[Array, Array, Array]:
    """The rough traces, where they were changed, and where a spike stood alone.

    If `wary`, a spike must dwarf all around it, which no arrival does. Otherwise it need
    only stray far from the local median.
    """
    rough, suspects, lone = traces.copy(), np.zeros_like(live), np.zeros_like(live)
    rows = np.arange(len(traces))
    for _ in range(_ROUNDS):
        errors, own, alone = _misfits(rough[rows], live[rows])
        found = alone > _SURE
        if wary:  # where sharp arrivals are common, a spike must be far sharper
            rank = -max(_REACH, own.shape[1] // 32)
            found &= own > 16 * np.partition(own, rank)[:, rank, None]
        else:
            stray = own > _STRAY**2 / 0.455 * _local_medians(own, live[rows])  # chi-square's median
            found |= stray & (alone > _POSSIBLE)
        # The largest go first: until they have gone, they blunt the prediction of the rest.
        found &= own >= 0.04 * np.max(own * found, axis=1, keepdims=True)
        own *= found | suspects[rows]
        # A big spike makes its neighbours look wrong, so they wait until it has gone.
        moved = (own == _largest_near(own, 3)) & (own > 0.1 * _largest_near(own, _REACH))
        # What is left of an arrival that has been nibbled at does not count as standing alone.
        # Nor does the sample before an onset, which mending would enlarge.
        fresh = ~_largest_near(suspects[rows], 2) & (np.abs(errors) < 2 * np.abs(rough[rows]))
        lone[rows] |= moved & fresh & (alone > _LIKELY)
        rough[rows] -= errors * moved
        suspects[rows] |= moved
        rows = rows[(moved & found).any(axis=1)]
        if not rows.size:
            break
    return rough, suspects, lone


def _band_and_noise(rough: Array, live: Array) -> tuple[Array, Array]:
    """Each trace's band, and the noise above it."""
    spectra = np.fft.rfft(rough * fade(rough.shape[1], _REACH), fast_length(rough.shape[1]))
    power = np.square(np.abs(spectra)) / np.maximum(live.sum(axis=1, keepdims=True), 1)
    bins, sums = power.shape[1], np.cumsum(power, axis=1)
    # Despiking takes most from the highest frequencies, so they may understate a flat floor.
    half, quarter = (power[:, -max(1, bins // share) :].mean(axis=1) for share in (2, 4))
    floor = np.minimum(half, 3 * quarter)
    edge = np.argmax(sums - 2.5 * floor[:, None] * np.arange(bins), axis=1) + 1
    whole = np.sum(sums < (1 - _LOST) * sums[:, -1:], axis=1) + 1
    band = np.minimum((1.15 * np.minimum(edge, whole) + 1) / bins, WIDEST)
    above = np.arange(bins) >= np.minimum(band[:, None] * bins, bins - 1)
    return band, np.sqrt(np.vecdot(power, above) / above.sum(axis=1))


def survey(traces: Array, live: Array) -> Survey:
    """Look over `traces` (2-D, finite, about zero), of which only the `live` samples count."""
    rough, suspects, rates = traces, np.zeros_like(live), np.zeros(len(traces))
    if traces.shape[1] > 2 * _REACH:
        rough, suspects, lone = _despiked(traces, live, wary=False)
        strays, lones = suspects.sum(axis=1), lone.sum(axis=1)
        # Sharp arrivals stray too, but few of them stand alone, by count or by energy.
        # They need a wide band, so a narrow one makes do with less evidence.
        needed = np.interp(_band_and_noise(rough, live)[0], [0.3, 0.5], [0.55, 1.3])
        removed = np.square(traces - rough)
        typical = np.vecdot(removed, lone) > 0.35 * needed * removed.sum(axis=1)
        typical |= lones > 0.45 * needed * strays
        spiked = typical & (lones >= 2)
        rates = spiked * strays / np.maximum(live.sum(axis=1), 1)
        rates = np.maximum(rates, np.median(rates))
        again = np.flatnonzero((rates < _RARE) & (strays > 0))
        if again.size:
            rough[again], suspects[again], _ = _despiked(traces[again], live[again], wary=True)
    band, noise = _band_and_noise(rough, live)
    # What lies above the band is noise only if a signal stands out from it.
    floored = (band < WIDEST) & (noise**2 * live.sum(axis=1) < 0.85 * np.vecdot(rough, rough))
    noisy = np.interp(rates, [_RARE, _ABUNDANT], [0, 1]) * floored
    return Survey(rough, suspects, band, noise, noisy)
