"""Automatic NMO of one gather."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import gathering
from tsingy._types import Array
from tsingy.dsp._checks import check_choice
from tsingy.dsp._interpolate import resample
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import bridged, unit_scales
from tsingy.dsp._smooth import triangle
from tsingy.slope import _paper
from tsingy.slope._estimate import local_slope
from tsingy.slope._holes import prepared
from tsingy.slope._moveout import moveout, pointwise_moveout
from tsingy.slope._scan import best_slowness
from tsingy.slope._tls import tls_slopes
from tsingy.slope._velocity import dix, velocities

VELOCITIES = ("vel", "vstack", "vint")
_MAPS = {"event": moveout, "point": pointwise_moveout, "paper": pointwise_moveout}
_TAPER = 4  # samples
_MOST_SQUEEZE = 3.0  # beyond it, samples are skipped and show as a scratch
_GOOD_SEMBLANCE = 0.35
_FEW_TRACES = 60  # so few are likely to be aliased, and cheap to scan


def _steady(offsets: Array) -> bool:
    steps = np.diff(offsets)
    return bool((steps > 0).all() or (steps < 0).all())


def _spread(gather: Array, offsets: Array, *, sortable: bool) -> Array:
    """The rows that make up the spread, in order of offset. Dead padding may be left out."""
    rows = np.arange(len(gather))
    if _steady(offsets):
        return rows
    rows = rows[np.nan_to_num(gather).any(axis=1)]
    if not np.isfinite(offsets[rows]).all():
        raise TsingyError("a live trace has an offset that is not a number; correct the offsets")
    if sortable:
        return rows[np.argsort(offsets[rows], kind="stable")]
    steps = np.diff(offsets[rows])
    if (steps > 0).any() and (steps < 0).any():
        raise TsingyError("slopes mean nothing on unsorted offsets; sort the traces by offset")
    return rows


def _per_offset(dip: Array, offsets: Array) -> Array:
    """Slopes per unit of offset. Within a run of equal offsets, the neighbours' slopes serve."""
    steps = np.gradient(offsets)[:, None].astype(np.float32)
    if steps.all():
        return np.ascontiguousarray(bridged(dip) / steps)
    return np.ascontiguousarray(bridged((bridged(dip) / np.where(steps, steps, np.nan)).T).T)


class _Map(NamedTuple):
    slopes: Array
    times: Array
    valid: Array


