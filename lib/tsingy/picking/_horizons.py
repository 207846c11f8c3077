"""What the training picks say by themselves: where each horizon may be, and in what order."""

import itertools
from collections.abc import Sequence
from functools import partial

import numpy as np

from tsingy._notices import notice
from tsingy._types import Array

_MARGIN = 0.1  # of the trace, searched beyond the picks
_REFLECTOR = 0.7  # the least semblance along a flat horizon that is a real event
_LEVEL_PICKS = 20  # fewer may share one time by chance


def _crossing(pair: str, traces: int) -> str:
    return f"horizons {pair} cross at {traces} training traces; continuous picks will not"


def _order(picks: Array, names: Sequence[str]) -> tuple[Array, Array]:
    """The horizons from the top down, and the least samples between each and the one above."""
    middles = np.nanmedian(picks, axis=1)
    ranks = np.zeros(len(picks))
    for one, other in itertools.permutations(range(len(picks)), 2):
        gaps = picks[one] - picks[other]
        gaps = gaps[np.abs(gaps) > 0]
        ranks[one] += (np.median(gaps) if gaps.size else middles[one] - middles[other]) > 0
    order, spacings = np.lexsort([middles, ranks]), np.zeros(len(picks), "i4")
    for place, (upper, lower) in enumerate(itertools.pairwise(order), 1):
        gaps = picks[lower] - picks[upper]
        spacings[place] = not np.any(gaps < 0.5)
        if crossed := np.count_nonzero(gaps < -0.5):
            notice(partial(_crossing, f"{names[upper]} and {names[lower]}"), traces=int(crossed))
    return order.astype("i4"), spacings


def describe_horizons(
    picks: Array, names: Sequence[str], samples: int, semblances: Array, *, time: bool
) -> dict[str, Array]:
    """The model's tables, from `picks` (horizons, all traces) in samples.

    A horizon that is always picked at one time, yet follows no reflector there, is a datum: a level
    that the interpreter chose. ``datums`` holds its time, and -1 for the others.
    """
    first, last = np.nanmin(picks, axis=1), np.nanmax(picks, axis=1)
    margins = 2 * np.nanstd(picks, axis=1) + max(8, _MARGIN * samples) if time else samples
    bands = np.column_stack([first - margins, last + margins + 1]).clip(0, samples)
    level = (last - first < 0.01) & (np.isfinite(picks).sum(axis=1) >= _LEVEL_PICKS)
    datums = np.where(level & (semblances < _REFLECTOR) & time, first, -1)
    order, spacings = _order(picks, names)
    return {
        "bands": bands.astype("i4"),
        "datums": datums.astype("f4"),
        "order": order,
        "spacings": spacings,
    }
