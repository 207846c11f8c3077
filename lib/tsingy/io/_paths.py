"""Where files are: the data path, a binary's name, and the name behind a descriptor."""

import contextlib
import os
import stat
import sys
from collections.abc import Collection

from tsingy.io._header import decode, pairs

FileId = tuple[int, int]


def file_id(file: str | int) -> FileId | None:
    """What identifies a regular file whatever its name; None for anything else."""
    try:
        status = os.stat(file)
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def name_of(descriptor: int) -> str | None:
    """The path of the regular file that the shell opened as `descriptor`, if it has one."""
    identity = file_id(descriptor)
    if identity is None:
        return None
    with contextlib.suppress(OSError):
        if sys.platform == "darwin":
            import fcntl

            found = fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(1024))
            path = os.fsdecode(found.rstrip(b"\0"))
        else:
            path = os.readlink(f"/proc/self/fd/{descriptor}")
        if file_id(path) == identity:
            return path
    return next((name for name in os.listdir() if file_id(name) == identity), None)


def _stored_datapath(path: str) -> str:
    """The data path in a ``.datapath`` file. A line that names this host outranks the plain one."""
    try:
        with open(path, "rb") as file:
            lines = decode(file.read()).splitlines()
    except OSError:
        return ""
    host = os.uname()[1]
    by_owner = {
        line.partition("datapath=")[0].strip(): dict(pairs(line)).get("datapath", "")
        for line in lines
        if "datapath=" in line
    }
    return by_owner.get(host) or by_owner.get(host.partition(".")[0]) or by_owner.get("", "")


def configured_datapath() -> str:
    """The first of ``./.datapath``, ``$DATAPATH`` and ``~/.datapath``; empty if none is set."""
    return (
        _stored_datapath(".datapath")
        or os.environ.get("DATAPATH", "")
        or _stored_datapath(os.path.expanduser("~/.datapath"))
    )


def binary_name(header: str, datapath: str, in_use: Collection[FileId | None] = ()) -> str:
    """The binary for `header`: under the prefix `datapath`, and none of the files `in_use`."""
    folder, name = os.path.split(os.path.abspath(header))
    stem = os.path.expanduser(datapath) + name
    if not os.path.samefile(folder, os.curdir):
        # Absolute, to be found from the header's folder too. The tag keeps a/x.rsf and b/x.rsf
        # apart, and is repeatable so that a second run replaces the first one's binary.
        stem = os.path.abspath(stem)
        if os.path.dirname(stem) != folder:
            import hashlib

            stem += "." + hashlib.sha256(os.fsencode(os.path.realpath(folder))).hexdigest()[:12]
    binary, attempt = stem + "@", 0
    while (identity := file_id(binary)) and identity in in_use:
        attempt += 1
        binary = f"{stem}.{attempt}@"
    return binary
