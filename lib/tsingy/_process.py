"""The process of a program: signals, the allocator and the exit.

Nothing heavy is imported here, so that Ctrl-C gives one line even while NumPy is still loading.
"""

import contextlib
import gc
import os
import signal
import sys
from collections.abc import Callable
from importlib import import_module
from types import FrameType
from typing import Any, NoReturn

from tsingy._errors import TsingyError

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP")]
ONE_BLAS_THREAD = {"OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

program = ""  # the name of the one that this process runs
ours = False  # whether that is one of Tsingy's, whose work has no side effects
assistants: list[Any] = []  # processes that it started, and does not wait for


def _interrupt(number: int, frame: FrameType | None) -> NoReturn:
    for stop in _STOP_SIGNALS:  # a second Ctrl-C must not break the clean-up
        signal.signal(stop, signal.SIG_IGN)
    raise KeyboardInterrupt


def keep_freed_memory() -> None:
    """Have glibc reuse block-sized arrays; mapping fresh pages costs more than filtering them."""
    import ctypes

    trim_threshold, mmap_threshold = -1, -3
    with contextlib.suppress(OSError, AttributeError):
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(mmap_threshold, 32 << 20)
        mallopt(trim_threshold, 128 << 20)


def keep_blas_to_one_thread() -> None:
    """The streaming loop supplies the threads; BLAS must not start a pool inside each."""
    os.environ.update(ONE_BLAS_THREAD)
    if "numpy" in sys.modules:  # as in a script, whose BLAS has read those already
        with contextlib.suppress(ImportError):
            import_module("threadpoolctl").threadpool_limits(1, "blas")


def run(name: str, load: Callable[[], Any], *, tidy: bool) -> NoReturn:
    """Run the program that `load` gives on the command line, and end the process.

    With `tidy`, a run that succeeds ends as Python does, by closing files and calling exit
    handlers. Our own programs leave nothing open, and save that time.
    """
    global program, ours
    program, ours = name, not tidy
    for stop in _STOP_SIGNALS:
        if signal.getsignal(stop) != signal.SIG_IGN:  # respect nohup
            signal.signal(stop, _interrupt)
    try:
        keep_blas_to_one_thread()
        keep_freed_memory()
        gc.disable()  # importing makes many objects and no garbage
        main = load()
        if not tidy:
            gc.freeze()
        if main.collect_garbage:
            gc.enable()
        status = main.run(sys.argv[1:])
    except (KeyboardInterrupt, ImportError, TsingyError) as error:
        cause = f"{error}; install Tsingy again" if isinstance(error, ImportError) else str(error)
        # An extension module that is interrupted while it loads reports an ImportError.
        if all(signal.getsignal(stop) == signal.SIG_IGN for stop in _STOP_SIGNALS):
            cause = "interrupted"
        print(f"{name}: {' '.join(cause.split())}", file=sys.stderr)
        status = 1
    for assistant in assistants:
        assistant.kill()
        assistant.wait()
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except (OSError, AttributeError):
            tidy = False  # Python would try again, and complain
    if tidy and status == 0:
        sys.exit(0)
    os._exit(status)  # without waiting for workers whose results nobody wants
