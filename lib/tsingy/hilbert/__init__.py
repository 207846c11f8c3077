"""The Hilbert transform and complex-trace attributes, proof against outliers by default."""

from tsingy.hilbert._functions import attribute, attributes, spectrum

__all__ = ["attribute", "attributes", "spectrum"]
