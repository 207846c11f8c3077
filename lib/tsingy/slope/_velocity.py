"""Velocities from a moveout map. They are in units of offset per sample."""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle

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


def _reliability(flat: Array, kept: Array, radius: int) -> Array:
    """From 0 to 1: how flat each time is across the gather, and how strong among its neighbours."""
    fold = kept.sum(axis=0)
    stack = triangle(flat.sum(axis=0) ** 2, radius)
    power = triangle(np.square(flat).sum(axis=0), radius)
    coherent = np.maximum(stack - 2 * power, 0) if len(flat) > 4 else stack
    semblance = np.minimum(coherent / (fold * power + 1e-30), 1)
    around = triangle(coherent, 8 * radius) + 1e-3 * coherent.mean() + 1e-30
    return np.asarray((semblance * coherent / (coherent + around)) ** 2)


def velocities(
    flat: Array, times: Array, kept: Array, offsets: Array, t0: Array, radius: int
) -> tuple[Array, Array]:
    """One NMO velocity for each time, and one for each sample of the `flat` gather.

    `times` is the map, and `kept` is zero where it was muted. Zero means no velocity was found.
    """
    flat, squares = flat.astype(float), offsets[:, None] ** 2
    leverage = kept * (squares / squares.max()) ** 2
    slowness = (times**2 - t0**2) / np.where(squares, squares, 1)  # squared, as in eq. 22
    usable = leverage.sum(axis=0)
    mean = (leverage * slowness).sum(axis=0) / (usable + 1e-30)
    weights = _reliability(flat, kept, radius) * (mean > 0) * usable / (usable + 1e-3 * len(flat))
    if not weights.max() > 1e-12:
        return np.zeros(t0.size), np.zeros(flat.shape)
    weights /= weights.max()
    function = np.exp(_spline(-0.5 * np.log(np.where(mean > 0, mean, 1)), weights, radius))

    # Each offset departs from that function as far as its own moveout can tell.
    evidence = leverage * weights
    departure = triangle(evidence * (slowness - mean) * function**2, 2 * radius)
    departure /= triangle(evidence, 2 * radius) + 3e-3
    return function, function / np.sqrt(1 + np.clip(departure, -0.75, 3))


def dix(velocity: Array, t0: Array, radius: int) -> Array:
    """Interval velocity, the root of d(t0 v^2)/dt0, held above half the NMO velocity."""
    squares = triangle(np.gradient(t0 * velocity**2), 2 * radius)
    return np.asarray(np.sqrt(np.maximum(squares, velocity**2 / 4)))
