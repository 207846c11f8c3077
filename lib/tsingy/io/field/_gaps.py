"""What becomes of samples that were not recorded."""

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._samples import bridged
from tsingy.io.field._recording import Block
from tsingy.io.field._words import is_dead

POLICIES = ("nan", "zero", "linear", "error")
OVERLAPS = ("gap", "first", "last")


def filled(traces: Array, policy: str) -> Array:
    """`traces` (2-D) with their NaNs treated by one of `POLICIES`."""
    if policy == "nan" or not (missing := np.isnan(traces)).any():
        return traces
    if policy == "error":
        raise TsingyError(
            f"a trace lacks sample {np.argwhere(missing)[0, 1] + 1} and gaps=error; "
            "give gaps=nan, zero or linear"
        )
    return bridged(traces) if policy == "linear" else np.where(missing, 0, traces)


def live(block: Block) -> Array:
    """The mask of a block: true at recorded samples of traces that are not marked dead."""
    known: Array = np.isfinite(block.samples)
    if block.headers is not None:
        known[is_dead(block.headers)] = False
    return known
