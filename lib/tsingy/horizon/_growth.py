"""Finding a horizon's reflector on every trace, by growing it from its seeds.

A trace next to a pick is correlated, at every lag up to the largest throw, with a template: the
mean waveform of the picks around it. A narrow window, whose template also holds the seeds'
waveform, places the match on the reflector. A wide one tells that reflector from its neighbours:

    score = 1 - (1 - correlation) · cost(step),   cost = 1 for no step, and over 2 for a jump

The candidate with the highest score anywhere is picked next. So a horizon covers smooth layers
first, goes round noise, and crosses a fault where its two sides are most alike.

A template that follows the data can also follow them through a dipping fault onto another
reflector. A review therefore compares the mean waveform of each cell of traces, which is free of
noise, with that of the seeds, and growth starts again from the cells that it corrects. The review
looks further than the largest throw, since a jump the wrong way adds its own length to the fault's.
"""

import itertools
from collections.abc import Sequence
from operator import methodcaller

import numpy as np

from tsingy._types import Array
from tsingy.dsp._smooth import smoothed
from tsingy.dsp._threads import in_parallel
from tsingy.horizon._cube import Cube
from tsingy.horizon._growth_kernels import CELL, grow
from tsingy.horizon._waveform import bell, unit, windows

_NARROW, _WIDE, _RADIUS = 0.7, 3.0, 5.0  # periods: the two Gaussian windows, and where they end
_THROW = 3.0  # periods: the largest step from one trace to the next
_ANCHOR = 0.6  # the seeds' waveform in a narrow template, beside 1 for that of the picks around
# A cube in several slabs is swept at each of these scores in turn, which keeps the best first.
_LEVELS = (0.7, 0.55, 0.4)
_ALIKE = 0.75  # a wide correlation that unrelated reflectors seldom reach
_BETTER = 0.25  # how much better another lag must correlate, for a cell to move there
_LEAST_BLOCK = 0.03  # of the cells; fewer that are alike at another lag are so by chance
_KINSHIP = 8  # the power of a correlation in a cell's share, which leaves a tenth at _ALIKE
_HOME = 0.1  # what is left of the share of a seed's own cell, which matches itself in any case
_QUIET = 0.03  # of a window's power; weaker parts are not gained up to the rest
_EVEN_ODDS, _ODDS_SCALE = 0.45, 0.08  # the score at which confidence is 1/2, and its logistic width


def _correlations(cells: Array, model: Array, taper: Array, lags: Array) -> Array:
    """Of each cell with `model` at each of `lags`, over the samples that they then share."""
    reach = np.abs(lags).max()
    places = np.arange(model.size)[:, None] - lags + reach
    taper, model = np.pad(taper, reach)[places], np.pad(model, reach)[places]
    sizes = np.sqrt((cells**2 @ taper) * np.sum(taper * model**2, axis=0))
    return np.asarray(cells @ (taper * model) / np.where(sizes > 0, sizes, 1))


