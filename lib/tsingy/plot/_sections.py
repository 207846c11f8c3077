"""Drawing a section: as an image, or as wiggles."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.ticker import MaxNLocator

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.plot._model import Layer, Panel
from tsingy.plot._scale import Scale, colour_map_name

GAP_COLOUR = "#7fe0a8"  # in none of the default maps
_CONTOURS = 12  # at most, across the colour bar


def edges(axis: Axis) -> Array:
    """The boundaries of an axis's cells."""
    return axis.o + axis.d * (np.arange(axis.n + 1) - 0.5)


def draw_image(axes: Axes, panel: Panel, layer: Layer, scale: Scale) -> ScalarMappable:
    """Draw `layer` in grey or colour, and return what its colour bar shows."""
    name = colour_map_name(layer, scale)
    if name not in matplotlib.colormaps:
        raise TsingyError(
            f"color={name} is unknown; give one of Matplotlib's maps, such as viridis or RdBu_r"
        )
    over = layer is not panel.base
    colours = matplotlib.colormaps[name].with_extremes(bad="none" if over else GAP_COLOUR)
    alpha = (layer.choices.positive("alpha", 1) or 0.5) if over else None
    norm = Normalize(scale.low, scale.high)
    samples, x, y = layer.samples, edges(layer.axis1), edges(layer.axis2)
    if panel.transposed:
        samples, x, y = samples.T, y, x
    # Colours are resampled, not values: the mean of +pi and -pi is the opposite phase.
    pixels = colours(norm(np.clip(samples, scale.low, scale.high)), bytes=True)
    if alpha is not None:
        pixels[..., 3] = pixels[..., 3] * alpha
    if panel.choices.flag("log1") or panel.choices.flag("log2"):
        axes.pcolormesh(x, y, pixels, rasterized=True)
    else:
        extent = (x[0], x[-1], y[0], y[-1])
        axes.imshow(pixels, extent=extent, origin="lower", aspect="auto")
    if layer.kind == "map" and scale.nature == "range" and not over and min(samples.shape) > 1:
        _contours(axes, (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, samples, layer, scale)
    return ScalarMappable(norm, colours)


def _contours(axes: Axes, x: Array, y: Array, samples: Array, layer: Layer, scale: Scale) -> None:
    """Lines of equal time or depth, on a map of those."""
    if layer.label.lower().startswith(("time", "depth", "twt")) and np.isfinite(samples).any():
        levels = MaxNLocator(_CONTOURS).tick_values(scale.low, scale.high)
        axes.contour(x, y, samples, levels, colors="k", linewidths=0.3, linestyles="solid")


def wiggle_reach(layer: Layer) -> float:
    """How far, along axis 2, a wiggle swings at the clip."""
    return (layer.choices.positive("zplot") or 1.0) * abs(layer.axis2.d)


def draw_wiggles(axes: Axes, panel: Panel, layer: Layer, scale: Scale) -> None:
    """Draw every trace about its place on axis 2, with its peaks filled."""
    centre = (scale.low + scale.high) / 2 if scale.nature in ("signed", "cyclic") else scale.low
    swings = (np.clip(layer.samples, scale.low, scale.high) - centre) / (scale.high - centre)
    swings *= wiggle_reach(layer)
    order = slice(None, None, -1 if panel.transposed else 1)
    times, lines, lobes = layer.axis1.values, [], []
    for place, swing in zip(layer.axis2.values, swings, strict=True):
        lines.append(np.column_stack([times, place + swing][order]))
        along, height = _peaks(times, np.nan_to_num(swing))
        lobes.append(np.column_stack([along, place + height][order]))
    dense = swings.size > 200_000  # as vectors, such a section makes a file of many megabytes
    if layer.choices.flag("poly", True):
        axes.add_collection(PolyCollection(lobes, facecolors="k", linewidths=0, rasterized=dense))
    width = float(np.clip(20 / len(lines), 0.2, 0.7))
    axes.add_collection(LineCollection(lines, colors="k", linewidths=width, rasterized=dense))


def _peaks(times: Array, swing: Array) -> tuple[Array, Array]:
    """The outline of a trace's positive lobes, closed at the exact zero crossings."""
    before = np.flatnonzero(swing[:-1] * swing[1:] < 0)
    fraction = swing[before] / (swing[before] - swing[before + 1])
    crossings = times[before] + fraction * (times[before + 1] - times[before])
    places = np.r_[0, before + 1, len(times)]
    along = np.insert(times, places, np.r_[times[0], crossings, times[-1]])
    return along, np.insert(np.maximum(swing, 0), places, 0)
