"""The Hilbert transform and complex-trace attributes, proof against outliers by default."""

from tsingy.hilbert._analysis import METHODS, attribute, attributes, spectrum
from tsingy.hilbert._attributes import ATTRIBUTES

__all__ = ["ATTRIBUTES", "METHODS", "attribute", "attributes", "spectrum"]
