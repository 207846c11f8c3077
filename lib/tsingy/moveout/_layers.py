"""A velocity function that rock could have, fitted to measurements of uneven quality.

The model is a stack of layers in time, each with a log interval velocity u and an anellipticity
eta. By Dix (1955), v(t)^2 = (1 / t) sum exp(2 u) dt, so no u gives an impossible NMO velocity.
Both u and eta are taken to be random walks down the layers. Where nothing is measured, the interval
velocity therefore passes smoothly between its neighbours', and stays level beyond the last event.
This is constrained Dix inversion (Koren and Ravve, 2006), by reweighted Gauss-Newton steps.
"""

import functools
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.moveout._settings import Settings

_LAYERS = 40
_WALK = 0.2  # the standard deviation of u's change while time grows by a factor of e
_ETA_WALK, _ETA_SIZE = 0.02, 0.1  # likewise for eta, and its own. Shales reach 0.2.
_ETA_RANGE = -0.1, 0.5
BEST = 0.004  # in ln v. Tuning between events leaves this error in a cell, whatever the noise.
_LARGEST_CHANGE = 0.5  # of u in one step, beyond which its linearisation fails
_OUTLIER = 2.5  # standard deviations at which a measurement loses half its weight
_SLOW_OUTLIER = 1.5  # the same on the slow side, where the multiples lie


class Measures(NamedTuple):
    """What each cell says of m = (ln v, eta) at its `times`: a Gaussian in information form.

    Its inverse covariance is [[vv, ve], [ve, ee]], and (v, e) is that matrix times the best m.
    Those of independent gathers add up.
    """

    times: Array
    vv: Array
    ve: Array
    ee: Array
    v: Array
    e: Array


class Layers(NamedTuple):
    """The times of the layers' `edges`, and each layer's u and eta."""

    edges: Array
    logs: Array
    etas: Array

    def at(self, times: Array) -> tuple[Array, Array]:
        """The ln v and eta of reflections at `times`."""
        times = np.maximum(times, 1e-3)
        sums = np.append(0, np.cumsum(np.exp(2 * self.logs) * np.diff(self.edges)))
        logs = 0.5 * np.log(np.interp(times, self.edges, sums) / times)
        return logs, np.interp(times, self.middles, self.etas)

    @property
    def middles(self) -> Array:
        """The time in the middle of each layer."""
        return (self.edges[1:] + self.edges[:-1]) / 2


@functools.lru_cache(maxsize=4)
def _prior(settings: Settings) -> tuple[Array, Array, Array]:
    """The layers' edges, and the inverse covariances of u and eta. Deep layers are thicker."""
    top, last = max(settings.origin, 0), settings.centres[-1] + settings.cell
    shift = (last - top) / 2
    edges = top + np.geomspace(shift, last - top + shift, _LAYERS + 1) - shift
    edges[0] = 0
    middles = (edges[1:] + edges[:-1]) / 2
    steps = np.diff(np.eye(_LAYERS), axis=0)
    walk = steps.T @ (steps / np.diff(np.log(middles + last / 10))[:, None])
    return edges, walk / _WALK**2, walk / _ETA_WALK**2 + np.eye(_LAYERS) / _LAYERS / _ETA_SIZE**2


def _crossed(times: Array, edges: Array) -> Array:
    """How long a reflection at each of `times` spends in each layer."""
    return np.asarray(np.minimum(np.maximum(times[:, None] - edges[:-1], 0), np.diff(edges)))


def uniform(log: float, settings: Settings) -> Layers:
    """Isotropic layers that all have this ln v."""
    return Layers(_prior(settings)[0], np.full(_LAYERS, log), np.zeros(_LAYERS))


def fitted(
    layers: Layers, measures: Measures, settings: Settings, steps: int = 1, *, robust: bool = True
) -> Layers:
    """`layers` after some `steps` toward the most probable model."""
    edges, walk, eta_walk = _prior(settings)
    used = measures.vv > 0
    if not used.any():
        return layers
    times = np.maximum(measures.times[used], 1e-3)
    vv, ve, ee, v, e = np.array(measures[1:])[:, used] / (1 + measures.vv[used] * BEST**2)
    crossed = _crossed(times, edges)
    place = np.interp(times, layers.middles, np.arange(_LAYERS))
    tents = np.maximum(1 - np.abs(place[:, None] - np.arange(_LAYERS)), 0)  # d eta / d etas
    normal = np.empty((2 * _LAYERS, 2 * _LAYERS))
    upper, lower = slice(_LAYERS), slice(_LAYERS, None)
    for _ in range(steps):
        shares = crossed * np.exp(2 * layers.logs)
        sums = shares.sum(axis=1)
        shares /= sums[:, None]  # d ln v / d u
        logs, etas = 0.5 * np.log(sums / times), tents @ layers.etas
        pull, eta_pull = v - vv * logs - ve * etas, e - ve * logs - ee * etas
        widths = np.where(settings.primaries & (pull < 0), _SLOW_OUTLIER, _OUTLIER)
        weights = 1 / (1 + robust * pull**2 / (vv * widths**2))
        normal[upper, upper] = shares.T * (weights * vv) @ shares + walk
        normal[upper, lower] = shares.T * (weights * ve) @ tents
        normal[lower, upper] = normal[upper, lower].T
        normal[lower, lower] = tents.T * (weights * ee) @ tents + eta_walk
        right = np.append(
            (weights * pull) @ shares - walk @ layers.logs,
            (weights * eta_pull) @ tents - eta_walk @ layers.etas,
        )
        change = np.linalg.solve(normal + 1e-3 * np.eye(2 * _LAYERS), right)
        change /= max(1, np.abs(change[upper]).max() / _LARGEST_CHANGE)
        etas = np.clip(layers.etas + change[lower], *_ETA_RANGE)
        layers = Layers(edges, layers.logs + change[upper], etas)
    return layers


def uncertainty(layers: Layers, measures: Measures, settings: Settings) -> Array:
    """The standard deviation of ln v at each cell's centre, for the given eta."""
    edges, walk, _ = _prior(settings)
    times = np.maximum([measures.times, settings.centres], 1e-3)
    shares = _crossed(times.ravel(), edges) * np.exp(2 * layers.logs)
    measured, wanted = (shares / shares.sum(axis=1, keepdims=True)).reshape(2, -1, _LAYERS)
    information = measures.vv / (1 + measures.vv * BEST**2)
    covariance = np.linalg.inv(measured.T * information @ measured + walk + np.eye(_LAYERS))
    return np.asarray(np.sqrt(np.sum(wanted @ covariance * wanted, axis=1)))
