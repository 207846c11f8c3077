"""The list of Tsingy's kernels, so that they can be compiled before they are called.

A line of kernels.tsv has a kernel's module, its name, its argument types, and the programs that
need it with their defaults, in the order of their need.
"""

import functools
import os
import sys
from importlib import import_module
from typing import NamedTuple

from tsingy import _process
from tsingy.dsp._jit_numba import Loop, Signature

_LIST = os.path.join(os.path.dirname(__file__), "kernels.tsv")


class Entry(NamedTuple):
    module: str
    name: str
    signature: Signature
    programs: tuple[str, ...]

    def function(self) -> Loop:
        """The kernel, as it is written."""
        function: Loop = getattr(import_module(self.module), self.name).__wrapped__
        return function


def entries() -> list[Entry]:
    """Every kernel, once for each signature that it is called with."""
    with open(_LIST, encoding="ascii") as file:
        rows = [line.split() for line in file]
    return [
        Entry(module, name, tuple((a[0], int(a[1:])) for a in types.split(",")), tuple(programs))
        for module, name, types, *programs in rows
    ]


def needed() -> list[Entry]:
    """Those that this program needs with its defaults."""
    return [entry for entry in entries() if _process.program in entry.programs]


def log(function: Loop, signature: Signature) -> None:
    """Add a line for the list to the file that ``TSINGY_KERNEL_LOG`` names, if it is set."""
    if path := os.environ.get("TSINGY_KERNEL_LOG"):
        types = ",".join(f"{kind}{axes}" for kind, axes in signature)
        with open(path, "a", encoding="utf-8") as file:
            print(function.__module__, function.__name__, types, sep="\t", file=file)


def builder(program: str = "") -> list[str]:
    """The command that compiles the kernels of `program`, or all, but those in others' hands."""
    return [sys.executable, "-P", "-m", "tsingy.dsp._jit_ahead", *filter(None, [program])]


@functools.cache
def call_for_help() -> None:
    """Have idle cores compile what this program will need later. They stop when it ends."""
    import subprocess

    from tsingy.dsp._threads import thread_count

    for _ in range(min(len(needed()) - 1, thread_count(0) - 1, 3)):
        nowhere = subprocess.DEVNULL
        try:
            process = subprocess.Popen(
                builder(_process.program), stdin=nowhere, stdout=nowhere, stderr=nowhere
            )
        except OSError:
            return
        _process.assistants.append(process)
