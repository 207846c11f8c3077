"""Smoothing and filling along slopes, for panels and volumes. The methods are in `lateral`."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._baseline import baselines
from tsingy.dsp._method import method
from tsingy.dsp._mutes import mutes
from tsingy.dsp._samples import as_array, real_samples, recorded, unit_scales
from tsingy.dsp._tiles import Tiling, tiled
from tsingy.lateral._erratic import FEWEST_TRACES
from tsingy.lateral._missing import fill_error, filled
from tsingy.lateral._outliers import outliers
from tsingy.lateral._random import panel_signal, volume_signal
from tsingy.lateral._slices import slicing_for
from tsingy.lateral._stripes import common_mode

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_FEWEST_SAMPLES = 8  # two of the shortest frames
# By dim: the largest tile, and its margins. They are about a frame long, and a window's half wide.
_TILES = {2: ((1, 640, 2048), (0, 32, 96)), 3: ((96, 96, 320), (10, 10, 32))}
_BURST_PERIODS = 5  # in the frames that are screened for erratic noise
_TRACES_SURVEYED = 16
_WILD = 1e5  # times the median trace's peak: beyond the near traces of any raw shot
_NEARLY_ALL = 0.95  # of the energy: a signal 13 dB below its noise, or none


def _tiling(shape: tuple[int, ...], dim: int = 2, *, fade: bool = True, **_: Any) -> Tiling:
    if dim not in _TILES:
        raise TsingyError(f"dim={dim}; give 2 for panels or 3 for volumes")
    longest, margins = _TILES[dim]
    if math.prod(shape) <= math.prod(longest):
        return Tiling()
    if fade:
        return Tiling(longest, margins, fade=True)
    return Tiling([n - 2 * margin for n, margin in zip(longest, margins, strict=True)], margins)


_abutting = functools.partial(_tiling, fade=False)  # a fade would round the recorded samples


@method(tiling=_tiling)
def smooth(
    panels: "ArrayLike",
    *,
    dim: int = 2,
    dip: "ArrayLike | None" = None,
    mask: "ArrayLike | None" = None,
    stripes: bool = False,
    nthreads: int = 1,
) -> Array:
    """Remove noise that does not continue from trace to trace, by smoothing along the slopes.

    In each frequency slice the data are d = s + n, where the signal follows s[x] = r exp(-i w p)
    s[x - 1] + innovation. The slope p, the coherence r and the power of n are all estimated from
    the data, so the smoothing reaches as far as events continue, and clean data hardly change. It
    stops at faults. Bursts and noisy traces are taken out first.

    Parameters
    ----------
    panels
        Shape (..., traces, samples), or (..., lines, traces, samples) for ``dim=3``.
    dim
        3 smooths across the lines too.
    dip
        Slopes to follow, as `local_slope` gives them for this `dim`. By default they are found.
    mask
        Zero at missing samples; one value a sample or one a trace. NaN is missing too.
    stripes
        First remove what all traces of a panel record at once: the common-mode noise of DAS.
        Flat events go with it.

    Returns
    -------
    The signal, in the input's shape. Mutes, dead traces and wholly missing traces are zero.

    Examples
    --------
    >>> import numpy as np
    >>> traces, samples = np.indices((100, 200))
    >>> event = np.sin(0.6 * (samples - 0.5 * traces))
    >>> noise = np.random.default_rng(0).standard_normal(event.shape)
    >>> bool(np.std(smooth(event + noise) - event) < 0.2)
    True
    """
    work = functools.partial(_smoothed, stripes=stripes)
    return _filtered(work, recorded(panels, mask), dip, dim, _tiling, FEWEST_TRACES, nthreads)


@method(tiling=_abutting)
def fill(
    panels: "ArrayLike",
    *,
    dim: int = 2,
    dip: "ArrayLike | None" = None,
    mask: "ArrayLike | None" = None,
    nthreads: int = 1,
) -> Array:
    """Predict dead traces, and masked or NaN samples, from the traces around them.

    A first prediction follows the slopes, which are found across the gaps and beyond spatial
    aliasing. Its local wavenumber spectra are then fitted to the recorded traces by maximum
    likelihood, and give the best linear prediction (kriging). With ``dim=3``, the predictions along
    traces and along lines are weighed by their expected errors.

    The arguments are those of `smooth`. Recorded samples are returned exactly as they came.

    Examples
    --------
    >>> import numpy as np
    >>> traces, samples = np.indices((60, 200))
    >>> event = np.sinc(0.2 * (samples - 60 - traces))
    >>> bool(np.abs(fill(event * (traces % 2 == 0)) - event).max() < 0.1)
    True
    """
    samples = real_samples(panels, mask)
    result = _filtered(_completed, samples, dip, dim, _abutting, 2, nthreads)
    return np.where(result == samples, samples, result)  # adding tiles loses the sign of a zero


def _filtered(
    work: Callable[..., list[Array]],
    samples: Array,
    dip: "ArrayLike | None",
    dim: int,
    tiling: Callable[..., Tiling],
    fewest: int,
    nthreads: int,
) -> Array:
    """``work(tile, *slopes)`` on every tile, with the slopes, or None, of each lateral axis."""
    tiling((1,), dim)
    inner = (1, 1, *samples.shape)[-dim:]
    for axis, length in enumerate(inner[::-1], 1):
        if length < (least := _FEWEST_SAMPLES if axis == 1 else fewest):
            raise TsingyError(f"axis {axis} has length {length}; dim={dim} needs {least} or more")
    volumes = samples.reshape(-1, *(1, *inner)[-3:])
    slopes: list[Array | None] = [None] * (dim - 1)
    if dip is not None:
        given = as_array(dip)
        wanted = samples.shape if dim == 2 else (*samples.shape[:-3], 2, *inner)
        if given.shape != wanted:
            raise TsingyError(f"dip has shape {given.shape}; with dim={dim} give {wanted}")
        if given.dtype.kind not in "iuf" or not (np.abs(given) < np.finfo(np.float32).max).all():
            raise TsingyError("dip is not real and finite everywhere; give samples a trace")
        parts = given.astype(np.float32).reshape(len(volumes), -1, *volumes.shape[1:])
        slopes = list(parts.swapaxes(0, 1))
    tiles = tiling(volumes.shape[1:], dim)
    return tiled(work, [volumes, *slopes], tiles, nthreads)[0].reshape(samples.shape)


def _prepared(tile: Array) -> tuple[Array, Array, Array]:
    """A tile with zeros at its missing samples, which include dead traces; those; and its scale."""
    missing = np.isnan(tile)
    known = np.where(missing, 0, tile) if missing.any() else tile
    return known, missing | ~known.any(axis=-1, keepdims=True), unit_scales(known.reshape(-1))


def _common_offset(volume: Array, live: Array) -> float:
    """The constant that most traces ride on, as unsigned samples do. It would pass for signal."""
    traces, alive = (array.reshape(-1, volume.shape[-1]) for array in (volume, live))
    rows = np.flatnonzero(alive.any(axis=1))
    rows = rows[:: max(1, rows.size // _TRACES_SURVEYED)]
    return float(np.median(baselines(traces[rows], alive[rows]))) if rows.size else 0


def _without_wild_samples(tile: Array) -> Array:
    """`tile` with NaN at samples so large that single precision would lose the rest beside them."""
    peaks = np.fmax.reduce(np.abs(tile), axis=-1)
    peaks = np.sort(peaks[peaks > 0])
    if not peaks.size or peaks[-1] / _WILD <= peaks[peaks.size // 2]:
        return tile
    return np.where(np.abs(tile) / _WILD > peaks[peaks.size // 2], np.nan, tile)


def _smoothed(tile: Array, *slopes: Array | None, stripes: bool) -> list[Array]:
    known, missing, scale = _prepared(_without_wild_samples(tile))
    before, live = (known / scale).astype(np.float32), ~(missing | mutes(known))
    if np.count_nonzero(live.any(axis=2)) < FEWEST_TRACES:
        notice(_too_few, panels=int(live.any()))
        return [known]
    offset = np.float32(_common_offset(before, live))
    before -= offset * live
    volume = before.copy()
    slicing = slicing_for(volume.reshape(-1, tile.shape[2]), _BURST_PERIODS)
    for line, alive in zip(volume, live, strict=True):
        if stripes and alive.any():
            line -= common_mode(line, alive)
        if (erratic := outliers(line, slicing)) is not None:
            line -= erratic
    level = unit_scales(volume.reshape(-1))  # anew, since a spike may have set the first
    if volume.any():
        whole, _ = _predictions(volume / level, missing, slopes)
        if len(slopes) > 1:
            volume = level * volume_signal(whole, live, missing, slopes)
        else:
            dip = None if slopes[0] is None else slopes[0][0]
            volume[0] = level * panel_signal(whole[0], live[0], missing[0], dip)
    holes = missing & ~missing.all(axis=-1, keepdims=True)
    change = (volume - before) * (live | holes) + offset * holes
    energies = {"energy": before, "taken": change * live}
    sums = {key: float(np.einsum("ijk,ijk", a, a, dtype=float)) for key, a in energies.items()}
    if sums["energy"]:  # as a share, since each tile has its own scale
        counts = {"samples": tile.size, "taken": tile.size * sums["taken"] / sums["energy"]}
        notice(_nearly_all, verbose=False, **counts)
        notice(_taken, verbose=True, **counts)
    return [known + change * scale]


def _completed(tile: Array, *slopes: Array | None) -> list[Array]:
    known, missing, scale = _prepared(tile)
    notice(_predicted, verbose=True, missing=int(np.count_nonzero(missing)), samples=tile.size)
    volume = (known / scale).astype(np.float32)
    # Mutes must stay zero, to be told from the rest, so data that have any keep their offset.
    offset = np.float32(0 if (mutes(known) & ~missing).any() else _common_offset(volume, ~missing))
    volume, left = _predictions(volume - offset * ~missing, missing, slopes)
    notice(_out_of_reach, tiles=int(left.any()))
    return [np.where(missing & ~left, (volume + offset) * scale, known)]


def _predictions(
    volume: Array, missing: Array, slopes: Sequence[Array | None]
) -> tuple[Array, Array]:
    """`volume`, filled in place, and the samples that are still missing."""
    for _ in slopes:  # in a volume, the second round reaches where dead lines cross
        if not missing.any():
            break
        total, weights = np.zeros((2, *volume.shape), np.float32)
        for axis, dip in enumerate(slopes):  # lines, and then crosslines
            views = [array.swapaxes(0, axis) for array in (volume, missing, total, weights)]
            for number, (panel, absent, sums, shares) in enumerate(zip(*views, strict=True)):
                if absent.any() and not absent.all():
                    along = None if dip is None else dip.swapaxes(0, axis)[number]
                    prediction = filled(np.ascontiguousarray(panel), absent, along)
                    weight = 1 / fill_error(prediction, absent) if len(slopes) > 1 else 1
                    sums += weight * prediction
                    shares += weight
        np.divide(total, weights, out=volume, where=missing & (weights > 0))
        missing = missing & (weights == 0)
    return volume, missing


def _too_few(panels: int) -> str | None:
    line = f"panels with fewer than {FEWEST_TRACES} live traces were left as they are"
    return line if panels else None


def _taken(samples: int, taken: float) -> str:
    return f"took {min(taken / samples, 1):.0%} of the energy for noise"


def _nearly_all(samples: int, taken: float) -> str | None:
    line = (
        f"{_taken(samples, taken)}; these traces hardly continue each other, so look at what went"
    )
    return line if taken > _NEARLY_ALL * samples else None


def _predicted(missing: int, samples: int) -> str:
    return f"{missing / samples:.1%} of the samples were dead or missing"


def _out_of_reach(tiles: int) -> str | None:
    return "some missing traces have no live ones within reach, and stay zero" if tiles else None
