"""Horizons from a few seeds, relative geologic time, and data read along them."""

from tsingy.horizon._along import along, flatten
from tsingy.horizon._layers import Layers, geologic_time, layers
from tsingy.horizon._track import Horizons, track

__all__ = ["Horizons", "Layers", "along", "flatten", "geologic_time", "layers", "track"]
