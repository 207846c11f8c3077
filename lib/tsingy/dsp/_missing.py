"""How missing samples are counted and reported."""

import numpy as np

from tsingy._types import Array


def missing_count(samples: Array) -> dict[str, int]:
    """The number of NaNs, as a block's counts."""
    return {"missing": int(np.count_nonzero(np.isnan(samples)))}


def missing_message(count: int) -> str:
    """The one report of missing samples."""
    return f"bridged {count} missing sample{'s' * (count > 1)} (NaN, infinite or masked)"
