"""The threads behind a function's ``nthreads=``."""

import contextvars
import os
import sys
from collections.abc import Callable, Iterable
from typing import TypeVar

from tsingy._errors import TsingyError

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def thread_count(nthreads: int) -> int:
    """The threads that `nthreads` asks for: 0 is every core."""
    if not (nthreads >= 0 and nthreads % 1 == 0):
        raise TsingyError(f"nthreads={nthreads}; give a whole number, or 0 for every core")
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return int(nthreads) or cores


def in_parallel(
    work: Callable[[_Item], _Result], items: Iterable[_Item], nthreads: int
) -> list[_Result]:
    """``work(item)`` for every item, in order."""
    if (threads := thread_count(nthreads)) == 1:
        return [work(item) for item in items]
    from concurrent.futures import ThreadPoolExecutor

    context = contextvars.copy_context()  # which holds the caller's notices
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda item: context.copy().run(work, item), items))
