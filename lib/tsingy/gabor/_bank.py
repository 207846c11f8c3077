"""The spectrogram of a trace, and a bank of 2-D Gabor wavelets run over it.

A wavelet is a sum of products of a filter along time and one along frequency, and the directions
φ and π - φ share all of them. So the bank costs a few short 1-D filters a response.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged, unit_scales
from tsingy.dsp._threads import in_parallel
from tsingy.gabor._kernels import UNROLLED, along_time

_LIMITS = {"window": (2, 1024), "template": (1, 1024), "scales": (1, 16), "directions": (1, 64)}
_BATCH_VALUES = 1 << 21  # held at once by each thread


def hamming(length: int) -> Array:
    """0.54 + 0.46 cos(π t / T) for |t| <= T (eq. 11), with its peak at sample ``length // 2``."""
    half = length // 2
    return 0.54 + 0.46 * np.cos(np.pi * (np.arange(length) - half) / half)


@dataclass(frozen=True)
class Bank:
    """The settings of the spectrogram and the wavelets. Lengths are in samples."""

    window: int = 32
    template: int = 16
    scales: int = 4
    directions: int = 6
    sigma: float = math.pi

    def __post_init__(self) -> None:
        for name, (least, most) in _LIMITS.items():
            value = getattr(self, name)
            if not (isinstance(value, int | np.integer) and least <= value <= most):
                raise TsingyError(f"{name}={value}; give a whole number from {least} to {most}")
        if not (isinstance(self.sigma, Real) and 0.1 <= self.sigma <= 100):
            raise TsingyError(f"sigma={self.sigma}; give a number from 0.1 to 100")

    @property
    def frequencies(self) -> int:
        """The spectrogram's rows, from 0 in steps of 1 / window cycles a sample."""
        return self.window // 2 + 1

    @property
    def lags(self) -> Array:
        """The template's coordinates. An even template reaches one further ahead than back."""
        return np.arange(self.template) - (self.template - 1) // 2

    def chosen(self, scale: int | None, direction: int | None) -> tuple[list[int], list[int]]:
        """The scales and the directions that are asked for; None is all."""
        wanted = {"scale": (scale, self.scales), "direction": (direction, self.directions)}
        for name, (one, count) in wanted.items():
            if one is not None and not (isinstance(one, int | np.integer) and 0 <= one < count):
                raise TsingyError(f"{name}={one}, but the {count} {name}s are 0 to {count - 1}")
        scales, directions = ([*range(n)] if one is None else [one] for one, n in wanted.values())
        return scales, directions

    def factors(self, scale: int, direction: int) -> tuple[Array, Array, Array, float]:
        """Eq. 14 as ``outer(along_f, along_t) - offset * outer(bell, bell)``."""
        k, angle = np.pi * 2 ** (-(scale + 2) / 2), np.pi * direction / self.directions
        bell = k / self.sigma * np.exp(-((k * self.lags / self.sigma) ** 2) / 2)
        along_f = bell * np.exp(1j * k * np.sin(angle) * self.lags)
        along_t = bell * np.exp(1j * k * np.cos(angle) * self.lags)
        return along_f, along_t, bell, math.exp(-(self.sigma**2) / 2)


