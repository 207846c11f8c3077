"""Opening a field file with the reader that its contents call for."""

import contextlib
import os
import stat
from collections.abc import Iterator

from tsingy._errors import TsingyError
from tsingy.io._recording import Recording
from tsingy.io._segy_layout import HEAD_BYTES, segy_layout


@contextlib.contextmanager
def open_recording(path: str) -> Iterator[Recording]:
    """The recording in `path`, whose blocks can be read until the context ends."""
    head, size = _peek(path)
    if layout := segy_layout(path, head, size):
        from tsingy.io._segy import open_segy

        with open_segy(path, layout) as recording:
            yield recording
    else:
        from tsingy.io._obspy import read_with_obspy

        yield read_with_obspy(path, head, size)


def _peek(path: str) -> tuple[bytes, int]:
    """The first bytes of a file, and its size."""
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise TsingyError(f"{path} is a folder, pipe or device; give a file")
        with open(path, "rb") as file:
            head = file.read(HEAD_BYTES)
    except OSError as error:
        raise TsingyError(f"cannot read {path}: {error.strerror}; check the name") from error
    if not head:
        raise TsingyError(f"{path} is empty; copy it again")
    return head, status.st_size
