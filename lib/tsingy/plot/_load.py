"""Filling layers with no more samples than a figure can show."""

import dataclasses
import io
import math
from collections.abc import Callable, Sequence

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.plot._model import CURVES, IMAGES, Bounds, Layer, Panel
from tsingy.plot._plan import Layers
from tsingy.program._job import Job

_BLOCK = 1 << 20
_LAYER_SAMPLES = 1 << 22
_FIGURE_SAMPLES = 1 << 24
_IMAGE_SIDE = 8192
_CURVE_BINS = 4096
_MOST_CURVES = 1000
_MOST_WIGGLES = 250
_MOST_WIGGLES_OVER = 60
_PARTS: dict[str, Callable[[Array], Array]] = {
    "real": np.real, "imag": np.imag, "abs": np.abs, "phase": np.angle,
}  # fmt: skip


def load(job: Job, panels: Sequence[Panel], layers: Layers) -> None:
    """Read every layer's samples, in one pass over each input."""
    budget = min(_LAYER_SAMPLES, _FIGURE_SAMPLES // sum(map(len, layers.values())))
    for source, file in layers.items():
        reader, done, thinned = source.reader, 0, set()
        size = source.axes[0].n * source.axes[1].n
        if source.is_map:  # its horizons take turns, line by line
            maps, done = (
                reader.read(reader.size).reshape(-1, source.axes[2].n, source.axes[0].n),
                reader.size,
            )
        for layer in sorted(file, key=lambda layer: layer.index):
            homes = [panel for panel in panels if layer in panel.layers]
            if source.is_map:
                thinned |= _read(_reading(maps[:, layer.index]), layer, homes, budget)
            else:
                reader.skip(layer.index * size - done)
                thinned |= _read(reader.read, layer, homes, budget)
                done = (layer.index + 1) * size
        if None in reader.files:  # let the program that feeds the pipe finish its other outputs
            reader.skip(reader.size - done)
        if thinned:
            shown = " and ".join(sorted(thinned))
            job.warn(f"showing {shown} of {reader.name}; a smaller window shows all")


def _reading(values: Array) -> Callable[[int], Array]:
    """A function that gives the next so many of `values`, as a file would."""
    stream = io.BytesIO(values.tobytes())
    return lambda count: np.frombuffer(stream.read(count * values.itemsize), values.dtype)


def _inside(layer: Layer, number: int, homes: Sequence[Panel]) -> range:
    """The samples of an axis that the window needs."""
    axis = layer.axis1 if number == 1 else layer.axis2
    windows: set[Bounds] = {panel.window(number) for panel in homes}
    low, high = windows.pop()
    free = layer.part == "xy" or (layer.kind == "picks" and not homes[0].is_graph)
    if windows or free or (number == 2 and layer.kind in CURVES):
        return range(axis.n)
    limits = (-math.inf if low is None else low, math.inf if high is None else high)
    first, last = sorted((limit - axis.o) / axis.d for limit in limits)
    if first > axis.n - 0.5 or last < -0.5:
        if layer is not homes[0].base:
            return range(axis.n)
        raise TsingyError(
            f"min{number}= and max{number}= leave nothing of {layer.name}, whose axis {number} "
            f"runs from {axis.o:g} to {axis.o + axis.d * (axis.n - 1):g}; correct them"
        )
    return range(math.floor(max(first, 0)), math.ceil(min(last, axis.n - 1)) + 1)


def _steps(layer: Layer, samples: int, traces: int, over: bool, budget: int) -> tuple[int, int]:
    """The strides along the two axes that fit the budget."""
    if layer.kind not in IMAGES:
        wiggles = _MOST_WIGGLES_OVER if over else _MOST_WIGGLES
        return 1, math.ceil(traces / (wiggles if layer.kind == "wiggle" else _MOST_CURVES))
    side = max(math.isqrt(budget), min(_IMAGE_SIDE, budget // min(samples, traces)))
    return math.ceil(samples / side), math.ceil(traces / side)


def _read(
    read: Callable[[int], Array], layer: Layer, homes: Sequence[Panel], budget: int
) -> set[str]:
    """Fill `layer` from the next slice that `read` gives, and say what was left out unasked."""
    length, count = layer.axis1.n, layer.axis2.n
    samples, traces = _inside(layer, 1, homes), _inside(layer, 2, homes)
    step1, step2 = _steps(layer, len(samples), len(traces), layer is not homes[0].base, budget)
    asked = layer.choices.positive("j2")
    if asked and asked != int(asked):
        raise TsingyError(f"j2={asked:g}: give a whole number")
    samples, traces = samples[::step1], traces[:: int(asked or step2)]
    # Bins of equal width would erase the low end of a logarithmic axis.
    exact = layer.kind in IMAGES or layer.part == "xy" or homes[0].choices.flag("log1")
    width = 1 if exact or len(samples) <= 4 * _CURVE_BINS else len(samples) // _CURVE_BINS
    kept, rows = [], max(1, _BLOCK // length)
    for first in range(0, count, rows):
        block = read(min(rows, count - first) * length).reshape(-1, length)
        wanted = [row for row in range(len(block)) if first + row in traces]
        if wanted:
            values = _values(layer, block[wanted, samples.start : samples.stop : step1])
            values = extremes(values, width) if width > 1 else values
            kept.append(values.astype(np.promote_types(values.dtype, np.float64)))
    layer.samples = np.concatenate(kept)
    layer.axis1, layer.axis2 = _cut(layer.axis1, samples), _cut(layer.axis2, traces)
    if width > 1:
        points = layer.samples.shape[1]
        step = layer.axis1.d * (len(samples) - 1) / (points - 1)
        layer.axis1 = dataclasses.replace(layer.axis1, n=points, d=step)
    strides = {"sample": step1, "trace": 1 if asked else step2}
    return {f"one {what} in {step}" for what, step in strides.items() if step > 1}


def _cut(axis: Axis, kept: range) -> Axis:
    return dataclasses.replace(
        axis, n=len(kept), o=axis.o + axis.d * kept.start, d=axis.d * kept.step
    )


def _values(layer: Layer, block: Array) -> Array:
    """The part of the samples that is drawn, with NaN for every gap."""
    block = block.astype(np.promote_types(block.dtype, np.float32), copy=False)
    block[~np.isfinite(block)] = np.nan
    if layer.part in _PARTS:
        block = _PARTS[layer.part](block)
    if not layer.decibels:
        return block
    return block.real + 1j * np.abs(block.imag) if layer.part == "xy" else np.abs(block)


def extremes(traces: Array, width: int) -> Array:
    """The least and the greatest of every `width` samples, so that no peak is lost."""
    starts = np.arange(0, traces.shape[1], width)
    pairs = [pick.reduceat(traces, starts, axis=1) for pick in (np.fmin, np.fmax)]
    falling = traces[:, starts] > traces[:, np.minimum(starts + width, traces.shape[1]) - 1]
    ordered = np.where(falling, pairs[::-1], pairs)
    return np.moveaxis(ordered, 0, -1).reshape(len(traces), -1)
