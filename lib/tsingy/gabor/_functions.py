"""Gabor attributes as plain functions of arrays."""

import math
from typing import TYPE_CHECKING

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._labelled import labelled
from tsingy.dsp._missing import warn_of_missing
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged, real_samples, unit_scales
from tsingy.gabor._bank import Bank, moduli, spectra

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

POOLED = ("mean", "rms", "max", "freq", "scale", "direction")
_BATCH_VALUES = 1 << 20


def check_choice(bank: Bank, scale: int | None, direction: int | None) -> None:
    """Refuse a scale or a direction that the bank lacks."""
    for name, value, count in (
        ("scale", scale, bank.scales),
        ("direction", direction, bank.directions),
    ):
        if value is not None and not (isinstance(value, int | np.integer) and 0 <= value < count):
            raise TsingyError(f"{name}={value}, but the {count} {name}s are 0 to {count - 1}")


def _pool(name: str, values: Array, coordinates: dict[str, Array]) -> Array:
    """One number a sample from `values`, (traces, scales, directions, frequencies, samples)."""
    stack = values.reshape(len(values), -1, values.shape[-1])
    if name == "rms":
        return np.asarray(np.sqrt(np.einsum("xkt,xkt->xt", stack, stack) / stack.shape[1]))
    if name in ("mean", "max"):
        return np.asarray(stack.mean(axis=1) if name == "mean" else stack.max(axis=1))
    axis = 1 + ("scale", "direction", "freq").index(name)
    sums = values.sum(axis=tuple({1, 2, 3} - {axis}))
    if name == "direction":  # a mean on the half circle
        turn = np.angle(np.exp(2j * coordinates[name]) @ sums, deg=True)
        return np.asarray(turn / 2 % 180)
    return np.asarray(coordinates[name] @ sums / np.maximum(sums.sum(axis=1), 1e-30))


