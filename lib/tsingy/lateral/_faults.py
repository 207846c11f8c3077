"""Finding faults under random noise, and smoothing up to them from either side.

Between two traces, the signal as its left gives it and as its right gives it differ by a jump J.
At a fault J^2 is far above its usual power, and stays so along a steep line. The evidence of each
cell is J^2 over the usual power, less a toll, and a fault is a path down the panel whose evidence
adds up to enough: the local alignment of Smith and Waterman (1981). A long fault is thus placed to
the trace, even where noise hides it from any one event.

Near a fault each sample takes the estimate from its own side, under a chain that is learnt without
the traces that the fault disturbs.
"""

import numpy as np

from tsingy._types import Array
from tsingy.dsp._jit import kernel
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
_SIDESTEP = 5.0  # the evidence that it costs a path to move by a trace
_SURE = 40  # the evidence of a fault, which paths through noise and folds did not reach
_SIDES = 6  # traces at each side of the panel, where one of the two estimates has too few
_APART = 8  # traces between two faults; the jump of one fades over as many
_DISTURBED = 8, 1  # traces each side of a fault: of the first estimate, and of the one-sided one
_CHAIN_RADII = 32, 1, 2.5  # wide enough to reach across the disturbed traces
_DISTRUST = 0.02  # their weight, which counts only where there are no others
_REACH = 12  # traces, over which the one-sided estimate gives way to the other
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
    for traces in _runs(
        np.asarray(faults.any(axis=1)), _CHAIN_RADII[0]
    ):  # most of a section has no fault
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
    distances, on_left = _distances(faults)
    share, change = np.clip(1.5 - 1.5 * distances / _REACH, 0, 1), np.zeros_like(signal)
    for disturbed in _DISTURBED:
        trust = np.where(slicing.pooled(distances < disturbed) < _DISTRUST, 1, _DISTRUST)
        chain = section.chain(slicing.split(signal + change), _CHAIN_RADII, trust[:, None])
        left, right = map(slicing.join, one_sided(slices, noise, chain))
        change = share * (np.where(on_left, left, right) - signal)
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
    totals = best_paths(np.ascontiguousarray(evidence.T)).T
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


def _distances(faults: Array) -> tuple[Array, Array]:
    """Each sample's distance in traces from the nearest fault, and whether it lies left of it."""
    x = np.arange(len(faults), dtype=np.float32)[:, None]
    behind = x + 0.5 - np.maximum.accumulate(np.where(faults, x, -np.inf))
    coming = np.where(np.roll(faults, -1, axis=0), x, np.inf)
    ahead = np.minimum.accumulate(coming[::-1])[::-1] + 0.5 - x
    return np.minimum(behind, ahead), ahead < behind


def best_paths(evidence: Array) -> Array:
    """The greatest sum of `evidence` (cells, traces) on a path of any length through each cell."""
    totals = -evidence
    _add_paths(evidence, totals, np.empty((2, evidence.shape[1] + 2), np.float32))
    return totals


@kernel
def _add_paths(evidence: Array, totals: Array, room: Array) -> None:
    """Add the best sum of the paths that end in each cell, from above and then from below."""
    cells, traces = evidence.shape
    last, best, cost = room[0], room[1], np.float32(_SIDESTEP)
    for upward in range(2):
        last[:] = 0
        for count in range(cells):
            row = cells - 1 - count if upward else count
            for x in range(traces):
                best[x] = max(last[x + 1], max(last[x], last[x + 2]) - cost, np.float32(0))
            for x in range(traces):
                last[x + 1] = best[x] + evidence[row, x]
                totals[row, x] += last[x + 1]
