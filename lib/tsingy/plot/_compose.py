"""Panels side by side, with their titles, legends and colour bars."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from tsingy._errors import TsingyError
from tsingy.plot._curves import PEN_KEYS, curves_of, draw_curves, legend_names, pens
from tsingy.plot._frame import frame, name_samples, natural_limits, plain_numbers, set_scales
from tsingy.plot._model import IMAGES, Layer, Panel
from tsingy.plot._options import entries
from tsingy.plot._scale import Scale, colour_map_name, scales, to_decibels
from tsingy.plot._sections import draw_image, draw_wiggles
from tsingy.plot._text import caption, literal

Bar = tuple[Axes, Layer, Scale, ScalarMappable]
_BAR_INCHES = 0.13


def compose(
    panels: Sequence[Panel], options: Mapping[str, Any], warn: Callable[[str], None]
) -> Figure:
    """The figure of `panels`, whose layers hold their samples."""
    shared = options.get("gainpanel") in ("a", "all")
    to_decibels(panels, shared)
    scale_of, chosen = scales(panels, shared), pens(options, panels)
    if not chosen and (idle := next(filter(options.get, PEN_KEYS), None)):
        warn(f"{idle}= is for curves, and there are none; type=graph draws traces as curves")
    rows, cols = _grid(panels, options.get("rows"), options.get("cols"))
    width, height = _size(panels, rows, cols, options.get("width"), options.get("height"))
    figure = Figure(figsize=(width, height), layout="constrained")
    cells = figure.add_gridspec(rows, cols)
    all_axes = [figure.add_subplot(cells[index]) for index in range(len(panels))]
    bars: list[Bar] = []
    last_names: list[str] = []
    for axes, panel in zip(all_axes, panels, strict=True):
        set_scales(axes, panel)
        for layer in panel.layers:
            if layer.kind == "wiggle":
                draw_wiggles(axes, panel, layer, scale_of[layer])
            elif layer.kind in IMAGES:
                colours = draw_image(axes, panel, layer, scale_of[layer])
                on_top = layer is [one for one in panel.layers if one.kind in IMAGES][-1]
                if layer.choices.flag("scalebar", on_top):
                    bars.append((axes, layer, scale_of[layer], colours))
        handles = draw_curves(axes, panel, chosen)
        names = legend_names(panel, options.get("legend"), len(chosen))
        named = [(handle, name) for handle, name in zip(handles, names, strict=False) if name]
        if named and names != last_names:
            axes.legend(*zip(*named, strict=True), loc="best")
            last_names = names
        if panel.choices.flag("grid", panel.is_graph):
            axes.grid(True, axis=_grid_axis(panel), color="0.88", linewidth=0.5)
        title = literal(panel.title, max(12, round(13 * width / cols)))
        axes.set_title(title, fontsize="large" if cols <= 4 else "medium")
    _frame_all(all_axes, panels, shared, entries(options.get("ticks1")))
    _label_outer(all_axes, cols)
    _colour_bars(figure, bars, shared, height / rows, rows)
    if title := literal(options.get("title") or "", round(10 * width) + 1):
        if len(panels) == 1 and not panels[0].title:
            all_axes[0].set_title(title)
        else:
            figure.suptitle(title)
    for name in _unseen(all_axes, panels):
        warn(f"nothing of {name} shows: it is all gaps, or outside its panel's axes")
    return figure


def _grid_axis(panel: Panel) -> Any:
    return ("x" if panel.transposed else "y") if panel.base.kind == "bar" else "both"


def _grid(panels: Sequence[Panel], rows: int | None, cols: int | None) -> tuple[int, int]:
    count = len(panels)
    if rows and cols and rows * cols < count:
        raise TsingyError(f"rows={rows} cols={cols} cannot hold {count} panels; give only one")
    if not cols and rows:
        cols = math.ceil(count / rows)
    elif not cols and count <= 4:
        cols = count if any(p.transposed or p.base.kind == "map" for p in panels) else 1
    elif not cols:
        least = math.ceil(math.sqrt(count))
        cols = min(range(least, least + 2), key=lambda cols: -count % cols)
    return math.ceil(count / cols), min(cols, count)


def _size(
    panels: Sequence[Panel], rows: int, cols: int, width: float | None, height: float | None
) -> tuple[float, float]:
    upright = any(panel.transposed or not panel.is_graph for panel in panels)
    width = width or min(max(7.0, 3.3 * cols), max(11.0, 1.6 * cols))
    if rows == 1:
        return width, height or (4.6 if upright else 3.8 if cols == 1 else 3.0)
    return width, height or 0.5 + rows * min(2.9 if upright else 1.9, max(1.2, 0.95 * width / cols))


def _frame_all(
    all_axes: Sequence[Axes], panels: Sequence[Panel], shared: bool, names: Sequence[str]
) -> None:
    pairs = list(zip(all_axes, panels, strict=True))
    for number in (1, 2):
        limits = {panel: natural_limits(axes, panel, number) for axes, panel in pairs}
        for logarithmic in (False, True) if shared and number == 2 else ():
            graphs = [p for p in panels if p.is_graph and p.choices.flag("log2") == logarithmic]
            ends = [end for panel in graphs for end in limits[panel]]
            limits |= {panel: (min(ends), max(ends)) for panel in graphs}
        for axes, panel in pairs:
            frame(axes, panel, number, limits[panel])
    for axes, panel in pairs if names else ():
        name_samples(axes, panel, names)


def _label_outer(all_axes: Sequence[Axes], cols: int) -> None:
    """Drop the numbers and words that the panel to the left, or below, repeats."""
    across = [(axes.get_xlim(), axes.get_xlabel(), axes.get_xscale()) for axes in all_axes]
    up = [(axes.get_ylim(), axes.get_ylabel(), axes.get_yscale()) for axes in all_axes]
    for index, axes in enumerate(all_axes):
        if index % cols and up[index] == up[index - 1]:
            axes.set_ylabel("")
            axes.tick_params(which="both", labelleft=False)
        if index + cols < len(all_axes) and across[index] == across[index + cols]:
            axes.set_xlabel("")
            axes.tick_params(which="both", labelbottom=False)


def _colour_bars(figure: Figure, bars: Sequence[Bar], shared: bool, tall: float, rows: int) -> None:
    groups: dict[object, list[Bar]] = {}
    for index, bar in enumerate(bars):
        _, layer, scale, _ = bar
        key = (scale, colour_map_name(layer, scale), layer.unit) if shared else index
        groups.setdefault(key, []).append(bar)
    for group in groups.values():
        _, layer, scale, colours = group[0]
        homes = [bar[0] for bar in group]
        spanned = min(rows, len({axes.get_position().y0 for axes in homes}))
        below = any(np.any(bar[1].samples < scale.low) for bar in group)
        above = any(np.any(bar[1].samples > scale.high) for bar in group)
        ends = 0 if layer.cyclic else below + 2 * above
        columns = len({axes.get_position().x0 for axes in homes})
        drawn = figure.colorbar(
            colours,
            ax=homes,
            aspect=0.85 * tall * spanned / _BAR_INCHES,
            pad=0.025 / math.sqrt(columns),
            extend=["neither", "min", "max", "both"][ends],
            extendfrac=0.03 / spanned,
            format=plain_numbers(),
        )
        labels = {bar[1].label for bar in group} - {""}
        label = labels.pop() if len(labels) == 1 else ""
        choices = layer.choices
        drawn.set_label(
            caption(choices.text("barlabel", label), choices.text("barunit", layer.unit))
        )
        if (scale.low, scale.high) == (-math.pi, math.pi):
            pi = ["\u2212\u03c0", "\u2212\u03c0/2", "0", "\u03c0/2", "\u03c0"]
            drawn.set_ticks(np.linspace(-math.pi, math.pi, 5).tolist(), labels=pi)


def _unseen(all_axes: Sequence[Axes], panels: Sequence[Panel]) -> list[str]:
    """The files of which nothing falls within the axes of any panel."""
    seen: dict[str, bool] = {}
    for axes, panel in zip(all_axes, panels, strict=True):
        limits = [sorted(axes.get_xlim()), sorted(axes.get_ylim())]
        (low1, high1), (low2, high2) = limits[::-1] if panel.transposed else limits
        curves = curves_of(panel)
        for layer in panel.layers:
            places = [(curve.first, curve.second) for curve in curves if curve.layer is layer]
            first, second = (
                np.concatenate(places, axis=1)
                if places
                else (layer.axis1.values, layer.axis2.values)
            )
            shows = all(
                np.fmin.reduce(along) <= high and np.fmax.reduce(along) >= low
                for along, low, high in [(first, low1, high1), (second, low2, high2)]
            )
            shows = shows and not np.isnan(layer.samples).all()
            seen[layer.name] = seen.get(layer.name, False) or shows
    return [name for name, shows in seen.items() if not shows]
