"""The one loop: blocks go to workers, and their results come back in order.

A task is a picklable function and a dictionary of arrays, and the loop asks of its executor only
``submit`` and ``result``. Any `concurrent.futures.Executor`, a Dask client's included, can
therefore stand in for the threads.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field

from tsingy._errors import TsingyError
from tsingy._types import Array
from tsingy.dsp._groups import group_sizes, panel_length
from tsingy.io._axis import Axis

BLOCK_SAMPLES = 1 << 18
MAX_UNIT_SAMPLES = 1 << 28


@dataclass
class Block:
    """What a worker returns: arrays by output name, and counts that the loop adds up."""

    arrays: Mapping[str, Array]
    counts: Mapping[str, int] = field(default_factory=dict)


Work = Callable[..., Block]
Shape = tuple[int, int, int]  # panels, traces in each, samples in each


def in_order(
    work: Work, tasks: Iterable[Mapping[str, object]], executor: Executor, depth: int
) -> Iterator[Block]:
    """``work(**task)`` for every task, with at most `depth` of them in memory."""
    running: deque[Future[Block]] = deque()
    for task in tasks:
        running.append(executor.submit(work, **task))
        while running and (len(running) >= depth or running[0].done()):
            yield running.popleft().result()
    while running:
        yield running.popleft().result()


def _check_unit(what: str, samples: int) -> None:
    if samples > MAX_UNIT_SAMPLES:
        raise TsingyError(
            f"{what} of {samples} samples is over the limit of 2^28; window the input"
        )


def _whole_panels(panels: int, traces: int, samples: int) -> Iterator[Shape]:
    step = max(1, BLOCK_SAMPLES // (traces * samples))
    return ((min(step, panels - first), traces, samples) for first in range(0, panels, step))


def panel_blocks(axes: Sequence[Axis]) -> Iterator[Shape]:
    """Blocks of whole panels (axes 1 and 2)."""
    samples, traces = axes[0].n, axes[1].n if len(axes) > 1 else 1
    _check_unit("a panel", samples * traces)
    return _whole_panels(math.prod(axis.n for axis in axes[2:]), traces, samples)


def trace_blocks(axes: Sequence[Axis]) -> Iterator[Shape]:
    """Blocks of traces that never cut through a group of neighbours (see `group_sizes`)."""
    samples = axes[0].n
    _check_unit("a trace", samples)
    shape = [axis.n for axis in reversed(axes)]
    traces = panel_length(shape)
    panels = math.prod(shape[:-1]) // traces
    sizes = group_sizes(traces, samples)
    if len(sizes) == 1:
        return _whole_panels(panels, traces, samples)
    return ((1, size, samples) for _ in range(panels) for size in sizes)