def _kindred(cells: Array, homes: tuple[Array, Array], period: float) -> Array:
    """Each cell's share in the seeds' waveform, by a mean shift from that of their own cells.

    A fault may cut the waveform at a seed. So the cells that match it near the horizon are found
    first, and then those that match them throughout.
    """
    shares = np.zeros(cells.shape[:2])
    shares[homes] = 1
    for width in (_NARROW, _WIDE / 2, _WIDE):
        taper = bell(cells.shape[-1] // 2, width * period)
        model = taper * unit(np.tensordot(shares, cells), taper)
        shares = (unit(cells, taper) @ model).clip(0) ** _KINSHIP
        shares[homes] *= _HOME
    return shares


class Front:
    """One horizon as it grows from `seeds`, (lines, traces) in samples with NaN elsewhere.

    Attributes
    ----------
    times, scores
        Of each trace's match. A time is NaN until it is picked.
    likeness
        After `review`, how each cell's waveform correlates with that of the seeds.
    """

    def __init__(self, cube: Cube, seeds: Array, period: float) -> None:
        self.period, self.seeded, radius = period, np.isfinite(seeds), round(_RADIUS * period)
        self._state = np.stack([seeds, self.seeded, self.seeded], dtype=np.float32)
        self.times, self.scores = self._state[:2]
        narrow, wide = bell(radius, _NARROW * period), bell(radius, _WIDE * period)
        narrow, self._taper = narrow / narrow.sum(), wide / wide.sum()
        self._cells = np.zeros((*(-(-n // CELL) for n in seeds.shape), wide.size), np.float32)
        for line in np.flatnonzero(self.seeded.any(axis=1)).tolist():
            places = np.flatnonzero(self.seeded[line])
            own = windows(cube.line(line)[places], seeds[line, places], radius)
            np.add.at(self._cells[line // CELL], places // CELL, unit(own, self._taper))
        anchor = _ANCHOR * unit(self._cells.sum(axis=(0, 1)), narrow)
        self._shapes = np.array([self._taper, narrow, anchor], np.float32)
        self.likeness = np.ones(self._cells.shape[:2])

    def advance(self, slab: Array, lines: slice, least: float) -> Array:
        """Grow within one slab, and say whether that reached its first and its last line."""
        count, ends = slab.shape[0] * slab.shape[1], [lines.start, lines.stop - 1]
        before = np.isnan(self.times[ends]).sum(axis=1)
        work = np.empty((6, self._taper.size + 2 * round(_THROW * self.period)), np.float32)
        offers = np.empty((4, *slab.shape[:2]), np.float32)
        heap = np.empty(4 * count, np.float32), np.empty(4 * count, np.int32)
        grow(
            slab, lines.start, least, self.period, self._shapes,
            self._state, self._cells, offers, *heap, work,
        )  # fmt: skip
        return np.asarray(np.isnan(self.times[ends]).sum(axis=1) < before)

    def review(self) -> bool:
        """Move the cells that look like the seeds' at another lag, and say whether any did.

        Every pick in a cell that does not look like them is then dropped, to be grown again.
        """
        lines, traces = np.nonzero(self.seeded)
        homes, reach = (lines // CELL, traces // CELL), self._taper.size // 2
        stacks = unit(self._cells, self._taper)
        # Amplitudes are balanced, or one reflector would rule.
        cells = stacks / np.sqrt(smoothed(stacks**2, [self.period]) + _QUIET)
        shares = _kindred(cells, homes, self.period)
        plain = unit(np.tensordot(shares, stacks), self._taper)
        lags = np.arange(-reach, reach + 1)
        near = np.abs(lags) < self.period / 2
        likeness = _correlations(cells, np.tensordot(shares, cells), self._taper, lags)
        best, here = likeness.max(axis=-1), likeness[..., near].max(axis=-1)
        wrong, right = (best > _ALIKE) & (best > here + _BETTER), (here > _ALIKE) & (here == best)
        wrong[homes] = False
        own = _correlations(cells, cells[homes].sum(axis=0), self._taper, lags[near])
        self.likeness = np.where(wrong, best, own.max(axis=-1))
        if wrong.sum() < max(3, _LEAST_BLOCK * wrong.size):
            return False
        moved = np.zeros_like(self.seeded)
        moved[min(CELL, len(moved)) // 2 :: CELL, CELL // 2 :: CELL] = True  # one trace a cell
        moved &= self.on_traces(wrong) & (self.scores > _ALIKE - _BETTER)
        kept = self.seeded | (self.on_traces(right) & (self.scores > _ALIKE))
        self.times[moved] += self.on_traces(lags[likeness.argmax(axis=-1)])[moved]
        self.times[~(kept | moved)] = np.nan
        self._cells[~right] = plain * np.where(wrong, CELL, 0.01 * CELL)[~right, None]
        return True

    def on_traces(self, values: Array) -> Array:
        """A value for each cell, on each of its traces."""
        lines, traces = self.seeded.shape
        return values.repeat(CELL, 0).repeat(CELL, 1)[:lines, :traces]

    def confidence(self) -> Array:
        """From the poorest match on the way from a seed, which may be the trace's own."""
        return np.asarray(1 / (1 + np.exp((_EVEN_ODDS - self._state[2]) / _ODDS_SCALE)))


def spread(cube: Cube, fronts: Sequence[Front], nthreads: int = 1, least: float = -np.inf) -> None:
    """Grow all `fronts` over the cube, or as far as scores stay above `least`."""
    count = len(cube.slabs)
    for level in [*(level for level in _LEVELS if level > least and count > 1), least]:
        due, order = np.ones((count + 1, len(fronts)), bool), list(range(count))  # one is spare
        while due[:count].any():
            for number in order:
                lines = cube.slabs[number]
                around = slice(max(lines.start - 1, 0), lines.stop + 1)
                waiting = [
                    k
                    for k in np.flatnonzero(due[number]).tolist()
                    if np.isnan(fronts[k].times[lines]).any()
                    and not np.isnan(fronts[k].times[around]).all()
                ]
                due[number] = False
                if waiting:
                    work = methodcaller("advance", cube.slab(number), lines, level)
                    reached = in_parallel(work, [fronts[k] for k in waiting], nthreads)
                    due[np.ix_([number - 1, number + 1], waiting)] |= np.transpose(reached)
                    del work  # which holds the slab
            order.reverse()


def grown(cube: Cube, seeds: Sequence[Array], period: float, nthreads: int = 1) -> list[Front]:
    """A horizon on every trace of the cube, for each map of `seeds`."""
    fronts = [Front(cube, own, period) for own in seeds]
    spread(cube, fronts, nthreads)
    cube.release()
    moved = in_parallel(Front.review, fronts, nthreads)
    spread(cube, list(itertools.compress(fronts, moved)), nthreads)
    return fronts
