"""Finding faults under random noise, and smoothing up to them from either side.

Between two traces, the signal as its left gives it and as its right gives it differ by a jump J.
At a fault J^2 is far above its usual power, and stays so along a steep line. The evidence of each
cell is J^2 over the usual power, less a toll, and a fault is a path down the panel whose evidence
adds up to enough: the local alignment of Smith and Waterman (1981). A path keeps one lean, and pays
for each step aside from it. A long fault is thus placed to the trace, even where noise hides it
from any one event.

Near a fault each sample takes the estimate from its own side, under a chain that is learnt without
the traces that the fault disturbs.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import helper, kernel
from tsingy.dsp._smooth import smoothed, triangle
from tsingy.lateral._kernels import TINY
from tsingy.lateral._levels import usual
from tsingy.lateral._prediction import BLOCK, Chain, one_sided
from tsingy.lateral._section import Section
from tsingy.lateral._slices import Slicing

_CELLS_IN_FRAME = 10  # a cell is about half a period long, and holds one independent value
_USUAL_RADII = 8, 6  # in traces and cells
_LEAST_USUAL = 0.15  # of the signal's power: with the toll, smaller jumps are never a fault
_TOLL = 4  # times the usual power, which chance exceeds in one cell of twenty
_LOUD = 12  # beyond this ratio evidence grows as a logarithm, so that one event makes no fault
_LEANS = np.linspace(-2, 2, 17)  # in traces a cell
_SIDESTEP = 8.0  # the evidence that it costs a path to leave its lean by a trace
_SURE = 40  # the evidence of a fault, which paths through noise and folds did not reach
_SIDES = 6  # traces at each side of the panel, where one of the two estimates has too few
_APART = 8  # traces between two faults; the jump of one fades over as many
_DISTURBED = 8, 1  # traces each side of a fault: of the first estimate, and of the one-sided one
_CHAIN_RADII = 32, 1, 2.5  # wide enough to reach across the disturbed traces
_DISTRUST = 0.02  # their weight, which counts only where there are no others
_REACH = 12  # traces, over which the one-sided estimate gives way to the other
_STRAIGHT = 24  # cells, the radius over which a fault is fitted by a line
_DOUBT = 0.5  # traces, over which that line's left gives way to its right
_MARGIN_FRAMES = 2  # above and below a fault, for that chain
_CHECK_RADII = 4, 1  # in traces and frames, of the comparison with the residual


def up_to_faults(signal: Array, section: Section, chain: Chain) -> Array:
    """`signal` (traces, samples), from `section` and its `chain`, mended beside faults."""
    if len(signal) < 2 * _SIDES:
        return signal
    faults = _faults(signal, section, chain)
    if not faults.any():
        return signal
    slicing, result = section.slicing, signal.copy()
    faults = faults.repeat(_cell(slicing), axis=1)[:, : slicing.samples]
    faulted = np.asarray(faults.any(axis=1))  # most of a section is not
    for traces in _runs(faulted, _CHAIN_RADII[0]):
        in_hops = np.logical_or.reduceat(
            faults[traces].any(axis=0), np.arange(0, slicing.samples, slicing.hop)
        )
        for hops in _runs(in_hops, _MARGIN_FRAMES):
            box = traces, slice(hops.start * slicing.hop, hops.stop * slicing.hop)
            result[box] += _change(signal[box], faults[box], section.part(traces, hops))
    return result


def _runs(flags: Array, margin: int) -> list[slice]:
    """The stretches that lie within `margin` of a true flag."""
    near = np.convolve(flags, np.ones(2 * margin + 1))[margin:-margin] > 0
    ends = np.flatnonzero(np.diff(near, prepend=False, append=False)).reshape(-1, 2)
    return [slice(int(first), int(stop)) for first, stop in ends]


def _change(signal: Array, faults: Array, section: Section) -> Array:
    """What turns `signal` into the estimate from its own side of the nearest fault."""
    slicing, slices, noise = section.slicing, section.slices, section.noise()
    offsets = _offsets(faults)
    distances = np.abs(offsets)
    on_right = np.clip(0.5 + _straightened(offsets, _cell(slicing)) / _DOUBT, 0, 1)
    share, change = np.clip(1.5 - 1.5 * distances / _REACH, 0, 1), np.zeros_like(signal)
    for disturbed in _DISTURBED:
        trust = np.where(slicing.pooled(distances < disturbed) < _DISTRUST, 1, _DISTRUST)
        chain = section.chain(slicing.split(signal + change), _CHAIN_RADII, trust[:, None])
        left, right = map(slicing.join, one_sided(slices, noise, chain))
        change = share * (left + on_right * (right - left) - signal)
    # At a true fault the change is a part of the residual. Where under half is, it is cut back.
    products = [slicing.pooled(change * part) for part in (slicing.join(slices) - signal, change)]
    along, whole = smoothed(np.array(products), _CHECK_RADII)
    return np.asarray(change * slicing.spread(np.clip(2 * along / (whole + TINY), 0, 1)))


def _cell(slicing: Slicing) -> int:
    return max(1, round(slicing.length / _CELLS_IN_FRAME))


def _faults(signal: Array, section: Section, chain: Chain) -> Array:
    """True in the cells (traces, cells) that have a fault between them and the trace before."""
    slicing = section.slicing
    traces, cell = len(signal), _cell(slicing)
    left, jumps = one_sided(section.slices, section.noise(), chain)
    jumps[1:] -= left[:-1] * chain.turn[np.arange(1, traces) // chain.block]
    starts = np.arange(0, slicing.samples, cell)
    jumps, powers = _energies(slicing.join(jumps), cell), _energies(signal, cell)
    around = usual(triangle(jumps[::BLOCK], _USUAL_RADII[1])).repeat(BLOCK, axis=0)[:traces]
    around, powers = triangle(around, _USUAL_RADII[0], 0), smoothed(powers, _USUAL_RADII)
    # A steep event leaves its frame within the reach, and that too makes a jump.
    drift = section.slopes[:, np.round(starts / slicing.hop).astype(int)] * (
        _REACH / slicing.length
    )
    around = np.maximum(around, (_LEAST_USUAL + drift**2) * powers) + TINY
    ratios = jumps / around
    ratios[:_SIDES] = ratios[1 - _SIDES :] = 0
    evidence = np.minimum(ratios, _LOUD * (1 + np.log(np.maximum(ratios / _LOUD, 1)))) - _TOLL
    evidence *= np.minimum(2 * powers / (_TOLL * around), 1)  # between events nothing is learnt
    totals = best_paths(np.ascontiguousarray(evidence.T), _LEANS).T
    faults = totals > _SURE
    if faults.any():
        for lag in range(1, _APART + 1):
            faults[lag:] &= totals[lag:] > totals[:-lag]
            faults[:-lag] &= totals[:-lag] >= totals[lag:]
    return faults


def _energies(panel: Array, cell: int) -> Array:
    """The sums of squares in cells of so many samples."""
    squares = np.zeros((len(panel), -(-panel.shape[1] // cell) * cell), np.float32)
    np.square(panel, out=squares[:, : panel.shape[1]])
    return np.asarray(squares.reshape(-1, cell) @ np.ones(cell, np.float32)).reshape(len(panel), -1)


def _offsets(faults: Array) -> Array:
    """Each sample's distance in traces from the nearest fault, negative on the left of it."""
    x = np.arange(len(faults), dtype=np.float32)[:, None]
    behind = x + 0.5 - np.maximum.accumulate(np.where(faults, x, -np.inf))
    coming = np.where(np.roll(faults, -1, axis=0), x, np.inf)
    ahead = np.minimum.accumulate(coming[::-1])[::-1] + 0.5 - x
    return np.where(ahead < behind, -ahead, behind)


