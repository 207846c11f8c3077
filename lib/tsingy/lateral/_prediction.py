"""Predicting each trace from its neighbours along the local slope, band by band.

In a slice at frequency w, an event of slope p turns its phase by w p from trace to trace. So the
signal s of each frequency and frame is taken for a Markov chain along the traces x,

    s[x] = a s[x - 1] + innovation,    a = r exp(-i w p),    d[x] = s[x] + noise[x].

The coherence r says how far events continue: with signal power P, the innovation has the power
P (1 - r^2). A Kalman filter from each side then gives the best prediction of a trace from all the
others. It weighs each neighbour by the inverse of its noise power, and by its distance as far as r
is below 1. Since only the turn matters, spatial aliasing does not.

References
----------
Canales, 1984, Random noise reduction: SEG Expanded Abstracts, 525-527.
Fraser and Potter, 1969, The optimum linear smoother as a combination of two optimum linear filters:
IEEE Transactions on Automatic Control, 14, 387-390.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import smoothed
from tsingy.lateral import _kernels
from tsingy.lateral._kernels import TINY

BLOCK = 4  # traces that share one estimate of the chain, which is smooth anyway


class Chain(NamedTuple):
    """The `turn` a and the signal's `power` P, for every `block` traces.

    Both have the shape (blocks, frequencies, frames). Row k serves the steps onto the traces from
    ``k * block`` on.
    """

    turn: Array
    power: Array
    block: int = 1


class Prediction(NamedTuple):
    """Each trace's slices as the other traces predict them, and the power of the signal's error."""

    mean: Array
    variance: Array


def pair_sums(slices: Array, trust: Array) -> Array:
    """Over each BLOCK's pairs of neighbours, weighed by their `trust`: four sums.

    They are the weights, the powers, and the real and imaginary parts of d[x] conj(d[x - 1]).
    """
    traces = len(slices)
    sums = np.zeros((4, -(-traces // BLOCK), *slices.shape[1:]), np.float32)
    flat = sums.reshape(*sums.shape[:2], -1)
    _kernels.add_pairs(slices.reshape(traces, -1), trust.reshape(traces, -1), BLOCK, flat)
    return sums


def learnt_chain(sums: Array, radii: Sequence[float]) -> Chain:
    """Burg's estimate from `pair_sums`, under triangles over traces, frequencies and frames."""
    weights, powers, real, imaginary = smoothed(sums, (radii[0] / BLOCK, *radii[1:]))
    turn = np.empty(powers.shape, np.complex64)
    turn.real, turn.imag = real / (powers + TINY), imaginary / (powers + TINY)
    return Chain(turn, powers / (weights + TINY) + TINY, BLOCK)


def predicted(slices: Array, noise: Array, chain: Chain) -> Prediction:
    """Leave each trace out, and predict it. `noise` is each value's noise power, up to infinity."""
    found = Prediction(np.empty_like(slices), np.empty_like(noise))
    state = np.empty((3, slices[0].size), np.float32)
    _kernels.filter_both_ways(*_flat(slices, noise, chain), *_rows(*found), chain.block, state)
    return found


def one_sided(slices: Array, noise: Array, chain: Chain) -> Array:
    """The signal of each trace from itself and its left, and from itself and its right."""
    sides = np.empty((2, *slices.shape), slices.dtype)
    state, flat = np.empty((3, slices[0].size), np.float32), sides.reshape(2, len(slices), -1)
    _kernels.filter_each_way(*_flat(slices, noise, chain), flat, chain.block, state)
    return sides


def _rows(one: Array, other: Array) -> tuple[Array, Array]:
    return one.reshape(len(one), -1), other.reshape(len(other), -1)


def _flat(slices: Array, noise: Array, chain: Chain) -> tuple[Array, Array, Array, Array]:
    """As the kernels take them: all the values of a trace, or of a block of traces, in one row."""
    return *_rows(slices, noise), *_rows(chain.turn, chain.power)
