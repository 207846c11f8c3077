"""SEG-Y's sample encodings: decoding, encoding, and telling IBM from IEEE floats."""

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.io._reader import as_float32

IBM, IEEE = 1, 5
CODES = {"ibm": IBM, "ieee": IEEE, "int32": 2, "int16": 3, "int8": 8}
_TYPES = {
    IBM: "u4", 2: "i4", 3: "i2", IEEE: "f4", 6: "f8", 7: "i3", 8: "i1", 9: "i8", 10: "u4",
    11: "u2", 12: "u8", 15: "u3", 16: "u1",
}  # fmt: skip
SAMPLE_BYTES = {code: int(kind[1]) for code, kind in _TYPES.items()}
_IBM_LEAST, _IBM_MOST = 0x22000000, 0x60FFFFFF  # within single precision's normal range
_SIGN = 0x80000000


def name_of(code: int) -> str:
    """A sample format as ``encoding=`` spells it, or would."""
    kind = {"i": "int", "u": "uint", "f": "float"}[_TYPES[code][0]]
    return {IBM: "ibm", IEEE: "ieee"}.get(code, f"{kind}{8 * SAMPLE_BYTES[code]}")


def decoded(raw: Array, code: int, order: str, name: str) -> Array:
    """Rows of bytes as rows of float32."""
    kind = _TYPES[code]
    if code == IBM:
        return _from_ibm(raw.view(order + kind), name)
    if kind[1] != "3":
        return as_float32(raw.view(order + kind), name)
    triples = raw.reshape(len(raw), -1, 3)
    wide = np.zeros((*triples.shape[:2], 4), np.uint8)
    wide[..., :3] = triples if order == ">" else triples[..., ::-1]
    return np.asarray(wide.view(f">{kind[0]}4")[..., 0] >> 8, np.float32)


def _from_ibm(stored: Array, name: str) -> Array:
    import segyio._segyio  # segyio.tools uses it without importing it

    words = stored.astype(np.uint32)
    magnitudes = words & ~np.uint32(_SIGN)
    samples: Array = segyio.tools.native(stored.astype(">u4"), copy=False)
    # segyio is right for normalised words in single precision's normal range, as nearly all are.
    unusual = ((words & 0x00F00000) == 0) | (magnitudes - _IBM_LEAST > _IBM_MOST - _IBM_LEAST)
    if (unusual := unusual & (magnitudes != 0)).any():
        samples[unusual] = as_float32(_exact_ibm(words[unusual]), name)
    return samples


def _exact_ibm(words: Array) -> Array:
    exponents = 4 * ((words >> 24) & 0x7F).astype(np.int32) - 280
    values = np.ldexp((words & 0xFFFFFF).astype(float), exponents)
    return np.asarray(np.where(words & _SIGN, -values, values))


def true_float_code(words: Array, declared: int) -> int:
    """IBM or IEEE, whichever the 32-bit `words` (rows of traces) show themselves to be.

    A normalised IBM float never has a zero first hexadecimal digit; about one IEEE float in twelve
    does, read as IBM. Some recorders do not normalise, so smoothness must agree before IBM is
    overruled.
    """
    words = np.where(words & 0xFFFFFF, words, np.uint32(0))  # IBM has a zero for every exponent
    live = words[words != 0]
    if live.size < 16:
        return declared
    share = float(np.mean((live & 0x00F00000) == 0))
    if declared == IEEE:
        return IEEE if share or not _skips_zero_digits(live) else IBM
    as_ieee = words.view(np.float32)
    if share < 0.01 or not np.isfinite(as_ieee).all():
        return IBM
    gain = _smoothness(as_ieee.astype(float)) - _smoothness(_exact_ibm(words))
    chance = 2 / np.sqrt(live.size)  # all that white noise can show
    return IEEE if gain > (-chance if 0.03 < share < 0.2 else 0) else IBM


def _skips_zero_digits(words: Array) -> bool:
    """Whether varied values of both signs crowd either side of the range that IBM never uses.

    A model, such as one of velocities, may avoid that range by chance; a wave cannot.
    """
    signs = float(np.mean(words >> 31))
    counts = np.bincount((words >> 20) & 0x7FF, minlength=0x800).reshape(-1, 16)
    crowds = np.minimum(counts[:-1, 15], counts[1:, 1]).sum()
    return bool(0.2 < signs < 0.8 and crowds >= 8 and len(set(words[:20000].tolist())) >= 500)


def _smoothness(traces: Array) -> float:
    """The correlation of neighbouring samples, averaged over the traces."""
    power = np.sum(traces**2, axis=1)
    lagged = np.sum(traces[:, 1:] * traces[:, :-1], axis=1)
    return float(np.mean(lagged[power > 0] / power[power > 0])) if power.any() else 0.0


def encoded(samples: Array, code: int, order: str) -> Array:
    """Rows of samples as rows of bytes, each rounded to the nearest value that `code` holds."""
    kind = np.dtype(order + _TYPES[code])
    if code == IEEE:
        samples = as_float32(samples, "the input")
    elif code == IBM:
        samples = _to_ibm(as_float32(samples, "the input"))
    else:
        samples = whole_numbers(samples, kind)
    return np.ascontiguousarray(samples, kind).view(np.uint8)


def whole_numbers(samples: Array, kind: np.dtype[np.signedinteger]) -> Array:
    """`samples` rounded to integers of type `kind`, which must hold them."""
    rounded, limits = np.rint(samples), np.iinfo(kind)
    for extreme in (float(rounded.min()), float(rounded.max())):
        if not limits.min <= extreme <= limits.max:
            raise TsingyError(
                f"a sample is {extreme:.10g}, but {kind.name} holds {limits.min} to {limits.max}; "
                "scale the data, or give encoding=ieee"
            )
    return rounded.astype(kind)


def _to_ibm(samples: Array) -> Array:
    if not np.isfinite(samples).all():
        raise TsingyError("a sample is infinite, but IBM floats are finite; give encoding=ieee")
    fractions, exponents = np.frexp(samples)
    digits = (exponents + 3) >> 2
    dropped = (4 * digits - exponents).view(np.uint32)
    bits = fractions.view(np.uint32)
    # Bits are dropped only from fractions that end up below one half, so rounding cannot overflow.
    words: Array = ((((bits & 0x7FFFFF | 0x800000) << 1) >> dropped) + 1) >> 1
    words |= (digits + 64).view(np.uint32) << 24 | (bits & _SIGN)
    words *= samples != 0
    return words