def spectra(traces: Array, window: int) -> Array:
    """|STFT| (eq. 13) of finite 2-D `traces` at every sample: (traces, frequencies, samples).

    A cosine of amplitude 1 reads 1.
    """
    taper, rows = hamming(window), window // 2 + 1
    angles = 2 * np.pi / window * np.outer(np.arange(rows), np.arange(window))
    basis = (np.vstack([np.cos(angles), np.sin(angles)]) * taper * 2 / taper.sum()).astype("f4")
    padded = np.pad(traces.astype("f4", copy=False), [(0, 0), (window // 2, (window - 1) // 2)])
    frames = np.lib.stride_tricks.sliding_window_view(padded, traces.shape[1], axis=1)
    result = np.empty((len(traces), rows, traces.shape[1]), "f4")
    for frame, power in zip(frames, result, strict=True):
        parts = np.square(basis @ np.ascontiguousarray(frame))
        np.add(parts[:rows], parts[rows:], out=power)
    return np.sqrt(result, out=result)


@functools.lru_cache(maxsize=32)
def _plan(bank: Bank, scale: int, directions: tuple[int, ...]) -> tuple[Array, Array, Array]:
    """A scale's matrix along frequency, its taps along time, and where each response goes."""
    pairs = sorted({min(each, bank.directions - each) for each in directions})
    _, _, bell, offset = bank.factors(scale, 0)
    filters = [(offset * bell, bell), *(bank.factors(scale, pair)[:2] for pair in pairs)]
    rows = np.arange(bank.frequencies)
    index = np.subtract.outer(rows, rows) - bank.lags[0]
    inside = (index >= 0) & (index < bank.template)
    matrix = np.array([along_f[index * inside] * inside for along_f, _ in filters])
    taps = np.array([along_t[::-1] for _, along_t in filters])
    taps = np.pad(taps, [(0, 0), (0, -bank.template % UNROLLED)])
    place = {direction: number for number, direction in enumerate(directions)}
    mirrors = [
        (pair, bank.directions - pair if 2 * pair < bank.directions else -1) for pair in pairs
    ]
    return (
        np.stack([matrix.real, matrix.imag], 1).astype("f4").reshape(-1, rows.size),
        np.stack([taps.real, taps.imag], 1).astype("f4"),
        np.array([[-1, -1], *([place.get(each, -1) for each in both] for both in mirrors)]),
    )


def moduli(
    spectrograms: Array,
    bank: Bank,
    *,
    scale: int | None = None,
    direction: int | None = None,
    bands: int | None = None,
    gains: Array | None = None,
) -> Array:
    """|spectrogram * wavelet| (eq. 15), as (traces, scales, directions, bands, samples).

    `scale` and `direction` choose one. Each of `bands` is the mean of its frequencies; by default
    every frequency is its own. `gains` multiplies each trace's result.
    """
    traces, rows, samples = spectrograms.shape
    scales, directions = bank.chosen(scale, direction)
    band = np.arange(rows) * (bands or rows) // rows
    weights = 1 / np.bincount(band)[band]
    out = np.zeros((traces, len(scales), len(directions), bands or rows, samples), "f4")
    before = bank.template // 2
    padded = np.zeros((rows, samples + bank.template + UNROLLED), "f4")
    parts = np.empty((6, samples), "f4")
    plans = [_plan(bank, each, tuple(directions)) for each in scales]
    gains = np.ones(traces) if gains is None else gains
    for picture, gain, responses in zip(spectrograms, gains, out, strict=True):
        padded[:, before : before + samples] = picture
        for (matrix, taps, places), response in zip(plans, responses, strict=True):
            filtered = (matrix @ padded).reshape(len(taps), 2, rows, -1)
            along_time(filtered, taps, places, band, gain * weights, parts, response)
    return out


def over_spectra(
    work: Callable[[Array, Array], Array], samples: Array, window: int, growth: int, nthreads: int
) -> Array:
    """``work(spectra, units)`` for batches of traces, in their precision and zero in their mutes.

    The spectra are in `units` near each trace's peak, so that no square overflows. `work` holds
    `growth` values for each sample, and keeps the traces first and time last.
    """
    traces = bridged(samples.reshape(-1, samples.shape[-1]))
    step = max(1, _BATCH_VALUES // (growth * traces.shape[1]))

    def batch(first: int) -> Array:
        own = traces[first : first + step]
        units = unit_scales(own)
        values = work(spectra(own / units, window), units).astype(own.dtype, copy=False)
        if not own.all():
            values *= np.expand_dims(~mutes(own), tuple(range(1, values.ndim - 1)))
        return values

    result = head = batch(0)
    if others := range(step, len(traces), step):
        result = np.empty((len(traces), *head.shape[1:]), head.dtype)
        result[:step] = head
    in_parallel(lambda at: np.copyto(result[at : at + step], batch(at)), others, nthreads)
    return result.reshape(*samples.shape[:-1], *head.shape[1:])
