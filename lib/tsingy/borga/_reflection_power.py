"""The power that reflections alone would have, in every slice, trace and time of a gather.

A percentile across the traces at each time is the plain estimate, but it is far too low for an
event that only some traces hold at that time. So it is raised to a product: the reflections'
spectrum, times their local strength as read from the slices that are free of anomalies.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle

_MOST_CELLS = 6000  # spectra that the reflections' own is learnt from
_PEERS = 4  # traces on each side; a loud block of no more than this many is no reflection


def _ranked(ratios: Array, weights: Array, shares: tuple[float, ...]) -> list[Array]:
    """Weighted quantiles of each column of `ratios`."""
    order, columns = np.argsort(ratios, axis=0), np.arange(ratios.shape[1])
    below = np.cumsum(weights[order], axis=0)
    ranks = (np.sum(below < share * below[-1], axis=0) for share in shares)
    return [ratios[order[rank, columns], columns] for rank in ranks]


def reflection_spectrum(cells: Array) -> tuple[Array, Array, Array]:
    """Learn from local power spectra (cell, frequency).

    Returns the reflections' spectrum, their share of each slice's energy, and the weights that
    turn a local spectrum into their strength.
    """
    mean, slices = cells.mean(axis=0), np.arange(cells.shape[1])
    floor = np.sort(mean)[mean.size // 4]
    informative = np.maximum(mean - 2 * floor, 1e-6 * mean) / (mean + 1e-5 * mean.max())
    # Surface waves make the spectrum's peak and lie below the reflections, so start above it.
    trust = informative * np.where(slices > mean.argmax(), 1, 0.1) / (1 + 10 * mean / mean.max())
    for _ in range(2):
        strengths = cells @ (trust / mean / trust.sum())
        ratios = cells / strengths[:, None]
        weights = np.minimum(strengths, np.sort(strengths)[len(cells) * 19 // 20])
        low, usual = _ranked(ratios, weights, (0.08, 0.4))
        # In the loudest slices, anomalies may fill most of the gather.
        usual = np.where(mean > 0.03 * mean.max(), np.minimum(usual, 6 * low), usual)
        ordinary = (ratios <= 10 * usual) * weights[:, None]
        spectrum = np.sum(ratios * ordinary, axis=0) / ordinary.sum(axis=0)
        purity = np.minimum(spectrum / mean, 1)
        trust = informative * purity**1.5 * spectrum / (spectrum + 0.02 * spectrum.max())
        trust *= np.where(slices >= mean.argmax(), 1, 0.03)
    return spectrum, purity, trust / mean / trust.sum()


def expected_powers(powers: Array, live: Array, share: float) -> tuple[Array, Array]:
    """The reflections' likely power, and a generous one for telling anomalies.

    `powers` (trace, frequency, time) are positive, and measured where `live` (trace, time).
    `share` is the quantile across the traces.
    """
    rows, times = (index[:: -(-index.size // _MOST_CELLS)] for index in np.nonzero(live))
    cells = powers[rows, :, times].astype(float)
    spectrum, purity, weights = reflection_spectrum(cells)
    strength = np.einsum("xkt,k->xt", powers, weights.astype(np.float32))
    around = np.pad(triangle(strength, 4), [(_PEERS, _PEERS), (0, 0)], "reflect")
    peers = np.sort(np.lib.stride_tricks.sliding_window_view(around, 2 * _PEERS + 1, axis=0))
    strength = np.minimum(strength, 8 * peers[..., _PEERS])[:, None]
    shape = spectrum.astype(np.float32)[:, None]

    ordered = np.sort(np.where(live[:, None], powers, np.inf).transpose(1, 2, 0))
    counts, points = np.count_nonzero(live, axis=0), np.arange(live.shape[1])
    usual, high = (
        np.where(counts, ordered[:, points, np.round(part * (counts - 1)).astype(int)], 0)
        for part in (share, 0.5 + share / 2)
    )
    # Where a cone covers nearly every trace, the percentile is ground roll itself.
    background = np.sort(cells, axis=0)[len(cells) // 5, :, None].astype(np.float32)
    usual = np.minimum(usual, 4 * (shape * strength.mean(axis=0) + background))
    likely = np.maximum(strength * shape, usual)
    # A slice that is mostly reflections gets the benefit of the doubt.
    doubt = np.maximum(high, 0.3 * shape.max() * strength) * (purity > 0.05)[:, None]
    return likely, np.maximum(likely, doubt, out=doubt)
