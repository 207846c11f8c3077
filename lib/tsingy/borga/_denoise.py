"""Noise attenuation on flat gathers: slice amplitudes that miss their trend in offset go."""

from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.borga import _fit
from tsingy.borga._bank import METHODS, Bank
from tsingy.borga._baseband import Baseband, power
from tsingy.borga._gathers import fitting_width
from tsingy.borga._traces import quantile_of_live
from tsingy.borga._transform import one_by_one
from tsingy.dsp._checks import check_choice, check_positive
from tsingy.dsp._smooth import triangle

_HOP = 4  # points of a slice between frames, or about 0.8 / fwidth seconds
_CARRY = 4  # frames over which proof of noise on a trace holds
_SLACK = 0.03  # an error this small beside the fit is left alone, however quiet the others are
_FAINT = 1e-6  # of the gather's usual energy: what is weaker is not worth a search


@dataclass(frozen=True)
class Denoising:
    """Checked settings, which `tsingy.borga.denoise` explains, and the method that uses them."""

    dt: float
    method: str
    fwidth: float | None
    finc: float | None
    threshold: float | None
    radius: int

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_positive(dt=self.dt, threshold=self.threshold)
        Bank.of(self.dt, self.fwidth, self.finc, 0.02 / self.dt)
        if not (self.radius >= 2 and self.radius % 1 == 0):
            raise TsingyError(f"radius={self.radius}; give a whole number of traces, from 2 up")

    def __call__(self, traces: Array, live: Array, offsets: Array) -> Array:
        """The noise in a tile."""
        usual = self.fwidth or self.finc or fitting_width(traces, self.dt, 7)
        bank = Bank.of(self.dt, self.fwidth, self.finc, usual)
        find = _by_samples if self.method == "paper" else _by_frames
        half = min(int(self.radius), len(traces))
        threshold = self.threshold or (0.25 if self.method == "paper" else 3.0)
        return find(traces, live, offsets.astype(float), bank, half, threshold)


def _filled(traces: Array, live: Array) -> Array:
    """`traces` with each gap taking the median of the five nearest live traces at its time.

    A mute that cuts through a reflection would otherwise make neighbouring slices differ.
    """
    counts = np.count_nonzero(live, axis=0)
    rows, times = np.nonzero(~live & (counts >= 3) & live.any(axis=1, keepdims=True))
    if not rows.size:
        return traces
    living = np.argsort(~live, axis=0, kind="stable")
    lowest = np.clip(np.cumsum(live, axis=0)[rows, times] - 2, 0, np.maximum(counts[times] - 5, 0))
    ranks = lowest[:, None] + (2 * np.arange(5) + 1) * np.minimum(counts[times, None], 5) // 10
    filled = traces.copy()
    filled[rows, times] = np.sort(traces[living[ranks, times[:, None]], times[:, None]])[:, 2]
    return filled


def _credible(powers: Array, shares: Array, centres: Array, half: int) -> Array:
    """Where (frame, trace) a misfit can prove noise.

    Beside a mute, its taper makes misfits of reflections, so only what is louder than any counts.
    """
    whole = shares > 0.9999 * shares.max(axis=1, keepdims=True)
    shaky = triangle((~whole & shares.any(axis=0)).astype(np.float32), half + 1)
    shaky = triangle(shaky, 2, axis=0) > 0
    if not shaky.any():
        return ~shaky
    some = np.sort(powers[:: -(-len(powers) // 32)], axis=0)
    loudest = some[2 * len(some) // 3].max(axis=1, keepdims=True)
    loud = np.any(powers > 4 * loudest + 0.5 * loudest.max(), axis=1).astype(np.float32)
    return np.asarray((triangle(loud, _HOP)[:, centres].T > 0) | ~shaky)


def _by_frames(
    traces: Array, live: Array, offsets: Array, bank: Bank, half: int, threshold: float
) -> Array:
    """Judge each trace by its error over a short frame of a complex slice."""
    grid, count = Baseband(bank, traces.shape[1]), len(traces)
    slices = grid.split(grid.padded(_filled(traces, live)))
    powers = power(slices)
    centres = np.minimum(np.arange(0, grid.points + _HOP, _HOP), grid.points - 1)
    shares = triangle(grid.share(live), 2 * _HOP)[:, centres].T
    roles = np.where(shares > 0.5 * shares.max(axis=1, keepdims=True), _fit.TRUSTED, _fit.BYSTANDER)
    roles = np.ascontiguousarray(np.where(shares > 0, roles, _fit.UNUSED), np.int8)
    loudness = triangle(powers.max(axis=1), _HOP)[:, centres].T
    usual = quantile_of_live(loudness, roles == _fit.TRUSTED, 0.5)
    faint = _HOP * _FAINT * np.maximum(usual, 1e-3 * usual.mean(), dtype=float)
    taper = np.repeat(np.sin(np.pi * (np.arange(2 * _HOP) + 0.5) / (2 * _HOP)), 2)
    credible = _credible(powers, shares, centres, half)
    misfits, near = np.zeros_like(slices), np.zeros(roles.shape, bool)
    # Statics and stretch also miss the line, so a trace is changed only near a time at which some
    # slice shows it to be surely noisy. In the second round it starts there as a suspect.
    for _ in range(2):
        sure, misfits[:] = np.zeros(roles.shape, bool), 0
        _fit.frame_misfits(
            slices.view(np.float32), offsets, roles, taper.astype(np.float32), half,
            threshold**2, _SLACK**2, faint, misfits.view(np.float32), sure,
            np.empty((2, count, taper.size), np.float32), np.zeros((5, count)),
            np.empty(count, np.int64), np.empty(count, np.int8),
        )  # fmt: skip
        near |= triangle((sure & credible).astype(np.float32), _CARRY, axis=0) > 0
        if not near.any():
            return np.zeros_like(traces)
        trusted = roles == _fit.TRUSTED
        few = 2 * np.sum(near & trusted, axis=1) < np.sum(trusted, axis=1)
        roles[near & trusted & few[:, None]] = _fit.SUSPECT
    noisy = np.flatnonzero(near.any(axis=0))
    gates = np.repeat(near.T[noisy], _HOP, axis=1)[:, _HOP // 2 :][:, : grid.points]
    noise = np.zeros_like(traces)
    noise[noisy] = grid.join(misfits[noisy] * triangle(gates.astype(np.float32), _HOP)[:, None])
    return noise


def _by_samples(
    traces: Array, live: Array, offsets: Array, bank: Bank, half: int, threshold: float
) -> Array:
    """The published method, on real slices. An error is small beside the usual amplitude."""
    count, radius = len(traces), min(traces.shape[1], max(1, round(0.5 / (bank.fwidth * bank.dt))))
    states = np.ascontiguousarray(live.T, np.int8) * np.int8(_fit.TRUSTED)
    room = (count, 2 * half)
    scratch = np.zeros((5, count)), np.zeros(room, np.int64), np.empty(room)
    typical = quantile_of_live(np.mean(traces**2, axis=1), live.sum(axis=1) > 0, 0.5)
    noise = np.zeros(states.shape, np.float32)
    for part in one_by_one(_filled(traces, live), bank):
        usual = triangle(quantile_of_live(part.T**2, live.T, 0.5), radius)
        limits = threshold * np.sqrt(usual + 1e-3 * typical + 1e-14, dtype=float)
        amplitudes = part.T.copy()
        _fit.correct_samples(amplitudes, offsets, states, half, limits, *scratch)
        noise += part.T - amplitudes
    return noise.T
