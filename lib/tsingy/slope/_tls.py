"""The default estimator: total least squares on the Riesz pair, refined along its own slopes.

The data are a local plane wave u(t - p x) in noise that is independent from trace to trace.

1. Such noise adds a multiple of the identity to the windowed tensor T of the Riesz pair, so T's
   principal axis has no bias: p = -2 Txt / (Ttt - Txx + sqrt((Ttt - Txx)^2 + 4 Txt^2)). It is
   taken on the lowest frequencies, which alias last (`_principal`).
2. Each trace, and the stacks of its left and of its right neighbours along p, are compared in
   pairs. If p lacks e, then b(t) = a(t - e d) at a distance d, and a Gauss-Newton step gives
   e = sum d (a b' - b a') / sum 2 d^2 a' b'. The noise of a and b is independent, so this has no
   bias either; and they are compared after the shift, so aliasing does not matter.
3. A window of n independent values and coherence c gives a delay the precision
   F = n c^2 / (1 - c^2), its Fisher information. The slope keeps the share F / (1 + F), its
   confidence, and takes the rest from the confident slopes around it.

Slopes and sums live on the cells of `_cells`. The pair and its tensor are those of Liu et al.
(2024), in `_paper`.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._fourier import padded
from tsingy.dsp._smooth import smoothed
from tsingy.dsp._steer import by_lag
from tsingy.slope._band import Band, signal_band
from tsingy.slope._cells import cell_sizes, expanded
from tsingy.slope._holes import background, distinct, filled, tapered
from tsingy.slope._principal import LowBand
from tsingy.slope._riesz import Radii
from tsingy.slope._tls_kernels import delay_sums

_WIDTH = 1.5  # a triangle of radius r averages as well as a box of 1.5 r
_ROUNDS = 5  # at most; two are enough where the first slopes are good
_REACH = 0.3  # of the stacks, in lateral radii; half that at first, while the slopes are rough
_LARGEST_TURN = 1.2  # radians across a stack's reach; a larger step could skip a cycle
_SURE, _UNSETTLED = 0.8, 0.01  # rounds go on while 1% of slopes this confident take a large step
_QUIET = 0.01  # of the energy around: 20 dB below it lie only the filters' tails
_CHANCE = 0.8  # over sqrt(n), the mean size of noise's coherence: that of a unit normal variable
_PRECISION = 1.3  # a factor on F, fitted: more follows tight folds, less is steadier on planes
_WIDE_DOUBT = 0.125  # over n, half the variance of noise's coherence in a window twice as wide
_NOISE_ALONE = 0.1  # the mean of F times the last step's squared turn, where slopes are right


def tls_slopes(
    volume: Array, live: Array, radii: Radii, spacing: Array | None = None, *, restorations: int = 1
) -> Array:
    """Slopes along axis 1 of `volume`, in samples per unit of `spacing`, the gaps between traces.

    `live` is 1 at recorded samples and 0 elsewhere. The gaps should be near 1 on average.
    Each of the `restorations` gives back more of the curvature that smoothing took.
    """
    sizes, settled = cell_sizes(volume.shape, radii), False
    band, signal, slopes = _first_look(volume, live, sizes, radii)
    weights = _cell_weights(live, np.pi / band.centre, sizes[2])
    window = radii[0] / sizes[0], radii[1] / sizes[1], radii[2] / sizes[2]
    for number in range(_ROUNDS + restorations):
        reach = max(1.0, _REACH * radii[1] / (1 if number else 2))
        steering = expanded(slopes, sizes, volume.shape[:2])
        sums = delay_sums(signal, weights, steering, spacing, 1 - 1 / reach, sizes)
        if not settled:  # smooth the whole slope, so that none of the last one's roughness stays
            sums[0] += slopes * sums[1]
        delay, shared, energy = smoothed(sums, window)
        level = energy.mean()
        if not number:  # later rounds change the energy's scale, but not where it lies
            surroundings = background(energy, None, window) / (level + 1e-30)
        quiet = _QUIET * level * surroundings + 1e-30
        periods = max(1, _WIDTH * radii[2] * band.centre / np.pi)
        count = float(radii[0] * max(1, _WIDTH * radii[1] / reach) * periods)
        precision, confidence = _confidence(shared, energy, quiet, count, window)
        step = delay / np.maximum(shared, 1e-3 * quiet) - (0 if settled else slopes)
        largest = _LARGEST_TURN / (band.centre * reach)
        step = np.clip(step, -largest, largest)
        if settled:  # give back what smoothing took, by a Wiener gain against the step's noise
            power = background((step * (band.centre * reach)) ** 2 * precision, confidence, window)
            slopes += step * confidence * (1 - _NOISE_ALONE / np.maximum(power, _NOISE_ALONE))
            if not (restorations := restorations - 1):
                break
            continue
        slopes, sure = filled(slopes + step, confidence, window), confidence > _SURE
        moving = np.count_nonzero(sure & (np.abs(step) > largest / 3))
        enough = number == _ROUNDS - 1 or moving <= _UNSETTLED * np.count_nonzero(sure)
        settled = number > 0 and bool(enough)
    del signal, steering  # to make room for the result
    return expanded(slopes, sizes, volume.shape)


def _first_look(
    volume: Array, live: Array, sizes: tuple[int, ...], radii: Radii
) -> tuple[Band, Array, Array]:
    """The band of `volume`, its traces in that band and held by lag, and the slopes of step 1."""
    band, filtered = signal_band(volume)
    low, tensors, samples = LowBand(band, volume.shape), [], volume.shape[2]
    signal = np.zeros((*volume.shape[:2], sizes[2], -(-samples // sizes[2])), np.float32)
    for lines, spectra in filtered:
        by_lag(np.fft.irfft(spectra, norm="ortho")[..., :samples], signal[lines])
        tensors.append(low.tensor(spectra, live[lines]))
    return band, signal, low.slopes(np.concatenate(tensors, axis=1), sizes, radii)


def _cell_weights(live: Array, radius: float, cell: int) -> Array:
    """The mean in each cell, of `live` tapered over `radius` samples beyond a cell's own."""
    cells = -(-live.shape[2] // cell)
    weights = padded(tapered(distinct(live), radius + cell - 1), cells * cell)
    means = weights.reshape(*weights.shape[:2], cells, cell) @ np.full(cell, 1 / cell, np.float32)
    return np.ascontiguousarray(np.broadcast_to(means, (*live.shape[:2], cells)))


def _confidence(
    shared: Array, energy: Array, quiet: Array, count: float, window: Radii
) -> tuple[Array, Array]:
    """F and the confidence of windows of `count` values. Coherence counts only beyond chance."""
    coherence, audible = np.clip(shared / (energy + 1e-30), 0, 1), energy / (energy + quiet)
    beyond = np.maximum(coherence - _CHANCE / count**0.5 * (1 - coherence), 0)
    precision = _PRECISION * count * beyond**2 / (1.0001 - coherence**2)
    # Among many windows of noise a few are coherent, but not with their surroundings too.
    wide = smoothed(coherence * audible, (2 * window[0] - 1, 2 * window[1], 2 * window[2]))
    wide = np.maximum(wide - count**-0.5, 0) ** 2
    return precision, audible**2 * precision / (1 + precision) * wide / (wide + _WIDE_DOUBT / count)
