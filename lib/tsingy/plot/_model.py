"""What a figure is made of: panels, each a stack of layers."""

from dataclasses import dataclass, field

import numpy as np

from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.plot._options import Choices

CURVES = ("graph", "stem", "bar", "picks")
TYPES = ("grey", "color", "wiggle", "map", *CURVES)
IMAGES = ("image", "grey", "color", "map")  # "image" is grey or colour, as the samples decide

Bounds = tuple[float | None, float | None]


@dataclass(eq=False)
class Layer:
    """One slice of one file. Once read, `samples` holds traces on `axis2` by samples on `axis1`."""

    name: str
    index: int
    kind: str
    choices: Choices
    axis1: Axis
    axis2: Axis
    part: str = ""
    label: str = ""
    unit: str = ""
    cyclic: bool = False
    position: str = ""
    under_wiggles: bool = False
    samples: Array = field(default_factory=lambda: np.empty((0, 0)))

    @property
    def decibels(self) -> int:
        """Decibels in a factor of ten; 0 where the samples are shown as they are."""
        if self.choices.text("db") == "power":
            return 10
        return 20 if self.choices.flag("db") else 0


@dataclass(eq=False)
class Panel:
    """One pair of axes, with its layers from the bottom up."""

    layers: list[Layer]
    choices: Choices
    title: str = ""

    @property
    def base(self) -> Layer:
        """The layer that gives the panel its axes."""
        return self.layers[0]

    @property
    def is_graph(self) -> bool:
        """Whether the second axis is the samples' value, not the header's axis 2."""
        return self.base.kind in CURVES

    @property
    def transposed(self) -> bool:
        """Whether the first axis is vertical."""
        return self.choices.flag("transp", not (self.is_graph or self.base.kind == "map"))

    def window(self, number: int) -> Bounds:
        """The limits asked of the first or the second axis."""
        return self.choices.bounds(f"min{number}", f"max{number}")
