"""A cube that is read a slab of lines at a time, so that it need not fit in memory."""

import math
from typing import Any, Protocol

import numpy as np

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._samples import as_array, real_samples, recorded

SLAB_SAMPLES = 1 << 22  # 16 MiB
_LEAST_SAMPLES = 8  # two of the shortest period


class Lines(Protocol):
    """A cube that gives an array for a slice of its lines, as ``Job.volume`` and h5py do."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    def __getitem__(self, lines: slice, /) -> Any: ...


class Cube:
    """`data` of shape (lines, traces, samples), with its `mask`.

    Attributes
    ----------
    slabs
        The lines of each slab.
    live
        Which traces hold data, in the slabs read so far.
    """

    def __init__(self, data: Lines, mask: Array | None = None) -> None:
        self._data, self._mask = data, mask
        self.shape: tuple[int, ...] = tuple(data.shape)
        lines, traces, samples = self.shape
        self._step = max(1, SLAB_SAMPLES // (traces * samples))
        self.slabs = [slice(k, min(k + self._step, lines)) for k in range(0, lines, self._step)]
        self.live = np.zeros((lines, traces), bool)
        self._sound: dict[int, bool] = {}  # of each slab seen: whether it needs no mending
        self._held: tuple[int, Array] | None = None

    def slab(self, number: int) -> Array:
        """One slab in single precision, with zero for missing samples."""
        if self._held is None or self._held[0] != number:
            self._held = None
            self._held = number, self._read(number)
        return self._held[1]

    def release(self) -> None:
        """Make room for work that needs no samples. A cube of one slab is kept."""
        self._held = None if len(self.slabs) > 1 else self._held

    def _read(self, number: int) -> Array:
        lines = self.slabs[number]
        stored = self._data[lines]
        if self._sound.get(number):
            return np.asarray(stored)
        read = real_samples if number in self._sound else recorded
        samples = read(stored, None if self._mask is None else self._mask[lines])
        if np.isnan(samples.max()):
            samples = np.nan_to_num(samples)
        if samples.dtype != np.float32:  # which may not hold the data's unit
            samples = (samples / (np.abs(samples).max() or 1)).astype(np.float32)
        self.live[lines] = np.any(samples != samples[..., :1], axis=-1)
        if np.any(~self.live[lines] & (samples[..., 0] != 0)):  # dead, with an offset
            samples = samples * self.live[lines, :, None]
        self._sound[number] = samples is stored
        return samples

    def line(self, line: int) -> Array:
        """One line, as (traces, samples)."""
        return np.asarray(self.slab(line // self._step)[line % self._step])


class Cubes:
    """A caller's `data` as independent cubes: single lines for ``dim=2``."""

    def __init__(self, data: Any, mask: Any, dim: int) -> None:
        if dim not in (2, 3):
            raise TsingyError(f"dim={dim}; give 2 for sections or 3 for a cube")
        on_disk = dim == 3 == len(getattr(data, "shape", ()))
        data = data if on_disk or isinstance(data, np.ndarray) else as_array(data)
        self.shape: tuple[int, ...] = tuple(data.shape)
        if len(self.shape) < 2 or not math.prod(self.shape) or self.shape[-1] < _LEAST_SAMPLES:
            raise TsingyError(
                f"the data have shape {self.shape}; give traces of {_LEAST_SAMPLES} samples or more"
            )
        self.dtype = real_samples(np.zeros(1, getattr(data, "dtype", np.float32))).dtype
        inner = (self.shape[-3] if dim == 3 <= len(self.shape) else 1, *self.shape[-2:])
        self._data = [data] if on_disk else data.reshape(-1, *inner)
        self._masks = None if mask is None else as_array(mask)
        if self._masks is not None:
            if self._masks.shape not in (self.shape, self.shape[:-1], (*self.shape[:-1], 1)):
                raise TsingyError(
                    f"the mask has shape {self._masks.shape} but the data {self.shape}; "
                    "give one value a sample or one a trace"
                )
            self._masks = self._masks.reshape(len(self), *inner[:2], -1)

    def __len__(self) -> int:
        return len(self._data)

    def __getitem__(self, number: int) -> Cube:
        return Cube(self._data[number], None if self._masks is None else self._masks[number])
