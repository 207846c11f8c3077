"""Console entry points: ``tsingy._launch:name`` runs ``user/M<name>.py``.

This module owns the process: signals, the allocator and the exit. It imports nothing heavy, so
that Ctrl-C gives one line even while NumPy is still loading.
"""

import contextlib
import gc
import os
import signal
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from types import FrameType, ModuleType
from typing import NoReturn

_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP")]


def _interrupt(number: int, frame: FrameType | None) -> NoReturn:
    for stop in _STOP_SIGNALS:  # a second Ctrl-C must not break the clean-up
        signal.signal(stop, signal.SIG_IGN)
    raise KeyboardInterrupt


def _keep_freed_memory() -> None:
    """Have glibc reuse block-sized arrays; mapping fresh pages costs more than filtering them."""
    import ctypes

    trim_threshold, mmap_threshold = -1, -3
    with contextlib.suppress(OSError, AttributeError):
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(mmap_threshold, 32 << 20)
        mallopt(trim_threshold, 128 << 20)


def find_programs() -> None:
    """Make ``tsingy._user`` importable. It is inside the package, or is a checkout's user/."""
    if "tsingy._user" not in sys.modules and find_spec("tsingy._user") is None:
        package = sys.modules["tsingy._user"] = ModuleType("tsingy._user")
        package.__path__ = [os.path.normpath(os.path.join(__file__, "../../../user"))]


def _load(name: str) -> ModuleType:
    find_programs()
    return import_module(f"tsingy._user.M{name}")


def launch(name: str) -> NoReturn:
    """Run the program ``sf<name>`` on the command line, and end the process."""
    for stop in _STOP_SIGNALS:
        if signal.getsignal(stop) != signal.SIG_IGN:  # respect nohup
            signal.signal(stop, _interrupt)
    try:
        # The streaming loop supplies the threads; BLAS must not start a pool inside each.
        os.environ["OPENBLAS_NUM_THREADS"] = os.environ["MKL_NUM_THREADS"] = "1"
        _keep_freed_memory()
        # Importing makes many objects and no garbage. A figure is little else, and soon done.
        gc.disable()
        main = _load(name).main
        gc.freeze()
        if name != "figure":
            gc.enable()
        status = main.run(sys.argv[1:])
    except (KeyboardInterrupt, ImportError) as error:
        # An extension module that is interrupted while it loads reports an ImportError.
        interrupted = all(signal.getsignal(stop) == signal.SIG_IGN for stop in _STOP_SIGNALS)
        cause = "interrupted" if interrupted else f"{error}; install Tsingy again"
        print(f"sf{name}: {' '.join(cause.split())}", file=sys.stderr)
        status = 1
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, AttributeError):
            stream.flush()
    os._exit(status)  # without waiting for workers whose results nobody wants


def __getattr__(name: str) -> Callable[[], NoReturn]:
    if name.startswith("_"):
        raise AttributeError(name)
    return lambda: launch(name)
