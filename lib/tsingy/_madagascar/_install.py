"""Installing and uninstalling. Our files carry a mark, so there is no list to go stale."""

import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tsingy import _catalogue
from tsingy._errors import TsingyError
from tsingy._madagascar._root import Root
from tsingy._madagascar._texts import MARK, manuals, script

_MODULE = "sftsingy"
_IMPORT = f"\n{MARK}\ntry:\n    import rsf.{_MODULE}\nexcept ImportError:\n    pass\n".encode()


def install(root: Root) -> Iterator[str]:
    """Add the programs to `root`, in place of any added before. Yields lines for the user."""
    _check_writable(root)
    for package in root.packages:
        if os.path.lexists(module := package / f"{_MODULE}.py") and not _is_ours(module):
            raise TsingyError(f"{module} is not Tsingy's; move it away first")
    faults: list[str] = []
    theirs, programs, added = _their_names(root), _catalogue.programs(faults.append), []
    yield from faults
    for program in programs:
        path = root.bin / program.name
        if program.name in theirs or is_theirs(path):
            yield f"Left out {program.name}: Madagascar has a program of that name"
            continue
        # pip's own script is already there if Python and Madagascar share a prefix.
        if not _is_from_pip(path):
            _replace(path, os.fsencode(script(program)), 0o755)
        added.append(program)
    for path in set(_our_scripts(root)) - {root.bin / program.name for program in added}:
        path.unlink()
    for package in root.packages:
        _remove_compiled(package)
        _replace(package / f"{_MODULE}.py", manuals(added).encode(), 0o644)
        _edit_table(package, _IMPORT)
    yield f"Installed {len(added)} programs in {root.bin}"


def uninstall(root: Root) -> Iterator[str]:
    """Leave `root` as it was before `install`. Yields lines for the user."""
    _check_writable(root)
    for package in root.packages:
        _edit_table(package, b"")
        if _is_ours(module := package / f"{_MODULE}.py"):
            module.unlink()
            _remove_compiled(package)
    scripts = _our_scripts(root)
    for path in scripts:
        path.unlink()
    yield f"Removed {len(scripts)} programs from {root.bin}"


def _check_writable(root: Root) -> None:
    for folder in (root.bin, *root.packages):
        if not os.access(folder, os.W_OK):
            raise TsingyError(f"cannot write in {folder}; run this as the owner of Madagascar")


def _their_names(root: Root) -> set[str]:
    """The programs in Madagascar's own tables, built or not."""
    tables = (
        path for package in root.packages for path in package.glob("sf*.py") if not _is_ours(path)
    )
    return {
        name
        for path in tables
        for name in re.findall(r"progs\['(\w+)'\]", path.read_text("latin-1"))
    }


def _start(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(1024)
    except OSError:
        return b""


def _is_ours(path: Path) -> bool:
    return MARK.encode() in _start(path)


def _is_from_pip(path: Path) -> bool:
    plugin = _catalogue.plugins().get(path.name)
    line = f"from {plugin.module if plugin else 'tsingy._launch'} import"
    return not _is_ours(path) and line.encode() in _start(path)


def is_theirs(path: Path) -> bool:
    """Whether `path`, in Madagascar's bin/, is a program of its own."""
    return os.path.lexists(path) and not (_is_ours(path) or _is_from_pip(path))


def _our_scripts(root: Root) -> list[Path]:
    return [path for path in sorted(root.bin.glob("sf*")) if _is_ours(path)]


def _edit_table(package: Path, ending: bytes) -> None:
    table = package / "prog.py"
    old = table.read_bytes()
    if (new := old.replace(_IMPORT, b"") + ending) != old:
        _replace(table, new, table.stat().st_mode & 0o777)


def _remove_compiled(package: Path) -> None:
    for path in package.glob(f"__pycache__/{_MODULE}.*.pyc"):
        path.unlink()


def _replace(path: Path, content: bytes, mode: int) -> None:
    """Put `content` at `path` in one step. A link there is replaced, never written through."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".tsingy") as folder:
        new = Path(folder, path.name)
        new.write_bytes(content)
        new.chmod(mode)
        new.replace(path)
