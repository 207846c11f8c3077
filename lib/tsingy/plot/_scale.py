"""From sample values to colours: decibels, clips and colour maps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.plot._model import CURVES, Layer, Panel

_PCLIP = 99.0
_IMAGE_DECIBELS = 60.0
_SILENCE = 1e-30
_LETTERS = {"i": "gray", "I": "gray_r", "j": "jet", "e": "bwr", "h": "hot"}  # sfgrey's names
_MAPS = {"signed": "RdBu_r", "positive": "magma", "range": "viridis", "cyclic": "twilight"}
_LIGHT_MAPS = {"signed": "coolwarm", "positive": "YlOrRd", "range": "Spectral_r", "cyclic": "hsv"}


@dataclass(frozen=True)
class Scale:
    """The values at the two ends of a colour map. `nature` is a key of `_MAPS`."""

    low: float
    high: float
    nature: str


def to_decibels(panels: Sequence[Panel], shared: bool) -> None:
    """Turn the layers that ask for it into decibels below the peak of those compared with them."""
    groups: dict[object, list[Layer]] = {}
    homes = {layer: panel for panel in panels for layer in panel.layers}
    for layer, panel in homes.items():
        if layer.decibels:
            key = None if shared else panel if panel.is_graph else layer
            groups.setdefault(key, []).append(layer)
    for group in groups.values():
        levels = [layer.samples.imag if layer.part == "xy" else layer.samples for layer in group]
        peak = max(np.fmax.reduce(level, axis=None, initial=0.0) for level in levels) or 1.0
        for layer, level in zip(group, levels, strict=True):
            level[...] = layer.decibels * np.log10(np.maximum(level / peak, _SILENCE))


def scales(panels: Sequence[Panel], shared: bool) -> dict[Layer, Scale]:
    """The scale of every image and wiggle. If `shared`, those at one height in a stack agree."""
    groups: dict[object, list[Layer]] = {}
    heights = {layer: height for panel in panels for height, layer in enumerate(panel.layers)}
    for layer, height in heights.items():
        if layer.kind not in CURVES:
            key = (height, layer.cyclic, bool(layer.decibels)) if shared else layer
            groups.setdefault(key, []).append(layer)
    found = {}
    for group in groups.values():
        values = np.concatenate([layer.samples[~np.isnan(layer.samples)] for layer in group])
        pclips = {layer: layer.choices.positive("pclip", 100) or _PCLIP for layer in group}
        natural = {pclip: _natural(values, pclip, group[0]) for pclip in set(pclips.values())}
        for layer, pclip in pclips.items():
            found[layer] = _as_asked(natural[pclip], values, pclip, layer)
    return found


def _reach(deviations: Array, pclip: float) -> float:
    """The percentile clip. Zeros do not count, or a mute would tighten it."""
    live = np.abs(deviations[deviations != 0])
    return float(np.percentile(live, pclip)) if live.size else 1.0


def _natural(values: Array, pclip: float, layer: Layer) -> Scale:
    if layer.cyclic:
        half_turn = 180.0 if layer.unit.lower().startswith(("deg", "\u00b0")) else math.pi
        return Scale(-half_turn, half_turn, "cyclic")
    if layer.decibels:
        return Scale(-_IMAGE_DECIBELS, 0.0, "positive")
    live = values[values != 0]
    if not live.size:
        return Scale(-1.0, 1.0, "signed")
    low, high = np.percentile(live, [100 - _PCLIP, _PCLIP])
    if layer.kind == "wiggle" or (high > 0 and low < -0.1 * high):
        reach = _reach(live, pclip)
        return Scale(-reach, reach, "signed")
    if high > 0 and values.min() < 0.1 * high and layer.kind != "map":
        return Scale(0.0, _reach(live, pclip), "positive")
    low, high = np.percentile(values, [50 - pclip / 2, 50 + pclip / 2])
    if low == high:
        low, high = values.min(), values.max()
    margin = 0.1 * abs(low) if low == high else 0.0
    return Scale(float(low - margin), float(high + margin), "range")


def _as_asked(scale: Scale, values: Array, pclip: float, layer: Layer) -> Scale:
    choices = layer.choices
    clip, bias = choices.positive("clip"), choices.number("bias")
    if layer.decibels and clip and bias is None:
        scale = Scale(-clip, 0.0, "positive")
    elif clip or bias is not None or choices.text("allpos"):
        one_sided = choices.flag("allpos", bias is None and scale.nature in ("positive", "range"))
        bias = bias or 0.0
        clip = clip or _reach(values - bias, pclip)
        nature = "cyclic" if layer.cyclic else "positive" if one_sided else "signed"
        scale = Scale(bias if one_sided else bias - clip, bias + clip, nature)
    low, high = choices.bounds("minval", "maxval")
    low, high = scale.low if low is None else low, scale.high if high is None else high
    if low >= high:
        raise TsingyError(
            f"the scale of {layer.name} would run from {low:g} to {high:g}; "
            "give both minval= and maxval="
        )
    return Scale(low, high, "range" if scale.nature == "signed" and low >= 0 else scale.nature)


def colour_map_name(layer: Layer, scale: Scale) -> str:
    """Matplotlib's name for the layer's colour map."""
    if name := layer.choices.text("color"):
        return _LETTERS.get(name, name)
    if layer.under_wiggles and layer.kind != "grey":
        return _LIGHT_MAPS[scale.nature]
    grey = layer.kind == "grey" or (layer.kind == "image" and scale.nature == "signed")
    return "gray" if grey else _MAPS[scale.nature]
