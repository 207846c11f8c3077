"""One section's continuous horizons: paths over the anchors in three rounds, then every trace.

The classifier alone gives the first paths. Near them, the likeness to the training waveforms joins
it. The last round adds what those paths say of each other, and of their own waveforms.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.picking import _evidence
from tsingy.picking._confidence import Signs, judged
from tsingy.picking._paths import STRIDE, TOLERANCE, Chain, around, carried
from tsingy.picking._section import Section
from tsingy.picking._tracking import between

_UNSEARCHED = -30.0  # the logit outside a horizon's band
_PIN_MARGIN = 40  # samples, by which a band is widened around a known pick outside it
_OVERRULED = 80  # traces around a known pick that contradicts the model, where that counts less


class Found(NamedTuple):
    """Horizons as (..., horizons, traces): `times` in samples, even where they seem `absent`.

    `authority` is 1 at a known pick, and less around one that overruled the model.
    """

    times: Array
    confidence: Array
    absent: Array
    authority: Array


def _on_anchors(pins: Array, section: Section, anchors: Array) -> Array:
    """For each anchor, the nearest of the `pins` that are nearest to it, carried there; or NaN."""
    horizons, traces = np.nonzero(np.isfinite(pins))
    nearest = np.rint((traces - anchors[0]) / STRIDE).astype(int).clip(0, anchors.size - 1)
    steps, result = anchors[nearest] - traces, np.full((len(pins), anchors.size), np.nan)
    times = carried(section.slopes, traces, pins[horizons, traces], steps)
    for distance in np.unique(np.abs(steps))[::-1]:
        these = np.abs(steps) == distance
        result[horizons[these], nearest[these]] = times[these]
    return result.clip(0, section.slopes.shape[1] - 1)


def _heeded(times: Array, pins: Array) -> Array:
    """The weight of the model's evidence: low near `pins` that its own `times` miss."""
    places = np.arange(times.shape[1])
    missed = np.abs(times - pins) > 2 * TOLERANCE
    before = np.maximum.accumulate(np.where(missed, places, -np.inf), axis=1)
    after = np.minimum.accumulate(np.where(missed, places, np.inf)[:, ::-1], axis=1)[:, ::-1]
    distance = np.minimum(places - before, after - places) * STRIDE / _OVERRULED
    return np.asarray(1 - np.exp(-(distance**2)), "f4")[..., None]


def continuous(
    logits: Array, section: Section, chain: Chain, known: Array, arrays: Mapping[str, Array]
) -> Found:
    """Every horizon on every live trace.

    `logits` are the classifier's on the anchors, and `known` picks (horizons, traces) are NaN or
    times.
    """
    samples, bands, datums = logits.shape[-1], arrays["bands"], arrays["datums"] >= 0
    searched = (np.arange(samples) >= bands[:, :1]) & (np.arange(samples) < bands[:, 1:])
    logits = np.where(searched[:, None], logits, np.float32(_UNSEARCHED))
    turns = np.argsort(np.where(datums, -np.inf, -logits.max(axis=-1).clip(max=3).mean(axis=-1)))
    pins, traces = _on_anchors(known, section, chain.anchors), section.balanced[chain.anchors]
    evidence = _evidence.of_classifier(logits, alone="waves" not in arrays)
    paths = chain.paths(evidence, bands, pins + np.nan, turns, arrays)
    likeness, held = None, _evidence.of_pins(pins, chain, samples)
    if "waves" in arrays:
        likeness = _evidence.likeness(traces, paths.times, arrays["waves"])
        evidence += _evidence.of_likeness(likeness)
    first = np.fmin(bands[:, 0], np.fmin.reduce(pins, axis=1) - _PIN_MARGIN)
    stop = np.fmax(bands[:, 1], np.fmax.reduce(pins, axis=1) + _PIN_MARGIN)
    bands = np.column_stack([first, stop]).clip(0, samples).astype(int)
    evidence = evidence * (heeded := _heeded(paths.times, pins)) + held
    deviations = np.zeros_like(evidence)
    if likeness is not None or np.isfinite(pins).any():
        paths = chain.paths(evidence, bands, pins, turns, arrays)
        evidence += _evidence.of_own_waveform(traces, paths.times)
        if "covariance" in arrays:
            deviations = _evidence.deviations(paths.times, pins, arrays, samples)
            evidence += _evidence.of_thickness(deviations)
        paths = chain.paths(evidence, bands, pins, turns, arrays)
    signs = Signs(
        paths.mass,
        around(logits, paths.times).max(axis=-1),
        None if likeness is None else around(likeness, paths.times, 1).max(axis=-1),
        around(deviations, paths.times, 0)[..., 0],
    )
    knots = np.full(known.shape, np.nan)
    knots[:, chain.anchors] = np.where(np.isfinite(pins), np.nan, paths.fine)
    times = between(np.where(np.isfinite(known), known, knots), section)
    times[datums] = arrays["datums"][datums, None]
    confidence, absent = judged(signs, times, section, chain.anchors, arrays)
    sure = datums[:, None] | np.isfinite(known)
    authority = [
        np.interp(np.arange(times.shape[1]), chain.anchors, each) for each in 1 - heeded[..., 0]
    ]
    return Found(
        np.where(np.isfinite(known), known, times),
        np.where(sure, 1, confidence),
        absent & ~sure,
        np.where(sure, 1, np.minimum(authority, 0.99)),
    )
