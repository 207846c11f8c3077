"""Our attributes: the paper's responses, pooled so that they can be shown as a section."""

import math

import numpy as np
from numpy.typing import ArrayLike

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._method import method
from tsingy.dsp._samples import recorded
from tsingy.gabor._bank import Bank, moduli, over_spectra

POOLED = ("mean", "rms", "max", "freq", "scale", "direction")


def _pool(name: str, values: Array, coordinates: dict[str, Array]) -> Array:
    """One number a sample from `values`, (traces, scales, directions, frequencies, samples)."""
    stack = values.reshape(len(values), -1, values.shape[-1])
    if name == "rms":
        return np.asarray(np.sqrt(np.einsum("xkt,xkt->xt", stack, stack) / stack.shape[1]))
    if name in ("mean", "max"):
        return np.asarray(stack.mean(axis=1) if name == "mean" else stack.max(axis=1))
    axis = 1 + ("scale", "direction", "freq").index(name)
    sums = values.sum(axis=tuple({1, 2, 3} - {axis}))
    if name == "direction":  # a mean on the half circle
        turn = np.angle(np.exp(2j * coordinates[name]) @ sums, deg=True)
        return np.asarray(turn / 2 % 180)
    return np.asarray(coordinates[name] @ sums / np.maximum(sums.sum(axis=1), 1e-30))


@method
def attribute(
    traces: ArrayLike,
    name: str = "mean",
    *,
    dt: float | None = None,
    window: int = 32,
    template: int = 16,
    scales: int = 4,
    directions: int = 6,
    sigma: float = math.pi,
    scale: int | None = None,
    direction: int | None = None,
    mask: ArrayLike | None = None,
    nthreads: int = 1,
) -> Array:
    """The `responses`, pooled to one number a sample.

    Parameters
    ----------
    name
        ``"mean"``, ``"rms"`` or ``"max"`` of the responses; or their centroid Σ c R / Σ R, for c in
        ``"freq"`` (Hz), ``"scale"`` (from 0) or ``"direction"`` (0 to 180 degrees).
    dt
        The sampling interval in seconds, which ``"freq"`` needs.
    traces, window, template, scales, directions, sigma, scale, direction, mask, nthreads
        As for `responses`.

    Returns
    -------
    numpy.ndarray
        Of the input's shape.

    Examples
    --------
    >>> import numpy as np
    >>> trace = 3 * np.cos(2 * np.pi * np.arange(128) / 8)
    >>> texture = attribute(trace, "rms")
    >>> texture.shape, np.allclose(attribute(2 * trace, "rms"), 2 * texture)
    ((128,), True)
    """
    if name not in POOLED:
        raise TsingyError(f"{name!r} is no attribute; choose from {', '.join(POOLED)}")
    if name == "freq" and not (dt is not None and 0 < dt < math.inf):
        raise TsingyError("'freq' needs the sampling interval; give a positive dt in seconds")
    bank = Bank(window, template, scales, directions, sigma)
    numbers, angles = map(np.array, bank.chosen(scale, direction))
    hertz = np.arange(bank.frequencies) / (window * (dt or 1))
    coordinates = {"scale": numbers, "direction": np.pi * angles / directions, "freq": hertz}
    bands = 1 if name in ("mean", "scale", "direction") else bank.frequencies

    def work(pictures: Array, units: Array) -> Array:
        values = moduli(pictures, bank, scale=scale, direction=direction, bands=bands)
        return _pool(name, values, coordinates) * (1 if name in coordinates else units)

    growth = numbers.size * angles.size * bands + bank.frequencies
    return over_spectra(work, recorded(traces, mask), window, growth, nthreads)
