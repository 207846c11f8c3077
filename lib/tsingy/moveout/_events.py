"""How far the events lie from a velocity function, measured by their phase.

A reflection follows t^2 = t0^2 + X - 2 eta X^2 / (t0^2 + (1 + 2 eta) X), with X = x^2 / v^2
(Alkhalifah and Tsvankin, 1995). Along that curve its analytic samples are m(x) exp(i phi): one
phase, and a real amplitude that is linear in offset and may change sign. If it arrives d later than
the curve, the part in quadrature is q = -w m d, at the frequency w. With g the derivative of t by
(ln v, eta), less its mean, least squares gives the correction as the solution of

    (w^2 / sigma^2) sum m^2 g g' (d ln v, d eta) = -(w / sigma^2) sum m q g,

where sigma^2 is the power of what the event leaves unexplained. The matrix is the information.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import triangle
from tsingy.moveout._event_kernels import event_sums
from tsingy.moveout._gather import Analytic
from tsingy.moveout._layers import BEST, Layers, Measures, fitted, uniform
from tsingy.moveout._path import Picks
from tsingy.moveout._scan_kernels import FINE, QUIET
from tsingy.moveout._settings import Settings

_ROUNDS = 8  # of measuring and fitting, at most. A large eta needs about five.
_SETTLED = 0.002  # a change of ln v, or of eta / 2, that ends them
_WAVELET = 2  # cells: the radius that holds a wavelet
_CHANCE = 9.0  # times sigma^2: the energy that an event of three parameters seldom finds in noise
# Two measurements agree if they differ by no more than so many standard errors, or so much in ln v.
_SCATTER, _ALIKE = 2.0, 0.005
_UNRELATED, _RELATED = 0.35, 0.6  # shares of agreeing evidence, at which none and all is used
_FAINT = 0.03**-2  # the information of a gather that knows one velocity to 3%


class Fit(NamedTuple):
    """One gather's `layers`, the `measures` behind them, and their ln v and eta in each cell."""

    layers: Layers
    measures: Measures
    curves: Array


class Events(NamedTuple):
    """The `measures`; and at each look, the frequency in radians, the noise and the `products`."""

    measures: Measures
    frequencies: Array
    noise: Array
    products: Array


def measured(gather: Analytic, layers: Layers, settings: Settings) -> Events:
    """The events near the curves of `layers`."""
    times = gather.looks.ravel()
    logs, etas = layers.at(times)
    fold, farthest = gather.rows.size, gather.distances[-1]
    sums, products = np.zeros((10, times.size)), np.zeros((times.size, 3, fold), np.float32)
    curves = np.array([times, farthest**2 * np.exp(-2 * logs), etas], np.float32)
    event_sums(
        gather.values, (gather.distances / farthest).astype(np.float32), curves, settings.origin,
        settings.times[-1], np.empty((5, fold), np.float32), products, sums,
    )  # fmt: skip
    folds, power, energy, turn_real, turn_imag, vv, ve, ee, v, e = sums
    looks = gather.looks.shape[1]
    left, freedom, turn_real, turn_imag = triangle(
        np.array([power - energy, np.maximum(2 * folds - 3, 0), turn_real, turn_imag]), looks + 1
    )
    noise = left / (freedom + 1e-9) + QUIET / 10
    frequencies = np.maximum(FINE * np.arctan2(turn_imag, turn_real), np.pi / gather.period)
    weights = np.maximum(1 - _CHANCE * noise / (energy + 1e-30), 0) ** 2 * frequencies / noise
    vv, ve, ee = weights * frequencies * np.array([vv, ve, ee])
    v, e = vv * logs + ve * etas - weights * v, ve * logs + ee * etas - weights * e

    # A wavelet moves whole, so only its centre has the true velocity. Averaging the times with the
    # measurements gathers each wavelet there.
    cells = triangle(np.array([vv * times, vv, ve, ee, v, e]), _WAVELET * looks + 1)
    cells = cells.reshape(6, -1, looks).sum(axis=2)
    cells[0] /= cells[1] + 1e-30
    return Events(Measures(*cells), frequencies, noise, products)


def through(picks: Picks, settings: Settings) -> Layers:
    """Isotropic layers whose velocities pass through `picks`."""
    weights, none = picks.information, np.zeros(picks.logs.size)
    measures = Measures(settings.centres, weights, none, none, weights * picks.logs, none)
    start = uniform(float(weights @ picks.logs / weights.sum()), settings)
    return fitted(start, measures, settings, steps=3, trusting=2)


def refined(gather: Analytic, layers: Layers, settings: Settings) -> Fit:
    """The layers near `layers` that flatten one gather best, and the last measurements."""
    for _ in range(_ROUNDS):
        measures = measured(gather, layers, settings).measures
        before, layers = layers, fitted(layers, measures, settings)
        logs, etas = np.subtract(layers.at(measures.times), before.at(measures.times))
        if measures.vv @ (logs**2 + (etas / 2) ** 2) <= _SETTLED**2 * measures.vv.sum():
            break
    return Fit(layers, measures, np.array(layers.at(settings.centres)))


def pooled(own: Fit, window: Sequence[tuple[Fit, float]]) -> tuple[Layers, Measures]:
    """The mean layers and the summed measurements of `window`, but for those that contradict.

    A neighbour contradicts the gather `own` if its velocities differ by more than the error of most
    of that gather's measurements. So clear gathers keep their differences, and faint ones share.
    """
    weights = np.array([weight for _, weight in window])
    logs, etas = (np.array([fit.curves for fit, _ in window]) - own.curves).swapaxes(0, 1)
    vv, ve = own.measures.vv, own.measures.ve
    differences = logs + etas * ve / (vv + 1e-30)  # a change of eta can stand in for one of v
    common = vv / 2 / (1 + vv * BEST**2)  # 1 / the variance of a difference
    alike = np.exp(-0.5 * common * differences**2 / (_SCATTER**2 + common * _ALIKE**2))
    # A gather that has measured next to nothing has nothing to disagree about.
    shares = (alike @ common + _FAINT) / (common.sum() + _FAINT)
    weights *= np.clip((shares - _UNRELATED) / (_RELATED - _UNRELATED), 0, 1)
    every = np.array([fit.measures for fit, _ in window])
    every[:, 0] *= every[:, 1]
    total = (weights @ every.reshape(len(every), -1)).reshape(every.shape[1:])
    total[0] /= total[1] + 1e-30
    logs, etas = (weights @ [fit.layers[k] for fit, _ in window] / weights.sum() for k in (1, 2))
    return Layers(own.layers.edges, logs, etas), Measures(*total)
