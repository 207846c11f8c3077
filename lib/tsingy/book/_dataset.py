"""An RSF file as a chapter's Python step sees it."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from tsingy._types import Array
    from tsingy.io._axis import Axis


class Dataset(NamedTuple):
    """What `tsingy.read` returns, with names: samples, and their axes with time last."""

    data: "Array"
    axes: "tuple[Axis, ...]"
