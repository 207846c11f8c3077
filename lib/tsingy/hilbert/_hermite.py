"""Marashly and Dobróka's two inversions: trace to spectrum, and spectrum to quadrature trace."""

from functools import partial

import numpy as np

from tsingy._types import Array
from tsingy.dsp._samples import bridged
from tsingy.dsp._segments import fade, in_segments
from tsingy.dsp._smooth import triangle
from tsingy.hilbert._basis import Basis, basis_for, hartley, jacobian, spectral_jacobian
from tsingy.hilbert._settings import Settings
from tsingy.hilbert._steiner import invert
from tsingy.hilbert._survey import WIDEST, Survey, survey
from tsingy.hilbert._windows import Windows, windows

_SEGMENT, _OVERLAP = 2048, 128
_BANDS = (0.25, 0.5, 1.0)  # tried in turn on a window without outliers
_EXACT = 1e-3  # the relative misfit at which a band holds such a window
_NO_DAMPING = 1e-9
_BAND_STEPS = 8  # to an octave
_FLOOR = 1.5  # the least dihesion, in deviations of the noise
_PIECE = 64  # samples in a window of the second inversion
_PIECES_TOGETHER = 2048


def _rms(rows: Array) -> Array:
    return np.asarray(np.sqrt(np.vecdot(rows, rows)[:, None] / rows.shape[1]) + 1e-100)


def _fit_exactly(data: Array, *, spectral: bool) -> Array:
    """Rows without outliers, or those whose spectra these are, in the least basis that fits."""
    size = _rms(data)
    data, fit, rows = data / size, np.empty_like(data), np.arange(len(data))
    for band in _BANDS:
        basis = basis_for(data.shape[1], band, None, None)
        design = spectral_jacobian(basis) if spectral else jacobian(basis)
        inside = data[rows] @ design / np.sqrt(np.square(design).sum(axis=0) + _NO_DAMPING)
        outside = 1 - np.vecdot(inside, inside) / data.shape[1]
        held = (outside < _EXACT**2) | (band == _BANDS[-1])
        chosen, rows = rows[held], rows[~held]
        live, ones = np.ones((len(chosen), data.shape[1]), bool), np.ones((len(chosen), 1))
        coefficients, _ = invert(design, data[chosen], live, 0.05 * ones, _NO_DAMPING * ones, None)
        fit[chosen] = coefficients @ jacobian(basis).T
        if not rows.size:
            break
    return np.asarray(fit * size)


def _fit_robustly(basis: Basis, data: Array, live: Array, found: Survey) -> tuple[Array, Array]:
    """The fit to windows with outliers, and the weights. `found` is cut as `data` is."""
    design, size = jacobian(basis), _rms(found.rough)
    # What the basis cannot fit, even without the outliers, is noise to it.
    inside = found.rough @ design / (np.square(design).sum(axis=0) + 1e-4)
    noise = np.maximum(np.maximum(found.noise, _rms(found.rough - inside @ design.T)), 3e-3 * size)
    # The damping follows the ratio of noise to signal in the band, which quietens empty windows.
    band = np.square(design).sum() / basis.length
    damping = 0.5 * noise**2 * band / np.maximum(size**2 - noise**2, 0.1 * noise**2)
    coefficients, weights = invert(design, data, live, _FLOOR * noise, damping, found.rough)
    fit = coefficients @ design.T
    # Where outliers are rare, what the band leaves out of the sound samples is data, and returns.
    doubted = triangle(found.suspects.astype(float), 2) > 0
    kept = (1 - found.noisy) * live * np.where(doubted, np.clip(4 * weights - 0.5, 0, 1), 1)
    return fit + kept * (data - fit), np.maximum(weights, kept)


def _plan(found: Survey, settings: Settings) -> tuple[Windows, Array]:
    """The windows, and each one's band, which is 0 if it has no outlier."""
    steps = np.ceil(_BAND_STEPS * np.log2(np.maximum(found.band, 0.01)))
    bands = np.minimum(2 ** (steps / _BAND_STEPS), WIDEST)
    if settings.band is not None:
        bands[:] = settings.band
    longest = np.clip(32 * np.round(1.2 / bands), 64, 384)
    cuts = windows(found.rough, settings.longest(longest), settings.energy)
    before = np.pad(np.cumsum(found.suspects, axis=1), [(0, 0), (1, 0)])
    dirty = before[cuts.rows, cuts.starts + cuts.lengths] > before[cuts.rows, cuts.starts]
    return cuts, bands[cuts.rows] * (dirty | (found.noisy[cuts.rows] > 0))


