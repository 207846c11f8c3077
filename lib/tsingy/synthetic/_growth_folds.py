"""Folds that grow with time, where each sample's place on the first trace is known."""

import numpy as np

from tsingy._types import Array
from tsingy.synthetic._traces import ricker


def growth_folds(shape: tuple[int, ...], wavelength: float, seed: int = 0) -> tuple[Array, Array]:
    """Dense 25 Hz layers at 4 ms, of unit RMS, and that place, in samples.

    The steepest slope along the traces rises from 0.5 at the top to 1 at the bottom. Along the
    lines of a volume it is 0.6 of that.
    """
    *lateral, time = np.indices(shape, sparse=True)
    height = sum(
        steepest * wavelength / (2 * np.pi) * np.sin(2 * np.pi * x / wavelength)
        for x, steepest in zip(lateral[::-1], (1.0, 0.6), strict=False)
    )
    origin = (time - 0.5 * height) / (1 + 0.5 * height / shape[-1])
    fine = np.arange(-100, shape[-1] + 100, 0.125)
    reflectivity = np.random.default_rng(seed).standard_normal(fine.size)
    trace = np.convolve(reflectivity, ricker(np.arange(-160, 161) * 0.0005, 25), "same")
    data = np.interp(origin, fine, trace)
    return data / data.std(), origin
