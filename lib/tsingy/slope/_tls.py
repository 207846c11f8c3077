"""The default estimator: total least squares on the Riesz pair, refined along its own slopes."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import kernel
from tsingy.dsp._smooth import smoothed
from tsingy.slope._band import signal_band
from tsingy.slope._riesz import low_band_slopes
from tsingy.slope._steer import misfits
from tsingy.slope._window import Radii, at_times, background, filled, softened

_ROUNDS = 6  # at most; three are enough where the first guess is good
_REACH = 0.3  # of the stacks, in lateral radii; the first round's is half that
_LARGEST_TURN = 1.2  # radians across a stack's reach; a larger step could skip a cycle
_NOISE_ALONE = 0.1  # the last round's weighted squared residual where the slopes are right


@kernel
def _weigh(terms: Array, floors: Array, values: float, results: Array) -> None:
    """From windowed `misfits`: the slope, its precision in arbitrary units, and two measures.

    A window holds this many independent `values`. Its coherence counts only as far as it beats
    chance, and as far as its energy is above the floor. The measures are the trust that it earns
    alone, and its coherence, to be checked in a wider window.
    """
    one, tiny, zero = np.float32(1), np.float32(1e-30), np.float32(0)
    chance, scale = np.float32(0.8 / np.sqrt(values)), np.float32(1.3 * values)
    for i in range(floors.size):
        misfit, shared, total, floor = terms[0, i], terms[1, i], terms[2, i], floors[i]
        coherence = min(max(shared / (total + tiny), zero), one)
        beyond = max(coherence - chance * (one - coherence), zero)
        evidence = scale * beyond * beyond / (np.float32(1.0001) - coherence * coherence)
        audible = total / (total + floor)
        results[0, i] = misfit / max(shared, np.float32(1e-3) * floor)
        results[1, i] = evidence
        results[2, i] = audible * audible * evidence / (one + evidence)
        results[3, i] = coherence * audible


@kernel
def _doubt(trust: Array, wide_coherence: Array, values: float) -> None:
    """Lower `trust` where a window twice as wide is no more coherent than chance."""
    chance, half = np.float32(1 / np.sqrt(values)), np.float32(0.125 / values)
    for i in range(trust.size):
        beyond = max(wide_coherence[i] - chance, np.float32(0))
        trust[i] *= beyond * beyond / (beyond * beyond + half)


def _findings(terms: Array, floors: Array, values: float, radii: Radii) -> Array:
    """Each window's slope, the slope's precision, and the trust that it earns."""
    results = np.empty((4, *floors.shape), np.float32)
    _weigh(terms.reshape(3, -1), floors.reshape(-1), values, results.reshape(4, -1))
    wide = smoothed(results[3], (2 * radii[0] - 1, 2 * radii[1], 2 * radii[2]))
    _doubt(results[2].reshape(-1), wide.reshape(-1), values)
    return results[:3]


def tls_slopes(volume: Array, live: Array, radii: Radii, spacing: Array | None = None) -> Array:
    """Slopes along axis 1 of `volume`, in samples per unit of `spacing`, the gaps between traces.

    `live` is 1 at recorded samples and 0 elsewhere. The gaps should be near 1 on average.
    """
    _, traces, samples = volume.shape
    gaps = np.ones(traces - 1, np.float32) if spacing is None else spacing.astype(np.float32)
    band = signal_band(volume)
    signal = np.ascontiguousarray(np.fft.irfft(band.spectra, norm="ortho")[..., :samples])
    weights = softened(live, np.pi / band.centre)
    # Slopes are smooth, so they live on a coarser time axis.
    cell = max(1, min(int(radii[2] / 2.5), samples // 4))
    times = np.arange(0, samples, cell) + (cell - 1) / 2
    fine = (np.arange(samples) - times[0]) / cell
    window = radii[0], radii[1], radii[2] / cell
    slopes = low_band_slopes(band, live, times, radii)
    last = False
    for number in range(1, _ROUNDS + 1):
        reach = max(1.0, _REACH * radii[1] / (2 if number == 1 else 1))
        terms = misfits(signal, weights, at_times(slopes, fine), gaps, 1 - 1 / reach, cell)
        if not last:  # smooth the whole slope, so that none of the last guess's roughness stays
            terms[0] += slopes * terms[1]
        terms = smoothed(terms, window)
        total = terms[2]
        if number == 1:
            quiet = background(total, np.ones_like(total), window) / (total.mean() + 1e-30)
        floor = 0.01 * total.mean() * quiet + 1e-30
        periods = max(1, 1.5 * radii[2] * band.centre / np.pi)
        values = radii[0] * max(1, 1.5 * radii[1] / reach) * periods
        found, evidence, trust = _findings(terms, floor, float(values), window)
        most = _LARGEST_TURN / (band.centre * reach)
        if last:  # give back what smoothing took, as far as it stands above the noise
            found = np.clip(found, -most, most)
            excess = background((found * band.centre * reach) ** 2 * evidence, trust, window)
            slopes += found * trust * (1 - _NOISE_ALONE / np.maximum(excess, _NOISE_ALONE))
            break
        change = np.clip(found - slopes, -most, most)
        slopes = filled(slopes + change, trust, window)
        if number == 1:
            continue
        sure = trust > 0.8
        astray = np.count_nonzero(sure & (np.abs(change) > most / 3)) > 0.01 * np.count_nonzero(
            sure
        )
        last = number == _ROUNDS - 1 or not astray
    return at_times(slopes, fine)
