"""The compiled half of `_bank.moduli`: the filters along time, and the modulus."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel

UNROLLED = 4  # taps in one pass of `_filter_twice`


@helper
def _filter_twice(source: Array, taps: Array, first: Array, second: Array) -> None:
    """Correlate `source` with both rows of `taps`."""
    first[:] = 0
    second[:] = 0
    for j in range(0, taps.shape[1], UNROLLED):
        a0, a1, a2, a3 = taps[0, j], taps[0, j + 1], taps[0, j + 2], taps[0, j + 3]
        b0, b1, b2, b3 = taps[1, j], taps[1, j + 1], taps[1, j + 2], taps[1, j + 3]
        part = source[j:]
        for t in range(first.size):
            x0, x1, x2, x3 = part[t], part[t + 1], part[t + 2], part[t + 3]
            first[t] += a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3
            second[t] += b0 * x0 + b1 * x1 + b2 * x2 + b3 * x3


@helper
def _add_modulus(parts: Array, sign: float, weight: float, total: Array) -> None:
    turn, share = np.float32(sign), np.float32(weight)
    for t in range(total.size):
        real = parts[0, t] - turn * parts[3, t] - parts[4, t]
        imaginary = parts[2, t] + turn * parts[1, t]
        total[t] += share * np.sqrt(real * real + imaginary * imaginary)


@kernel
def along_time(
    rows: Array, taps: Array, places: Array, bands: Array, weights: Array, parts: Array, out: Array
) -> None:
    """Finish one scale from `rows`, which are filtered along frequency. Entry 0 is the offset."""
    for f in range(rows.shape[2]):
        _filter_twice(rows[0, 0, f], taps[0], parts[4], parts[5])
        for pair in range(1, rows.shape[0]):
            _filter_twice(rows[pair, 0, f], taps[pair], parts[0], parts[1])
            _filter_twice(rows[pair, 1, f], taps[pair], parts[2], parts[3])
            for side in range(2):
                if places[pair, side] >= 0:
                    total = out[places[pair, side], bands[f]]
                    _add_modulus(parts, 1.0 - 2.0 * side, weights[f], total)