def analyse(
    samples: Array,
    name: str,
    bank: Bank,
    *,
    scale: int | None = None,
    direction: int | None = None,
    dt: float = 1.0,
) -> Array:
    """The spectrogram, the responses or a pooled attribute of `samples`, where NaN is missing."""
    traces = bridged(samples.reshape(-1, samples.shape[-1]))
    units = unit_scales(traces)
    scales = np.arange(bank.scales) if scale is None else np.array([scale])
    directions = np.arange(bank.directions) if direction is None else np.array([direction])
    coordinates = {
        "scale": scales,
        "direction": np.pi * directions / bank.directions,
        "freq": np.arange(bank.frequencies) / (bank.window * dt),
    }
    bands = 1 if name in ("mean", "scale", "direction") else None
    size = scales.size * directions.size * (bands or bank.frequencies) * traces.shape[1]
    step = max(1, _BATCH_VALUES // size) if name in POOLED else len(traces)
    scaled_early = name == "responses" and samples.dtype == "f4"  # spares a pass over the output
    parts = []
    for first in range(0, len(traces), step):
        batch, unit = traces[first : first + step], units[first : first + step]
        values = spectra(batch / unit, bank.window)
        if name != "spectrogram":
            gains = unit if scaled_early else None
            values = moduli(
                values, bank, scale=scale, direction=direction, bands=bands, gains=gains
            )
        if name in POOLED:
            values = _pool(name, values, coordinates)
        values = values.astype(samples.dtype, copy=False)
        lines = values.reshape(len(batch), -1, batch.shape[1])
        if name not in coordinates and not scaled_early:
            lines *= unit[:, None]
        if not batch.all():
            lines *= ~mutes(batch)[:, None]
        parts.append(lines.reshape(values.shape))
    values = parts[0] if len(parts) == 1 else np.concatenate(parts)
    shape = list(values.shape[1:])
    if name == "responses":
        shape = (
            [scales.size] * (scale is None) + [directions.size] * (direction is None) + shape[2:]
        )
    return values.reshape(*samples.shape[:-1], *shape)


@labelled
def spectrogram(traces: "ArrayLike", *, window: int = 32) -> Array:
    """The modulus of the Hamming-window Fourier transform, centred on every sample (eq. 13).

    Parameters
    ----------
    traces
        Any number of axes, time last. NaN, infinite and masked samples are bridged.
    window
        The window's length in samples.

    Returns
    -------
    numpy.ndarray
        Of shape (..., window // 2 + 1, samples); row k is at k / window cycles a sample. A cosine
        reads its amplitude. Like all the attributes, it has single precision and is zero in mutes.
    """
    return analyse(warn_of_missing(real_samples(traces)), "spectrogram", Bank(window))


def wavelets(
    *, template: int = 16, scales: int = 4, directions: int = 6, sigma: float = math.pi
) -> Array:
    """The kernels |k|²/s² exp(-|k|² |z|² / 2s²) (exp(j k·z) - exp(-s²/2)) of eq. 14.

    Parameters
    ----------
    template
        Their side, in samples of the spectrogram. z = 0 is sample ``(template - 1) // 2``.
    scales
        Scale v has |k| = π 2^(-(v + 2)/2).
    directions
        In direction u, k makes the angle π u / directions with the time axis.
    sigma
        The Gaussian's radius s, in radians of the wave.

    Returns
    -------
    numpy.ndarray
        Complex, of shape (scales, directions, frequency, time).
    """
    bank = Bank(template=template, scales=scales, directions=directions, sigma=sigma)
    kernels = np.empty((scales, directions, template, template), complex)
    for scale, direction in np.ndindex(scales, directions):
        along_f, along_t, bell, offset = bank.factors(scale, direction)
        kernels[scale, direction] = np.outer(along_f, along_t) - offset * np.outer(bell, bell)
    return kernels


@labelled
def responses(
    traces: "ArrayLike",
    *,
    window: int = 32,
    template: int = 16,
    scales: int = 4,
    directions: int = 6,
    sigma: float = math.pi,
    scale: int | None = None,
    direction: int | None = None,
) -> Array:
    """The modulus of each trace's `spectrogram`, convolved with each of the `wavelets` (eq. 15).

    Parameters
    ----------
    traces, window
        As for `spectrogram`.
    template, scales, directions, sigma
        As for `wavelets`.
    scale, direction
        Take this one alone, counted from 0, and drop its axis.

    Returns
    -------
    numpy.ndarray
        Of shape (..., scales, directions, frequencies, samples): by default 408 times the input.

    References
    ----------
    Xiong, Huang, Guo, Zou and Tian, Seismic attribute extraction and application based on the
    Gabor wavelet transform, IEEE Access.
    """
    bank = Bank(window, template, scales, directions, sigma)
    check_choice(bank, scale, direction)
    return analyse(
        warn_of_missing(real_samples(traces)), "responses", bank, scale=scale, direction=direction
    )


@labelled
def attribute(
    traces: "ArrayLike",
    name: str = "mean",
    *,
    dt: float | None = None,
    window: int = 32,
    template: int = 16,
    scales: int = 4,
    directions: int = 6,
    sigma: float = math.pi,
    scale: int | None = None,
    direction: int | None = None,
) -> Array:
    """The `responses`, pooled to one number a sample.

    Parameters
    ----------
    name
        ``"mean"``, ``"rms"`` or ``"max"`` of the responses; or their centroid in ``"freq"`` (Hz),
        ``"scale"`` (from 0) or ``"direction"`` (0 to 180 degrees).
    dt
        The sampling interval in seconds, which ``"freq"`` needs.
    traces, window, template, scales, directions, sigma, scale, direction
        As for `responses`.

    Returns
    -------
    numpy.ndarray
        Of the input's shape.
    """
    if name not in POOLED:
        raise TsingyError(f"{name!r} is no attribute; choose from {', '.join(POOLED)}")
    if name == "freq" and not (dt is not None and 0 < dt < math.inf):
        raise TsingyError("'freq' needs the sampling interval; give a positive dt in seconds")
    bank = Bank(window, template, scales, directions, sigma)
    check_choice(bank, scale, direction)
    return analyse(
        warn_of_missing(real_samples(traces)),
        name,
        bank,
        scale=scale,
        direction=direction,
        dt=dt or 1.0,
    )
