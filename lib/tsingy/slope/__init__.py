"""Local slopes of seismic events, and the NMO correction that follows from them."""

from tsingy.slope._anmo import Moveout, anmo, inverse_anmo
from tsingy.slope._estimate import correlation, local_slope, slope_and_correlation

__all__ = ["Moveout", "anmo", "correlation", "inverse_anmo", "local_slope", "slope_and_correlation"]
