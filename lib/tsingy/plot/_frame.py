"""A panel's axes: limits, direction, ticks and labels."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from tsingy._errors import TsingyError
from tsingy.plot._curves import curves_of
from tsingy.plot._model import Panel
from tsingy.plot._sections import edges, wiggle_reach
from tsingy.plot._text import caption, literal

_GRAPH_DECIBELS = 100.0


class _Ticks(MaxNLocator):
    """Round ticks, few enough to leave room for labels of this many `digits` side by side."""

    def __init__(self, whole: bool, digits: int) -> None:
        super().__init__(steps=[1, 2, 5, 10], integer=whole)
        self._share = min(1.0, 3 / (0.7 * digits + 0.6))  # Matplotlib allows a label 3 font sizes

    def __call__(self) -> Sequence[float]:
        room = self.axis.get_tick_space() if self.axis else 9
        self.set_params(nbins=min(9, max(1, int(room * self._share))))
        return super().__call__()


def plain_numbers() -> ScalarFormatter:
    """Tick labels that need no offset added to them, and a power of ten only when long."""
    formatter = ScalarFormatter(useOffset=False, useMathText=True)
    formatter.set_powerlimits((-3, 6))
    return formatter


def _letter(panel: Panel, number: int) -> str:
    return "x" if (number == 2) == panel.transposed else "y"


def set_scales(axes: Axes, panel: Panel) -> None:
    """Make logarithmic the axes that ask for it."""
    for number in (1, 2):
        if panel.choices.flag(f"log{number}"):
            axes.set(**{f"{_letter(panel, number)}scale": "log"})


def natural_limits(axes: Axes, panel: Panel, number: int) -> tuple[float, float]:
    """The range of an axis that shows all that was drawn."""
    base, logarithmic = panel.base, panel.choices.flag(f"log{number}")
    if panel.is_graph:
        curves = curves_of(panel)
        points = np.concatenate([c.first if number == 1 else c.second for c in curves])
    else:
        axis = base.axis1 if number == 1 else base.axis2
        points = axis.values if logarithmic else edges(axis)
        if base.kind == "wiggle" and number == 2 and not logarithmic:
            points = np.add.outer(axis.values, np.array([-1.1, 1.1]) * wiggle_reach(base))
    points = points[points > 0 if logarithmic else ~np.isnan(points)]
    if logarithmic and not points.size:
        raise TsingyError(f"log{number}=y, but {base.name} has nothing above zero on that axis")
    lines_only = all(c.layer.kind == "graph" and c.layer.part != "xy" for c in curves_of(panel))
    tight = not panel.is_graph or (number == 1 and lines_only and base.axis1.n > 50)
    if tight and points.min() < points.max():
        return float(points.min()), float(points.max())
    low, high = sorted(axes.get_xlim() if _letter(panel, number) == "x" else axes.get_ylim())
    if number == 2 and base.decibels and low < -_GRAPH_DECIBELS:
        return -_GRAPH_DECIBELS, 0.05 * _GRAPH_DECIBELS
    return low, high


def _caption(panel: Panel, number: int) -> str:
    base = panel.base
    if panel.is_graph and number == 2:
        labels, units = ({getattr(one, key) for one in panel.layers} for key in ("label", "unit"))
        label, unit = (names.pop() if len(names) == 1 else "" for names in (labels, units))
    elif base.part == "xy":
        label = unit = ""
    else:
        axis = base.axis1 if number == 1 else base.axis2
        label, unit = axis.label, axis.unit
    return caption(
        panel.choices.text(f"label{number}", label), panel.choices.text(f"unit{number}", unit)
    )


def frame(axes: Axes, panel: Panel, number: int, natural: tuple[float, float]) -> None:
    """Give the panel's first or second axis its limits, ticks and label."""
    low, high = panel.window(number)
    low, high = natural[0] if low is None else low, natural[1] if high is None else high
    if low >= high:
        raise TsingyError(
            f"axis {number} of {panel.base.name} would run from {low:g} to {high:g}; "
            f"give both min{number}= and max{number}="
        )
    letter = _letter(panel, number)
    if not panel.choices.flag(f"log{number}"):
        axis = axes.xaxis if letter == "x" else axes.yaxis
        grid = panel.base.axis1 if number == 1 else panel.base.axis2
        of_values = panel.base.part == "xy" or (panel.is_graph and number == 2)
        counted = not of_values and grid.o % 1 == grid.d % 1 == 0
        digits = max(len(f"{end:.4g}") for end in (round(low), round(high))) if letter == "x" else 0
        axis.set_major_locator(_Ticks(counted, digits))
        axis.set_major_formatter(plain_numbers())
    elif low <= 0:
        raise TsingyError(f"min{number}={low:g} is not on a logarithmic axis; give one above zero")
    downward = letter == "y" and panel.choices.flag("yreverse", panel.transposed)
    limits = (high, low) if downward else (low, high)
    axes.set(**{f"{letter}lim": limits, f"{letter}label": _caption(panel, number)})


def name_samples(axes: Axes, panel: Panel, names: Sequence[str]) -> None:
    """Put `names` in place of the numbers on the first axis."""
    places = panel.base.axis1.values
    if len(names) != len(places):
        raise TsingyError(
            f"ticks1= has {len(names)} names for {len(places)} samples; give one each"
        )
    axis = axes.yaxis if panel.transposed else axes.xaxis
    axis.set_ticks(places, [literal(name, 14) for name in names])
