"""What every method does first with the array that a user gives it."""

import abc
import sys
from typing import TYPE_CHECKING, Any

import numpy as np

from tsingy._errors import TsingyError
from tsingy._notices import notice
from tsingy._types import Array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Unread(abc.ABC):
    """Samples of a known `shape` that stay on disk until NumPy asks for them."""

    shape: tuple[int, ...]

    @abc.abstractmethod
    def read(self) -> Array:
        """The samples."""

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self.read(), dtype)


def as_array(data: "ArrayLike") -> Array:
    """`data` as an array. It may be an ``m8r.File``, from Madagascar's Python interface."""
    m8r = sys.modules.get("m8r")  # whoever holds such a file has loaded it
    if m8r is None or not isinstance(data, m8r.File):
        return np.asarray(data)
    # A File converts itself only once, and only if its binary is native, separate and writable.
    try:
        copy = m8r.Filter("dd")(form="native").apply(data)
        return np.array(copy.__array__())
    except (RuntimeError, TypeError) as error:
        raise TsingyError(f"m8r cannot read {data.tag} ({error}); use tsingy.read") from error


def real_samples(data: "ArrayLike", mask: "ArrayLike | None" = None) -> Array:
    """`data` as C-contiguous floats, with NaN for every missing sample. It may be `data` itself.

    A sample is missing if it is not finite, is masked in a masked array, or has a zero in `mask`,
    which holds one value a sample or one a trace. Single precision stays single.
    """
    samples = as_array(data)
    if samples.dtype.kind not in "biuf":
        raise TsingyError(f"the samples are of type {samples.dtype}; give real numbers")
    if not samples.ndim or not samples.size:
        raise TsingyError(f"the data have shape {samples.shape}; give at least one trace")
    single = samples.dtype.kind == "f" and samples.dtype.itemsize <= 4
    samples = np.ascontiguousarray(samples, np.float32 if single else np.float64)
    known = np.isfinite(samples)
    if isinstance(data, np.ndarray) and hasattr(data, "mask"):  # spares importing numpy.ma
        known &= ~np.ma.getmaskarray(data)
    if mask is not None:
        flags = as_array(mask)
        if flags.shape not in (samples.shape, samples.shape[:-1], (*samples.shape[:-1], 1)):
            raise TsingyError(
                f"the mask has shape {flags.shape} but the data {samples.shape}; "
                "give one value a sample or one a trace"
            )
        known &= (np.abs(flags.astype(float)) > 0).reshape(*samples.shape[:-1], -1)
    return samples if known.all() else np.where(known, samples, np.nan)


def recorded(data: "ArrayLike", mask: "ArrayLike | None" = None) -> Array:
    """`real_samples`, with the notice of how many are missing."""
    samples = real_samples(data, mask)
    notice(bridging, missing=int(np.count_nonzero(np.isnan(samples))))
    return samples


def bridging(missing: int) -> str | None:
    """The one report of missing samples."""
    plural = "s" * (missing > 1)
    return (
        f"bridged {missing} missing sample{plural} (NaN, infinite or masked)" if missing else None
    )


def unit_scales(traces: Array) -> Array:
    """For each finite trace, a power of two near its peak. Dividing by it rounds nothing."""
    peaks = np.maximum(traces.max(axis=-1, keepdims=True), -traces.min(axis=-1, keepdims=True))
    limits = np.finfo(traces.dtype)
    exponents = np.clip(np.frexp(peaks)[1], limits.minexp + 1, limits.maxexp - 2)
    scales: Array = np.ldexp(np.ones_like(peaks), exponents)
    return scales


def bridged(traces: Array) -> Array:
    """`traces` (2-D) with straight lines across NaNs; a trace of nothing else becomes zero."""
    missing = np.isnan(traces)
    if not missing.any():
        return traces
    result = traces.copy()
    for row in np.flatnonzero(missing.any(axis=1)):
        gaps, known = np.flatnonzero(missing[row]), np.flatnonzero(~missing[row])
        result[row, gaps] = np.interp(gaps, known, traces[row, known]) if known.size else 0
    return result
