"""What every reader of a field format hands back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import Value

BLOCK_SAMPLES = 1 << 18


@dataclass(frozen=True)
class Recording:
    """The traces of a field file, in the file's order and on one time axis.

    Attributes
    ----------
    axes
        Fastest first: time, then traces.
    blocks
        The samples from front to back, as float32. NaN marks what was not recorded.
    keys
        Further keys for the RSF header.
    remarks
        What the user should be warned of, one line each.
    """

    axes: Sequence[Axis]
    blocks: Iterator[Array]
    keys: Mapping[str, Value] = field(default_factory=dict)
    remarks: Sequence[str] = ()
