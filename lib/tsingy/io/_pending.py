"""A file that appears under its name only when it is whole."""

import contextlib
import fcntl
import os
import re
import time
from collections.abc import Iterator

from tsingy._errors import TsingyError

_RENAMING_SECONDS = 1.0


def write_all(descriptor: int, data: bytes | memoryview) -> None:
    """Write all of `data`, however little each call takes."""
    rest = memoryview(data).cast("B")
    while rest:
        rest = rest[os.write(descriptor, rest) :]


@contextlib.contextmanager
def writing(name: str) -> Iterator[None]:
    """Turn a failure to write into one line that names the file."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        mend = {
            FileNotFoundError: "create its folder or choose another",
            PermissionError: "choose a folder that you can write to",
            IsADirectoryError: "give a file's name",
        }.get(type(error), "free some space or write elsewhere")
        raise TsingyError(f"cannot write {name}: {error.strerror}; {mend}") from error


class PendingFile:
    """Collects bytes under a hidden name beside `path`, until `commit` or `discard`."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._target = os.path.realpath(path)
        self.hidden: str | None = None
        with writing(path):
            if os.path.exists(path) and not os.path.isfile(path):
                # A device or a named pipe is written in place: renaming would replace it.
                self.descriptor = os.open(path, os.O_WRONLY)
                return
            folder, name = os.path.split(self._target)
            self.hidden = os.path.join(folder, f".{name[:60]}.{os.urandom(4).hex()}.partial")
            self.descriptor = os.open(self.hidden, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
        with contextlib.suppress(OSError):  # tells it from what a killed run left behind
            fcntl.flock(self.descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def write(self, data: bytes | memoryview) -> None:
        """Append `data`."""
        with writing(self.path):
            write_all(self.descriptor, data)

    def close(self) -> None:
        """Stop writing, and free the descriptor, ahead of `commit`."""
        descriptor, self.descriptor = self.descriptor, -1
        if descriptor >= 0:
            os.close(descriptor)

    def commit(self) -> None:
        """Give the file its name."""
        with writing(self.path):
            self.close()
            if self.hidden:
                os.replace(self.hidden, self._target)
                self.hidden = None

    def discard(self) -> None:
        """Remove what was written, unless it was committed."""
        with contextlib.suppress(OSError):
            self.close()
        if self.hidden:
            with contextlib.suppress(OSError):
                os.unlink(self.hidden)


def write_whole(path: str, data: bytes) -> None:
    """Write `data` to `path`, or leave `path` as it was."""
    pending = PendingFile(path)
    try:
        pending.write(data)
        pending.commit()
    finally:
        pending.discard()


def pending_copies(path: str) -> list[str]:
    """The hidden files that running programs are writing, and will rename to `path`."""
    folder, name = os.path.split(os.path.realpath(path))
    pattern, found = re.compile(re.escape(f".{name[:60]}.") + r"[0-9a-f]{8}\.partial"), []
    with contextlib.suppress(OSError):
        for hidden in filter(pattern.fullmatch, os.listdir(folder)):
            if _is_held(os.path.join(folder, hidden)):
                found.append(os.path.join(folder, hidden))
    return found


def _is_held(hidden: str) -> bool:
    """Whether its writer is alive. One that has just let go is given a moment to rename it."""
    try:
        with open(hidden, "rb") as file:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
            return time.time() - os.fstat(file.fileno()).st_mtime < _RENAMING_SECONDS
    except BlockingIOError:
        return True
    except OSError:
        return False


def wait_for(hidden: str) -> None:
    """Return when one of the `pending_copies` has been published or given up."""
    while _is_held(hidden):
        time.sleep(0.01)
