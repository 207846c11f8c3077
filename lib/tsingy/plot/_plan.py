"""From headers and parameters to panels and layers, before any sample is read."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from tsingy._errors import TsingyError
from tsingy.io._axis import Axis
from tsingy.plot._inputs import MAX_PANELS, Input, chosen_slices, same_grid
from tsingy.plot._model import CURVES, TYPES, Layer, Panel
from tsingy.plot._options import Choices, entries
from tsingy.program._job import Job

_LAYER_KEYS = [
    "type", "color", "alpha", "pclip", "clip", "minval", "maxval", "bias", "allpos", "scalebar",
    "barlabel", "barunit", "part", "db", "zplot", "poly", "j2", "o1", "d1", "o2", "d2",
]  # fmt: skip
_PANEL_KEYS = [
    "label1", "unit1", "min1", "max1", "log1", "label2", "unit2", "min2", "max2", "log2",
    "transp", "yreverse", "grid", "titles",
]  # fmt: skip
_PARTS = {"real": "Real part", "imag": "Imaginary part", "abs": "Magnitude", "phase": "Phase"}
_MOST_CURVES_UNASKED = 16

Options = Mapping[str, Any]
Layers = dict[Input, list[Layer]]


def plan(job: Job, inputs: Sequence[Input], options: Options) -> tuple[list[Panel], Layers]:
    """The figure's panels, and the layers that each input must fill."""
    _find_maps(inputs, entries(options.get("type")))
    slices: dict[Input, list[int]] = {}
    for source in inputs:
        if source.base is None:
            slices[source] = chosen_slices(job, source, options.get("slices"))
        else:
            slices[source] = _overlay_slices(source, source.base, slices[source.base])
    if options.get("slices") not in (None, "", "0") and all(s.slice_count == 1 for s in inputs):
        raise TsingyError(f"slices={options['slices']}, but no input has an axis 3; remove it")
    lists = {key: _deal(key, options.get(key), slices) for key in _LAYER_KEYS}
    layers: Layers = {}
    for source in inputs:
        layers[source] = []
        for place, index in enumerate(slices[source]):
            under = layers[source.base][place] if source.base else None
            items = {key: lists[key][source][place] for key in _LAYER_KEYS}
            if under and under.kind not in CURVES:  # a lone item speaks to the bottom layer
                lone = [key for key in items if len(entries(options.get(key))) == 1]
                items |= {key: "" for key in lone if key != "alpha"}
            layers[source].append(_layer(source, index, Choices(items), under))
    stacks = _stacks(layers, options)
    if len(stacks) > MAX_PANELS:
        raise TsingyError(f"a figure holds up to {MAX_PANELS} panels; choose fewer with slices=")
    several = len({stack[0].name for stack in stacks}) > 1
    panels = []
    for stack, choices in zip(
        stacks, Choices.each(options, _PANEL_KEYS, len(stacks), "panels"), strict=True
    ):
        stack[0].under_wiggles = any(layer.kind == "wiggle" for layer in stack[1:])
        title = ", ".join(filter(None, [stack[0].name * several, stack[0].position]))
        panels.append(Panel(stack, choices, choices.text("titles", title)))
    return panels, layers


def _find_maps(inputs: Sequence[Input], types: list[str]) -> None:
    """Maps are the files with ``type=map``, and horizons on many lines that lie over no section."""
    asked = types if len(types) == len(inputs) else (types or [""])[:1] * len(inputs)
    for source, kind in zip(inputs, asked, strict=True):
        whole = len(source.axes) == 3 and source.axes[2].n > 1 and source.horizons
        alone = source.base is None or source.base.is_map
        if alone and (kind.strip() == "map" or (whole and not kind)):
            source.make_map()


def _overlay_slices(source: Input, base: Input, shown: list[int]) -> list[int]:
    slow = [[axis.n for axis in axes if axis.n > 1] for axes in (source.axes[1:], base.axes[2:])]
    if (
        slow[0] == slow[1]
        and same_grid(source.axes[0], base.axes[0])
        and source.axes[1].n != base.axes[1].n
    ):
        source.axes.insert(1, Axis(1))  # one curve for each slice, as v(t) for each gather
    if source.slice_count not in (1, base.slice_count):
        raise TsingyError(
            f"{source.reader.name} has {source.slice_count} slices but lies over "
            f"{base.reader.name}, which has {base.slice_count}; give it one, or as many"
        )
    return [0] if source.slice_count == 1 else shown


