"""Dask workers in the threads' place.

A batch of blocks takes three steps: a worker computes it, tells the sizes of its results, and,
once the sizes of all earlier batches have fixed its byte ranges, writes them. Every step can be
repeated, so Dask can replace a lost worker. The scheduler sees only bytes, and needs no Tsingy.
"""

import contextlib
import itertools
import logging
import os
import re
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib import import_module
from typing import Any

from tsingy import __version__
from tsingy._errors import TsingyError
from tsingy.io._writer import Writer
from tsingy.program import _remote
from tsingy.program._dask_versions import installed, mismatch
from tsingy.program._loop import Block, Work

_CONNECT_SECONDS = 5
_BATCH = 4  # blocks in a task, so that the scheduler's own cost stays small


def _portable_call() -> Callable[..., Any]:
    """A function that travels as code, so that a worker without Tsingy can still say so."""
    version = __version__

    def call(payload: bytes, *held: object) -> Any:
        import importlib
        import pickle
        import socket

        try:
            tsingy = importlib.import_module("tsingy")
            found = f"Tsingy {tsingy.__version__}"
        except ImportError:
            found = "no Tsingy"
        if found != f"Tsingy {version}":
            raise ImportError(f"a worker on {socket.gethostname()} has {found}")
        importlib.import_module("tsingy._launch").find_programs()
        function, arguments = pickle.loads(payload)
        return function(*arguments, *held)

    return call


