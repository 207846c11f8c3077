"""The one loop: blocks go to workers, and their results come back in order.

A task is a function and a dictionary of arrays. The loop asks of its executor only ``submit``.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, Protocol

from tsingy._notices import Notice
from tsingy._types import Array


@dataclass
class Block:
    """What a worker returns: arrays for the outputs, its notices, and any other value."""

    arrays: dict[Any, Array]
    notices: Sequence[Notice] = ()
    value: Any = None


Work = Callable[..., Block]


class Executor(Protocol):
    """Whoever takes tasks."""

    def submit(self, work: Work, /, **task: Any) -> Future[Block]: ...


def in_order(
    work: Work, tasks: Iterable[Mapping[str, object]], executor: Executor, depth: int
) -> Iterator[Block]:
    """``work(**task)`` for every task, with at most `depth` of them in memory."""
    running: deque[Future[Block]] = deque()
    for task in tasks:
        running.append(executor.submit(work, **task))
        del task
        while running and (len(running) >= depth or running[0].done()):
            yield running.popleft().result()
    while running:
        yield running.popleft().result()
