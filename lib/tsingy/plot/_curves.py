"""Drawing curves: lines, markers, stems and bars, and their legend."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import is_color_like

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.plot._model import CURVES, Layer, Panel
from tsingy.plot._options import Choices, entries
from tsingy.plot._text import literal

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_ON_WHITE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
_ON_IMAGES = ["#ff3b30", "#00d5ff", "#ffd60a", "#34e05a", "#ff5fe0", "#ff9500", "#4d7cff"]
_DASHES = {"0": "-", "1": "--", "2": ":", "3": "-.", "n": "none"}
_SYMBOLS = list("os^vDd*+x.<>ph")
_MOST_NAMED_UNASKED = 8
PEN_KEYS = ("plotcol", "dash", "symbol", "plotfat")


@dataclass
class Curve:
    """One trace of a layer, along the panel's first and second axes."""

    layer: Layer
    first: Array
    second: Array
    name: str


def curves_of(panel: Panel) -> list[Curve]:
    """The panel's curves, each with the name that tells it from the others."""
    layers = [layer for layer in panel.layers if layer.kind in CURVES]
    labels = {layer.label for layer in layers}
    by_label = len(labels) == len(layers) and "" not in labels
    curves = []
    for layer in layers:
        axis = layer.axis2
        for place, trace in zip(axis.values, layer.samples, strict=True):
            pair = (trace.real, trace.imag) if layer.part == "xy" else (layer.axis1.values, trace)
            if layer.kind == "picks" and not panel.is_graph:
                pair = (pair[1], pair[0])
            words = [layer.label if by_label else layer.name] if len(layers) > 1 else []
            if axis.n > 1:
                words.append(f"{axis.label or 'Trace'} {place:.6g} {axis.unit}".strip())
            curves.append(Curve(layer, pair[0], pair[1], ", ".join(words)))
    return curves


def pens(options: Mapping[str, Any], panels: Sequence[Panel]) -> list[Choices]:
    """The choices for the first, second, ... curve of every panel."""
    count = max(len(curves_of(panel)) for panel in panels)
    if not count:
        return []
    return Choices.each(options, PEN_KEYS, count, "curves")


def draw_curves(axes: Axes, panel: Panel, chosen: Sequence[Choices]) -> list[Any]:
    """Draw the panel's curves, and return each one's handle for a legend."""
    curves = curves_of(panel)
    bars = [index for index, curve in enumerate(curves) if curve.layer.kind == "bar"]
    palette = _ON_WHITE if panel.is_graph else _ON_IMAGES
    handles: list[Any] = []
    for index, (curve, pen) in enumerate(zip(curves, chosen, strict=False)):
        colour = pen.text("plotcol", palette[index % len(palette)])
        if not is_color_like(colour) or colour.isdigit():
            raise TsingyError(f"plotcol={colour} is unknown; give a name such as red, or #rrggbb")
        if curve.layer.kind == "bar":
            width = 0.8 * curve.layer.axis1.d / len(bars)
            places = curve.first + width * (bars.index(index) - (len(bars) - 1) / 2)
            draw = axes.barh if panel.transposed else axes.bar
            handles.append(draw(places, curve.second, abs(width), color=colour))
        else:
            lap = index // len(palette) % 4 if panel.is_graph else 0
            handles.append(_line(axes, panel, curve, pen, colour, str(lap)))
    return handles


def _line(axes: Axes, panel: Panel, curve: Curve, pen: Choices, colour: str, dash: str) -> Any:
    width = pen.positive("plotfat", 50) or (1.3 if curve.first.size < 2000 else 0.7)
    symbol = pen.word("symbol", _SYMBOLS)
    dash = pen.word("dash", list(_DASHES)) or ("n" if symbol else dash)
    if curve.layer.kind == "stem":
        stems = axes.hlines if panel.transposed else axes.vlines
        stems(curve.first, 0, curve.second, colors=colour, linewidths=width)
        symbol, dash = symbol or ("o" if curve.first.size <= 100 else ""), "n"
    x, y = (curve.second, curve.first) if panel.transposed else (curve.first, curve.second)
    style: dict[str, Any] = {"color": colour, "linewidth": width, "markersize": 1.5 + 2 * width}
    present = np.r_[False, ~np.isnan(x + y), False]
    alone = present[1:-1] & ~present[:-2] & ~present[2:]
    if not symbol and dash != "n" and alone.any():  # a line would not show a point between gaps
        symbol, style["markevery"] = ".", alone.tolist()
    return axes.plot(x, y, linestyle=_DASHES[dash], marker=symbol or "none", **style)[0]


def legend_names(panel: Panel, text: str | None, most: int) -> list[str]:
    """The name of each curve in the legend; an empty one is left out."""
    curves = curves_of(panel)
    if text is None:
        wanted = panel.is_graph and 1 < len(curves) <= _MOST_NAMED_UNASKED
        return [literal(curve.name) for curve in curves] if wanted else []
    names = [] if text in ("", "n") else entries(text)
    if names and len(names) != most:
        raise TsingyError(
            f"legend={text} has {len(names)} names for {most} curves; "
            "give one each, with no space after the commas"
        )
    return [literal(name) for name in names[: len(curves)]]
