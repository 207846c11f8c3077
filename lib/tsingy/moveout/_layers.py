"""A velocity function that rock could have, fitted to measurements of uneven quality.

The model is a stack of layers in time, each with a log interval velocity u and an anellipticity
eta. By Dix (1955), v(t)^2 = (1 / t) sum exp(2 u) dt, so no u gives an impossible NMO velocity.
Both u and eta are taken to be random walks down the layers; that of u has an unknown trend, and
Cauchy steps, which allow sharp boundaries. Where nothing is measured, the interval velocity
therefore passes smoothly between its neighbours'. Measurements have Cauchy errors too.
This is constrained Dix inversion (Koren and Ravve, 2006), by reweighted Gauss-Newton steps.
"""

import functools
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.moveout._settings import Settings

_LAYERS, _ETA_EVERY = 40, 8  # eta is far less well resolved, so it has a value every few layers
_ETAS = _LAYERS // _ETA_EVERY + 1
_U, _ETA = slice(_LAYERS), slice(_LAYERS, None)  # the two parts of a model
_WALK = 0.17  # the standard deviation of u's change while time grows by a factor of e
_TREND = 0.3  # likewise for a steady change on top of that, such as compaction gives
_JUMP = 1.0  # standard deviations, beyond which a step in u is a boundary, and is held less
_ETA_WALK, _ETA_SIZE = 0.02, 0.1  # likewise for eta, and its own. Shales reach 0.2.
_ETA_RANGE = -0.1, 0.5
BEST = 0.004  # in ln v. Tuning between events leaves this error in a cell, whatever the noise.
_ONSET = 0.01  # the error in ln v at which the first measurements begin to count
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
    """The times of the layers' `edges`, each layer's u, and eta at every few edges."""

    edges: Array
    logs: Array
    etas: Array

    def at(self, times: Array) -> tuple[Array, Array]:
        """The ln v and eta of reflections at `times`."""
        times, sums = np.maximum(times, 1e-3), np.zeros(_LAYERS + 1)
        sums[1:] = (np.exp(2 * self.logs) * (self.edges[1:] - self.edges[:-1])).cumsum()
        logs = 0.5 * np.log(np.interp(times, self.edges, sums) / times)
        return logs, np.interp(times, self.edges[::_ETA_EVERY], self.etas)


def _walk(times: Array, deviation: float) -> Array:
    """The matrix that gives the steps of a random walk in log `times`, in standard deviations."""
    steps = np.diff(np.eye(times.size), axis=0)
    return np.asarray(steps / np.sqrt(np.diff(np.log(times)))[:, None] / deviation)


@functools.lru_cache(maxsize=4)
def _prior(settings: Settings) -> tuple[Array, Array, Array]:
    """The layers' edges, which widen with time; the inverse covariance of (u, eta); u's `_walk`."""
    top, last = max(settings.origin, 0), settings.centres[-1] + settings.cell
    shift = (last - top) / 2
    edges = top + np.geomspace(shift, last - top + shift, _LAYERS + 1) - shift
    edges[0] = 0
    times = edges + last / 10  # or the walk would have no bounds near time zero
    prior = np.zeros((_LAYERS + _ETAS,) * 2)
    rises = _walk((times[1:] + times[:-1]) / 2, _WALK)
    # The trend is unknown, so steps count less as far as they all lean one way.
    trend = np.sqrt(np.diff(np.log(times[1:] + times[:-1])))
    freed = 1 - (1 + trend @ trend * (_TREND / _WALK) ** 2) ** -0.5
    rises -= freed * np.outer(trend, trend @ rises) / (trend @ trend)
    eta_rises = _walk(times[::_ETA_EVERY], _ETA_WALK)
    prior[_U, _U] = rises.T @ rises
    prior[_ETA, _ETA] = eta_rises.T @ eta_rises + np.eye(_ETAS) / _ETAS / _ETA_SIZE**2
    return edges, prior, rises


