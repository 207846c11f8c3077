"""The one loop: blocks go to workers, and their results come back in order.

A task is a picklable function and a dictionary of arrays, and the loop asks of its executor only
``submit`` and ``result``. Any `concurrent.futures.Executor`, a Dask client's included, can
therefore stand in for the threads.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from typing import Any

from tsingy._notices import Notice
from tsingy._types import Array
from tsingy.io._axis import Axis
from tsingy.program._blocks import BLOCK_SAMPLES, MAX_UNIT_SAMPLES, Shape, blocks  # noqa: F401


@dataclass
class Block:
    """What a worker returns: arrays by output name, and counts that the loop adds up."""

    arrays: Mapping[Any, Array]
    counts: Mapping[str, int] = field(default_factory=dict)
    notices: Sequence[Notice] = ()
    value: Any = None


Work = Callable[..., Block]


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


def panel_blocks(axes: Sequence[Axis]) -> Iterator[Shape]:
    return blocks(axes, "panels")


def trace_blocks(axes: Sequence[Axis]) -> Iterator[Shape]:
    return blocks(axes, "neighbours")
