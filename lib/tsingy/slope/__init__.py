"""Local slopes of seismic events, and the NMO correction that follows from them."""

from tsingy.slope._functions import Moveout, anmo, correlation, inverse_anmo, local_slope

__all__ = ["Moveout", "anmo", "correlation", "inverse_anmo", "local_slope"]
