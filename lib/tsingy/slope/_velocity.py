"""Velocities from a moveout map. They are in units of offset per sample."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.slope._anmo_kernels import gather_sums

_MOST_KNOTS = 200


def _spline(values: Array, weights: Array, radius: int) -> Array:
    """A stiff curve through the events' `values`, nearly straight between, and level beyond.

    A wavelet is moved whole, so only its centre has the true velocity. Averaging values and times
    alike gathers each wavelet there.
    """
    count = min(_MOST_KNOTS, max(3, values.size // radius + 1))
    grid = np.linspace(0, count - 1, values.size)
    points = np.array([grid, values])
    for _ in range(3):
        points = triangle(weights * points, 2 * radius) / (triangle(weights, 2 * radius) + 1e-30)
    places, values = points
    below = np.minimum(places.astype(int), count - 2)
    shares = 1 - (places - below), places - below
    normal, right = np.zeros((count, count)), np.zeros(count)
    for one in (0, 1):
        np.add.at(right, below + one, shares[one] * weights * values)
        for other in (0, 1):
            np.add.at(normal, (below + one, below + other), shares[one] * shares[other] * weights)
    slope, bend = (np.diff(np.eye(count), order, axis=0) for order in (1, 2))
    normal += values.size / count * (0.5 * bend.T @ bend + 0.005 * slope.T @ slope)
    return np.asarray(np.interp(grid, np.arange(count), np.linalg.solve(normal, right)))


def _reliability(fold: Array, stack: Array, power: Array, radius: int) -> Array:
    """From 0 to 1: how flat each time is across offset, and how strong among its neighbours."""
    level = power.max() or 1
    stack, power = triangle(np.array([stack**2, power]) / level, radius)
    coherent = np.maximum(stack - 2 * power, 0) if fold.max() > 4 else stack
    semblance = np.minimum(coherent / (fold * power + 1e-30), 1)
    around = triangle(coherent, 8 * radius) + 1e-3 * coherent.mean() + 1e-30
    return np.asarray((semblance * coherent / (coherent + around)) ** 2)


def velocities(
    flat: Array, times: Array, kept: Array, offsets: Array, t0: Array, radius: int
) -> tuple[Array, Array]:
    """One NMO velocity for each time, and one for each sample of the `flat` gather.

    `times` is the map, and `kept` is zero where it was muted. Zero means no velocity was found.
    """
    farthest = float(np.abs(offsets).max())
    shares, slowness, sums = offsets / farthest, np.empty_like(flat), np.zeros((5, t0.size))
    gather_sums(flat, times, kept, shares, t0, slowness, sums)
    fold, stack, power, leverage, moment = sums
    mean = moment / (leverage + 1e-30)
    weights = _reliability(fold, stack, power, radius) * (mean > 0)
    weights *= leverage / (leverage + 1e-3 * len(flat))
    if not weights.max() > 1e-12:
        return np.zeros(t0.size), np.zeros_like(flat)
    weights /= weights.max()
    function = np.exp(_spline(-0.5 * np.log(np.where(mean > 0, mean, 1)), weights, radius))

    # Each offset departs from that function as far as its own moveout can tell.
    mean, weights, squared = np.array([mean, weights + 1e-9, function**2], np.float32)
    evidence = kept * weights
    evidence *= shares.astype(np.float32)[:, None] ** 4
    slowness -= mean
    slowness *= evidence * squared
    departure, evidence = (triangle(x, 2 * radius) for x in (slowness, evidence))
    departure /= evidence + 3e-3
    function *= farthest
    return function, function.astype(np.float32) / np.sqrt(1 + np.clip(departure, -0.75, 3))


def dix(velocity: Array, t0: Array, radius: int) -> Array:
    """Interval velocity, the root of d(t0 v^2)/dt0, held above half the NMO velocity."""
    squares = triangle(np.gradient(t0 * velocity**2), 2 * radius)
    return np.asarray(np.sqrt(np.maximum(squares, velocity**2 / 4)))
