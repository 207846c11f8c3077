"""Our form of the hybrid denoiser, which leaves dense reflections alone.

Each wavelet coefficient is signal plus Gaussian noise, whose variance `_noise` finds; powers here
are in such variances. The stages are those of `_paper`, but for three things. A Gaussian scale goes
only if it is no stronger than the noise. Blocks slide, and count their independent values. And the
Wiener step draws on all scales, before `_sparse` refines it.
"""

from functools import partial

import numpy as np

from tsingy._types import Array
from tsingy.denoise._noise import levels_of, noise_variances
from tsingy.denoise._paper import Stages, is_gaussian
from tsingy.denoise._scalogram import Scalogram, coefficients_of, power_of, resampled
from tsingy.denoise._sparse import refined
from tsingy.dsp._tiles import in_segments

_SEGMENT, _MARGIN = 1 << 15, 1 << 10  # samples; the noise of a long record drifts
_LEAST_VARIANCE = 1e-12  # of a trace whose peak is 1: single precision's rounding
_BLOCKS = (3, 5, 9, 17)  # coefficients, doubling up to the length of a ringing event
_THRESHOLD = 1.7  # Z / L. SURE would go lower, but the Wiener step restores what this costs.
_CERTAIN = 5.0  # variances; power beyond this needs no other scale to vouch for it


def _is_noise(power: Array, live: Array, freedom: Array) -> Array:
    """Whether each row is Gaussian, and within a standard error of the noise's power."""
    count = np.maximum(live.sum(axis=1), 1)
    mean, square = np.vecdot(power, live) / count, np.vecdot(power * power, live) / count
    excess = 1.5 * square / np.maximum(mean * mean, 1e-30) - 3  # of the coefficients' real parts
    return np.asarray(is_gaussian(excess, freedom) & (mean < 1 + np.sqrt(2 / freedom)))


def _block_gains(power: Array, live: Array, freedom: float) -> Array:
    """The gains max(0, 1 - Z / S) of sliding blocks, whose size is that of least SURE."""
    least, gains, count = np.full(len(power), np.inf), np.ones_like(power), power.shape[1]
    around = power[:, np.arange(-_BLOCKS[-1] // 2 + 1, count + _BLOCKS[-1] // 2) % count]
    lagged = np.lib.stride_tricks.sliding_window_view(around, count, axis=1)
    for size in _BLOCKS:
        values = 2 + (size - 1) * freedom / count  # L, the independent real values in a block
        means = lagged[:, (_BLOCKS[-1] - size) // 2 :][:, :size].mean(axis=1) + 1e-12  # S / L
        kept = 1 + _THRESHOLD * (_THRESHOLD - 2 + 4 / values) / means
        risks = np.vecdot(np.where(means > _THRESHOLD, kept, means - 1), live)
        better = risks < least
        least[better], gains[better] = risks[better], np.maximum(1 - _THRESHOLD / means[better], 0)
    return gains


def _wiener_gains(pilot: Array, power: Array, live: Array, envelope: Array) -> Array:
    """The gains P / (P + 1), from the power of a `pilot` estimate.

    An event spans many scales, and noise that slipped through seldom does. So P is the geometric
    mean of that power and of the pilot's squared `envelope`, fitted to this scale's noisy `power`.
    """
    shape = envelope * live
    size = np.maximum(np.vecdot(power - 1, shape), 0) / (np.vecdot(shape, shape) + 1e-30)
    expected = np.maximum(np.sqrt(pilot) * np.sqrt(size[:, None] * envelope), pilot - _CERTAIN)
    return np.asarray(expected / (expected + 1))


def _segments(traces: Array, live: Array, stages: Stages, known: Array | None) -> list[Array]:
    """`known` holds the variances of a noise window, which has fewer scales at the low end."""
    noisy = Scalogram(traces, live)
    variances = noise_variances(noisy)
    if known is not None:
        known = known[np.maximum(np.arange(len(known) - len(variances), len(known)), 1)]
        variances = np.where(np.isfinite(known), known, variances)
    variances = np.maximum(variances, _LEAST_VARIANCE).astype(traces.dtype)[..., None]
    powers = [power / variance for power, variance in zip(noisy.powers, variances, strict=True)]
    gains = [np.ones_like(power) for power in powers]
    for k, (scale, power, counted) in enumerate(
        zip(noisy.scales, powers, noisy.lives, strict=True)
    ):
        if stages.block:
            gains[k] = _block_gains(power, counted, scale.freedom)
        if stages.kurtosis:
            gains[k][_is_noise(power, counted, noisy.freedoms[k])] = 0
    estimate = noisy.filtered(gains)
    if stages.wiener:
        envelope = power_of(np.fft.ifft(estimate, noisy.length, norm="ortho"))
        for k, (scale, power) in enumerate(zip(noisy.scales, powers, strict=True)):
            pilot = power_of(coefficients_of(estimate, scale)) / variances[k]
            shape = resampled(envelope, power.shape[1])
            gains[k] = _wiener_gains(pilot, power, noisy.lives[k], shape)
        estimate = noisy.filtered(gains)
        if stages.sparse:
            estimate = refined(noisy, estimate, variances)
    return [np.fft.irfft(estimate, noisy.length, norm="ortho")[:, : traces.shape[1]]]


def denoised(
    traces: Array, live: Array, stages: Stages, window: slice | None, quiet: Array
) -> Array:
    """`traces` (2-D), whose peaks are 1, less their noise. `quiet` marks the `window`'s data."""
    known = None
    if window is not None:
        noise, quiet = traces[:, window], quiet[:, window]
        known = levels_of(Scalogram((noise - _mean(noise, quiet)) * quiet, quiet))
    mean = _mean(traces, live) * live.all(axis=1, keepdims=True)  # no noise, so it passes
    work = partial(_segments, stages=stages, known=known)
    return np.asarray(in_segments(work, (traces - mean, live), _SEGMENT, _MARGIN)[0] + mean)


def _mean(traces: Array, live: Array) -> Array:
    counts = np.maximum(live.sum(axis=1, keepdims=True, dtype=traces.dtype), 1)
    return np.asarray(np.sum(traces * live, axis=1, keepdims=True) / counts)
