"""What a step depends on, as hashes: the data in a file, and the code behind a module."""

import ast
import functools
import hashlib
import importlib.util
from collections.abc import Iterator
from pathlib import Path

from tsingy._catalogue import Plugin
from tsingy.io._header import SEPARATOR, decode, pairs

_HEADER_BYTES = 16 << 20


def file_digest(path: Path, start: int = 0) -> str:
    """The SHA-256 of a file, from byte `start` on."""
    with path.open("rb") as file:
        file.seek(start)
        return hashlib.file_digest(file, "sha256").hexdigest()


def data_digest(path: Path) -> str:
    """A hash of an RSF file's keys and samples, blind to its history and its binary's name."""
    if not path.is_file():
        return "absent"
    with path.open("rb") as file:
        text, packed, _ = file.read(_HEADER_BYTES).partition(SEPARATOR)
    keys = dict(pairs(decode(text)))
    binary = path.parent / keys.pop("in", "stdin")
    if packed and binary.name == "stdin":
        samples = file_digest(path, len(text))
    else:
        samples = file_digest(binary) if binary.is_file() else "absent"
    return hashlib.sha256(repr((sorted(keys.items()), samples)).encode()).hexdigest()


def package_folder(package: str) -> Path:
    """The files of ``tsingy``, or of ``tsingy._user``, which in a checkout is user/."""
    library = Path(__file__).parents[1]
    if package == "tsingy":
        return library
    return library / "_user" if (library / "_user").is_dir() else library.parents[1] / "user"


def module_file(module: str, helpers: Path | None = None) -> Path | None:
    """The source of one of Tsingy's modules, or of one in the folder `helpers`."""
    parts = module.split(".")
    if parts[:2] == ["tsingy", "book"]:  # it runs steps, and has no part in their results
        return None
    if parts[:2] == ["tsingy", "_user"]:
        base = package_folder("tsingy._user").joinpath(*parts[2:])
    elif parts[0] == "tsingy":
        base = package_folder("tsingy").joinpath(*parts[1:])
    elif helpers:
        base = helpers.joinpath(*parts)
    else:
        return None
    candidates = base / "__init__.py", base.with_name(base.name + ".py")
    return next((path for path in candidates if path.is_file()), None)


def _mentions(path: Path, module: str) -> Iterator[str]:
    """Every name in a file that may be a module: imports at any depth, and ``tsingy.x``."""
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    try:
        tree = ast.parse(path.read_bytes())
    except SyntaxError:  # the step that runs this file reports it
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            home = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{home}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "tsingy":
            yield f"tsingy.{node.attr}"


@functools.cache
def _scan(path: Path, module: str) -> tuple[str, frozenset[str]]:
    return file_digest(path), frozenset(_mentions(path, module))


@functools.cache
def code_digest(module: str, helpers: Path | None = None, package: str | None = None) -> str:
    """A hash of `module` and of all that it can import from Tsingy and from `helpers`.

    With `package`, nothing else in `helpers` counts.
    """
    digests: dict[str, str] = {}
    seen, waiting = {""}, [module]
    while waiting:
        name = waiting.pop()
        if name in seen:
            continue
        seen.add(name)
        waiting.append(name.rpartition(".")[0])
        counts = package in (None, name.partition(".")[0])
        if path := module_file(name, helpers if counts else None):
            digests[name], mentioned = _scan(path, name)
            waiting += mentioned
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()


def plugin_digest(plugin: Plugin) -> str:
    """As `code_digest`, for another package's program. None of that package is run."""
    package = plugin.module.partition(".")[0]
    spec = importlib.util.find_spec(package) if package.isidentifier() else None
    places = (spec.submodule_search_locations or [spec.origin or ""]) if spec else []
    digests = [code_digest(plugin.module, Path(place).parent, package) for place in places if place]
    return repr((plugin.target, plugin.package, digests))
