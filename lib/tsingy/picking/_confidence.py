"""How likely a pick is to be right, and whether its horizon is there at all.

The chain's posterior is far too sure of itself. The confidence is a logistic regression of "within
`TOLERANCE`" on it, on the classifier's logit and on the waveform's likeness. Its coefficients were
fitted on sections of F3 and of the faulted synthetic survey that the models had not seen.

A horizon is absent in a mute, and along a stretch where nothing resembles it or its wavelet has
faded. A model without training waveforms knows only of mutes.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.picking._memory import REACH, waveforms, windows
from tsingy.picking._section import Section

# Of 1, -log(1 - posterior), the logit and the likeness: with the last, and without.
_COEFFICIENTS = {4: (-4.93, 0.45, 0.16, 6.11), 3: (-1.26, 0.5, 0.28)}
_SURE, _LOGITS = 6.0, (-6, 8)  # beyond these, the posterior and the logit tell no more
_ANCHORS = 3  # to either side, over which the signs are averaged
_NO_SUPPORT, _UNLIKE = -8.0, 0.2  # a logit, and a fall below the usual likeness: as in noise
_FAR = 3.0  # deviations of thickness; further off, a reflector must be more alike to be believed
_WAVELET = 4  # samples to either side: a reflector's main lobe and its side lobes
_FADED, _SIGNIFICANT = 0.5, 1.8  # a share of the wavelet's mean strength; deviations below that


class Signs(NamedTuple):
    """At the picks, as (horizons, anchors): the posterior, the logit, and any likeness.

    `deviation` is the standard score of the layers' thickness there.
    """

    mass: Array
    support: Array
    likeness: Array | None
    deviation: Array


def _chances(signs: Signs) -> Array:
    certainty = -np.log(np.maximum(1 - triangle(signs.mass, _ANCHORS - 1), np.exp(-_SURE)))
    terms = [np.ones_like(certainty), certainty, triangle(signs.support.clip(*_LOGITS), _ANCHORS)]
    terms += [] if signs.likeness is None else [triangle(signs.likeness, _ANCHORS)]
    return np.asarray(1 / (1 + np.exp(-np.tensordot(_COEFFICIENTS[len(terms)], terms, 1))))


def _lasting(flags: Array) -> Array:
    """True where most of the nearby anchors' `flags` are. One at an end has no more votes."""
    votes = np.pad(np.where(flags, 1, -1), [(0, 0), (_ANCHORS, _ANCHORS)])
    return np.asarray(sliding_window_view(votes, 2 * _ANCHORS + 1, axis=1).sum(axis=-1) > 0)


def _faded(waves: Array, arrays: Mapping[str, Array]) -> Array:
    """Whether `waves` lack a horizon's mean wavelet, by more than its training picks ever do.

    The shortfall counts only as far as that horizon's waveform is repeatable.
    """
    core = np.s_[..., REACH - _WAVELET : REACH + _WAVELET + 1]
    mean = arrays["waves"][core].mean(axis=1)[..., None]
    strengths, known = ((each[core] @ mean)[..., 0] for each in (waves, arrays["waves"]))
    level, spread = known.mean(axis=1, keepdims=True), known.std(axis=1, keepdims=True)
    shortfall = (level - strengths) * arrays["usual"][:, None] ** 2
    return np.asarray((strengths < _FADED * level) & (shortfall > _SIGNIFICANT * spread))


def judged(
    signs: Signs, times: Array, section: Section, anchors: Array, arrays: Mapping[str, Array]
) -> tuple[Array, Array]:
    """The confidence in `times` (horizons, traces), and where their horizons are absent."""
    traces = np.arange(times.shape[1])

    def on_traces(values: Array) -> Array:
        return np.array([np.interp(traces, anchors, row) for row in values])

    absent = np.asarray(~windows(section.amplitude, traces, times, _WAVELET).any(axis=-1))
    if signs.likeness is not None:
        least = arrays["usual"][:, None] - _UNLIKE / np.hypot(1, signs.deviation / _FAR)
        lost = (signs.support < _NO_SUPPORT) | (signs.likeness < least)
        lost |= _faded(waveforms(section.balanced, anchors, times[:, anchors]), arrays)
        absent |= on_traces(_lasting(lost)) > 0.5
    return on_traces(_chances(signs)), absent
