"""From what the user typed to files that can be read: lists, patterns and archives."""

import glob
import os
import re
import shutil
import stat
import tempfile
from collections.abc import Callable, Iterator, Sequence
from typing import IO, Any

from tsingy._errors import TsingyError
from tsingy.io.field._recording import Source


def expanded(words: Sequence[str]) -> list[str]:
    """The files that `words` name: each is a file, a pattern, or a list of those with commas."""
    paths = []
    for word in words:
        parts = [word] if os.path.lexists(word) or glob.glob(word) else word.split(",")
        for part in filter(None, map(str.strip, parts) if len(parts) > 1 else parts):
            part = part if os.path.lexists(part) else os.path.expanduser(part)
            if os.path.lexists(part) or part == glob.escape(part):
                paths.append(part)
            elif matches := glob.glob(part, recursive=True):
                paths += sorted(matches, key=_natural)
            else:
                raise TsingyError(f"no file matches {part}; check the pattern")
    if not paths:
        raise TsingyError("file= is missing; give the field file to read")
    return paths


def _natural(name: str) -> list[Any]:
    """Puts 9.dat before 10.dat."""
    return [int(part) if n % 2 else part for n, part in enumerate(re.split(r"([0-9]+)", name))]


def sources(path: str, scratch: Callable[[], str]) -> list[Source]:
    """The file, or what it holds if it is compressed or an archive, unpacked in ``scratch()``."""
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise TsingyError(f"{path} is a folder, pipe or device; give a file")
        whole = Source(path, path, status.st_size)
        head = whole.read(0, 512)
    except OSError as error:
        raise TsingyError(f"cannot read {path}: {error.strerror}; check the name") from error
    if not head:
        raise TsingyError(f"{path} is empty; copy it again")
    packed = re.match(rb"\x1f\x8b\x08|BZh[1-9]1AY|\xfd7zXZ\0|PK\x03\x04", head)
    if not packed and head[257:262] != b"ustar":
        return [whole]
    found = []
    try:
        for name, member in _members(path, head):
            with member, tempfile.NamedTemporaryFile(dir=scratch(), delete=False) as copy:
                shutil.copyfileobj(member, copy)
                found.append(Source(copy.name, name, copy.tell()))
    except MemoryError:
        raise
    except Exception as error:  # each packer fails in its own way
        cause = str(error).partition("\n")[0].rstrip(":")
        raise TsingyError(f"cannot unpack {path} ({cause}); copy it again") from error
    if not any(source.size for source in found):
        raise TsingyError(f"{path} holds nothing; copy it again")
    return sorted((source for source in found if source.size), key=lambda s: _natural(s.name))


def _members(path: str, head: bytes) -> Iterator[tuple[str, IO[bytes]]]:
    import importlib
    import tarfile
    import zipfile

    if head.startswith(b"PK"):
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                yield f"{path}/{name}", archive.open(name)
        return
    packer = {0x1F: "gzip", ord("B"): "bz2", 0xFD: "lzma"}.get(head[0])
    if packer and head[257:262] != b"ustar":
        stream = importlib.import_module(packer).open(path)
        if stream.read(512)[257:262] != b"ustar":
            stream.seek(0)
            yield path, stream
            return
        stream.close()
    with tarfile.open(path) as tar:
        for entry in tar:
            if entry.isfile() and (member := tar.extractfile(entry)):
                yield f"{path}/{entry.name}", member
