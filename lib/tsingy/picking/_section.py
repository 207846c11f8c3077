"""A section's live traces, in a standard amplitude, and how their reflectors run.

The radii and floors here define the channels of saved models, and so never change.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array
from tsingy.dsp._samples import bridged, bridging
from tsingy.dsp._smooth import triangle
from tsingy.dsp._steer import steered_mean
from tsingy.picking._paper import normalised

_CLIP = 8.0  # times the RMS; anything louder is a spike
_STEEPEST = 4.0  # samples a trace; anything steeper is aliased


def panels(values: Any, what: str) -> Iterator[Array]:
    """The 2-D arrays in an array, or in a list or an iterator of them, whose widths may differ."""
    listed = isinstance(values, list | tuple) and values and np.ndim(values[0]) >= 2
    if listed or isinstance(values, Iterator):
        yield from (panel for each in values for panel in panels(each, what))
    elif (array := np.asanyarray(values)).ndim < 2 or not array.size:
        raise TsingyError(f"the {what} have shape {array.shape}; give two axes or more, none empty")
    else:
        yield from array.reshape(-1, *array.shape[-2:])


def live_traces(samples: Array) -> Array:
    """True for each trace that varies. NaN is missing."""
    return np.asarray(np.fmax.reduce(samples, axis=-1) > np.fmin.reduce(samples, axis=-1))


def _balanced(amplitude: Array) -> Array:
    """`amplitude` under a gain control, so that a bright spot keeps a horizon's waveform."""
    return np.asarray(amplitude / np.sqrt(triangle(amplitude**2, 12) + 0.02))


class Section:
    """`samples` (traces, samples), of which at least one trace is live, without the dead ones.

    `part` keeps some of the live traces, in the amplitude that they have in the whole.
    """

    def __init__(self, samples: Array, part: slice = slice(None)) -> None:
        live = np.flatnonzero(live_traces(samples))
        self.live, traces = live[part], bridged(samples[live]).astype(float)
        notice(bridging, missing=int(np.isnan(samples[self.live]).sum()))
        sizes = np.abs(traces[traces != 0])
        ceiling = np.quantile(sizes, 0.995)  # so that spikes do not set the scale
        level = ceiling * np.sqrt(np.mean(np.minimum(sizes / ceiling, 1) ** 2))
        self.amplitude: Array = (traces[part] / level).clip(-_CLIP, _CLIP).astype("f4")
        self._traces, self._part = traces, part

    @cached_property
    def normalised(self) -> Array:
        """The amplitude as the paper scales it."""
        return normalised(self._traces)[self._part]

    @cached_property
    def slopes(self) -> Array:
        """In samples a trace."""
        from tsingy.slope import local_slope

        if min(self.amplitude.shape) < 4:
            return np.zeros_like(self.amplitude)
        return local_slope(self.amplitude, rect1=8, rect2=6).clip(-_STEEPEST, _STEEPEST)

    @cached_property
    def near(self) -> Array:
        """The amplitude, averaged along the reflectors over a few traces."""
        return steered_mean(self.amplitude, self.slopes, 2)

    @cached_property
    def balanced(self) -> Array:
        """`near`, under a gain control."""
        return _balanced(self.near)

    @cached_property
    def steepness(self) -> Array:
        """The size of the slopes around each sample."""
        return triangle(triangle(np.abs(self.slopes), 4), 8, axis=0)

    @cached_property
    def disorder(self) -> Array:
        """The share of the energy that does not carry on along the slopes."""
        misfit, energy = (self.amplitude - self.near) ** 2, self.amplitude**2 + self.near**2
        misfit, energy = (triangle(triangle(each, 7), 2, axis=0) for each in (misfit, energy))
        return np.asarray(misfit / (energy + 1e-6))

    @cached_property
    def context(self) -> list[Array]:
        """What neighbours add: two balanced mean amplitudes, then five measures of texture.

        They are strength, roughness, steepness, the angle of an unconformity, and disorder.
        """
        wide = steered_mean(self.amplitude, self.slopes, 12)
        strength = steered_mean(np.abs(self.amplitude), self.slopes, 12).clip(0)
        roughness = steered_mean(np.abs(self.amplitude - wide), self.slopes, 8).clip(0)
        levels = [np.log(triangle(strength, 6) + 0.05), np.log(triangle(roughness, 4) + 0.05)]
        trend = np.pad(triangle(triangle(self.slopes, 3), 15, axis=0), [(0, 0), (5, 5)], "edge")
        angle = np.abs(trend[:, 10:] - trend[:, :-10])
        shapes = [self.steepness, angle, triangle(self.disorder, 6, axis=0)]
        return [self.balanced, _balanced(wide), *levels, *map(np.sqrt, shapes)]