def _straightened(offsets: Array, cell: int) -> Array:
    """`offsets` by local lines in time, which place a fault more finely than its cells do."""
    coarse = offsets[:, ::cell]
    near, t = np.abs(coarse) < 2 * _REACH, np.arange(coarse.shape[1], dtype=float)
    coarse = np.where(near, coarse, 0)
    count, *sums = triangle(np.array([near, near * t, near * t**2, coarse, coarse * t]), _STRAIGHT)
    time, square, offset, product = np.array(sums) / (count + TINY)
    leans = (product - time * offset) / (square - time**2 + 1 / 12)  # a cell's own variance
    samples = np.arange(offsets.shape[1])
    offset, leans, time = (part[:, samples // cell] for part in (offset, leans, time))
    return np.asarray(offset + leans * ((samples + 0.5) / cell - 0.5 - time), np.float32)


def best_paths(evidence: Array, leans: Array) -> Array:
    """The greatest sum of `evidence` (cells, traces) on a path of any length through each cell."""
    lines = np.floor(np.outer(leans, np.arange(-1, len(evidence) + 1)) + 0.5).astype(np.int64)
    moves, totals = np.diff(lines), evidence.copy()
    room = np.zeros((2, len(evidence) + 2, evidence.shape[1] + 2 * np.abs(moves).max() + 2), "f4")
    _best_paths(evidence, moves, np.float32(_SIDESTEP), room, totals)
    return totals


@helper
def _extend(sums: Array, last: Array, evidence: Array, cost: np.float32) -> None:
    """Add `evidence` to the best of the three `last` sums, or start a path anew."""
    for x in range(evidence.size):
        aside = (last[x] if last[x] > last[x + 2] else last[x + 2]) - cost
        best = last[x + 1] if last[x + 1] > aside else aside
        sums[x] = evidence[x] + (best if best > 0 else np.float32(0))


@kernel
def _best_paths(
    evidence: Array, moves: Array, cost: np.float32, room: Array, totals: Array
) -> None:
    """For each lean's `moves` into the rows, join the best paths from above and from below."""
    cells, traces = evidence.shape
    down, up, side = room[0], room[1], (room.shape[2] - traces) // 2
    for lean in range(moves.shape[0]):
        for row in range(cells):
            last = down[row, side - 1 - moves[lean, row] :]
            _extend(down[row + 1, side:], last, evidence[row], cost)
        for row in range(cells - 1, -1, -1):
            last = up[row + 2, side - 1 + moves[lean, row + 1] :]
            _extend(up[row + 1, side:], last, evidence[row], cost)
            above, below, best = down[row + 1, side:], up[row + 1, side:], totals[row]
            for x in range(traces):
                both = above[x] + below[x] - evidence[row, x]
                best[x] = both if both > best[x] else best[x]
