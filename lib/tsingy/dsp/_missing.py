"""How missing samples are counted and reported."""

import inspect
import warnings

import numpy as np

from tsingy._types import Array


def missing_count(samples: Array) -> dict[str, int]:
    """The number of NaNs, as a block's counts."""
    return {"missing": int(np.count_nonzero(np.isnan(samples)))}


def missing_message(count: int) -> str:
    """The one report of missing samples."""
    return f"bridged {count} missing sample{'s' * (count > 1)} (NaN, infinite or masked)"


def warn_of_missing(samples: Array) -> Array:
    """`samples`, after warning the caller of a public function of the NaNs in them."""
    if count := missing_count(samples)["missing"]:
        frame, level = inspect.currentframe(), 1
        while frame and frame.f_globals.get("__name__", "").startswith("tsingy."):
            frame, level = frame.f_back, level + 1
        warnings.warn(missing_message(count), stacklevel=level)
    return samples