def _blended_fit(data: Array, live: Array, found: Survey, settings: Settings) -> Array:
    """The signal and the weights. Windows of one length and band are inverted together."""
    cuts, bands = _plan(found, settings)
    sums = np.zeros((3, data.size))
    for length, band in sorted(set(zip(cuts.lengths.tolist(), bands.tolist(), strict=True))):
        chosen = (cuts.lengths == length) & (bands == band)
        rows = cuts.rows[chosen, None]
        places = rows * data.shape[1] + cuts.starts[chosen, None] + np.arange(length)
        if band:
            basis = basis_for(length, band, settings.size, settings.scale)
            by_sample = (values.take(places) for values in (found.rough, found.suspects))
            by_trace = (values[rows] for values in (found.band, found.noise, found.noisy))
            part = Survey(*by_sample, *by_trace)
            fit, weights = _fit_robustly(basis, data.take(places), live.take(places), part)
        else:
            fit, weights = _fit_exactly(data.take(places), spectral=False), np.ones(places.shape)
        shares = np.broadcast_to(fade(length, length // 2 + 1) ** 2, places.shape)
        for total, values in zip(sums, (shares * fit, shares * weights, shares), strict=True):
            np.add.at(total, places.ravel(), values.ravel())
    return np.asarray(sums[:2] / sums[2]).reshape(2, *data.shape)


def _prepared(traces: Array, muted: Array) -> tuple[Array, Array, Array, Array]:
    """Finite traces about zero with a peak of 1, their live samples, levels and scales."""
    live = ~(np.isnan(traces) | muted)
    data = bridged(np.where(live, traces.astype(float), np.nan))
    # Raw recordings lie far from zero, and then need their level taken off.
    levels = np.median(data, axis=1, keepdims=True) * ~muted.any(axis=1, keepdims=True)
    data = (data - levels) * ~muted
    scales = np.maximum(np.abs(data).max(axis=1, keepdims=True), 1e-300)
    return data / scales, live, levels, scales


def _first_inversion(traces: Array, muted: Array, settings: Settings) -> tuple[Array, Array]:
    data, live, levels, scales = _prepared(traces, muted)
    found = survey(data, live)
    found = found._replace(suspects=found.suspects | np.isnan(traces))
    if settings.is_manual:
        found = found._replace(noisy=np.ones(len(data)))
    signal, weights = _blended_fit(data, live, found, settings)
    return (signal * scales + levels) * ~muted, np.where(muted, traces == 0, weights)


def hermite_signal(traces: Array, muted: Array, settings: Settings) -> tuple[Array, Array]:
    """The signal in `traces` (2-D, NaN where missing), and the weight that each sample got."""
    work = partial(_first_inversion, settings=settings)
    signal, weights = in_segments(work, (traces, muted), _SEGMENT, _OVERLAP)
    return signal, weights


def second_inversion(quadratures: Array) -> Array:
    """Quadrature traces (2-D) as Hermite series in time, fitted to their short-time spectra.

    The factor -j sgn(w) has acted on the whole trace, since its 1/t tails cross every window.
    The spectra are those of tapered pieces that add up to the trace, so the cost is linear.
    """
    rows, samples = quadratures.shape
    half = _PIECE // 2
    padded = np.pad(quadratures, [(0, 0), (half, half + -samples % half)]).reshape(-1)
    pieces = np.lib.stride_tricks.sliding_window_view(padded, _PIECE)[::half]
    sums = np.zeros((len(pieces) + 1, half), quadratures.dtype)
    for first in range(0, len(pieces), _PIECES_TOGETHER):
        spectra = hartley(pieces[first : first + _PIECES_TOGETHER] * fade(_PIECE, half))
        fit = _fit_exactly(spectra, spectral=True)
        sums[first : first + len(fit)] += fit[:, :half]
        sums[first + 1 : first + 1 + len(fit)] += fit[:, half:]
    return sums.reshape(rows, -1)[:, half : half + samples]