def _deal(key: str, text: str | None, slices: Mapping[Input, list[int]]) -> dict[Input, list[str]]:
    """A list's items by input and slice: it has one in all, one a file, or one a slice."""
    items = entries(text) or [""]
    total = sum(map(len, slices.values()))
    if len(items) == 1:
        items *= total
    elif len(items) == len(slices):
        items = [item for item, shown in zip(items, slices.values(), strict=True) for _ in shown]
    elif len(items) != total:
        raise TsingyError(
            f"{key}={text} has {len(items)} items; give one, "
            f"one for each file ({len(slices)}) or one for each slice shown ({total})"
        )
    rest = iter(items)
    return {source: [next(rest) for _ in shown] for source, shown in slices.items()}


def _axis(source: Input, number: int, choices: Choices) -> Axis:
    axis = source.axes[number - 1]
    origin, step = choices.number(f"o{number}"), choices.number(f"d{number}")
    origin, step = axis.o if origin is None else origin, axis.d if step is None else step
    if step == 0 and axis.n > 1:
        raise TsingyError(f"{source.reader.name} has d{number}=0; give the step with d{number}=")
    return dataclasses.replace(axis, o=origin, d=step or 1.0)


def _layer(source: Input, index: int, choices: Choices, under: Layer | None) -> Layer:
    header = source.reader.header
    layer = Layer(
        source.name,
        index,
        choices.word("type", TYPES),
        choices,
        _axis(source, 1, choices),
        _axis(source, 2, choices),
        label=header.get("label"),
        unit=header.get("unit"),
        cyclic=header.get("cyclic").lower() in ("y", "yes", "1", "true"),
        position=source.position(index),
    )
    part = choices.word("part", [*_PARTS, "xy"])
    is_complex = source.reader.dtype.kind == "c"
    if part == "xy" and is_complex:
        layer.kind = layer.kind or "graph"
    layer.kind = "map" if source.is_map else layer.kind or _default_kind(layer, under)
    if under and under.kind in CURVES and layer.kind not in CURVES:
        raise TsingyError(f"{source.reader.name} cannot lie over a graph; name it before the +")
    if is_complex:
        as_curve = layer.kind in CURVES and not layer.decibels
        layer.part = part or ("xy" if as_curve else "abs")
        if layer.part == "xy" and layer.kind not in CURVES:
            raise TsingyError("part=xy makes curves; give type=graph, or another part")
        if layer.part == "phase":
            layer.label, layer.unit, layer.cyclic = "Phase", "rad", True
        elif layer.part != "xy":
            name = _PARTS[layer.part]
            layer.label = f"{layer.label}, {name.lower()}" if layer.label else name
    if layer.decibels:
        layer.unit, layer.cyclic = "dB", False
    return layer


def _likeness(axis: Axis, other: Axis) -> int:
    names = [(axis.label, other.label), (axis.unit, other.unit)]
    agreed = sum(bool(one) and one.lower() == two.lower() for one, two in names)
    return 3 * same_grid(axis, other) + agreed + (axis.n == other.n)


def _default_kind(layer: Layer, under: Layer | None) -> str:
    if under is None:
        return "graph" if layer.axis2.n == 1 else "image"
    if under.kind in CURVES:
        return "graph"
    if layer.axis2.n > 1 and (layer.axis1.n, layer.axis2.n) == (under.axis1.n, under.axis2.n):
        return "color"
    along1, along2 = (_likeness(layer.axis1, axis) for axis in (under.axis1, under.axis2))
    if along2 > along1:
        return "picks"
    if layer.axis2.n > _MOST_CURVES_UNASKED:
        return "color"
    return "graph" if along1 > along2 else "picks"


def _stacks(layers: Layers, options: Options) -> list[list[Layer]]:
    """The layers of every panel."""
    files = list(layers.values())
    if (
        not (options.get("rows") or options.get("cols") or any(source.base for source in layers))
        and all(layer.kind in CURVES for file in files for layer in file)
        and len({len(file) for file in files}) == 1
        and len({file[0].axis1.unit for file in files} - {""}) <= 1
    ):
        return [list(stack) for stack in zip(*files, strict=True)]
    stacks = []
    for source, file in layers.items():
        if source.base is None:
            overlays = [layers[other] for other in layers if other.base is source]
            for place, layer in enumerate(file):
                stacks.append([layer, *(over[place % len(over)] for over in overlays)])
    return stacks
