"""Traces that were recorded at different moments, such as a receiver's shots.

Axis 1 counts from each trace's own time zero. The data's header keeps how much later than
``starttime=`` that is, if it fits on a line; otherwise only the trace headers know.
"""

import base64
import binascii
import json
import math
import zlib
from collections.abc import Sequence

import numpy as np

from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import MAX_AXES, Header
from tsingy.io._marks import is_reordered

KEY, UNLISTED = "startshifts", "many"
MOST_TRACES = 1 << 16
_KEY_LETTERS = 900


def as_key(shifts: Array, axes: Sequence[Axis]) -> str:
    """Each trace's shift, in microseconds, with the axes that the traces lay along."""
    listing = [[[a.n, a.o, a.d, a.label] for a in axes], np.diff(shifts, prepend=0).tolist()]
    packed = zlib.compress(json.dumps(listing, separators=(",", ":")).encode())
    code = base64.b32encode(packed).decode().replace("=", "_")
    return code if len(code) <= _KEY_LETTERS else UNLISTED


def from_key(header: Header) -> Array | None:
    """The shift of every trace that `header` describes; None if it cannot be told.

    Traces are found by their coordinates, which stay true in a window or after a transposition.
    """
    try:
        packed = base64.b32decode(header.get(KEY).replace("_", "="))
        axes, steps = json.loads(zlib.decompress(packed))
        shifts = np.cumsum(steps, dtype=np.int64).reshape([axis[0] for axis in axes], order="F")
    except (binascii.Error, zlib.error, ValueError, TypeError):
        return None
    now = [header.axis(number) for number in range(2, MAX_AXES + 1)]
    count, labels = math.prod(axis.n for axis in now), [axis.label for axis in now]
    if is_reordered(header) or count > MOST_TRACES:
        return None
    indices, places = np.unravel_index(np.arange(count), [axis.n for axis in now], order="F"), []
    for length, origin, step, label in axes:
        if length == 1:
            places.append(np.zeros(count, int))
            continue
        if labels.count(label) != 1:
            return None
        number = labels.index(label)
        exact = (now[number].values[indices[number]] - origin) / step
        places.append(np.rint(exact).astype(int))
        if np.abs(exact - places[-1]).max() > 0.01 or not np.isin(places[-1], range(length)).all():
            return None
    found: Array = shifts[tuple(places)]
    return found


def needs_headers(header: Header) -> bool:
    """Whether only trace headers can tell when the traces start."""
    return from_key(header) is None if header.get(KEY) else not header.get("starttime")
