"""Compiling the listed kernels ahead of their use, in one process for each core."""

import gc
import os
import subprocess
import sys

from tsingy._errors import TsingyError
from tsingy.dsp import _jit, _jit_cache, _jit_key
from tsingy.dsp._jit_list import Entry, builder, entries
from tsingy.dsp._threads import thread_count


def _stored(entry: Entry) -> str | None:
    """The file that holds the kernel, or that leads plain Numba to it."""
    name = _jit_key.cache_name(entry.function(), entry.signature)
    endings = ["_asked.py"] if os.environ.get("TSINGY_KERNELS") == "numba" else [".kernel", ".py"]
    return next(filter(None, (_jit_cache.find(f"{name}{ending}") for ending in endings)), None)


def compile_all() -> str:
    """Compile every kernel that is not in the cache yet, and say where they are."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0":
        return "Compiled nothing, since NUMBA_DISABLE_JIT is set"
    listed = entries()
    missing = sum(not _stored(entry) for entry in listed)
    processes = [
        subprocess.Popen(builder(), stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        for _ in range(min(missing, thread_count(0)))
    ]
    causes = [line for process in processes for line in process.communicate()[1].splitlines()]
    files = list(map(_stored, listed))
    if not all(files):
        cause = causes[-1] if causes else "no folder takes them; name one in TSINGY_CACHE"
        raise TsingyError(f"{files.count(None)} of {len(files)} kernels are not compiled: {cause}")
    folders = sorted({os.path.dirname(str(file)) for file in files})
    return f"{len(files)} kernels are ready, {missing} of them new, in {' and '.join(folders)}"


def main(program: str = "") -> None:
    """Compile those that nobody else is at, in the order of their need."""
    gc.disable()
    parent = os.getppid()
    for entry in entries():
        wanted = not program or program in entry.programs
        if wanted and os.getppid() == parent and not _stored(entry):
            _jit.prepare(entry.function(), entry.signature)
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
