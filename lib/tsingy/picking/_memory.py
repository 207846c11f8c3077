"""What a model keeps of the interpretation itself, beside its classifier.

- ``waves``: the waveform around each horizon at a few hundred of its picks, and ``usual``, how like
  the others a waveform of that horizon is as a rule.
- ``centres`` and ``covariance`` of the horizons' times, which say how thick the layers may be.
- ``prints`` of the picked traces, and their picks in ``tied``, -1 for none. A section that crosses
  an interpreted one shares a trace with it, and is tied there, as an interpreter would tie it.

A model may lack any of these, and is then picked without.
"""

import hashlib
from collections.abc import Mapping

import numpy as np

from tsingy._types import Array

REACH = 40  # samples to either side: several reflectors, yet little change of thickness
TAPER = np.cos(np.pi / 2 * np.arange(-REACH, REACH + 1) / (REACH + 1)).astype("f4")
_MOST_WAVES = 320  # for one horizon; each costs a product with every candidate
_NEIGHBOURS = 1 / 6  # of the waveforms, in their order, that are too near one to test it
_LEAST_TRACES = 20  # with every horizon picked, for a covariance
_LEAST_TURNS = 24  # of a trace; a simpler one may have twins elsewhere
_MOST_PRINTS = 100_000


def unit(windows: Array) -> Array:
    """`windows`, scaled to a length of 1 along their last axis."""
    lengths = np.sqrt(np.einsum("...i,...i->...", windows, windows))
    return np.asarray(windows / (lengths[..., None] + np.float32(1e-6)))


def windows(plane: Array, traces: Array, times: Array, reach: int) -> Array:
    """The samples of `plane` within `reach` of `times`, which may lie between samples."""
    whole = np.floor(times).astype(int)
    places = whole[..., None] + np.arange(-reach, reach + 2)
    inside = places.clip(0, plane.shape[1] - 1)
    values = plane.take(traces[..., None] * plane.shape[1] + inside) * (inside == places)
    return np.asarray(values[..., :-1] + (times - whole).astype("f4")[..., None] * np.diff(values))


def waveforms(plane: Array, traces: Array, times: Array) -> Array:
    """Tapered `windows` of unit length, whose products are correlation coefficients."""
    return unit(windows(plane, traces, times, REACH) * TAPER)


def fingerprints(traces: Array) -> Array:
    """Two integers for each trace, from where it rises, whatever its scale; zeros if too simple."""
    rises = traces[:, 1:] > traces[:, :-1]
    digests = (hashlib.blake2b(row.tobytes(), digest_size=8) for row in np.packbits(rises, axis=1))
    prints = np.frombuffer(b"".join(each.digest() for each in digests), "<i4").reshape(-1, 2)
    turns = np.count_nonzero(rises[:, 1:] != rises[:, :-1], axis=1)
    return np.asarray(prints * (turns >= _LEAST_TURNS)[:, None], "i4")


def _keys(prints: Array) -> Array:
    return np.asarray(prints[:, 0].astype(np.int64) << 32 | prints[:, 1].astype(np.uint32))


def _evenly(count: int, most: int) -> Array:
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def _ties(prints: Array, picks: Array) -> dict[str, Array]:
    """The picked traces in the order of their keys, without twins that were picked differently."""
    _, first, twin = np.unique(_keys(prints), return_index=True, return_inverse=True)
    sound = np.asarray(prints[first].any(axis=1))
    sound[twin[np.any(np.abs(picks - picks[first][twin]) > 0.5, axis=1)]] = False
    kept = first[sound][_evenly(int(sound.sum()), _MOST_PRINTS)]
    return {"prints": prints[kept], "tied": np.nan_to_num(picks[kept], nan=-1).astype("f4")}


def _usual(waves: Array) -> float:
    order = np.arange(len(waves))
    apart = np.abs(order - order[:, None]) > _NEIGHBOURS * len(waves)
    return float(np.median((waves @ waves.T * apart).max(axis=1)))


def remember(found: Mapping[str, Array], *, time: bool) -> dict[str, Array]:
    """The model's arrays, from what `_examples.draw` has `found` in all sections."""
    picks = found["tied"]
    each = [found["waves"][found["owners"] == horizon] for horizon in range(picks.shape[1])]
    count = min(max(map(len, each)), _MOST_WAVES)
    waves = np.array([own[np.linspace(0, len(own) - 1, count).round().astype(int)] for own in each])
    arrays = {"waves": waves, "usual": np.array([*map(_usual, waves)], "f4")}
    complete = picks[np.isfinite(picks).all(axis=1)].astype(float)
    if time and len(complete) >= _LEAST_TRACES:
        arrays["centres"] = complete.mean(axis=0).astype("f4")
        arrays["covariance"] = np.atleast_2d(np.cov(complete.T)).astype("f4")
    return arrays | _ties(found["prints"], picks)


def recalled(traces: Array, arrays: Mapping[str, Array]) -> Array:
    """The training picks (horizons, traces) on those of `traces` that were picked; else NaN."""
    if not len(arrays.get("prints", ())):
        return np.full((len(arrays["order"]), len(traces)), np.nan)
    known, keys = _keys(arrays["prints"]), _keys(fingerprints(traces))
    places = np.searchsorted(known, keys).clip(max=known.size - 1)
    picks = arrays["tied"][places].T.astype(float)
    return np.where((known[places] == keys) & (picks >= 0), picks, np.nan)


def sound(arrays: Mapping[str, Array], samples: int) -> bool:
    """Whether those of these arrays that a model has fit each other."""
    horizons, ties = len(arrays["order"]), len(arrays.get("prints", ()))
    count = max(arrays["waves"].shape[1], 1) if "waves" in arrays else 0
    sets: list[dict[str, tuple[int, ...]]] = [
        {"waves": (horizons, count, TAPER.size), "usual": (horizons,)},
        {"centres": (horizons,), "covariance": (horizons, horizons)},
        {"prints": (ties, 2), "tied": (ties, horizons)},
    ]
    most = {"waves": 1.001, "usual": 1.001, "centres": samples, "tied": samples}
    return (
        all(
            {name: arrays[name].shape for name in shapes if name in arrays} in ({}, shapes)
            for shapes in sets
        )
        and all(np.all(np.abs(arrays.get(name, 0)) <= limit) for name, limit in most.items())
        and np.linalg.eigvalsh(arrays.get("covariance", np.eye(1))).min() > -1
        and np.array_equal(spread := arrays.get("covariance", np.eye(1)), spread.T)
    )