class Cluster:
    """A connection to the Dask `scheduler`: an address, a scheduler file, or ``local``."""

    def __init__(self, scheduler: str, workers: int, warn: Callable[[str], None]) -> None:
        try:
            import dask
            import distributed
        except (ImportError, AttributeError) as error:
            absent = getattr(error, "name", "") in ("dask", "distributed")
            found = "" if absent and isinstance(error, ModuleNotFoundError) else installed()
            cause = f"cannot load {found} ({error})" if found else "needs Dask"
            raise TsingyError(
                f"scheduler={scheduler} {cause}; in Tsingy's folder, pip install '.[cluster]'"
            ) from error
        self._name, self._warn, self._call = scheduler, warn, _portable_call()
        self._threads, self._counted = 0, 0.0
        self._cleanup = contextlib.ExitStack()
        logging.disable(logging.CRITICAL)  # failures reach the user as one line, below
        self._cleanup.callback(logging.disable, logging.NOTSET)
        warnings.filterwarnings("ignore", module="distributed|dask")
        warnings.filterwarnings("ignore", "Sending large graph")
        settings = {"distributed.comm.timeouts.connect": _CONNECT_SECONDS}
        self._cleanup.enter_context(dask.config.set(settings))
        try:
            self._client = self._connect(distributed, workers)
        except BaseException:
            self.close()
            raise

    def _connect(self, distributed: Any, workers: int) -> Any:
        where: dict[str, Any] = {"address": self._name}
        if self._name == "local":
            where["address"] = distributed.LocalCluster(
                n_workers=workers, threads_per_worker=1, host="127.0.0.1", memory_limit=None,
                dashboard_address=None, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.CRITICAL,
            )  # fmt: skip
            self._cleanup.callback(where["address"].close)
        elif os.path.isfile(self._name):
            where = {"scheduler_file": self._name}
        elif ":" not in self._name:
            raise TsingyError(
                f"scheduler={self._name} is unknown; give threads, local, host:port or a Dask "
                "scheduler file"
            )
        try:
            client = distributed.Client(**where, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise TsingyError(self._unconnected(error)) from error
        self._cleanup.callback(client.close, timeout=_CONNECT_SECONDS)
        return client

    def _unconnected(self, error: Exception) -> str:
        """Why the scheduler could not be joined."""
        causes = [error, error.__cause__]
        if any(re.search("TLS|SSL|encryption", repr(cause)) for cause in causes):
            return (
                f"scheduler={self._name} needs TLS settings that are missing or wrong; give Dask "
                "distributed.comm.tls.ca-file, client.cert and client.key, as its workers have"
            )
        if isinstance(error, OSError | ValueError | KeyError):
            return f"no Dask scheduler answers at {self._name}; start it, or correct scheduler="
        ours = installed()
        return mismatch(self._name) or (
            f"cannot join the scheduler at {self._name} ({error!r}); check that it has {ours}"
        )

    def _submit(self, function: Callable[..., Any], *arguments: object, held: Any = None) -> Any:
        try:
            # What a script defines, a worker cannot import: cloudpickle sends its code.
            payload = import_module("cloudpickle").dumps((function, arguments))
        except Exception as error:
            raise TsingyError(
                f"the work cannot be sent to Dask workers ({error}); use scheduler=threads"
            ) from error
        after = () if held is None else (held,)
        key = f"tsingy_{function.__name__}-{os.urandom(12).hex()}"
        return self._client.submit(self._call, payload, *after, key=key, priority=len(after))

    def _depth(self) -> int:
        """How many batches to keep in flight. Workers may come and go."""
        if time.monotonic() > self._counted + 1:
            self._threads, self._counted = sum(self._client.nthreads().values()), time.monotonic()
        return 2 * self._threads + 1

    def _result(self, future: Any) -> Any:
        warned = False
        while True:
            try:
                return future.result(timeout=_CONNECT_SECONDS)
            except TimeoutError:
                if future.done():
                    raise
            if self._depth() == 1 and not warned:
                self._warn(
                    f"the scheduler at {self._name} has no workers; waiting for some, "
                    f"which may fail to join without {installed()}"
                )
                warned = True

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn the cluster's own failures into one line."""
        from distributed import KilledWorker

        try:
            yield
        except ImportError as error:
            raise TsingyError(
                f"{error}; give every worker this Tsingy and the packages that the program uses"
            ) from error
        except TsingyError:
            raise
        except Exception as error:
            if cause := mismatch(self._name):
                raise TsingyError(cause) from error
            if isinstance(error, KilledWorker):
                raise TsingyError(
                    "one block killed several workers; give them more memory"
                ) from error
            if self._client.status == "running" and not _is_lost_connection(error):
                raise
            raise TsingyError(f"lost the scheduler at {self._name}; run the job again") from error

    def results(
        self, work: Work, tasks: Iterable[Mapping[str, object]], direct: Mapping[str, Writer]
    ) -> Iterator[Block]:
        """``work(**task)`` in order. The workers write, and leave out, the arrays in `direct`."""
        running: deque[tuple[Any, Any]] = deque()
        storing: deque[Any] = deque()
        rest = iter(tasks)
        # Tasks that carry their arrays go one by one, which bounds this process's memory.
        batches = iter(lambda: list(itertools.islice(rest, _BATCH if direct else 1)), [])
        with self._explained():
            while True:
                for batch in itertools.islice(batches, max(0, self._depth() - len(running))):
                    held = self._submit(_remote.compute, work, batch)
                    running.append((held, self._submit(_remote.report, list(direct), held=held)))
                if not running:
                    break
                held, summary = running.popleft()
                blocks, sizes = zip(*self._result(summary), strict=True)
                if direct:
                    places = [{key: direct[key].reserve(one[key]) for key in one} for one in sizes]
                    storing.append(self._submit(_remote.store, places, held=held))
                while storing and (len(storing) > self._depth() or storing[0].done()):
                    self._result(storing.popleft())
                yield from blocks
            while storing:
                self._result(storing.popleft())

    def close(self) -> None:
        """Cancel what is left, and stop a local cluster."""
        with contextlib.suppress(Exception):
            self._cleanup.close()


def _is_lost_connection(error: Exception) -> bool:
    names = ("CommClosedError", "CancelledError", "ClosedClientError")
    return any(kind.__name__ in names for kind in type(error).__mro__)
