"""Local slopes of seismic events, and the NMO correction that follows from them."""

from tsingy.slope._anmo import anmo, inverse_anmo
from tsingy.slope._anmo_line import Moveout, anmo_line
from tsingy.slope._estimate import correlation, local_slope, slope_and_correlation
from tsingy.slope._filter import fill, smooth

__all__ = [
    "Moveout",
    "anmo",
    "anmo_line",
    "correlation",
    "fill",
    "inverse_anmo",
    "local_slope",
    "slope_and_correlation",
    "smooth",
]