def _semblance(gather: Array, places: Array) -> float:
    """Of some of the traces along `places`. Each sample counts once, however it is stretched."""
    some = slice(None, None, max(1, len(gather) // 24))
    flat = resample(gather[some], places[some]) * np.sqrt(np.abs(np.gradient(places[some], axis=1)))
    return float(np.sum(flat.sum(axis=0) ** 2) / (len(flat) * np.sum(gather[some] ** 2) + 1e-30))


@dataclass(frozen=True)
class Flattener:
    """Automatic NMO on a time axis that starts `origin` samples of `dt` seconds after zero."""

    dt: float
    origin: float
    rect1: int = 10
    rect2: int = 10
    mute: bool = True
    stretch: float = 0.2
    inverse: bool = False
    method: str = "event"

    def __post_init__(self) -> None:
        check_choice("method", self.method, tuple(_MAPS))
        if not all(radius >= 1 and radius % 1 == 0 for radius in (self.rect1, self.rect2)):
            raise TsingyError("rect1 and rect2 must be whole numbers from 1 up")

    def __call__(
        self, gather: Array, offsets: Array, dip: Array | None, names: set[str]
    ) -> dict[str, Array]:
        """``flat``, and any of ``slope`` and `VELOCITIES` in `names`. Offsets are full ones."""
        samples = gather.shape[1]
        results = {
            name: np.zeros(samples if name in ("vstack", "vint") else gather.shape, np.float32)
            for name in {"flat", *names}
        }
        rows = _spread(gather, offsets, sortable=dip is None)
        first = min(max(0, int(np.ceil(-self.origin))), samples)  # nothing arrives before time zero
        if samples - first < 4:
            raise TsingyError("the traces have fewer than 4 samples after time zero; check o1=")
        if rows.size < 2:  # with no moveout to be seen, a lone trace passes as it is
            results["flat"][rows] = bridged(gather[rows])
            return results
        if not np.ptp(offsets[rows]):
            raise TsingyError("all traces of a gather have one offset; correct the offsets")
        part = np.s_[rows if (rows != np.arange(rows.size)).any() else slice(rows.size), first:]
        given = None if dip is None else dip[part]
        found = self._correct(gather[part], offsets[rows], given, self.origin + first, names)
        for name, result in results.items():
            if name in VELOCITIES:  # everywhere, for programs that divide by it
                result[...] = np.pad(found["vstack" if name == "vel" else name], (first, 0), "edge")
            result[part if result.ndim == 2 else part[1]] = found[name]
        return results

    def _map(self, slopes: Array, offsets: Array, origin: float) -> _Map:
        return _Map(slopes, *_MAPS[self.method](slopes, offsets, origin))

    def _slopes(self, gather: Array, offsets: Array) -> Array:
        gap = float(np.diff(offsets).mean())
        radii = 1, min(self.rect2, len(gather)), min(self.rect1, gather.shape[1])
        slopes = tls_slopes(*prepared(gather[None]), radii, np.diff(offsets) / gap)
        return np.asarray(slopes[0] / gap)

    def _guided_slopes(self, gather: Array, offsets: Array, origin: float) -> Array:
        """Take out the hyperbolas that stack best, and add the slopes of what is left to theirs."""
        t0, x = origin + np.arange(gather.shape[1]), offsets[:, None]
        slowness = best_slowness(gather, offsets, origin, max(self.rect1, 4))
        times = np.sqrt(t0**2 + slowness * x**2) + 1e-9
        times = np.minimum.accumulate(times[:, ::-1], axis=1)[:, ::-1]
        shrink = np.gradient(times, axis=1)
        left = self._slopes(resample(gather, times - origin) * (shrink > 0.25), offsets)
        pairs = zip(times, slowness * x / times + left * shrink, strict=True)
        return np.array([np.interp(t0, *pair) for pair in pairs], np.float32)

    def _estimate(self, gather: Array, offsets: Array, origin: float) -> _Map:
        """The map of the gather's own slopes. If those stack badly, hyperbolas may guide them."""
        gather = np.ascontiguousarray(gather)
        own = self._map(self._slopes(gather, offsets), offsets, origin)
        finite = bridged(gather)
        finite = (finite / unit_scales(finite.reshape(1, -1))).astype(np.float32, copy=False)
        score = _semblance(finite, own.times - origin)
        if score > _GOOD_SEMBLANCE and len(gather) > _FEW_TRACES:
            return own
        guided = self._map(self._guided_slopes(finite, offsets, origin), offsets, origin)
        return guided if _semblance(finite, guided.times - origin) > score else own

    def _correct(
        self, gather: Array, offsets: Array, dip: Array | None, origin: float, names: set[str]
    ) -> dict[str, Array]:
        paper = self.method == "paper"
        mute = self.mute and not (self.inverse or paper)
        if paper and dip is None:
            with gathering():  # the missing samples have been counted
                dip = local_slope(gather, rect1=self.rect1, rect2=self.rect2, method="paper")
        if dip is None:
            slopes, times, valid = self._estimate(gather, offsets, origin)
        else:
            slopes, times, valid = self._map(_per_offset(dip, offsets), offsets, origin)
        t0 = origin + np.arange(gather.shape[1])
        found = {}
        if "slope" in names:
            found["slope"] = slopes * np.gradient(offsets)[:, None]
        places = times - origin
        if self.inverse and paper:
            squares = _paper.squared_t0(slopes, offsets, t0)
            places = np.where(squares >= 0, np.sqrt(np.abs(squares)) - origin, -1)
        elif self.inverse:
            places = np.array([np.interp(t0, curve, t0 - origin, -1, -1) for curve in times])
        finite = bridged(gather).astype(np.float32, copy=False)
        flat, silent = resample(finite, places), mutes(gather)
        if dip is not None and mute:
            silent |= np.isnan(dip)
        kept = (places > -0.5) & (places < t0.size - 0.5)
        if silent.any():
            kept &= ~np.take_along_axis(silent, np.where(kept, places + 0.5, 0).astype(int), 1)
        if mute:
            steps = np.diff(times)
            valid[:, 1:] &= (steps >= self.stretch) & (steps <= _MOST_SQUEEZE)
            valid[:, 0] &= valid[:, 1]
            flat *= np.maximum(2 * triangle(valid.astype(np.float32), _TAPER) - 1, 0)
            kept &= valid
        found["flat"] = flat * kept
        if paper and not self.inverse:
            moved = _paper.flattened(np.ascontiguousarray(finite), slopes, offsets, origin)
            found["flat"] = moved.astype(np.float32)
        if any(name in VELOCITIES for name in names):
            radius = max(self.rect1, 4)
            function, field = velocities(found["flat"], times, kept, offsets, t0, radius)
            found["vstack"], found["vel"] = function / self.dt, field / self.dt
            found["vint"] = dix(function, t0, radius) / self.dt
        return found
