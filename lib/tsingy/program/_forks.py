"""Copies of this process that work for its threads, each with an interpreter lock of its own.

A method of many small NumPy calls keeps threads waiting for each other. A fork starts at once, with
all modules and kernels loaded, but its arrays must be copied there and back.
"""

import contextlib
import os
import pickle
import queue
import signal
import sys
import time
import traceback
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

from tsingy._errors import TsingyError
from tsingy.io._reader import widen_pipe
from tsingy.program._loop import Block, Work


def can_fork() -> bool:
    """Whether that is safe: on Linux, with no other thread, not even one of OpenMP's."""
    for _ in range(20 if sys.platform == "linux" else 0):
        if len(os.listdir("/proc/self/task")) == 1:
            return True
        time.sleep(0.001)  # one that was joined takes a moment to go
    return False


def _send(value: object, descriptor: int) -> None:
    with open(descriptor, "wb", closefd=False) as pipe:
        pickle.dump(value, pipe, protocol=5)


def _receive(descriptor: int) -> Any:
    with open(descriptor, "rb", closefd=False) as pipe:
        return pickle.load(pipe)


def _serve(works: Sequence[Work], tasks: int, results: int) -> NoReturn:
    """Answer each task with its block or its error, until the program closes the pipe or ends."""
    try:
        for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):  # the program answers those
            signal.signal(stop, signal.SIG_IGN)
        while True:
            number, task = _receive(tasks)
            try:
                _send(works[number](**task), results)
            except Exception as error:
                error.add_note("".join(traceback.format_exception(error)))
                _send(error, results)
    finally:
        os._exit(0)


class Forks:
    """`count` processes that can each run any of `works`. Raises OSError if it cannot start."""

    def __init__(self, works: Sequence[Work], count: int) -> None:
        self.works = works
        self._idle: queue.SimpleQueue[tuple[int, int]] = queue.SimpleQueue()
        self._children: list[int] = []
        self._pipes: list[int] = []
        try:
            for _ in range(count):
                self._idle.put(self._start())
        except BaseException:
            self.stop()
            self.close()
            raise

    def _start(self) -> tuple[int, int]:
        (tasks, sender), (receiver, results) = os.pipe(), os.pipe()
        self._pipes += [sender, receiver]
        widen_pipe(sender)
        widen_pipe(receiver)
        try:
            if not (child := os.fork()):
                for descriptor in self._pipes:
                    os.close(descriptor)
                _serve(self.works, tasks, results)
        finally:
            os.close(tasks)
            os.close(results)
        self._children.append(child)
        return sender, receiver

    def run(self, work: Work, task: Mapping[str, object]) -> Block:
        """``work(**task)``, from an idle process."""
        sender, receiver = pipes = self._idle.get()
        try:
            _send((self.works.index(work), task), sender)
            answer: Block | Exception = _receive(receiver)
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            cause = "a worker process was killed, perhaps for want of memory"
            raise TsingyError(f"{cause}; try fewer nthreads=") from None
        finally:
            self._idle.put(pipes)
        if isinstance(answer, Exception):
            raise answer
        return answer

    def stop(self) -> None:
        """End the processes, which also ends the calls that wait for them."""
        for child in self._children:
            with contextlib.suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)
        for child in self._children:  # they free their memory side by side
            with contextlib.suppress(ChildProcessError):
                os.waitpid(child, 0)

    def close(self) -> None:
        """Close the pipes, once no call is under way."""
        for descriptor in self._pipes:
            os.close(descriptor)