def _crossed(times: Array, edges: Array) -> Array:
    """How long a reflection at each of `times` spends in each layer."""
    reached = np.minimum(times[:, None], edges)
    return np.asarray(reached[:, 1:] - reached[:, :-1])


def uniform(log: float, settings: Settings) -> Layers:
    """Isotropic layers that all have this ln v."""
    return Layers(_prior(settings)[0], np.full(_LAYERS, log), np.zeros(_ETAS))


def fitted(
    layers: Layers, measures: Measures, settings: Settings, steps: int = 1, trusting: int = 0
) -> Layers:
    """`layers` after `steps` toward the most probable model. The first `trusting` doubt nothing."""
    edges, prior, rises = _prior(settings)
    table = np.array(measures)[:, measures.vv > 0]
    if not table.size:
        return layers
    times = np.maximum(table[0], 1e-3)
    vv, ve, ee, v, e = table[1:] / (1 + table[1] * BEST**2)
    crossed, knots = _crossed(times, edges), np.arange(_ETAS)
    place = np.interp(times, edges[::_ETA_EVERY], knots)
    tents = np.maximum(1 - np.abs(place[:, None] - knots), 0)  # d eta / d etas
    model, normal = np.concatenate(layers[1:]), np.empty_like(prior)
    stiffness = prior.copy()
    for step in range(steps):
        squares = np.exp(2 * model[_U])
        sums = crossed @ squares
        shares = crossed * squares / sums[:, None]  # d ln v / d u
        logs, etas = 0.5 * np.log(sums / times), tents @ model[_ETA]
        pull, eta_pull = v - vv * logs - ve * etas, e - ve * logs - ee * etas
        widths = np.where(pull < 0, _SLOW_OUTLIER, _OUTLIER) if settings.primaries else _OUTLIER
        weights = 1 / (1 + (step >= trusting) * (pull / widths) ** 2 / vv)
        normal[_U, _U] = shares.T * (weights * vv) @ shares
        normal[_ETA, _U] = tents.T * (weights * ve) @ shares
        normal[_U, _ETA] = normal[_ETA, _U].T
        normal[_ETA, _ETA] = tents.T * (weights * ee) @ tents
        normal[0, 0] += 1e-3  # the prior leaves the level of u free
        right = np.concatenate([(weights * pull) @ shares, (weights * eta_pull) @ tents])
        jumps = rises @ model[_U]
        stiffness[_U, _U] = rises.T / (1 + (jumps / _JUMP) ** 2) @ rises
        change = np.linalg.solve(normal + stiffness, right - stiffness @ model)
        model += change / max(1, np.abs(change[_U]).max() / _LARGEST_CHANGE)
        model[_ETA] = model[_ETA].clip(*_ETA_RANGE)
    return Layers(edges, model[_U], model[_ETA])


def uncertainty(layers: Layers, measures: Measures, settings: Settings) -> Array:
    """The standard deviation of ln v at each cell's centre, for the given eta."""
    edges, prior, _ = _prior(settings)
    times = np.maximum([measures.times, settings.centres], 1e-3)
    shares = _crossed(times.ravel(), edges) * np.exp(2 * layers.logs)
    measured, wanted = (shares / shares.sum(axis=1, keepdims=True)).reshape(2, -1, _LAYERS)
    information = measures.vv / (1 + measures.vv * BEST**2)
    covariance = np.linalg.inv(
        measured.T * information @ measured + prior[_U, _U] + np.eye(_LAYERS)
    )
    return np.asarray(np.sqrt(np.sum(wanted @ covariance * wanted, axis=1)))


def onset(measures: Measures, settings: Settings) -> float:
    """The time at which evidence begins. Above it a trend is no guide: it may all be water."""
    if not (total := np.cumsum(measures.vv))[-1]:
        return 0.0
    return float(np.interp(min(_ONSET**-2, total[-1] / 2), total, settings.centres))
