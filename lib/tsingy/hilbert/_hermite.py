"""Our guarded form of the Hermite inversion, ``method=hermite``.

The model is the paper's (see `_paper`): in each window, u = G B + e, fitted under Steiner's
weights. Three things are ours, and all come from the despiker in `_survey`:

- The iteration starts from the despiked trace, in that trace's own band.
- The fit is damped by the ratio of noise to signal, and the dihesion is held above the noise.
- Where outliers are rare, the fit replaces them alone. A window with none is left as it is.
"""

from functools import partial

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.dsp._tiles import in_segments
from tsingy.hilbert._basis import basis_for, jacobian
from tsingy.hilbert._settings import Settings
from tsingy.hilbert._steiner import invert
from tsingy.hilbert._survey import WIDEST, Survey, survey
from tsingy.hilbert._windows import Windows, cross_faded, windows

_SEGMENT, _MARGIN = 2048, 128  # samples of a long trace that share a band
_BAND_STEPS = 8  # to an octave, so that many windows share a basis
_LEAST_DIHESION = 1.5  # in deviations of the noise, so that sound samples weigh nearly the same
_LEAST_NOISE = 3e-3  # of the signal: how well the functions can hold a band
_LENGTH_BY_BAND = 38.4  # of a window: about as many coefficients, which sets the cost of a sample


def _rms(rows: Array) -> Array:
    return np.asarray(np.sqrt(np.vecdot(rows, rows)[:, None] / rows.shape[1]) + 1e-100)


def _fit(
    data: Array, live: Array, found: Survey, settings: Settings, places: Array, band: float
) -> tuple[Array, Array]:
    """The signal and the weights in the windows at flat `places`."""
    rows = places[:, :1] // data.shape[1]
    data, live, rough = data.take(places), live.take(places), found.rough.take(places)
    if not band:
        return data, np.ones(data.shape)
    design = jacobian(basis_for(data.shape[1], band, settings.size, settings.scale))
    # What the basis cannot fit, even without the outliers, is noise to it.
    size, inside = _rms(rough), rough @ design / (np.square(design).sum(axis=0) + 1e-4)
    noise = np.maximum(found.noise[rows], _rms(rough - inside @ design.T))
    noise = np.maximum(noise, _LEAST_NOISE * size)
    # The damping follows the ratio of noise to signal in the band, which quietens empty windows.
    noise_in_band = noise**2 * np.square(design).sum() / len(design)
    damping = 0.5 * noise_in_band / np.maximum(size**2 - noise**2, 0.1 * noise**2)
    coefficients, weights = invert(design, data, live, _LEAST_DIHESION * noise, damping, rough)
    fit = coefficients @ design.T
    # Where outliers are rare, what the band leaves out of the sound samples is data, and returns.
    doubted = triangle(found.suspects.take(places).astype(float), 2) > 0
    kept = (1 - found.noisy[rows]) * live * np.where(doubted, np.clip(4 * weights - 0.5, 0, 1), 1)
    return fit + kept * (data - fit), np.maximum(weights, kept)


def _plan(found: Survey, settings: Settings) -> tuple[Windows, Array]:
    """The windows, and each one's band, which is 0 if it has no outlier."""
    steps = np.ceil(_BAND_STEPS * np.log2(np.maximum(found.band, 0.01)))
    bands = np.minimum(2 ** (steps / _BAND_STEPS), WIDEST)
    if settings.band is not None:
        bands[:] = settings.band
    longest = np.clip(32 * np.round(_LENGTH_BY_BAND / 32 / bands), 64, 384)
    cuts = windows(found.rough, settings.longest(longest), settings.energy)
    before = np.pad(np.cumsum(found.suspects, axis=1), [(0, 0), (1, 0)])
    dirty = before[cuts.rows, cuts.starts + cuts.lengths] > before[cuts.rows, cuts.starts]
    return cuts, bands[cuts.rows] * (dirty | (found.noisy[cuts.rows] > 0))


def _invert(data: Array, live: Array, missing: Array, settings: Settings) -> list[Array]:
    found = survey(data, live)
    found = found._replace(suspects=found.suspects | missing)
    if settings.is_manual:
        found = found._replace(noisy=np.ones(len(data)))
    fit = partial(_fit, data, live, found, settings)
    return list(cross_faded(fit, *_plan(found, settings), data.shape))


def hermite_signal(data: Array, live: Array, missing: Array, settings: Settings) -> list[Array]:
    """The signal in `data` (2-D, finite, with peaks near 1), and the weight of each sample."""
    work = partial(_invert, settings=settings)
    return in_segments(work, (data, live & ~missing, missing), _SEGMENT, _MARGIN)
