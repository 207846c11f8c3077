"""A program's threads, which all stages of its work share. They hand heavy tasks to `Forks`."""

import itertools
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from tsingy import _process
from tsingy.program._forks import Forks, can_fork
from tsingy.program._loop import Block, Work

_THREADS_FIRST = 0.05  # seconds; a shorter stage is done before forks could pay
_LOADING = 0.2  # seconds that the first tasks may spend on modules and kernels
_MEASURED = 8  # so many tasks are measured, and from then on one in so many
_WORTH_COPYING = 8e-9  # seconds of work for a byte of a task and its result: ten times their copy
_LARGE, _SLOWER = 16 << 20, 3  # bytes from which a copy needs fresh memory, and how much that costs


def _bytes_in(value: object) -> int:
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return sum(map(_bytes_in, value))
    return value.nbytes if isinstance(value, np.ndarray) else 0


class _Stage:
    """`work`, which notes whether its tasks would be worth sending to another process."""

    def __init__(self, work: Work) -> None:
        self._work, self._start = work, time.monotonic()
        self._verdicts: deque[bool] = deque(maxlen=2)
        self._numbers = itertools.count()
        self.first: list[Future[Block]] = []  # one task for each thread

    def __call__(self, /, **task: object) -> Block:
        number = next(self._numbers)
        if number > _MEASURED and number % _MEASURED:
            return self._work(**task)
        before = time.thread_time()
        block = self._work(**task)
        size = _bytes_in([task, block.arrays, block.value])
        seconds = time.thread_time() - before - _LOADING * (number < 2)
        self._verdicts.append(seconds > _WORTH_COPYING * size * (_SLOWER if size > _LARGE else 1))
        return block

    @property
    def heavy(self) -> bool:
        """Whether the last two that were measured are."""
        return self._verdicts.count(True) == 2 and time.monotonic() - self._start > _THREADS_FIRST


class Pool:
    """At most `threads` tasks at a time, of any stages."""

    def __init__(self, threads: int) -> None:
        self._threads, self._executor = threads, ThreadPoolExecutor(threads)
        self._may_fork = threads > 1 and _process.ours
        self._stages: dict[Work, _Stage] = {}
        self._forks: Forks | None = None

    def submit(self, work: Work, /, **task: object) -> Future[Block]:
        """Have ``work(**task)`` done."""
        if not self._may_fork:
            return self._executor.submit(work, **task)
        if work not in self._stages:
            self._stages[work] = _Stage(work)
        stage = self._stages[work]
        if len(stage.first) == self._threads:
            wait(stage.first[:2])  # their verdicts decide where the next tasks go
        if stage.heavy and not (self._forks and work in self._forks.works):
            self._fork()
        if stage.heavy and self._forks and work in self._forks.works:
            return self._executor.submit(self._forks.run, work, task)
        future = self._executor.submit(stage, **task)
        if len(stage.first) < self._threads:
            stage.first.append(future)
        return future

    def all_at_once(self, work: Work, tasks: Sequence[Mapping[str, object]]) -> Iterator[Block]:
        """A few long `tasks`, each in a fork, so that no core is idle while the last one runs."""
        usual, self._threads = self._threads, len(tasks)
        self._stages[work] = _Stage(work)
        self._fork()
        run = partial(self._forks.run, work) if self._forks else lambda task: work(**task)
        yield from self._executor.map(run, tasks)
        self._threads = usual
        self._rest()

    def _rest(self) -> None:
        """Let the threads finish, and the forks go."""
        self._executor.shutdown()
        if self._forks:
            self._forks.stop()
            self._forks.close()
        self._executor, self._forks = ThreadPoolExecutor(self._threads), None

    def _fork(self) -> None:
        """Start forks that know every stage under way."""
        self._rest()
        try:
            self._forks = Forks(list(self._stages), self._threads) if can_fork() else None
        except OSError:  # the system allows no more processes, so threads must do
            self._forks = None
        self._may_fork = self._forks is not None

    def finish(self, work: Work) -> None:
        """Forget a stage that has no more tasks."""
        self._stages.pop(work, None)

    def close(self) -> None:
        """Drop whatever is not done, without waiting for it."""
        self._executor.shutdown(wait=False, cancel_futures=True)
        if self._forks:
            self._forks.stop()
            self._forks = None
