"""NumPy's .npy files. The array's last axis becomes axis 1, as in `tsingy.write`."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.io._header import MAX_AXES
from tsingy.io._reader import as_float32
from tsingy.io.field._recording import (
    BLOCK_SAMPLES,
    Block,
    Blocks,
    Recording,
    Request,
    Source,
    counted,
    truncation,
)

SIGNATURE = b"\x93NUMPY"


def read_arrays(sources: Sequence[Source], request: Request) -> Recording:
    """One array, or several of one shape along a further axis."""
    remarks: list[str] = []
    arrays = [_mapped(source, request, remarks) for source in sources]
    first = arrays[0]
    for source, array in zip(sources, arrays, strict=True):
        if array.shape != first.shape:
            raise TsingyError(
                f"{sources[0].name} has shape {first.shape} but {source.name} {array.shape}; "
                "read them apart"
            )
    axes = [Axis(n) for n in reversed(first.shape)]
    if request.d1:
        axes[0] = Axis(axes[0].n, 0.0, request.d1, "Time", "s")
    if len(arrays) > 1:
        axes.append(Axis(len(arrays), 1, 1, "File"))
    if len(axes) > MAX_AXES:
        raise TsingyError(f"{sources[0].name} needs {len(axes)} axes; RSF holds up to {MAX_AXES}")
    if not request.transp and _looks_transposed(first):
        remarks.append(
            f"{sources[0].name} has shape {first.shape}, so n1={axes[0].n}; "
            "if time is its first axis, give transp=y"
        )
    named = list(zip(arrays, (source.name for source in sources), strict=True))
    blocks = Blocks(lambda: (block for pair in named for block in _blocks(*pair)))
    is_complex = any(array.dtype.kind == "c" for array in arrays)
    return Recording(axes, blocks, remarks=remarks, is_complex=is_complex)


def _mapped(source: Source, request: Request, remarks: list[str]) -> Array:
    with open(source.path, "rb") as file:
        try:
            old = np.lib.format.read_magic(file) == (1, 0)
            read = (
                np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
            )
            shape, fortran, dtype = read(file)
        except Exception as error:  # NumPy's parser passes on whatever a damaged header causes
            raise TsingyError(f"{source.name} has a damaged .npy header; save it again") from error
        start = file.tell()
    if dtype.kind not in "biufc":
        raise TsingyError(f"{source.name} holds {dtype} values; save an array of numbers")
    stored = list(shape[::-1] if fortran else shape) or [1]
    if min(stored) < 1:
        raise TsingyError(f"{source.name} has shape {shape}, so no samples; save it again")
    row = math.prod(stored[1:]) * dtype.itemsize
    if source.size < (expected := start + stored[0] * row):
        stored[0] = (source.size - start) // row
        kept = counted(stored[0], "whole column" if fortran else "whole row")
        remarks.append(truncation(source, expected, f"shape {shape}", kept, request))
    array = np.memmap(source.path, dtype, "r", start, tuple(stored))
    return array.T if fortran != request.transp else array


def _looks_transposed(array: Array) -> bool:
    """Whether a matrix is longer, and much smoother, down its columns than along its rows."""
    if array.ndim != 2 or not 1 < array.shape[1] < array.shape[0] / 2:
        return False
    corner = np.nan_to_num(np.real(array[:2048, :256]).astype(float), posinf=0, neginf=0)
    down, along = (np.abs(np.diff(corner, axis=axis)).mean() for axis in (0, 1))
    return bool(down < along / 2)


def _blocks(array: Array, name: str) -> Iterator[Block]:
    if array.ndim > 2 and array[0].size > BLOCK_SAMPLES:
        for part in array:
            yield from _blocks(part, name)
        return
    array = np.atleast_2d(array)
    step = max(1, BLOCK_SAMPLES // array[0].size)
    for first in range(0, len(array), step):
        yield Block(
            as_float32(np.array(array[first : first + step]), name).reshape(-1, array.shape[-1])
        )
