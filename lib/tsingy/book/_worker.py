"""The process behind a `Call`: read the sources, call the function, write the targets."""

import ast
import json
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy.book._dataset import Dataset
from tsingy.io._arrays import read, write
from tsingy.io._pending import write_whole


def _write_rsf(target: str, value: Any, inputs: list[Dataset | Path]) -> None:
    if isinstance(value, np.ndarray):
        alike = (i.axes for i in inputs if isinstance(i, Dataset) and i.data.shape == value.shape)
        write(target, value, next(alike, None))
    elif isinstance(value, tuple) and len(value) in (2, 3) and isinstance(value[1], tuple | list):
        write(target, value[0], value[1], keys=value[2] if len(value) == 3 else None)
    else:
        raise TsingyError(f"{target} needs an array or (array, axes), not {type(value).__name__}")


def _cell(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float | np.floating) else str(value)


def _write_table(target: str, value: Any) -> None:
    rows = list(value or ())
    widths = {len(row) if isinstance(row, tuple | list) else 0 for row in rows}
    if target.endswith(".claims") and widths != {3}:
        raise TsingyError(f"{target} needs rows of (claim, the paper's value, our value)")
    if len(widths) != 1 or 0 in widths:
        raise TsingyError(f"{target} needs rows of one length, the first with the columns' names")
    write_whole(target, json.dumps([list(map(_cell, row)) for row in rows], indent=1).encode())


def _write(target: str, value: Any, inputs: list[Dataset | Path]) -> None:
    if target.endswith(".rsf"):
        _write_rsf(target, value, inputs)
    elif target.endswith((".claims", ".scores")):
        _write_table(target, value)
    elif hasattr(value, "savefig"):
        value.savefig(target, dpi=150)
    elif isinstance(value, str | bytes):
        write_whole(target, value.encode() if isinstance(value, str) else value)
    else:
        raise TsingyError(f"{target} needs text, bytes or a figure, not {type(value).__name__}")


def main(chapter: str, order: str) -> None:
    """Carry out one order. A chapter's own mistakes keep their traceback."""
    module, name, sources, targets, options = ast.literal_eval(order)
    sys.path.insert(0, chapter)
    try:
        inputs = [Dataset(*read(s)) if s.endswith(".rsf") else Path(s) for s in sources]
        result = getattr(import_module(module), name)(*inputs, **options)
        values = [result] if len(targets) == 1 else result
        if not isinstance(values, tuple | list) or len(values) != len(targets):
            raise TsingyError(f"return a tuple with one value for each of {', '.join(targets)}")
        for target, value in zip(targets, values, strict=True):
            _write(target, value, inputs)
    except TsingyError as error:
        sys.exit(f"{module}.{name}: {error}")


if __name__ == "__main__":
    main(*sys.argv[1:])
