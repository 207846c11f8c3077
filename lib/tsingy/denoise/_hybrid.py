"""The hybrid denoiser's stages, on a batch of traces."""

from functools import partial
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.denoise._cwt import Scale, add_scale, coefficients_of, scales_of
from tsingy.denoise._noise import estimated_variances, quantile_level
from tsingy.denoise._shrink import block_gains, is_noise, wiener_gains
from tsingy.denoise._sparse import refined
from tsingy.dsp._fourier import fast_length
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged
from tsingy.dsp._segments import in_segments

SHORTEST = 16  # samples, of a trace or a noise window that a level can be judged from
_SEGMENT, _OVERLAP = 1 << 15, 1 << 11
_SAMPLES_TOGETHER = 1 << 18
_LEAST_VARIANCE = 1e-12  # of a trace whose peak is 1: single precision's rounding


class Stages(NamedTuple):
    """Which stages run."""

    kurtosis: bool
    block: bool
    wiener: bool
    sparse: bool


class _Transform(NamedTuple):
    """Padded traces' spectra, and each scale's coefficients, their power and the live ones."""

    spectra: Array
    scales: tuple[Scale, ...]
    coefficients: list[Array]
    powers: list[Array]
    lives: list[Array]
    freedoms: Array  # scales by traces


def _power(coefficients: Array) -> Array:
    return np.asarray(coefficients.real**2 + coefficients.imag**2)


def _sampled(values: Array, count: int) -> Array:
    """`values` at the times of a scale with `count` coefficients."""
    length = values.shape[1]
    return values[:, (np.arange(count) * length + count // 2) // count % length]


def _padded_length(samples: int) -> int:
    return fast_length(samples + min(samples // 3, _OVERLAP))


def _periodic(traces: Array) -> Array:
    """`traces`, followed by the mirror image of their end, fading into that of their start."""
    room = _padded_length(traces.shape[1]) - traces.shape[1]
    rising = np.sin(0.5 * np.pi * (np.arange(room) + 0.5) / room) ** 2
    bridge = traces[:, ::-1][:, :room] * (1 - rising) + traces[:, :room][:, ::-1] * rising
    return np.concatenate([traces, bridge], axis=1, dtype=traces.dtype)


def _transform(traces: Array, live: Array) -> _Transform:
    spectra = np.fft.rfft(_periodic(traces), norm="ortho")
    length = _padded_length(traces.shape[1])
    scales = scales_of(length)
    coefficients = [coefficients_of(spectra, scale) for scale in scales]
    live = np.pad(live, [(0, 0), (0, length - live.shape[1])])
    lives = [_sampled(live, values.shape[1]) for values in coefficients]
    freedoms = np.outer([scale.freedom for scale in scales], live.mean(axis=1))
    powers = [_power(values) for values in coefficients]
    return _Transform(spectra, scales, coefficients, powers, lives, np.maximum(freedoms, 1))


def _noise_spectrum(noise: Array, live: Array) -> Array:
    """A noise window's variances, from Nyquist's scale down; infinite if it is muted."""
    counts = np.maximum(live.sum(axis=1, keepdims=True), 1)
    found = _transform((noise - np.sum(noise * live, 1, keepdims=True) / counts) * live, live)
    levels = np.array(
        [quantile_level(*pair) for pair in zip(found.powers, found.lives, strict=True)]
    )
    levels[:, live.sum(axis=1) < SHORTEST] = np.inf
    return levels[:0:-1]


def _denoised(traces: Array, live: Array, *, stages: Stages, noise: Array | None) -> list[Array]:
    """`noise` holds known variances, from Nyquist's scale down, by traces."""
    found = _transform(traces, live)
    widths = np.array([np.sum(scale.gains**2) for scale in found.scales])
    variances = estimated_variances(found.powers, found.lives, found.freedoms, widths)
    if noise is not None:
        known = noise[np.minimum(np.arange(len(variances)), len(noise) - 1)[::-1]]
        variances = np.where(np.isfinite(known), known, variances)
    variances = np.maximum(variances, _LEAST_VARIANCE).astype(traces.dtype)[..., None]
    length = _padded_length(traces.shape[1])
    estimate = np.zeros((len(traces), length // 2 + 1), found.coefficients[0].dtype)
    for k, scale in enumerate(found.scales):
        power, counted = found.powers[k] / variances[k], found.lives[k]
        rows = ~(is_noise(power, counted, found.freedoms[k]) & stages.kurtosis)
        gains, share = np.zeros_like(power), scale.freedom / power.shape[1]
        gains[rows] = block_gains(power[rows], counted[rows], share) if stages.block else 1
        add_scale(estimate, found.coefficients[k] * gains, scale)
    if stages.wiener:
        pilot, estimate = estimate, np.zeros_like(estimate)
        envelope = _power(np.fft.ifft(pilot, length, norm="ortho"))
        for k, scale in enumerate(found.scales):
            powers = _power(coefficients_of(pilot, scale)), found.powers[k]
            ours, noisy = (power / variances[k] for power in powers)
            gains = wiener_gains(ours, noisy, found.lives[k], _sampled(envelope, ours.shape[1]))
            add_scale(estimate, found.coefficients[k] * gains, scale)
        if stages.sparse:
            typical = np.tensordot(widths / widths.sum(), variances, 1).astype(traces.dtype)
            unlike = np.tensordot(widths / widths.sum(), np.abs(variances / typical - 1), 1)
            white = (unlike[:, 0] < 0.35) & (variances.max(axis=0) < 4 * typical)[:, 0]
            estimate = refined(found.spectra, estimate, np.sqrt(typical), white)
    return [np.fft.irfft(estimate, length, norm="ortho")[:, : traces.shape[1]]]


def _denoise_batch(traces: Array, stages: Stages, window: slice | None) -> Array:
    muted = mutes(traces)
    live = ~(muted | np.isnan(traces))
    data = bridged(traces)
    # The level is no noise, and a raw recording's would swamp single precision.
    levels = data.mean(axis=1, keepdims=True, dtype=float) * ~muted.any(axis=1, keepdims=True)
    data = data - levels
    scales = np.maximum(np.abs(data).max(axis=1, keepdims=True), 1e-300)
    data = (data / scales).astype(traces.dtype)
    noise = None if window is None else _noise_spectrum(data[:, window], live[:, window])
    work = partial(_denoised, stages=stages, noise=noise)
    (result,) = in_segments(work, (data, live), _SEGMENT, _OVERLAP)
    return np.where(muted, 0, result * scales + levels)


def denoise(samples: Array, stages: Stages, window: slice | None) -> Array:
    """Checked `samples`, in which NaN is missing, without their noise. Traces are independent."""
    traces = samples.reshape(-1, samples.shape[-1])
    if traces.shape[1] < SHORTEST:
        return bridged(traces).reshape(samples.shape).copy()
    result, step = np.empty_like(traces), max(1, _SAMPLES_TOGETHER // traces.shape[1])
    for first in range(0, len(traces), step):
        result[first : first + step] = _denoise_batch(traces[first : first + step], stages, window)
    return result.reshape(samples.shape)
