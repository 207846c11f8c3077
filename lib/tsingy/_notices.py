"""What a method tells its user, once, however many blocks the work was cut into.

A method calls `notice` with counts. Whoever started the work adds up the counts of all its blocks
and words them: a public function as a warning, and a program as a line on standard error.
"""

import contextlib
import inspect
import threading
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import NamedTuple

Message = Callable[..., str | None]


class Notice(NamedTuple):
    """A top-level function that words the sums of `counts`, or gives None if all is well."""

    message: Message
    counts: dict[str, float]
    verbose: bool = False


class Notices:
    """The sums of the notices so far."""

    def __init__(self) -> None:
        self._sums: dict[tuple[Message, bool], dict[str, float]] = {}
        self._lock = threading.Lock()

    def add(self, notices: Iterable[Notice]) -> None:
        """Count these too."""
        with self._lock:
            for message, counts, verbose in notices:
                sums = self._sums.setdefault((message, verbose), defaultdict(int))
                for name, count in counts.items():
                    sums[name] += count

    def __iter__(self) -> Iterator[Notice]:
        return (Notice(key[0], dict(sums), key[1]) for key, sums in self._sums.items())

    def lines(self, *, verbose: bool = False) -> list[str]:
        """The warnings, or with `verbose` the remarks."""
        lines = (each.message(**each.counts) for each in self if each.verbose == verbose)
        return [line for line in lines if line]


_listener: ContextVar[Notices | None] = ContextVar("notices", default=None)


def notice(message: Message, *, verbose: bool = False, **counts: float) -> None:
    """Have the user told ``message(**counts)``. If `verbose`, only a user who gave ``verb=y``."""
    with warning() as notices:
        notices.add([Notice(message, counts, verbose)])


@contextlib.contextmanager
def gathering() -> Iterator[Notices]:
    """Keep the notices of the work inside, and tell nobody."""
    notices = Notices()
    token = _listener.set(notices)
    try:
        yield notices
    finally:
        _listener.reset(token)


@contextlib.contextmanager
def warning() -> Iterator[Notices]:
    """Warn the user's own code of the notices inside, unless somebody is gathering them."""
    if (outer := _listener.get()) is not None:
        yield outer
        return
    with gathering() as notices:
        yield notices
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("tsingy.", "contextlib")):
        frame, level = frame.f_back, level + 1
    for line in notices.lines():
        warnings.warn(line, stacklevel=level)
