"""The folders in which compiled kernels are kept."""

import contextlib
import fcntl
import hashlib
import os
from collections.abc import Iterator

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


def _folders() -> Iterator[str]:
    """Where machine code may be kept, best first. The later ones serve a read-only install."""
    if chosen := os.environ.get("TSINGY_CACHE"):
        yield chosen
        return
    yield os.path.join(_PACKAGE, "__pycache__")
    yield os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "tsingy")
    import tempfile

    shared = os.path.join(tempfile.gettempdir(), f"tsingy-{os.getuid()}")
    with contextlib.suppress(OSError):
        os.makedirs(shared, 0o700, exist_ok=True)
        status = os.lstat(shared)
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:  # its files get executed
            yield shared


def find(name: str) -> str | None:
    """The path of the entry `name`, if there is one."""
    paths = (os.path.join(folder, name) for folder in _folders())
    return next(filter(os.path.isfile, paths), None)


def fetch(name: str) -> bytes | None:
    """What `store` kept under `name`, unless it is damaged."""
    for folder in _folders():
        with contextlib.suppress(OSError), open(os.path.join(folder, name), "rb") as file:
            checksum, code = file.read(32), file.read()
            if hashlib.sha256(code).digest() == checksum:
                return code
    return None


def store(name: str, code: bytes) -> None:
    """Keep `code` behind its checksum."""
    write(name, hashlib.sha256(code).digest() + code)


@contextlib.contextmanager
def turn(name: str | None, *, wait: bool = True) -> Iterator[bool]:
    """Keep other processes from compiling `name`. Gives False if one does, and `wait` is not set.

    The lock ends with its process. Where files cannot be locked, each process compiles for itself.
    """
    with contextlib.ExitStack() as held:
        free = True
        for folder in _folders() if name else ():
            try:
                os.makedirs(folder, exist_ok=True)
                lock = held.enter_context(open(os.path.join(folder, f"{name}.lock"), "ab"))
                fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            except BlockingIOError:
                free = False
            except OSError:
                continue
            else:
                held.callback(_remove, lock.name)
            break
        yield free


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):
        os.unlink(path)


def write(name: str, content: bytes) -> str | None:
    """Put a file in the first folder that takes it. Without one, the next run compiles again."""
    for folder in _folders():
        path = os.path.join(folder, name)
        with contextlib.suppress(OSError):
            os.makedirs(folder, exist_ok=True)
            with open(f"{path}.{os.urandom(6).hex()}", "wb") as file:
                file.write(content)
            os.replace(file.name, path)
            return path
    return None
