"""A noisy section in slices, with all that is known of it, and the chain that a signal implies."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tsingy._types import Array
from tsingy.lateral._band import Band
from tsingy.lateral._kernels import TINY
from tsingy.lateral._prediction import BLOCK, Chain, learnt_chain, pair_sums
from tsingy.lateral._slices import Slicing, everywhere
from tsingy.lateral._steering import steps, turns

_LEAST_POWER = np.float32(1e-3)  # of the noise's, where the estimate of the signal is zero


class Section(NamedTuple):
    """`slices` (traces, frequencies, frames), whose noise has the power `spectrum` times `level`.

    `slopes` have the shape (traces, frames), and are `given` if the user chose them. In a window
    of a volume, `slices` and `level` have an axis of wavenumbers before the frequencies.
    """

    slices: Array
    spectrum: Array
    level: Array
    alive: Array
    slopes: Array
    given: bool
    slicing: Slicing

    def noise(self) -> Array:
        """The noise's power in each value, which is infinite on a dead trace."""
        noise = everywhere(self.spectrum * self.level + TINY, self.slices)
        noise[~self.alive] = np.inf
        return noise

    def chain(self, signal: Array, radii: Sequence[float], trust: Array | float = 1) -> Chain:
        """The chain of `signal`. If the slopes were `given`, only its coherence is learnt."""
        trust, radii = everywhere(trust, signal), (radii[0], *[1] * (signal.ndim - 3), *radii[1:])
        least = _LEAST_POWER * self.spectrum * self.level[::BLOCK] + TINY
        if not self.given:
            turn, powers, block = learnt_chain(pair_sums(signal, trust), radii)
            return Chain(turn, powers + least, block)
        given = turns(steps(self.slopes), self.slicing)
        given = given[:, None] if signal.ndim > given.ndim else given
        sums = pair_sums(signal * np.cumprod(given.conj(), axis=0), trust)
        turn, powers, block = learnt_chain(sums, radii)
        rows = np.arange(len(signal)) // block
        return Chain(given * np.maximum(turn.real, 0)[rows], (powers + least)[rows])

    def part(self, traces: slice, hops: slice) -> "Section":
        """These `traces`, between the centres of the frames ``hops.start`` and ``hops.stop``."""
        hop, frames = self.slicing.hop, slice(hops.start, hops.stop + 1)
        samples = min(hops.stop * hop, self.slicing.samples) - hops.start * hop
        return self._replace(
            slices=np.ascontiguousarray(self.slices[traces, :, frames]),
            level=self.level[traces, :, frames],
            alive=self.alive[traces],
            slopes=self.slopes[traces, frames],
            slicing=Band(samples, self.slicing.length, self.slicing.omega.size),
        )
